"""What a replan searches: the work that is left, with the promises as its earliest starts."""

from dataclasses import replace

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.reserves import without_reserves
from robust_core.editing.mending import mend_flows
from robust_core.measures.deadline_guards import guard_project, open_deadlines
from robust_core.model import Allocation, Plan, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.tracking.pushing import flow_rows


def promises_of(schedule: Schedule, notice: float) -> Promises:
    """New work, and the rest of paused work, count as promised for where `schedule` has them."""
    project, arrays = schedule.project, schedule.project.arrays
    starts = schedule.start_array.copy()
    for place, activity in enumerate(project.activities):
        if activity.promised_start is not None and not activity.is_started:
            starts[place] = activity.promised_start
    # Room for any order to be buffered: as long again as the work that is left.
    horizon = 2 * schedule.horizon - min(schedule.horizon, project.status_date or 0)
    return Promises(starts, notice * arrays.weights, horizon)


def work_left(pushed: Plan, pull: bool) -> Allocation:
    """The allocation of a smaller project, without finished work and reserved units.

    The deadlines before the due date that pushing meets are guarded.
    """
    whole, schedule = pushed.project, pushed.require_schedule()
    activities = []
    for place, activity in enumerate(whole.activities):
        if activity.is_finished:
            continue
        # Links from finished work live on in the node's earliest start.
        earliest, pin = int(whole.arrays.earliest[place]), int(whole.arrays.pinned[place])
        if activity.is_started:
            activities.append(replace(activity, resume=earliest))
        elif pin != NOT_PINNED:
            activities.append(activity)
        else:
            if activity.promised_start is not None and not pull:
                earliest = max(earliest, min(activity.promised_start, schedule.starts[place]))
            activities.append(replace(activity, earliest_start=earliest, pinned_start=None))
    left = {activity.id for activity in activities}
    project = replace(
        whole,
        activities=activities,
        links=whole.open_links,
        finish_weight=whole.due_weight,
        locked=[pair for pair in whole.locked if left.issuperset(pair)],
        forbidden=[pair for pair in whole.forbidden if left.issuperset(pair)],
    )
    project = without_reserves(project, pushed.reserved)
    starts = [int(schedule.start_array[whole.index[id]]) for id in project.index]
    # From the due date on the finish's own weight guards them, and a guard would hold it back.
    kept = {
        id: deadline
        for id, deadline in open_deadlines(project).items()
        if schedule.finish(id) <= deadline < schedule.due
    }
    if kept:
        project = guard_project(project, kept)
    smaller = Schedule(project, [*starts, *kept.values()], schedule.due)
    return mend_flows(smaller, flow_rows(project, pushed.require_allocation().flows))


def with_work_left(pushed: Plan, left: Allocation) -> Allocation:
    """The allocation of the whole project for one of `work_left`."""
    project = pushed.project
    starts = _whole_starts(pushed, left, left.schedule.start_array)
    schedule = Schedule(project, starts.tolist(), left.schedule.due)
    return Allocation.from_table(schedule, flow_rows(project, left.flows))


def _whole_starts(pushed: Plan, left: Allocation, starts: np.ndarray) -> np.ndarray:
    """Starts by node of `left`, as starts by node of the whole project."""
    whole = pushed.require_schedule().start_array.copy()
    places = pushed.project.node_index
    for id, start in zip(left.schedule.project.node_index, starts.tolist(), strict=True):
        if id in places:
            whole[places[id]] = start
    return whole
