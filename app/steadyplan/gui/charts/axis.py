"""The stretch of time that charts show, and its ticks."""

import datetime
import math
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from robust_core import Calendar
from robust_core.wording.dates import start_date

_SHORTEST = 3.0


class TimeAxis(QObject):
    """Charts that share one pan and zoom together."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.start, self.span = 0.0, 1.0
        self.first, self.last = 0.0, 1.0
        """How far it can be panned."""
        self.fitted = True
        """Whether it shows everything, and will go on doing so as the horizon changes."""
        self.set_horizon(0)

    def set_horizon(self, horizon: float, hold: bool = False) -> None:
        """Make room for periods 0 to `horizon`. With `hold`, what is shown does not shift."""
        horizon = max(horizon, 10)
        self.first, self.last = -0.015 * horizon, 1.08 * horizon
        if hold:
            self.last = max(self.last, self.start + self.span)
        elif self.fitted:
            self.fit()
        else:
            self.show(self.start, self.span)

    def fit(self) -> None:
        self.show(self.first, self.last - self.first)
        self.fitted = True

    def show(self, start: float, span: float) -> None:
        whole = self.last - self.first
        self.span = min(max(span, _SHORTEST), 3 * whole)
        self.start = max(self.first, min(start, self.last - self.span))
        self.fitted = math.isclose(self.span, whole)
        self.changed.emit()

    def zoom(self, factor: float, about: float | None = None) -> None:
        """Magnify, keeping the time `about` (by default the middle) where it is."""
        about = self.start + self.span / 2 if about is None else about
        span = max(self.span / factor, _SHORTEST)
        self.show(about - (about - self.start) * span / self.span, span)

    def pan(self, periods: float) -> None:
        self.show(self.start + periods, self.span)

    def reveal(self, start: float, finish: float) -> None:
        if finish < self.start or start > self.start + self.span:
            self.show(start - self.span / 4, self.span)


class Tick(NamedTuple):
    time: float
    text: str


def round_step(least: float) -> int:
    """The smallest of 1, 2, 5, 10, 20… that is at least `least`."""
    power = 10 ** math.floor(math.log10(max(least, 1)))
    return int(next(power * lead for lead in (1, 2, 5, 10) if power * lead >= least))


def ticks(
    start: float, span: float, width: float, calendar: Calendar | None, per_day: float = 1
) -> tuple[list[Tick], list[Tick]]:
    """The fine ticks, and with a calendar the months or years above them. Without, days."""
    scale = max(width, 1) / span
    start, end = max(start, 0), start + span
    if calendar is None or span / calendar.periods_per_day > 20_000:
        per_day = calendar.periods_per_day if calendar else per_day
        step = round_step((22 + 8 * len(f"{end / per_day:,.0f}")) / (scale * per_day))
        days = range(int(start / per_day // step * step), math.ceil(end / per_day), step)
        return [Tick(day * per_day, f"{day:,}") for day in days], []
    first, last = start_date(calendar, start), start_date(calendar, end)
    day = scale * calendar.periods_per_day
    week = day * len(calendar.working_days)

    def marks(dates: Iterator[datetime.date], pattern: str) -> list[Tick]:
        named = {max(0, calendar.period_of(date)): date for date in dates}
        return [
            Tick(time, f"{start_date(calendar, time):{pattern}}".lstrip("0"))
            for time in named
            if time <= end
        ]

    if week >= 22:
        gap = 1 if day >= 20 else 7
        ordinals = range(first.toordinal() - first.weekday(), last.toordinal() + 1, gap)
        fine = marks(map(datetime.date.fromordinal, ordinals), "%a %d" if day > 52 else "%d")
        return fine, marks(_months(first, last, 1), "%B %Y")
    months = next((n for n in (1, 3, 6) if n * week * 4.3 >= 32), 12)
    years = 12 * round_step(44 / (52 * week))
    coarse = marks(_months(first, last, years), "%Y")
    if months == 12:
        return [Tick(time, "") for time, _ in coarse], coarse
    return marks(_months(first, last, months), "%b"), coarse


def _months(first: datetime.date, last: datetime.date, step: int) -> Iterator[datetime.date]:
    begin, end = (12 * date.year + date.month - 1 for date in (first, last))
    for month in range(max(12, begin // step * step), end + 1, step):
        yield datetime.date(month // 12, month % 12 + 1, 1)
