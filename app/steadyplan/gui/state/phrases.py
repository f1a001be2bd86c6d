"""Periods, dates and numbers as the window words them, and as a planner types them."""

import re
from typing import Any

from robust_core import (
    InputError,
    Plan,
    Project,
    Step,
)
from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.editing.drags import Move
from robust_core.methods import Family
from robust_core.model.checks import whole
from robust_core.wording.amounts import span_text as span_text
from robust_core.wording.dates import date_text as date_text
from robust_core.wording.dates import finish_text as finish_text
from robust_core.wording.dates import moment_text as moment_text
from robust_core.wording.dates import start_date as date_of  # noqa: F401
from robust_core.wording.dates import start_text as start_text
from robust_core.wording.figures import number_text as number_text
from robust_core.wording.parsing import parse_date as parse_date
from robust_core.wording.phrases import is_named as is_named
from robust_core.wording.phrases import title_of as title_of
from robust_core.wording.phrases import uncertainty_text as uncertainty_text
from robust_core.wording.phrases import violation_text as violation_text

_TITLES = {"given": "The dates as they came", "repaired": "Levelled"}


def steps_of(plan: Plan) -> dict[str, tuple[str, str]]:
    """For each part of the plan that has been made, its method's title and how that ended."""
    parts: dict[str, tuple[Step | None, Family[Any, Any]]] = {
        "Schedule": (plan.baseline, BASELINES),
        "Allocation": (plan.allocator, ALLOCATORS),
        "Buffers": (plan.buffers, BUFFERS),
    }
    return {
        part: (
            family[step.method].title
            if step.method in family
            else _TITLES.get(step.method, step.method.capitalize()),
            step.verdict,
        )
        for part, (step, family) in parts.items()
        if step is not None
    }


def obstacle_text(move: Move) -> str:
    return violation_text(move.plan.project, move.violation) if move.violation else move.obstacle


def parse_figure(text: str, what: str) -> int | float:
    """A decimal comma is understood, unless it could as well separate thousands."""
    from robust_core.formats.plain_csv import parse_number

    return parse_number(re.sub(r"\A([0-9]+),([0-9]{1,2})\Z", r"\1.\2", text), what)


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
