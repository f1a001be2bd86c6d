"""The most that each possible hand-off can carry, which the exact allocators start from."""

import numpy as np

from robust_core.allocation.feasibility import possible_arcs
from robust_core.errors import InputError
from robust_core.model import Schedule

_MOST_FLOWS = 4_000_000


def flow_limits(schedule: Schedule) -> np.ndarray:
    """By resource, supplier and receiver: no more than either uses, or than lies idle between."""
    schedule.require_feasible()
    arrays = schedule.project.arrays
    size, resources = arrays.demands.shape
    if resources * size**2 > _MOST_FLOWS:
        cause = f"{size:,} activities with {resources:,} resources are too many to solve exactly"
        raise InputError("allocator", cause, "Use mabo")
    starts, finishes = schedule.start_array, schedule.finish_array
    times = np.unique(starts)
    idle = idle_units(schedule, times)
    begins = np.searchsorted(times, starts)
    limits = np.minimum(arrays.demands[:, None], arrays.demands)
    limits *= possible_arcs(schedule)[:, :, None]
    for supplier, first in enumerate(np.searchsorted(times, finishes).tolist()):
        least_idle = np.minimum.accumulate(idle[first:], axis=0)
        waits = begins > first
        between = least_idle[begins[waits] - first - 1]
        limits[supplier, waits] = np.minimum(limits[supplier, waits], between)
    return np.ascontiguousarray(limits.transpose(2, 0, 1))


def idle_units(schedule: Schedule, times: np.ndarray) -> np.ndarray:
    """By time and resource, the units that no activity holds in the period that begins then."""
    arrays = schedule.project.arrays
    running = (schedule.start_array <= times[:, None]) & (times[:, None] < schedule.finish_array)
    return arrays.capacities - running @ arrays.demands
