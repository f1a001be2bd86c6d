"""Periods, dates and numbers as the window words them, and as a planner types them."""

import contextlib
import datetime
import functools
import re
from typing import Any

from robust_core import (
    Activity,
    Beta,
    Calendar,
    Disturbance,
    InputError,
    Plan,
    Project,
    Step,
    ThreePoint,
)
from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.editing.drags import Move
from robust_core.errors import listing
from robust_core.methods import Family
from robust_core.model import BrokenLink, Overload, Uncertainty, Violation
from robust_core.model.checks import whole
from robust_core.wording.figures import counted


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


def is_named(activity: Activity) -> bool:
    """Whether its name says more than its id, as `Job 12` does not."""
    return activity.name not in ("", activity.id, f"Job {activity.id}", f"Activity {activity.id}")


def title_of(activity: Activity) -> str:
    return f"{activity.id}  {activity.name}" if is_named(activity) else activity.label


def steps_of(plan: Plan) -> dict[str, tuple[str, str]]:
    """For each part of the plan that has been made, its method's title and how that ended."""
    parts: dict[str, tuple[Step | None, Family[Any, Any]]] = {
        "Baseline": (plan.baseline, BASELINES),
        "Allocation": (plan.allocator, ALLOCATORS),
        "Buffers": (plan.buffers, BUFFERS),
    }
    return {
        part: (
            family[step.method].title if step.method in family else step.method.capitalize(),
            step.verdict,
        )
        for part, (step, family) in parts.items()
        if step is not None
    }


def violation_text(project: Project, violation: Violation) -> str:
    """With dates in place of period numbers, where there is a calendar."""
    if project.calendar is None:
        return str(violation)
    start = start_text(project, violation.start)
    match violation:
        case Overload(resource, _, finish, excess, activities):
            end = finish_text(project, finish)
            when = f"on {start}" if start == end else f"from {start} to {end}"
            return f"{resource} is overloaded by {excess} {when} ({listing(activities)})"
        case BrokenLink(link, _, excess):
            early = span_text(project, excess)
            return f"{link.successor} starts {early} too early for the link {link}"
    rule = "is pinned to" if violation.pinned else "may not start before"
    return f"{violation.activity} {rule} {start_text(project, violation.required)}"


def obstacle_text(move: Move) -> str:
    return violation_text(move.plan.project, move.violation) if move.violation else move.obstacle


def number_text(value: float | None) -> str:
    """In a form that reads back as the same number."""
    return "" if value is None else repr(value).removesuffix(".0")


def uncertainty_text(law: Uncertainty) -> str:
    match law:
        case Beta(rounded):
            return "From half to 2¼ times the plan" + ", in whole periods" * rounded
        case ThreePoint(low, likely, high, shape, relative):
            kind = "PERT" if shape == "pert" else "Triangular"
            return f"{kind}: {low:g}, {likely:g}, {high:g}" + " times the plan" * relative
        case Disturbance(probability):
            return f"A {probability:.0%} chance of a long overrun"
    return "Not at all"


def parse_figure(text: str, what: str) -> int | float:
    """A decimal comma is understood, unless it could as well separate thousands."""
    from robust_core.formats.plain_csv import parse_number

    return parse_number(re.sub(r"\A([0-9]+),([0-9]{1,2})\Z", r"\1.\2", text), what)


def parse_date(text: str) -> datetime.date:
    """Only in forms that cannot mix up the day and the month."""
    for pattern in ("%Y-%m-%d", "%d %b %Y", "%d %B %Y", "%d-%b-%Y"):
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(text, pattern).date()
    raise InputError("", f"{text[:30]!r} is not a date", "Write it as 2027-03-15 or 15 Mar 2027")


def parse_start(project: Project, text: str, finish: bool = False) -> int:
    """The inverse of `start_text` or `finish_text`. A plain number is always a period."""
    calendar = project.calendar
    if calendar is None or re.fullmatch(r"[-+]?[0-9.,]+", text):
        periods = parse_figure(re.sub(r",(?=[0-9]{3}\b)", "", text), "time")
        return whole(periods, "time", "")
    day, _, within = text.partition("+")
    date = parse_date(day.strip())
    period = calendar.period_of(date)
    if period < 0 or calendar.date_of(period) != date:
        cause = "is before the project's first day" if period < 0 else "is not a working day"
        raise InputError("", f"{date_text(date)} {cause}", "Choose another, or change the calendar")
    if finish:
        return period + calendar.periods_per_day
    return period + whole(parse_figure(within.strip() or "0", "period of the day"), "period", "")
