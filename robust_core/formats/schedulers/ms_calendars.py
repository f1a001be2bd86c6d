"""The calendars of an MS Project XML file."""

import calendar
import datetime
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from robust_core.formats.drafts.calendars import NamedClock
from robust_core.formats.drafts.clock import OFFICE_HOURS, Clock, Shifts, shifts_of
from robust_core.formats.drafts.import_report import Report
from robust_core.formats.fields import Fields
from robust_core.formats.schedulers.ms_fields import fields_of
from robust_core.formats.size_limits import MOST_LEVELS, check_limit

_MOST_DAYS = 500_000
_YEARLY_BY_DATE, _YEARLY_BY_POSITION, _MONTHLY_BY_DATE, _MONTHLY_BY_POSITION = "2", "3", "4", "5"
_WEEKLY, _BY_WEEKDAY_COUNT = "6", "8"
_MONTH_ITEMS = [range(7), range(5), (5, 6), (6,), *((day,) for day in range(6))]
"""The weekdays, from Monday as 0, of: day, weekday, weekend day, Sunday, Monday and so on."""
_LAST = 4


class Calendars:
    """Each is read when it is first asked for, with its base calendar filled in."""

    def __init__(self, root: Element, report: Report) -> None:
        self._elements = {e.findtext("UID", "").strip(): e for e in root.iterfind("*/Calendar")}
        self._read: dict[str, NamedClock] = {}
        self._report = report
        self._days = 0

    def get(self, uid: str, depth: int = 0) -> NamedClock | None:
        if uid in self._elements and uid not in self._read:
            check_limit(depth, MOST_LEVELS, "calendars based on each other", f"calendar {uid}")
            self._read[uid] = self._calendar(self._elements[uid], uid, depth)
        return self._read.get(uid)

    def _calendar(self, element: Element, uid: str, depth: int) -> NamedClock:
        record = fields_of(element, f"calendar {uid}")
        name, base_uid = record["Name"] or uid, record["BaseCalendarUID"]
        base = self.get(base_uid, depth + 1) if base_uid != uid else None
        inherited = base.clock if base else Clock()
        week, exceptions = list(inherited.week), dict(inherited.exceptions)
        self._count(len(exceptions) // 20, record)
        for special in element.iterfind("WorkWeeks/WorkWeek"):
            exceptions.update(self._special_week(special, record))
        for entry in (*element.iterfind("WeekDays/WeekDay"), *element.iterfind("*/Exception")):
            day = fields_of(entry, record.place)
            shifts = _shifts(entry, day)
            if day["DayType"] in list("1234567"):
                week[(int(day["DayType"]) - 2) % 7] = shifts
            elif (period := entry.find("TimePeriod")) is not None:
                dates = self._dates(fields_of(period, record.place), day)
                exceptions.update(dict.fromkeys(dates, shifts))
        if not any(week):
            self._report.add("Calendars with no working day are read as Monday to Friday", name)
            week = list(Clock().week)
        return NamedClock(name, Clock(tuple(week), exceptions))

    def _special_week(
        self, element: Element, record: Fields
    ) -> Iterator[tuple[datetime.date, Shifts]]:
        """Other working times for a range of dates. A day that it does not name is as usual."""
        days = [(entry, fields_of(entry, record.place)) for entry in element.iter("WeekDay")]
        week = {
            (int(day["DayType"]) - 2) % 7: _shifts(entry, day)
            for entry, day in days
            if day["DayType"] in list("1234567") and day["DayWorking"]
        }
        if (period := element.find("TimePeriod")) is not None:
            for date in self._dates(fields_of(period, record.place), Fields(record.place, {})):
                if date.weekday() in week:
                    yield date, week[date.weekday()]

    def _dates(self, period: Fields, entry: Fields) -> list[datetime.date]:
        first, last = period.moment("FromDate"), period.moment("ToDate")
        if first is None or last is None:
            return []
        count = (last.date() - first.date()).days + 1
        self._count(count, entry)
        days = [first.date() + datetime.timedelta(offset) for offset in range(count)]
        return days if count <= 1 else _recurring(days, entry)

    def _count(self, days: int, record: Fields) -> None:
        self._days += max(0, days)
        check_limit(self._days, _MOST_DAYS, "days of calendar exceptions", record.place)


def _recurring(days: list[datetime.date], entry: Fields) -> list[datetime.date]:
    """Those of the days in an exception's range on which it falls."""
    kind, first, every = entry["Type"], days[0], max(1, int(entry.number("Period", 1)))
    if kind == _WEEKLY:
        weekdays, lead = int(entry.number("DaysOfWeek")), first.isoweekday() % 7
        return [
            day
            for offset, day in enumerate(days, lead)
            if weekdays >> day.isoweekday() % 7 & 1 and offset // 7 % every == 0
        ]
    if kind in (_YEARLY_BY_DATE, _YEARLY_BY_POSITION):
        month = int(entry.number("Month", first.month - 1)) + 1
        days = [day for day in days if day.month == month]
    elif kind in (_MONTHLY_BY_DATE, _MONTHLY_BY_POSITION):
        days = [
            d for d in days if (12 * (d.year - first.year) + d.month - first.month) % every == 0
        ]
    else:
        return [day for day in days if kind != _BY_WEEKDAY_COUNT or day.weekday() < 5][::every]
    months = dict.fromkeys((day.year, day.month) for day in days)
    chosen = {datetime.date(*month, _day_in(*month, entry, first.day)) for month in months}
    return [day for day in days if day in chosen]


def _day_in(year: int, month: int, entry: Fields, usual: int) -> int:
    opening, length = calendar.monthrange(year, month)
    if entry["Type"] in (_YEARLY_BY_DATE, _MONTHLY_BY_DATE):
        return min(length, max(1, int(entry.number("MonthDay", usual))))
    weekdays = entry.choice("MonthItem", {str(n): days for n, days in enumerate(_MONTH_ITEMS)}, "0")
    position = entry.choice("MonthPosition", {str(n): n for n in range(_LAST + 1)}, "0")
    fitting = [day + 1 for day in range(length) if (opening + day) % 7 in weekdays]
    return fitting[-1 if position == _LAST else position]


def _shifts(entry: Element, day: Fields) -> Shifts:
    if not day.flag("DayWorking"):
        return ()
    times = [fields_of(time, day.place) for time in entry.iterfind("WorkingTimes/WorkingTime")]
    pairs = [
        (time.minute_of_day("FromTime"), time.minute_of_day("ToTime"))
        for time in times
        if time["FromTime"] and time["ToTime"]
    ]
    return shifts_of(pairs) or OFFICE_HOURS
