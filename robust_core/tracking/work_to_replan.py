"""What a replan searches: the work that is left, with the promises as its earliest starts."""

from dataclasses import replace

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.reserves import without_reserves
from robust_core.editing.mending import mend_flows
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


def work_left(pushed: Plan, pull: bool, finish_weight: float | None) -> Allocation:
    """The allocation of a smaller project, without finished work and reserved units."""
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
        finish_weight=whole.due_weight if finish_weight is None else finish_weight,
        locked=[pair for pair in whole.locked if left.issuperset(pair)],
        forbidden=[pair for pair in whole.forbidden if left.issuperset(pair)],
    )
    project = without_reserves(project, pushed.reserved)
    places = [whole.node_index[id] for id in project.node_index]
    smaller = Schedule(project, schedule.start_array[places].tolist(), schedule.due)
    return mend_flows(smaller, flow_rows(project, pushed.require_allocation().flows))


def with_work_left(pushed: Plan, left: Allocation) -> Allocation:
    """The allocation of the whole project for one of `work_left`."""
    project = pushed.project
    starts = whole_starts(pushed, left, left.schedule.start_array)
    schedule = Schedule(project, starts.tolist(), left.schedule.due)
    return Allocation.from_table(schedule, flow_rows(project, left.flows))


def whole_starts(pushed: Plan, left: Allocation, starts: np.ndarray) -> np.ndarray:
    """Starts by node of `left`, as starts by node of the whole project."""
    whole = pushed.require_schedule().start_array.copy()
    whole[[pushed.project.node_index[id] for id in left.schedule.project.node_index]] = starts
    return whole
