"""Change a project's settings. Under another calendar, what was set as a date keeps its date."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from robust_core.editing import settling
from robust_core.errors import InputError
from robust_core.model import Calendar, Plan, Project, Schedule
from robust_core.wording.dates import date_text, finish_date, start_date


def change_settings(plan: Plan, **settings: Any) -> Plan:
    """Set any of the project's settings, even the calendar and `retained_logic`, which move work.

    Planned starts count working days, so a new holiday moves them. It moves neither the due date,
    a deadline, a promise, the past nor a dated capacity.
    """
    old, schedule = plan.project, plan.schedule
    project, due = replace(old, **settings), schedule.due_date if schedule else None
    if old.calendar and project.calendar and old.calendar != project.calendar:
        start, finish = (_carrier(old.calendar, project.calendar, end) for end in (False, True))
        project, due = _on_the_same_dates(project, start, finish), due and finish(due)
    if schedule is None:
        return replace(plan, project=project)
    if project.nodes == old.nodes and project.open_links == old.open_links:
        kept = plan.with_project(project)
        schedule = replace(kept.require_schedule(), due_date=due)
        allocation = kept.allocation and kept.allocation.with_schedule(schedule)
        return replace(kept, schedule=schedule, allocation=allocation)
    return _settled(plan, project, due)


def _carrier(old: Calendar, new: Calendar, is_finish: bool) -> Callable[[int], int]:
    def carried(time: int) -> int:
        date = (finish_date if is_finish else start_date)(old, time)
        within = (time - old.period_of(date)) * new.periods_per_day // old.periods_per_day
        first = new.period_of(date)
        if first < 0:
            cause = f"the plan holds the date {date_text(date)}, which is before the first day"
            raise InputError("calendar", cause, "Choose an earlier first day, or move that date")
        return first + within * (start_date(new, first) == date)

    return carried


def _on_the_same_dates(
    project: Project, start: Callable[[int], int], finish: Callable[[int], int]
) -> Project:
    starts = ("promised_start", "actual_start", "resume")
    rules = {**dict.fromkeys(starts, start), "deadline": finish, "actual_finish": finish}
    activities = []
    for activity in project.activities:
        times = {key: getattr(activity, key) for key in rules}
        moved: dict[str, Any] = {k: rules[k](t) for k, t in times.items() if t is not None}
        if activity.is_finished and activity.actual_start == activity.actual_finish:
            moved["actual_start"] = moved["actual_finish"]
        activities.append(replace(activity, **moved) if moved else activity)
    resources = []
    for resource in project.resources:
        steps = {time and start(time): units for time, units in resource.availability}
        resources.append(replace(resource, availability=tuple(steps.items())))
    now = None if project.status_date is None else start(project.status_date)
    return replace(project, activities=activities, resources=resources, status_date=now)


def _settled(plan: Plan, project: Project, due: int | None) -> Plan:
    """Starts that worked are pushed later where they must be, and the hand-offs mended."""
    old = plan.require_schedule()
    pairs = zip(project.activities, old.starts, strict=True)
    given = [start if a.actual_start is None else a.actual_start for a, start in pairs]
    schedule, allocation = Schedule(project, given, due), None
    if old.is_feasible:
        wanted = schedule.start_array.copy()
        schedule = schedule.with_starts(settling.push_later(project, wanted, wanted))
    if plan.allocation is not None and schedule.is_feasible:
        table, size = plan.allocation.table, len(project.activities)
        table = table[(table[:, :2] < size).all(axis=1)]
        allocation = settling.reallocate(schedule, table, (), project.forbidden)
    unbuffered = None if plan.unbuffered is None else np.array(plan.unbuffered)
    return settling.rebuild(plan, schedule, allocation, unbuffered, plan.reserved)
