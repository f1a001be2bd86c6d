"""Dragging. Each step starts again from the plan as it was, so dragging back restores it."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from robust_core.editing.settling import in_use, push_later, reallocate, rebuild, schedule_of
from robust_core.errors import InputError
from robust_core.model import (
    Activity,
    BrokenLink,
    MisplacedStart,
    Overload,
    Plan,
    Project,
    ThreePoint,
    Violation,
)


@dataclass(frozen=True)
class Move:
    """What a drag would come to."""

    plan: Plan
    """If there is an obstacle, this is only for showing where it lies."""
    pushed: tuple[str, ...] = ()
    """The other activities that had to start later."""
    obstacle: str = ""
    violation: Violation | None = None
    """The obstacle, if it is a rule that the starts break."""


def shift(plan: Plan, ids: Collection[str], periods: int) -> Move:
    """Move activities together. Later, they push what is in the way; earlier, they need room."""
    if refusal := _already_happened(plan, ids):
        return refusal
    places = [plan.project.index[id] for id in ids]
    wanted = plan.require_schedule().start_array.copy()
    periods = max(periods, _furthest_back(plan, int(wanted[places].min()))) if places else 0
    if periods == 0:
        return Move(plan)
    wanted[places] += periods
    return _attempt(plan, plan.project, wanted, places, push=periods > 0)


def shift_by_steps(plan: Plan, ids: Collection[str], periods: int, step: int) -> Move:
    """A shift whose last step back is cut short if only a part of it has room."""
    move = shift(plan, ids, periods)
    match move.violation:
        case BrokenLink(excess=excess) if periods < 0:
            short = excess
        case MisplacedStart(_, start, required, False):
            short = required - start
        case Overload(_, start, finish) if periods < 0:
            short = finish - start
        case _:
            return move
    closer = shift(plan, ids, periods + short) if 0 < short < step else move
    return move if closer.obstacle else closer


def stretch(plan: Plan, id: str, periods: int, at_start: bool = False) -> Move:
    """Move one end of an activity, leaving it at least one period long."""
    activity, place = plan.project.activity(id), plan.project.index[id]
    wanted = plan.require_schedule().start_array.copy()
    if activity.is_started and (at_start or activity.is_finished):
        return Move(plan, obstacle=_history(activity))
    if activity.is_started:
        left = plan.project.nodes[place].duration
        periods = max(periods, min(0, 1 - left))
        project = plan.project.with_activities(replace(activity, remaining=left + periods))
        return _attempt(plan, project, wanted, [place], periods > 0) if periods else Move(plan)
    if at_start:
        periods = min(
            max(periods, _furthest_back(plan, int(wanted[place]))), max(0, activity.duration - 1)
        )
        wanted[place] += periods
    else:
        periods = max(periods, min(0, 1 - activity.duration))
    if periods == 0:
        return Move(plan)
    duration = activity.duration + (-periods if at_start else periods)
    project = plan.project.with_activities(with_duration(activity, duration))
    return _attempt(plan, project, wanted, [place], push=periods > 0)


def shift_due(plan: Plan, periods: int) -> Move:
    """Move the due date. Before the planned finish it makes the plan late."""
    schedule = plan.require_schedule()
    due = max(schedule.due + periods, 0)
    if due == schedule.due:
        return Move(plan)
    schedule = replace(schedule, due_date=due)
    allocation = plan.allocation and plan.allocation.with_schedule(schedule)
    return Move(replace(plan, schedule=schedule, allocation=allocation))


def with_duration(activity: Activity, duration: int) -> Activity:
    """An estimate in periods is scaled along, or the simulation would not notice the change."""
    estimate = activity.uncertainty
    if isinstance(estimate, ThreePoint) and not estimate.relative and activity.duration:
        low, likely, high = (
            round(value * duration / activity.duration, 2)
            for value in (estimate.optimistic, estimate.likely, estimate.pessimistic)
        )
        estimate = replace(estimate, optimistic=low, likely=likely, pessimistic=high)
    return replace(activity, duration=duration, uncertainty=estimate)


def _furthest_back(plan: Plan, start: int) -> int:
    """No work that is left lies before the status date."""
    return min(0, (plan.project.status_date or 0) - start)


def _already_happened(plan: Plan, ids: Collection[str]) -> Move | None:
    """Of started work only a rest that has paused can move."""
    paused = dict(plan.require_schedule().resumes)
    for activity in map(plan.project.activity, ids):
        if activity.is_started and activity.id not in paused:
            return Move(plan, obstacle=_history(activity))
    return None


def _history(activity: Activity) -> str:
    return f"{activity.id} has already {'finished' if activity.is_finished else 'started'}"


def _attempt(plan: Plan, project: Project, wanted: np.ndarray, held: list[int], push: bool) -> Move:
    before = plan.require_schedule()
    if not before.is_feasible:
        # The planner is mending the starts by hand, so nothing is pushed or refused.
        return Move(rebuild(plan, schedule_of(plan, project, wanted), None, None, {}))
    locks = in_use(plan.allocation, project.locked)
    starts = push_later(project, wanted, before.start_array, held, locks) if push else wanted
    try:
        schedule = schedule_of(plan, project, starts)
    except InputError as error:
        return Move(plan, obstacle=f"{error.place}: {error.cause}")
    pushed = tuple(project.activities[row].id for row in np.flatnonzero(starts != wanted).tolist())
    if not schedule.is_feasible:
        # Of the first kind that is broken, the worst: it says how far off the move is.
        alike = (v for v in schedule.violations if type(v) is type(schedule.violations[0]))
        worst = max(alike, key=lambda violation: getattr(violation, "excess", 0))
        return Move(Plan(project, schedule), pushed, str(worst), worst)
    allocation = plan.allocation
    if allocation is not None:
        excused = in_use(allocation, project.forbidden)
        try:
            allocation = reallocate(schedule, allocation.table, locks, excused)
        except InputError as error:
            return Move(Plan(project, schedule), pushed, f"{error.place}: {error.cause}")
    unbuffered = None if plan.unbuffered is None else np.array(plan.unbuffered, np.int64)
    return Move(rebuild(plan, schedule, allocation, unbuffered, plan.reserved), pushed)
