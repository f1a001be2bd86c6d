"""Periods as dates. The window, the terminal and every export take their dates from here."""

import datetime
import functools
from typing import NamedTuple

from robust_core.model import Activity, Calendar, Project, Schedule

_INSTANT = 1e-4
"""Work that ends on the stroke of a new period belongs to the one before."""


class Dates(NamedTuple):
    start: datetime.date
    finish: datetime.date


@functools.lru_cache(16384)
def _day(calendar: Calendar, number: int) -> datetime.date:
    return calendar.date_of(number * calendar.periods_per_day)


def start_date(calendar: Calendar, period: float) -> datetime.date:
    """The day on which something begins at that time."""
    return _day(calendar, int(period // calendar.periods_per_day))


def finish_date(calendar: Calendar, period: float) -> datetime.date:
    """The last day of work that ends at that time. A due date and a deadline are such times."""
    return start_date(calendar, max(0, period - _INSTANT))


def opens_its_day(project: Project, activity: Activity) -> bool:
    """Whether a milestone between two days belongs to the later one."""
    if activity.marks is not None:
        return activity.marks == "start"
    return activity.id not in project.followers


def activity_dates(project: Project, activity: Activity, start: float, finish: float) -> Dates:
    """The first and the last day of an activity at those times. The project needs a calendar."""
    calendar = project.calendar
    assert calendar is not None
    if finish > start:
        return Dates(start_date(calendar, start), finish_date(calendar, finish))
    is_start = not activity.is_milestone or opens_its_day(project, activity)
    day = (start_date if is_start else finish_date)(calendar, start)
    return Dates(day, day)


def planned_dates(schedule: Schedule, id: str) -> Dates:
    """An activity's dates in a schedule: actual as far as it has got, then planned."""
    project = schedule.project
    activity = project.activity(id) if id in project.index else project.node(id)
    return activity_dates(project, activity, schedule.start(id), schedule.finish(id))


def date_text(date: datetime.date) -> str:
    return f"{date.day} {date:%b %Y}"


def time_value(project: Project, period: float) -> str:
    """A time where there is no calendar: the days from the start, or else the periods."""
    day = project.periods_per_day
    if day.numerator == day.denominator and period == int(period):
        return f"{int(period):,}"  # Most cells of most tables, at each step of a drag.
    value = float(period * day.denominator / day.numerator)
    return f"{round(value, 2 if period == int(period) else 1):,.10g}"


def start_text(project: Project, period: float) -> str:
    """The date on which something starts, or its number where there is no calendar."""
    if project.calendar is None:
        return time_value(project, period)
    return date_text(start_date(project.calendar, period))


def finish_text(project: Project, period: float) -> str:
    """The same for an end, which falls on the last day of work."""
    if project.calendar is None:
        return time_value(project, period)
    return date_text(finish_date(project.calendar, period))


def activity_texts(
    project: Project, activity: Activity, start: float, finish: float
) -> tuple[str, str]:
    """`activity_dates` as text, with or without a calendar."""
    if project.calendar is None:
        return time_value(project, start), time_value(project, finish)
    first, last = activity_dates(project, activity, start, finish)
    return date_text(first), date_text(last)


def moment_text(project: Project, period: float, finish: bool = False) -> str:
    """For use in a sentence: `day 12`, or the date."""
    text = (finish_text if finish else start_text)(project, period)
    return text if project.calendar else f"{time_unit(project)} {text}"


def status_text(project: Project) -> str:
    """The status date, which is shown as the first day of the work that is left."""
    return "" if project.status_date is None else moment_text(project, project.status_date)


def time_unit(project: Project) -> str:
    """What lengths are shown in, in the singular: `day`, unless a period's length is unknown."""
    return "day" if project.counts_days else project.period
