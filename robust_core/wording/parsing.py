"""What a planner types, as periods and units: `2d`, `4h`, `1.5`, `50%`, `25 Jun 2027`."""

import contextlib
import datetime
import re
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.model import Calendar, Project, Resource
from robust_core.model.checks import whole
from robust_core.wording.amounts import hours_a_day, short_span_text
from robust_core.wording.dates import date_text, start_date, time_unit

_NUMBER = r"[0-9]{1,15}(?:[.,][0-9]{1,15})*\.?|\.[0-9]{1,15}"
_PART = re.compile(rf"({_NUMBER})\s*([^\W\d]*)\s*")
_UNITS = {
    "month": ("mo", "mon", "mons", "month", "months"),
    "week": ("w", "wk", "wks", "week", "weeks"),
    "day": ("d", "day", "days"),
    "hour": ("h", "hr", "hrs", "hour", "hours"),
    "minute": ("min", "mins", "minute", "minutes"),
}
_DATES = (
    "%Y-%m-%d",
    "%Y/%m/%d",
    *(f"%d{gap}%{month}{gap}%{year}" for gap in " -" for month in "bB" for year in "Yy"),
    *(f"%{month} %d %Y" for month in "bB"),
)


def parse_exact(text: str, what: str) -> Fraction:
    """`1.5` and `1,5` are the same. A comma before three digits separates thousands."""
    if match := re.fullmatch(rf"([-+]?)({_NUMBER})", text.strip()):
        digits = match[2]
        if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", digits):
            digits = digits.replace(",", "")
        with contextlib.suppress(ValueError):
            return Fraction(match[1] + digits.replace(",", "."))
    raise InputError("", f"the {what} {text[:30]!r} is not a number", "Write it in digits")


def parse_span(project: Project, text: str, what: str = "duration") -> Fraction:
    """A length in periods, which may be finer than a period. A bare number counts as shown."""
    body = text.strip().lower()
    sign = -1 if body.startswith(("-", "−")) else 1
    body = body[1:].lstrip() if body.startswith(("-", "−", "+")) else body
    parts = _PART.findall(body)
    if not parts or _PART.sub("", body) or (len(parts) > 1 and not all(u for _, u in parts)):
        remedy = "Write it as 3, 2d, 4h or 1w" if project.counts_days else "Write it in digits"
        raise InputError("", f"the {what} {text[:30]!r} is not a length of time", remedy)
    lengths = (parse_exact(number, what) * _periods_in(project, unit) for number, unit in parts)
    total = sum(lengths, Fraction(0))
    if 0 < abs(total - round(total)) < project.periods_per_day / 10_000:
        total = Fraction(round(total))  # Thirds of a day are shown to four decimals.
    return sign * total


def whole_periods(project: Project, periods: Fraction, what: str) -> int:
    """For times that are no reason to count the whole project in finer periods."""
    if periods.denominator > 1:
        step = short_span_text(project, 1)
        raise InputError("", f"the {what} falls between two periods", f"Use steps of {step}")
    return whole(int(periods), what, "")


def _periods_in(project: Project, word: str) -> Fraction:
    if word in (project.period.lower(), f"{project.period.lower()}s"):
        return Fraction(1)
    if not word:
        return project.periods_per_day
    unit = next((unit for unit, words in _UNITS.items() if word in words), None)
    if not project.counts_days:
        remedy = "Write a bare number, or call the period a day in the settings"
        raise InputError("", f"the project counts in {project.period}s, not in {word!r}", remedy)
    if unit is None:
        raise InputError("", f"{word!r} is not a unit of time", "Use mo, w, d, h or min")
    week = Fraction(len(project.calendar.working_days) if project.calendar else 5)
    hour = 1 / hours_a_day(project)
    lengths = {
        "month": 4 * week,
        "week": week,
        "day": Fraction(1),
        "hour": hour,
        "minute": hour / 60,
    }
    return project.periods_per_day * lengths[unit]


def parse_share(text: str, what: str) -> Fraction:
    """`50%` or `0.5`."""
    number = text.strip().removesuffix("%")
    return parse_exact(number, what) / (1 if number == text.strip() else 100)


def parse_units(resource: Resource, text: str, what: str) -> Fraction:
    """`1.5` people or `50%` of one, in units, which may be finer than a unit."""
    units = parse_share(text, what) * resource.scale
    is_rounded = resource.scale > 1 and abs(units - round(units)) <= Fraction(resource.scale, 200)
    # A third is shown as 0.33.
    return Fraction(round(units)) if is_rounded and 100 % resource.scale else units


def parse_date(text: str) -> datetime.date:
    """Only in forms that cannot mix up the day and the month."""
    words = re.sub(r"(?i)\A(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", text.strip())
    words = re.sub(r"(?i)\bsept\b", "sep", " ".join(words.replace(",", " ").split()))
    for pattern in _DATES:
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(words, pattern).date()
    raise InputError("", f"{text[:30]!r} is not a date", "Write it as 2027-03-15 or 15 Mar 2027")


def start_period(calendar: Calendar, date: datetime.date) -> int:
    """The beginning of that day, or of the next working day."""
    return _within(calendar, date, calendar.period_of(date))


def finish_period(calendar: Calendar, date: datetime.date) -> int:
    """The end of that day, or of the last working day before it."""
    following = min(date, datetime.date.max - datetime.timedelta(1)) + datetime.timedelta(1)
    period = calendar.period_of(following)
    _within(calendar, date, period - 1)
    return period


def _within(calendar: Calendar, date: datetime.date, period: int) -> int:
    if period < 0:
        first = date_text(start_date(calendar, 0))
        cause = f"{date_text(date)} is before the project's first day, {first}"
        raise InputError("", cause, "Choose another, or change the calendar")
    return period


def parse_time(project: Project, text: str, what: str = "time", finish: bool = False) -> int:
    """The inverse of `start_text` or `finish_text`: a date, or a length from the first day."""
    calendar = project.calendar
    try:
        date = parse_date(text)
    except InputError:
        if calendar is not None and not re.fullmatch(rf"({_NUMBER}) ?[a-z]{{0,7}}", text.strip()):
            raise
        bare = text.strip().removeprefix(time_unit(project))
        return whole_periods(project, parse_span(project, bare, what), what)
    if calendar is None:
        cause = f"the {what} is a date, but the project has no calendar"
        raise InputError("", cause, f"Give the number of the {time_unit(project)}")
    return (finish_period if finish else start_period)(calendar, date)
