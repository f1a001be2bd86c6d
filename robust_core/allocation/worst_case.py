"""Leus and Herroelen's yardstick: mix the units as much as a simple rule can."""

from collections import deque

import numpy as np

from robust_core.methods import AllocationResult, Options
from robust_core.model import POOL, Allocation, Schedule


def worst_case(schedule: Schedule, options: Options) -> AllocationResult:
    """Deal the units in rotation, each activity going on where the last stopped (Appendix C)."""
    schedule.require_feasible()
    arrays = schedule.project.arrays
    by_start = np.argsort(schedule.start_array, kind="stable")
    released = [*schedule.finish_array.tolist(), 0]
    flows = []
    for resource, capacity in enumerate(arrays.capacities.tolist()):
        demands = arrays.demands[:, resource]
        # Neighbouring units with one holder are one entry, and the next unit in turn is the first.
        ring = deque([(POOL, capacity)])
        for receiver in by_start[demands[by_start] > 0].tolist():
            needed = int(demands[receiver])
            while needed:
                holder, units = ring.popleft()
                if released[holder] <= schedule.start_array[receiver]:
                    if units > needed:
                        ring.appendleft((holder, units - needed))
                        units = needed
                    flows.append((holder, receiver, resource, units))
                    needed -= units
                    holder = receiver
                if len(ring) > 1 and ring[-1][0] == holder:
                    units += ring.pop()[1]
                ring.append((holder, units))
    return AllocationResult(Allocation.from_table(schedule, flows))
