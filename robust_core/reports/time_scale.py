"""The time scale over bars on paper and in the report. Days off take no room on it."""

import datetime
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from robust_core.model import Calendar, Project, Schedule
from robust_core.reports.dated_rows import DatedRow
from robust_core.wording.dates import start_date, time_unit, time_value

_MOST_DAYS = 40_000
"""Beyond a century and a half, days are numbered rather than dated."""


class Cell(NamedTuple):
    """A year, month, week or day, from and to which share of the scale's width it reaches."""

    left: float
    right: float
    text: str


class _Tier(NamedTuple):
    days: float
    letters: float
    key: Callable[[datetime.date], object]
    text: Callable[[datetime.date], str]


def _monday(date: datetime.date) -> int:
    return date.toordinal() - date.weekday()


_DAY = _Tier(1, 3, lambda d: d, lambda d: str(d.day))
_WEEK = _Tier(7, 3, _monday, lambda d: str(d.day))
_MONTH = _Tier(30, 4, lambda d: (d.year, d.month), lambda d: f"{d:%b}")
_INITIAL = _MONTH._replace(letters=1.8, text=lambda d: f"{d:%b}"[0])
_QUARTER = _Tier(91, 3, lambda d: (d.year, (d.month + 2) // 3), lambda d: f"Q{(d.month + 2) // 3}")
_YEAR = _Tier(365, 5, lambda d: d.year, lambda d: str(d.year))
_DECADE = _Tier(3650, 5, lambda d: d.year // 10, lambda d: str(d.year))
_DATED_MONTH = _MONTH._replace(text=lambda d: f"{d:%b %Y}")
_TIERS = (
    (_DATED_MONTH, _DAY),
    (_DATED_MONTH, _WEEK),
    (_YEAR, _MONTH),
    (_YEAR, _INITIAL),
    (_YEAR, _QUARTER),
    (None, _YEAR),
    (None, _DECADE),
)


def round_step(span: float, most: float) -> int:
    """1, 2 or 5 times a power of ten, so that the span has at most that many."""
    power = 10 ** max(0, math.floor(math.log10(max(span, 1) / most)))
    return next(step * power for step in (1, 2, 5, 10, 20) if span <= most * step * power)


class TimeScale:
    """The periods from `first` to `last`, in two tiers of cells, across so many `letters`."""

    def __init__(self, project: Project, first: float, last: float, letters: float) -> None:
        self.first, self.last = first, max(last, first + 1)
        self.upper: list[Cell] = []
        self.lower: list[Cell] = []
        calendar = project.calendar
        if calendar is not None and self.last - first < _MOST_DAYS * calendar.periods_per_day:
            self._date(calendar, letters)
        if not self.lower:
            self._number(project, letters)

    def share(self, period: float) -> float:
        return (min(max(period, self.first), self.last) - self.first) / (self.last - self.first)

    def holds(self, period: float | None) -> bool:
        return period is not None and self.first <= period <= self.last

    def _number(self, project: Project, letters: float) -> None:
        day = max(1, int(project.periods_per_day))
        most = max(1, letters / (len(time_value(project, int(self.last))) + 3))
        step = day * round_step((self.last - self.first) / day, most)
        edges = range(int(self.first) // step * step, math.ceil(self.last) + step, step)
        self.upper = [Cell(0, 1, f"{time_unit(project).capitalize()}s from the start")]
        self.lower = [
            Cell(self.share(a), self.share(b), time_value(project, a) if a >= self.first else "")
            for a, b in pairwise(edges)
        ]

    def _date(self, calendar: Calendar, letters: float) -> None:
        day = calendar.periods_per_day
        periods = range(max(0, int(self.first)) // day * day, math.ceil(self.last), day)
        dates = [(period, start_date(calendar, period)) for period in periods]

        def cells(tier: _Tier) -> Iterator[Cell]:
            for _, run in groupby(dates, lambda entry: tier.key(entry[1])):
                held = list(run)
                left, right = self.share(held[0][0]), self.share(held[-1][0] + day)
                text = tier.text(held[0][1])
                yield Cell(left, right, text if (right - left) * letters >= len(text) + 0.5 else "")

        def count(tier: _Tier) -> float:
            worked = tier.days * len(calendar.working_days) / 7
            return len(dates) / max(1, worked)

        fitting = [pair for pair in _TIERS if count(pair[1]) * pair[1].letters <= letters]
        if not fitting:
            return
        upper, lower = fitting[0]
        self.upper, self.lower = list(cells(upper)) if upper else [], list(cells(lower))


def scale_of(
    schedule: Schedule, rows: Sequence[DatedRow], letters: float, reach: float = 0
) -> TimeScale:
    """One that holds these rows and their promises, and the due date if they reach the finish."""
    times: list[float] = [time for row in rows for time in (row.start, row.finish)]
    times += [
        time
        for row in rows
        if row.promised is not None
        for time in (row.promised, row.promised + row.duration)
    ]
    if max(times, default=schedule.makespan) >= schedule.makespan:
        times.append(schedule.due)
    times.append(max(reach, *times))
    room = max(1, max(times) - min(times)) * 1.2 / letters
    return TimeScale(schedule.project, min(times) - room, max(times) + room, letters)
