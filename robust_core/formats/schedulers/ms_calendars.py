"""The calendars of an MS Project XML file."""

import datetime
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from robust_core.formats.drafts.calendars import NamedClock
from robust_core.formats.drafts.clock import OFFICE_HOURS, Clock, Shifts, shifts_of
from robust_core.formats.drafts.draft import Report
from robust_core.formats.fields import Fields
from robust_core.formats.size_limits import MOST_LEVELS, check_limit

_MOST_DAYS = 500_000
_YEARLY_BY_DATE, _WEEKLY = "2", "6"


def fields_of(element: Element, place: str) -> Fields:
    return Fields(place, {child.tag: child.text or "" for child in element})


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
        for entry in (*element.iterfind("WeekDays/WeekDay"), *element.iterfind("*/Exception")):
            day = fields_of(entry, record.place)
            shifts = _shifts(entry, day)
            if day["DayType"] in list("1234567"):
                week[(int(day["DayType"]) - 2) % 7] = shifts
            elif (period := entry.find("TimePeriod")) is not None:
                dates = self._dates(fields_of(period, record.place), day)
                exceptions.update(dict.fromkeys(dates, shifts))
        if element.find("WorkWeeks/WorkWeek") is not None:
            self._report.add("Special working weeks are left out of calendars", name)
        if not any(week):
            self._report.add("Calendars with no working day are read as Monday to Friday", name)
            week = list(Clock().week)
        return NamedClock(name, Clock(tuple(week), exceptions))

    def _dates(self, period: Fields, entry: Fields) -> Iterator[datetime.date]:
        first, last = period.moment("FromDate"), period.moment("ToDate")
        if first is None or last is None:
            return
        count = (last.date() - first.date()).days + 1
        self._count(count, entry)
        kind, every = entry["Type"], max(1, int(entry.number("Period", 1)))
        month, month_day = int(entry.number("Month")) + 1, int(entry.number("MonthDay"))
        weekdays = int(entry.number("DaysOfWeek"))
        if kind not in ("", "1", "7", _YEARLY_BY_DATE, _WEEKLY) and count > 1:
            heading = "Calendar exceptions that recur by month or by weekday position are left out"
            self._report.add(heading, entry["Name"] or first.date())
            return
        for offset in range(count):
            day = first.date() + datetime.timedelta(offset)
            if kind == _YEARLY_BY_DATE:
                occurs = count == 1 or (day.month, day.day) == (month, month_day)
            elif kind == _WEEKLY:
                week = (offset + first.isoweekday() % 7) // 7
                occurs = bool(weekdays >> day.isoweekday() % 7 & 1) and week % every == 0
            else:
                occurs = offset % every == 0
            if occurs:
                yield day

    def _count(self, days: int, record: Fields) -> None:
        self._days += max(0, days)
        check_limit(self._days, _MOST_DAYS, "days of calendar exceptions", record.place)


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
