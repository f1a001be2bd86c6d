"""When single activities finish in a plan's measuring runs, and how their deadlines fare."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robust_core import planning
from robust_core.measures.deadline_guards import open_deadlines
from robust_core.measures.risk import TOLERANCE
from robust_core.model import Plan
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import event_delays

_BLOCK = 256
"""Runs at a time, which bounds the memory. Under breakdowns only so many are played."""


@dataclass(frozen=True)
class DeadlineOutlook:
    """Times are in periods."""

    activity: str
    deadline: int
    planned_finish: int
    chance: float
    p80_finish: float


def activity_finishes(plan: Plan, ids: Sequence[str]) -> np.ndarray:
    """By activity and run."""
    schedule = plan.require_schedule()
    if plan.conditions.breakdowns:
        simulator = planning.breakdown_simulator(plan)
        records = map(simulator.record, range(min(simulator.count, _BLOCK)))
        return np.array([[record.finishes[id] for id in ids] for record in records]).T
    places = np.array([plan.project.index[id] for id in ids], np.int64)
    network = Execution(plan.require_allocation(), plan.conditions.starts_early).network
    overruns = planning.scenarios_of(plan).overruns
    blocks = (overruns[:, first : first + _BLOCK] for first in range(0, overruns.shape[1], _BLOCK))
    delays = np.hstack([event_delays(network, block)[2 * places + 1] for block in blocks])
    return schedule.finish_array[places, None] + delays.astype(np.float64)


def deadline_outlooks(plan: Plan) -> list[DeadlineOutlook]:
    """For each deadline that is still open, the least likely first."""
    deadlines, schedule = open_deadlines(plan.project), plan.require_schedule()
    if not deadlines:
        return []
    finishes = activity_finishes(plan, list(deadlines))
    outlooks = [
        DeadlineOutlook(
            id,
            deadline,
            schedule.finish(id),
            float((times <= deadline + TOLERANCE).mean()),
            float(np.quantile(times, 0.8)),
        )
        for (id, deadline), times in zip(deadlines.items(), finishes, strict=True)
    ]
    return sorted(outlooks, key=lambda outlook: (outlook.chance, outlook.deadline))
