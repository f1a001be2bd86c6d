"""Working time: the shifts of each day, and where a moment lies among the working days."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from robust_core.model import Calendar

Moment = datetime.datetime | datetime.date | Fraction
"""A time, a whole day, or a number of working days from the project's start."""
Shifts = tuple[tuple[int, int], ...]
"""The working hours of a day, in minutes from midnight."""

DAY = 24 * 60
OFFICE_HOURS: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
_MOST_DAYS = 10_000
_EPOCH = datetime.date(2000, 1, 1)


def shifts_of(pairs: Sequence[tuple[int, int]]) -> Shifts:
    """From times of day. A shift that ends no later than it begins runs to or past midnight."""
    shifts = [(begin, end if end > begin else DAY) for begin, end in pairs]
    shifts += [(0, end) for begin, end in pairs if 0 < end <= begin]
    return tuple(sorted({shift for shift in shifts if shift[0] < shift[1]}))


def minutes_in(shifts: Shifts, until: int = DAY) -> int:
    return sum(max(0, min(end, until) - begin) for begin, end in shifts)


def day_of(moment: datetime.date) -> datetime.date:
    return moment.date() if isinstance(moment, datetime.datetime) else moment


def is_whole_day(moment: Moment | None) -> bool:
    return type(moment) is datetime.date


@dataclass(frozen=True)
class Clock:
    week: tuple[Shifts, ...] = (OFFICE_HOURS,) * 5 + ((), ())
    """From Monday; at least one day has shifts."""
    exceptions: Mapping[datetime.date, Shifts] = field(default_factory=dict)

    @cached_property
    def day_minutes(self) -> int:
        """The length of the usual working day."""
        return Counter(minutes_in(day) for day in self.week if day).most_common(1)[0][0]

    @cached_property
    def working_days(self) -> tuple[int, ...]:
        return tuple(day for day, shifts in enumerate(self.week) if shifts)

    @cached_property
    def holidays(self) -> tuple[datetime.date, ...]:
        return tuple(
            d for d, work in self.exceptions.items() if self.week[d.weekday()] and not work
        )

    @cached_property
    def extra_days(self) -> list[datetime.date]:
        """Days worked outside the working week, for which the model has no place."""
        return [d for d, work in self.exceptions.items() if work and not self.week[d.weekday()]]

    @cached_property
    def _calendar(self) -> Calendar:
        return self.calendar(_EPOCH)

    @cached_property
    def _counts(self) -> dict[datetime.date, int]:
        return {}

    @cached_property
    def _positions(self) -> dict[tuple[datetime.date, bool], Fraction]:
        return {}

    def calendar(self, start: datetime.date, periods_per_day: int = 1) -> Calendar:
        return Calendar(start, self.working_days, self.holidays, periods_per_day)

    def shifts(self, day: datetime.date) -> Shifts:
        usual = self.week[day.weekday()]
        return usual and self.exceptions.get(day, usual)

    def position(self, moment: datetime.date, is_finish: bool = False) -> Fraction:
        """Working days since a fixed date. A finish without a time is at the end of its day."""
        if (key := (moment, is_finish)) not in self._positions:
            self._positions[key] = self._position(*key)
        return self._positions[key]

    def _position(self, moment: datetime.date, is_finish: bool) -> Fraction:
        day = day_of(moment)
        if day not in self._counts:
            self._counts[day] = self._calendar.period_of(day)
        if not (shifts := self.shifts(day)):
            return Fraction(self._counts[day])
        if not isinstance(moment, datetime.datetime):
            return Fraction(self._counts[day] + is_finish)
        worked = minutes_in(shifts, moment.hour * 60 + moment.minute)
        return self._counts[day] + Fraction(worked, minutes_in(shifts))

    def between(self, start: datetime.date, finish: datetime.date) -> Fraction:
        return self.position(finish, is_finish=True) - self.position(start)

    def after(self, moment: datetime.datetime, minutes: int) -> datetime.datetime | None:
        """That much working time later, or earlier if negative. None if it takes decades."""
        step, left = (1 if minutes > 0 else -1), abs(minutes)
        midnight = datetime.datetime.combine(moment.date(), datetime.time())
        time = moment.hour * 60 + moment.minute
        for _ in range(_MOST_DAYS):
            shifts = self.exceptions.get(midnight.date(), self.week[midnight.weekday()])
            for begin, end in shifts[::step]:
                begin, end = (max(begin, time), end) if step > 0 else (begin, min(end, time))
                if left <= end - begin:
                    reached = begin + left if step > 0 else end - left
                    return midnight + datetime.timedelta(minutes=reached)
                left -= max(0, end - begin)
            midnight += datetime.timedelta(step)
            time = 0 if step > 0 else DAY
        return None

    def elapsed(self, days: Fraction, start: Moment | None, to_finish: bool = False) -> Fraction:
        """The working days in that many days of 24 hours: from `start`, or else on average.

        Work that may not finish before a day off has to finish on the next working day.
        """
        if not isinstance(start, datetime.date) or abs(days) > _MOST_DAYS:
            return days if abs(days) <= 1 else Fraction(round(days * len(self.working_days) / 7))
        if not isinstance(start, datetime.datetime):
            start = datetime.datetime.combine(start, datetime.time())
        end = start + datetime.timedelta(minutes=round(days * DAY))
        is_off = days > 0 and not self.shifts((end - datetime.timedelta(minutes=1)).date())
        return self.position(end) - self.position(start) + (to_finish and is_off)
