"""From when to when a plan runs without its buffers, whatever state its starts are in."""

import contextlib

import numpy as np

from robust_core.errors import InputError
from robust_core.methods import Options
from robust_core.model import Plan, Project, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.violations import load_profile
from robust_core.model.work_left import FOREVER


def unbuffered_span(plan: Plan) -> tuple[int, int]:
    """The first start, actual or planned, and the finish with planned durations from the status.

    No work is pulled ahead of its planned start: real plans hold much of their logic in dates.
    """
    project = plan.project
    if not project.activities:
        return 0, 0
    starts = _workable_starts(plan)
    first = min(
        int(start) if activity.actual_start is None else activity.actual_start
        for activity, start in zip(project.activities, starts, strict=False)
    )
    return first, project.arrays.makespan(starts)


def keeping_links(project: Project, wanted: np.ndarray) -> np.ndarray:
    """By node, the first start from `wanted` on that the links allow. A pin gives way to a link."""
    arrays = project.arrays
    is_pinned = arrays.pinned != NOT_PINNED
    floor = np.where(is_pinned, arrays.pinned, np.maximum(wanted, arrays.earliest))
    if (floor[arrays.predecessors] + arrays.offsets <= floor[arrays.successors]).all():
        return floor
    starts = floor.tolist()
    links = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
    for before, after, offset in links[np.argsort(arrays.rank[arrays.successors])].tolist():
        starts[after] = max(starts[after], starts[before] + offset)
    return np.array(starts, np.int64)


def _workable_starts(plan: Plan) -> np.ndarray:
    project, schedule = plan.project, plan.schedule
    if plan.unbuffered is not None:
        schedule = Schedule(project, plan.unbuffered)
    wanted = schedule.start_array if schedule else project.arrays.earliest_starts
    starts = keeping_links(project, wanted)
    if (load_profile(project, starts)[1] <= project.arrays.capacities).all():
        return starts
    if schedule is None:
        from robust_core.baseline.shortest import shortest

        # Pins that no schedule can meet are no reason to withhold a forecast.
        with contextlib.suppress(InputError):
            return shortest(project, Options(seed=plan.seed)).schedule.start_array
    return _levelled(project, starts)


def _levelled(project: Project, starts: np.ndarray) -> np.ndarray:
    """Work waits for its units, in the order of `starts`. Only the past and absences stay put."""
    from robust_core.baseline.serial import build_scheme, serial_starts

    arrays = project.arrays
    scheme = build_scheme(project)
    pinned = scheme.pins[:, 0]
    stays = ~project.is_waiting[pinned] | (pinned >= arrays.activities)
    scheme = scheme._replace(releases=starts.copy(), pins=scheme.pins[stays])
    levelled = serial_starts(scheme, np.lexsort((arrays.rank, starts)))
    if levelled is None or arrays.makespan(levelled) >= FOREVER:
        return starts
    return levelled
