"""Leus and Herroelen's execution: work starts as early as it can, and managers may crash it."""

import math
from collections import deque

import numpy as np

from robust_core.model import Schedule
from robust_core.simulation.network import Network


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
