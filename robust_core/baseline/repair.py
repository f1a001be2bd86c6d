"""Make given starts feasible with the least movement."""

import numpy as np

from robust_core.baseline.pins import check_pins, pins_error
from robust_core.baseline.rules import cumulative
from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.methods import Options, ScheduleResult, Watch
from robust_core.model import Project, Schedule, Status
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.work_left import FOREVER
from robust_core.wording.amounts import span_text

_SOLVABLE = 2000
_SOLVER_EFFORT = 1.0
_DOUBLING = 100
"""This many points of priority double the cost of moving an activity."""
_DEAREST = 10_000


def repair(schedule: Schedule, options: Options) -> ScheduleResult:
    """Minimise the sum of the distances between the given starts and feasible ones.

    Each distance counts by `moving_costs`, so light work of low priority gives way first.
    The due date stays, even if the repaired schedule misses it.
    """
    if schedule.is_feasible:
        return ScheduleResult(schedule)
    watch = Watch(options)
    project, wanted = schedule.project, schedule.start_array
    check_pins(project)
    costs = moving_costs(project)
    best, bound = _pushed_later(schedule, costs), 1

    def movement(starts: np.ndarray) -> int:
        return int(np.abs(starts - wanted) @ costs)

    if best is None or (len(wanted) <= _SOLVABLE and not watch.expired()):
        from robust_core.baseline.cpsat import ScheduleModel, safe_horizon

        is_stranded = best is not None and best.max() >= FOREVER
        horizon = schedule.makespan + safe_horizon(project)
        model = ScheduleModel(project, horizon, None if is_stranded else best)
        model.minimise_movement(wanted, costs)
        answer = model.solve(watch, _SOLVER_EFFORT, "Repairing the starts")
        found = [starts for starts in (best, answer.starts) if starts is not None]
        if not found:
            raise pins_error(project, answer.impossible)
        best, bound = min(found, key=movement), max(bound, answer.bound)

    repaired = schedule.with_starts(best)
    periods = int(np.abs(best - wanted).sum())
    total = span_text(project, periods) if project.counts_days else periods
    detail = f"moved {(best != wanted).sum()} of {len(schedule.starts)} starts by {total} in all"
    if movement(best) <= bound:
        return ScheduleResult(repaired, Status.OPTIMAL, 0.0, detail)
    # The solver's bound is mostly too weak for a gap to mean anything.
    status = Status.STOPPED if watch.stopped() else Status.FEASIBLE
    return ScheduleResult(repaired, status, detail=f"{detail}; a time limit may find less")


def moving_costs(project: Project) -> np.ndarray:
    """By node, in whole numbers, what a period of movement costs: 1 where all are alike."""
    arrays = project.arrays
    priorities = np.array([node.priority for node in project.nodes])
    costs = arrays.weights * 2.0 ** (priorities / _DOUBLING)
    is_free = arrays.pinned == NOT_PINNED
    if not costs[is_free].any():
        costs = 2.0 ** (priorities / _DOUBLING)
    if not is_free.any():
        return np.ones(len(costs), np.int64)
    # Work without weight still moves no further than it must.
    whole = np.clip(np.rint(_DEAREST * costs / costs[is_free].max()), 1, _DEAREST).astype(np.int64)
    return np.where(is_free, whole // np.gcd.reduce(whole[is_free]), 1)


def _pushed_later(schedule: Schedule, costs: np.ndarray) -> np.ndarray | None:
    """The best of a few serial schedules in which nothing starts earlier than the pins demand."""
    arrays, wanted = schedule.project.arrays, schedule.start_array
    releases = np.maximum(arrays.earliest, np.minimum(wanted, arrays.pin_deadlines))
    scheme = build_scheme(schedule.project)._replace(releases=releases)
    urgency = arrays.latest_starts(schedule.makespan)
    rules = [
        (urgency, releases),
        (arrays.durations, releases),
        (releases + arrays.durations,),
        (urgency,),
    ]
    if costs.max() > 1:
        # What follows an activity moves with it, so it goes first for their sake too.
        behind = cumulative(schedule.project, costs.astype(np.float64))
        rules += [(-costs, releases), (-behind, releases), (releases, -costs), (releases, -behind)]
    options = [serial_starts(scheme, np.lexsort(keys)) for keys in rules]
    found = [starts for starts in options if starts is not None]
    return min(found, key=lambda starts: np.abs(starts - wanted) @ costs, default=None)
