"""Periods and dates as the window words them."""

import datetime
import functools

from robust_core import Calendar, Project
from steadyplan.figures import counted


@functools.lru_cache(4096)
def date_of(calendar: Calendar, period: float) -> datetime.date:
    return calendar.date_of(period)


def date_text(date: datetime.date) -> str:
    return f"{date.day} {date:%b %Y}"


def start_text(project: Project, period: float) -> str:
    """The date on which something starts, or the period where there is no calendar."""
    calendar = project.calendar
    if calendar is None:
        return f"{round(period, 1):,.10g}"
    day = date_text(date_of(calendar, period))
    within = int(period % calendar.periods_per_day)
    return f"{day} +{within}" if within else day


def finish_text(project: Project, period: float) -> str:
    """The same for an end, which falls on the last day of work."""
    if project.calendar is None:
        return start_text(project, period)
    return date_text(date_of(project.calendar, max(0, period - 1e-3)))


def moment_text(project: Project, period: int, finish: bool = False) -> str:
    """For use in a sentence: `day 12`, or the date."""
    text = (finish_text if finish else start_text)(project, period)
    return text if project.calendar else f"{project.period} {text}"


def span_text(project: Project, periods: float) -> str:
    """`3 days`."""
    return counted(periods, project.period)
