"""The dates on which periods fall."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robust_core.errors import InputError
from robust_core.model.checks import store, whole


@dataclass(frozen=True)
class Calendar:
    """Period 0 is the first of the first working day from `start` on."""

    start: datetime.date
    working_days: tuple[int, ...] = (0, 1, 2, 3, 4)
    """Monday is 0."""
    holidays: tuple[datetime.date, ...] = ()
    periods_per_day: int = 1

    def __post_init__(self) -> None:
        days = sorted({whole(day, "working day", "calendar") for day in self.working_days})
        if not days or days[-1] > 6:
            raise InputError(
                "calendar", "the working days are not days of the week", "Choose at least one day"
            )
        for date in (self.start, *self.holidays):
            if type(date) is not datetime.date:
                raise InputError(
                    "calendar", f"{date!r} is not a date", "Give a year, month and day"
                )
        store(
            self,
            working_days=tuple(days),
            holidays=tuple(sorted(set(self.holidays))),
            periods_per_day=whole(self.periods_per_day, "periods per day", "calendar", 1),
        )

    def __getstate__(self) -> dict[str, object]:
        # NumPy's calendar does not pickle; it is rebuilt on first use.
        return {name: value for name, value in vars(self).items() if name != "_days"}

    def __hash__(self) -> int:
        # Dates are cached by calendar, and hashing every holiday would undo the gain.
        return hash((self.start, self.working_days, len(self.holidays), self.periods_per_day))

    @cached_property
    def _days(self) -> np.busdaycalendar:
        week = [day in self.working_days for day in range(7)]
        return np.busdaycalendar(week, np.array(self.holidays, "datetime64[D]"))

    def date_of(self, period: float) -> datetime.date:
        """The working day that `period` lies in. Work that ends at t ends in period t − 1."""
        days = int(period // self.periods_per_day)
        day = np.busday_offset(np.datetime64(self.start), days, "forward", busdaycal=self._days)
        bounds = np.datetime64(datetime.date.min), np.datetime64(datetime.date.max)
        return datetime.date.fromisoformat(str(min(max(day, bounds[0]), bounds[1])))

    def period_of(self, date: datetime.date) -> int:
        """The first period on or after `date`; negative before the start."""
        first, last = sorted((self.start, date))
        days = int(np.busday_count(first, last, busdaycal=self._days))
        return (days if date >= self.start else -days) * self.periods_per_day
