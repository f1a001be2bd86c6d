"""Resource buffers: plan with fewer units, and keep the rest to stand in (Fallah 2015, §4.1)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.methods import Watch
from robust_core.model import Project, Schedule

_MOST_STEPS = 32
"""From no units to all of them; larger capacities rise by several units at a time."""


def reserve_capacity(schedule: Schedule, watch: Watch) -> tuple[Schedule, dict[str, int]]:
    """The schedule with the fewest units that meet the due date, and the units set aside.

    Algorithm 1: begin at what the critical-resource index asks for, add units of the resource that
    shortens the schedule most until it fits, then take back every unit that can be spared.
    """
    schedule.require_feasible()
    project, due = schedule.project, schedule.horizon
    arrays = project.arrays
    order = schedule.start_order()

    def rescheduled(capacities: np.ndarray) -> tuple[float, np.ndarray]:
        if (capacities == arrays.capacities).all():
            return schedule.makespan, schedule.start_array
        watch.report("Sizing resource buffers")
        starts = serial_starts(build_scheme(project, capacities=capacities), order)
        if starts is None:
            return np.inf, schedule.start_array
        return arrays.makespan(starts), starts

    work = arrays.work.astype(np.float64) @ arrays.demands
    largest = [
        max((a.demands.get(id, 0) for a in project.activities), default=0)
        for id in project.resource_index
    ]
    least = np.maximum(np.ceil(work / max(1, due)), largest)
    least = np.minimum(least.astype(np.int64), arrays.capacities)
    # Units that come and go are not there to stand in.
    least = np.where([bool(r.availability) for r in project.resources], arrays.capacities, least)
    one_of = np.eye(len(least), dtype=np.int64)
    strides = -(-arrays.capacities // _MOST_STEPS)

    capacities = least
    makespan, starts = rescheduled(capacities)
    while makespan > due:
        if watch.expired():
            return replace(schedule, due_date=schedule.due), {}
        short = np.flatnonzero(capacities < arrays.capacities)
        # Where no single resource shortens the schedule, the busiest gets the units.
        short = short[np.argsort(-work[short] / np.maximum(capacities[short], 1), kind="stable")]
        raised = np.minimum(capacities + one_of[short] * strides, arrays.capacities)
        outcomes = [(*rescheduled(candidate), candidate) for candidate in raised]
        makespan, starts, capacities = min(outcomes, key=lambda outcome: outcome[0])

    stride = int(strides.max(initial=0))
    while stride and not watch.expired():
        before = capacities
        for resource in np.flatnonzero(capacities - stride >= least):
            lowered = capacities - stride * one_of[resource]
            makespan, tighter = rescheduled(lowered)
            if makespan <= due:
                capacities, starts = lowered, tighter
        if capacities is before:
            stride //= 2
    reserved = zip(project.resources, (arrays.capacities - capacities).tolist(), strict=True)
    return Schedule(project, starts.tolist(), schedule.due), {
        r.id: units for r, units in reserved if units
    }


def without_reserves(project: Project, reserved: Mapping[str, int]) -> Project:
    """The project with only the units that are left to plan with."""
    resources = [replace(r, capacity=r.capacity - reserved.get(r.id, 0)) for r in project.resources]
    return replace(project, resources=resources)
