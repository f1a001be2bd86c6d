"""The chance that work keeps a unit past the date on which it should leave."""

from dataclasses import dataclass

import numpy as np

from robust_core.measures.stability import Scenarios
from robust_core.model import Allocation
from robust_core.model.work_left import FOREVER
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import event_delays

_ROUNDING = 1e-4


@dataclass(frozen=True)
class Overstay:
    """One absence of some units, and how it fares when work overruns."""

    resource: str
    units: int
    leaves: int
    returns: int | None
    """None if they leave for good."""
    chance: float
    """That some of them are still at work when they should leave."""
    length: float
    """In the runs where that happens, for how many periods on average."""


def overstays(allocation: Allocation, scenarios: Scenarios) -> list[Overstay]:
    """One for each absence, by resource and date. Units that are away already have none."""
    schedule = allocation.schedule
    project = schedule.project
    first = len(project.activities)
    if first == len(project.nodes):
        return []
    # An absence starts like an activity, once all its units have been handed over.
    network = Execution(allocation, scenarios.early).network
    delays = event_delays(network, scenarios.overruns_for(schedule))
    found = []
    for place, absence in enumerate(project.nodes[first:], first):
        leaves, returns = int(schedule.start_array[place]), int(schedule.finish_array[place])
        if leaves > (project.status_date or 0):
            ((resource, units),) = absence.demands.items()
            late = delays[2 * place][delays[2 * place] > _ROUNDING]
            chance = len(late) / delays.shape[1]
            length = float(late.mean(dtype=np.float64)) if chance else 0.0
            back = None if returns == FOREVER else returns
            found.append(Overstay(resource, units, leaves, back, chance, length))
    return found
