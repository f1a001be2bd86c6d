"""Execution in which work starts as early as it can, and Leus and Herroelen's crashing of it."""

import math
from collections import deque

import numpy as np

from robust_core.model import Allocation, Schedule
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.railway import Runs, event_delays, execute, graces_of

_BLOCK = 128
"""Runs at a time, so that their delays stay in the cache."""


class Execution:
    """Runs of an allocation, in which work waits for its planned start or else starts `early`."""

    def __init__(self, allocation: Allocation, early: bool = False) -> None:
        schedule = allocation.schedule
        self.early, self._graces = early, graces_of(schedule)
        self.network = build_network(schedule, allocation.arcs)
        if early:
            self.network = as_early_as_possible(schedule, self.network)

    def runs(self, overruns: np.ndarray) -> Runs:
        if not self.early:
            return execute(self.network, overruns, self._graces)
        firsts = range(0, overruns.shape[1], _BLOCK)
        return Runs(*np.hstack([self._totals(overruns[:, at : at + _BLOCK]) for at in firsts]))

    def _totals(self, overruns: np.ndarray) -> np.ndarray:
        """A start ahead of its plan costs nothing, and makes up for no other."""
        starts = event_delays(self.network, overruns)[0::2]
        late = np.maximum(starts, 0)
        costs = np.einsum("i,ij->j", self.network.weights, late)
        finishes = self.network.planned[-1] + starts[-1].astype(np.float64)
        missed = (late[:-1] > self._graces[:, None]).sum(axis=0)
        return np.array([costs, late.sum(axis=0), finishes, missed])


def as_early_as_possible(schedule: Schedule, network: Network) -> Network:
    """The network without railway execution: only earliest starts, pins and absences hold work."""
    arrays = schedule.project.arrays
    earliest = np.append(np.maximum(arrays.earliest, arrays.pinned), 0)
    for absence in range(arrays.activities, len(arrays.durations)):
        for arc in np.flatnonzero(network.sources == 2 * absence + 1).tolist():
            receiver = (np.searchsorted(network.first, arc, "right") - 1) // 2
            earliest[receiver] = max(earliest[receiver], schedule.finish_array[absence])
    return network._replace(releases=(earliest - network.planned[::2]).astype(np.float32))


def crash(schedule: Schedule, overruns: np.ndarray) -> np.ndarray:
    """The overruns that are left when managers step in (Leus and Herroelen 2001, §7.6).

    With n nodes after the start, each of a run's first ⌈n/10⌉ overruns keeps the ⌊n/5⌋ nearest
    successors from overrunning. Successors go by the links, so every allocation sees the same runs.
    """
    arrays = schedule.project.arrays
    nodes = len(arrays.durations) + 1
    order = schedule.start_order()
    place = np.argsort(order)
    successors: list[list[int]] = [[] for _ in order]
    links = np.column_stack((arrays.predecessors, arrays.successors))
    for before, after in links[np.argsort(place[arrays.successors])].tolist():
        if place[before] < place[after]:
            successors[before].append(after)

    left = overruns.copy()
    operations = np.full(overruns.shape[1], math.ceil(nodes / 10))
    for activity in order.tolist():
        runs = np.flatnonzero((left[activity] > 0) & (operations > 0))
        if len(runs) and (nearest := _nearest(successors, activity, nodes // 5)):
            operations[runs] -= 1
            crashed = np.ix_(np.array(nearest), runs)
            left[crashed] = np.minimum(left[crashed], 0)
    return left


def _nearest(successors: list[list[int]], activity: int, count: int) -> list[int]:
    found: dict[int, None] = {}
    queue = deque(successors[activity])
    while queue and len(found) < count:
        if (successor := queue.popleft()) not in found:
            found[successor] = None
            queue.extend(successors[successor])
    return list(found)
