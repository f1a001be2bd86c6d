"""Primavera P6's XER format as tables of tab-separated records, and the calendars in them."""

import datetime
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from robust_core.errors import InputError
from robust_core.formats.drafts.calendars import NamedClock
from robust_core.formats.drafts.clock import Clock, Shifts, shifts_of
from robust_core.formats.drafts.import_report import Report
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source

Tables = Mapping[str, Sequence[Fields]]

_WANTED = {"PROJECT", "SCHEDOPTIONS", "CALENDAR", "PROJWBS", "TASK", "TASKPRED", "TASKRSRC"}
_WANTED |= {"RSRC", "RSRCRATE", "ROLES", "ROLELIMIT", "ROLERATE"}
DAY_ZERO = datetime.date(1899, 12, 30)
_CALENDAR_PART = re.compile(
    r"\|\|(?P<weekday>[1-7])\(\)|\(d\|(?P<date>[0-9]{1,5})\)|\((?P<shift>[sf]\|[^()]{1,40})\)"
)


def wanted_bytes(data: bytes) -> bytes:
    """Other tables, with the signs of the world's currencies, would mislead a guess at encoding."""
    return b"%T\t".join(map(_if_wanted, data.split(b"%T\t")))


def _if_wanted(table: bytes) -> bytes:
    name = re.match(rb"([A-Z]+)[\r\n]", table)
    return table if not name or name[1].decode() in _WANTED else re.sub(rb"[\x80-\xff]", b"", table)


def is_xer(data: bytes) -> bool:
    return b"ERMHDR" in data[:200].replace(b"\0", b"")


def read_tables(source: Source) -> Tables:
    # Primavera leaves control characters in notes and calendars.
    lines = source.text(controls=is_xer(source.data)).split("\n")
    if not is_xer(source.data):
        raise InputError("line 1", "it does not begin with ERMHDR", "Export the project as XER")
    tables, table, keys = defaultdict(list), "", list[str]()
    for number, line in enumerate(lines, 1):
        mark, *cells = line.replace('""', '"').split("\t")
        mark = mark.strip()
        if mark == "%T":
            table, keys = "".join(cells).strip().upper(), []
        elif mark == "%F":
            keys = [cell.strip().lower() for cell in cells]
        elif mark == "%R" and table in _WANTED:
            tables[table].append(Fields(f"line {number}", dict(zip(keys, cells, strict=False))))
        elif mark == "%E":
            return tables
    cause = "the closing %E is missing, so the file is cut short"
    raise InputError(f"line {len(lines)}", cause, "Get a whole copy")


class XerCalendars:
    """Each is read when it is first asked for, with its base calendar filled in."""

    def __init__(self, tables: Tables, report: Report) -> None:
        self.records = {record["clndr_id"]: record for record in tables["CALENDAR"]}
        self._read: dict[str, NamedClock] = {}
        self._report = report

    def get(self, id: str) -> NamedClock:
        if id not in self._read:
            record = self.records.get(id) or Fields("CALENDAR", {})
            week, exceptions = _working_time(record)
            if base := self.records.get(record["base_clndr_id"]):
                base_week, base_exceptions = _working_time(base)
                week, exceptions = week if any(week) else base_week, base_exceptions | exceptions
            name = record["clndr_name"] or id or "Standard"
            if not any(week):
                self._report.add("Calendars with no working day are read as Monday to Friday", name)
            self._read[id] = NamedClock(
                name, Clock(week if any(week) else Clock().week, exceptions)
            )
        return self._read[id]


def _working_time(record: Fields) -> tuple[tuple[Shifts, ...], dict[datetime.date, Shifts]]:
    """A weekday, from 1 for Sunday, or a date is followed by its shifts."""
    days: dict[int | datetime.date, list[tuple[int, int]]] = {}
    shifts: list[tuple[int, int]] = []
    for part in _CALENDAR_PART.finditer(record["clndr_data"]):
        if part["weekday"]:
            shifts = days[(int(part["weekday"]) - 2) % 7] = []
        elif part["date"]:
            shifts = days[DAY_ZERO + datetime.timedelta(int(part["date"]))] = []
        else:
            words = part["shift"].split("|")
            times = Fields(record.place, dict(zip(words[::2], words[1::2], strict=False)))
            if times["s"] and times["f"]:
                shifts.append((times.minute_of_day("s"), times.minute_of_day("f")))
    week = tuple(shifts_of(days.get(day, [])) for day in range(7))
    return week, {d: shifts_of(pairs) for d, pairs in days.items() if isinstance(d, datetime.date)}
