"""Dates in any usual spelling, and the working time that a table's dates imply."""

import datetime
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product

from robust_core.errors import InputError
from robust_core.formats.drafts import Clock, Draft, Task
from robust_core.formats.drafts.clock import DAY, OFFICE_HOURS, Shifts, day_of, is_whole_day
from robust_core.formats.fields import YEARS
from robust_core.formats.tables.vocabulary import MONTHS, WEEKDAYS, fold

_TIME = re.compile(
    r"(?:t|\b)([0-9]{1,2})[:h]([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"\s?(?:([ap])\.?\s?m\b\.?)?\s?(?:z|[-+][0-9]{2}:?[0-9]{2})?"
)
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_WEEKS = {
    "Monday to Friday": range(5),
    "Monday to Saturday": range(6),
    "every day": range(7),
    "Sunday to Thursday": (6, 0, 1, 2, 3),
}
_HOURS: tuple[Shifts, ...] = (
    OFFICE_HOURS,
    *(
        tuple((60 * begin, 60 * end) for begin, end in shifts)
        for shifts in (
            [(8, 16)],
            [(9, 17)],
            [(7, 15)],
            [(9, 12), (13, 18)],
            [(9, 13), (14, 18)],
            [(9, 13), (15, 19)],
            [(7, 12), (13, 18)],
            [(7, 17)],
            [(7, 19)],
            [(6, 18)],
        )
    ),
    ((0, DAY),),
)


@lru_cache(4096)
def parse_date(cell: str, order: str) -> datetime.date | None:
    """`order` matters only where the spelling leaves it open."""
    text = fold(cell[:60])
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):  # A spreadsheet's count of days.
        minutes = round(float(text.replace(",", ".")) * DAY)
        moment = _SERIAL_ZERO + datetime.timedelta(minutes=minutes)
        return moment if minutes % DAY else moment.date()
    if time := _TIME.search(text):
        text = f"{text[: time.start()]} {text[time.end() :]}"
    text = re.sub(r"^([12][0-9]{3})([01][0-9])([0-3][0-9])\b", r"\1-\2-\3", text)
    numbers = re.findall("[0-9]+", text)
    if len(numbers) == 2:
        # The last, as a weekday may come first and look like a month: mar. 3 juin 2025.
        names = re.findall("[a-z]{3,}", text)
        months = [m for name in names for m, stem in enumerate(MONTHS, 1) if re.match(stem, name)]
        if not months:
            return None
        numbers.insert(1, str(months[-1]))
        order = "dmy"
    if len(numbers) != 3 or len(re.sub(r"[\W\d]", "", text)) > 26:
        return None
    if len(numbers[0]) == 4:
        order = "ymd"
    year, month, day = (numbers[order.index(part)] for part in "ymd")
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        date = datetime.date(century + int(year), int(month), int(day))
        if date.year not in YEARS or len(year) not in (2, 4):
            return None
        if not time:
            return date
        hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
        at = datetime.time(23, 59) if hour == 24 else datetime.time(hour, int(time[2]))
    except (ValueError, OverflowError):
        return None
    return datetime.datetime.combine(date, at)


def is_date(cell: str) -> bool:
    return any(parse_date(cell, order) for order in _ORDER_NAMES)


def _readings(cell: str) -> list[datetime.date | None]:
    """Day first and month first, as far as each exists and falls on the weekday named."""
    readings = [parse_date(cell, order) for order in ("dmy", "mdy")]
    fitting = [d if d and re.match(WEEKDAYS[d.weekday()], fold(cell)) else None for d in readings]
    return fitting if any(fitting) and all(readings) else readings


def find_order(cells: Iterable[tuple[str, str]], draft: Draft) -> str:
    """The order of day and month that all dates, given with their places, allow."""
    places = {cell: place for place, cell in reversed(list(cells))}
    readings = {cell: _readings(cell) for cell in places}
    open_ = [cell for cell in reversed(places) if readings[cell][0] != readings[cell][1]]
    proofs = [next((c for c in open_ if not readings[c][1 - k]), None) for k in (0, 1)]
    remedy = "Say which with --date-order dmy or --date-order mdy"
    if proofs[0] and proofs[1]:
        cause = f"{proofs[1]!r} has the month first, but {proofs[0]!r} the day"
        raise InputError(places[proofs[1]], cause, "Write all dates alike")
    if not open_:
        return "dmy"
    if not any(proofs) and not all(re.search(r"[0-9]\.[0-9]+\.[0-9]", cell) for cell in open_):
        cause = f"the date {open_[0]!r} may have the day or the month first, and no other tells"
        raise InputError(places[open_[0]], cause, remedy)
    order, example = ("mdy", proofs[1]) if proofs[1] else ("dmy", proofs[0] or open_[0])
    draft.report.say(
        f"Dates are read {_ORDER_NAMES[order]}, as in {example}; --date-order changes that."
    )
    return order


def find_clock(draft: Draft, tasks: Sequence[Task]) -> None:
    """Choose the working time under which most durations match their dates."""
    moments = [m for t in tasks for m in (t.start, t.finish) if isinstance(m, datetime.date)]
    if not moments:
        return
    draft.links_rule = True
    times = [m for m in moments if isinstance(m, datetime.datetime)]
    if len({moment.time() for moment in times}) == 1:  # One time on every date says nothing.
        times = []
        for task in tasks:
            task.start, task.finish = (
                day_of(m) if isinstance(m, datetime.date) else m for m in (task.start, task.finish)
            )
    dated = [
        (t.start, t.finish, t.duration.days, t)
        for t in tasks
        if isinstance(t.start, datetime.date) and isinstance(t.finish, datetime.date)
        if t.duration and t.duration.days and not t.duration.elapsed
    ]
    sample = dated[:: len(dated) // 200 + 1]

    def merit(clock: Clock) -> tuple[int, int]:
        matches = 0
        for start, finish, days, _ in sample:
            span = clock.between(start, finish)
            # A finish without a time may be the last day of work, or the day after.
            matches += days <= span <= days + 1 if is_whole_day(finish) else span == days
            matches += span == days
        outside = sum(not _is_within(clock, moment, bool(times)) for moment in moments[:400])
        return matches - (outside if sample else 0), -outside

    clocks = {
        (name, hours): Clock(tuple(hours if day in days else () for day in range(7)))
        for hours, (name, days) in product(_HOURS if times else _HOURS[:1], _WEEKS.items())
    }
    (name, hours), draft.clock = max(clocks.items(), key=lambda item: merit(item[1]))
    spelled = " and ".join(f"{begin // 60}:00–{end // 60}:00" for begin, end in hours)
    draft.report.say(
        f"The working time that best fits the dates is {name}"
        f"{f', {spelled}' if times else ''}, with no holidays."
    )
    spans = {task: (draft.clock.between(a, b), days) for a, b, days, task in dated}
    if times and 2 * sum(span == days for span, days in spans.values()) > len(spans):
        # A scheduler wrote this, and rounded the durations. A longer span may hide holidays.
        for task in tasks:
            span, days = spans.get(task, (0, 0))
            task.dates_rule = span < days + 1 or bool(task.progress.value)


def _is_within(clock: Clock, moment: datetime.date, timed: bool) -> bool:
    shifts = clock.shifts(day_of(moment))
    if not timed or not isinstance(moment, datetime.datetime):
        return bool(shifts)
    return any(begin <= moment.hour * 60 + moment.minute <= end for begin, end in shifts)
