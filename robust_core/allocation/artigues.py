"""The first feasible flow of Artigues, Michelon and Reusser."""

import heapq

import numpy as np

from robust_core.methods import AllocationResult, Options
from robust_core.model import POOL, Allocation, Schedule


def artigues(schedule: Schedule, options: Options) -> AllocationResult:
    """Take units from the first finished activities listed (Deblaere et al. 2006, Algorithm 1)."""
    schedule.require_feasible()
    arrays = schedule.project.arrays
    by_start = np.argsort(schedule.start_array, kind="stable")
    starts, finishes = schedule.start_array.tolist(), schedule.finish_array.tolist()
    flows = []
    for resource, capacity in enumerate(arrays.capacities.tolist()):
        demands = arrays.demands[:, resource]
        held = [*demands.tolist(), capacity]
        free = [POOL]
        busy: list[tuple[int, int]] = []
        for receiver in by_start[demands[by_start] > 0].tolist():
            while busy and busy[0][0] <= starts[receiver]:
                heapq.heappush(free, heapq.heappop(busy)[1])
            needed = held[receiver]
            while needed:
                supplier = free[0]
                units = min(needed, held[supplier])
                flows.append((supplier, receiver, resource, units))
                needed -= units
                held[supplier] -= units
                if not held[supplier]:
                    heapq.heappop(free)
            heapq.heappush(busy, (finishes[receiver], receiver))
    return AllocationResult(Allocation.from_table(schedule, flows))
