"""Periods as the moments, durations and calendar of MS Project XML."""

import datetime
import math
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import DAY, OFFICE_HOURS, Shifts, minutes_in
from robust_core.formats.drafts.timing import period_lengths
from robust_core.formats.fields import YEARS
from robust_core.formats.markup import add
from robust_core.model import Activity, Calendar, Link, Project
from robust_core.wording.dates import opens_its_day

_DAYS, _HOURS = 7, 5
_OFFICE_DAY = minutes_in(OFFICE_HOURS)


class Times:
    """Periods as working minutes and as moments. With no calendar, work starts next Monday."""

    def __init__(self, project: Project) -> None:
        self._project = project
        today = datetime.date.today()
        monday = today + datetime.timedelta(7 - today.weekday())
        self.calendar = project.calendar or Calendar(monday)
        per_day, day = self.calendar.periods_per_day, _OFFICE_DAY
        usual = period_lengths(day, len(self.calendar.working_days)).get(project.period, 1) * day
        if project.calendar is None:
            self.period = int(usual)
        else:
            is_clock_time = project.period.endswith(("hour", "minute")) and per_day * usual <= DAY
            self.period = int(usual) if is_clock_time else math.ceil(day / per_day)
            day = self.period * per_day
        if day > DAY:
            cause = "a period is shorter than a minute, which MS Project cannot hold"
            raise InputError("calendar", cause, "Use fewer periods a day")
        begin = min(8 * 60, DAY - day)
        self.shifts: Shifts = OFFICE_HOURS if day == _OFFICE_DAY else ((begin, begin + day),)
        self.day = day

    def moment(self, period: int, is_finish: bool = False) -> str:
        """A finish lies at the end of the work before it, and a start at the head of the next."""
        is_finish = is_finish and period > 0
        days, left = divmod(period * self.period - is_finish, self.day)
        date = self.calendar.date_of(days * self.calendar.periods_per_day)
        if date.year not in YEARS:
            cause = f"period {period:,} falls in the year {date.year}"
            raise InputError("schedule", cause, "Give the project a calendar with shorter periods")
        for begin, end in self.shifts:
            if left < end - begin:
                break
            left -= end - begin
        midnight = datetime.datetime.combine(date, datetime.time())
        return (midnight + datetime.timedelta(minutes=begin + left + is_finish)).isoformat()

    def ends(self, activity: Activity, start: int, finish: int) -> tuple[str, str]:
        """On the days that `wording.dates.activity_dates` gives."""
        if finish > start:
            return self.moment(start), self.moment(finish, is_finish=True)
        closes = activity.is_milestone and not opens_its_day(self._project, activity)
        return (self.moment(start, closes),) * 2

    def duration(self, periods: int | Fraction) -> str:
        minutes, seconds = divmod(round(periods * self.period * 60), 60)
        return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"

    def lag(self, link: Link) -> int:
        """In tenths of a minute."""
        return link.lag * self.period * 10

    def format(self, periods: int) -> int:
        return _HOURS if periods * self.period * 4 % self.day else _DAYS

    def write_calendar(self, element: Element) -> None:
        fill(element, UID=1, Name="Standard", IsBaseCalendar=1, BaseCalendarUID=-1)
        days = add(element, "WeekDays")
        for kind in range(1, 8):
            works = (kind - 2) % 7 in self.calendar.working_days
            day = fill(add(days, "WeekDay"), DayType=kind, DayWorking=int(works))
            if works:
                times = add(day, "WorkingTimes")
                for begin, end in (map(time_of_day, shift) for shift in self.shifts):
                    fill(add(times, "WorkingTime"), FromTime=begin, ToTime=end)
        for date in self.calendar.holidays:
            day = fill(add(days, "WeekDay"), DayType=0, DayWorking=0)
            fill(add(day, "TimePeriod"), FromDate=f"{date}T00:00:00", ToDate=f"{date}T23:59:00")


def fill(parent: Element, **values: object) -> Element:
    """Children in the order given, which must be the schema's."""
    for tag, value in values.items():
        if value is not None:
            add(parent, tag, value)
    return parent


def time_of_day(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"
