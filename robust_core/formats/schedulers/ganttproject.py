"""GanttProject's XML, which counts in whole working days on one calendar."""

import contextlib
import datetime
from collections.abc import Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.errors import InputError
from robust_core.formats.drafts import Constraint, Draft, Progress, Relation, Span, Task, assemble
from robust_core.formats.drafts.clock import OFFICE_HOURS, Clock, Shifts
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.markup import parse_xml
from robust_core.formats.size_limits import check_limit, check_size
from robust_core.model import LinkType, Plan

_LINK_TYPES = {"1": LinkType.SS, "2": LinkType.FS, "3": LinkType.FF, "4": LinkType.SF}
_PRIORITIES = {"3": 100, "0": 300, "2": 700, "4": 900}
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_TYPES = {"HOLIDAY": (), "WORKING_DAY": OFFICE_HOURS, "NEUTRAL": None}
_YEARS_AHEAD = 10
"""For how long after the last start a yearly holiday is entered."""
_MOST_DAYS_OFF = 500_000


def read_ganttproject(source: Source) -> Plan:
    root = parse_xml(source.text())
    check_size(sum(task.find("task") is None for task in root.iter("task")))
    draft = Draft(root.get("name", "").strip() or source.name, is_from_scheduler=True)
    tasks: dict[str, Task] = {}
    for task in _tasks(root.iterfind("tasks/task"), None):
        if tasks.setdefault(task.id, task) is not task:
            raise InputError(task.place, "its id is used twice", "Save the file again")
    draft.tasks = list(tasks.values())
    starts = [task.start for task in draft.tasks if isinstance(task.start, datetime.date)]
    draft.start = min(starts, default=None)
    years = range(min(starts).year, max(starts).year + _YEARS_AHEAD + 1) if starts else range(0)
    draft.clock = _clock(root, years)
    _link(draft, root, tasks)
    _assign(draft, root, tasks)
    for element in root.iterfind("previous/previous-tasks[1]/previous-task"):
        if promised := tasks.get(element.get("id", "")):
            promised.promised_start = _day(Fields("baseline", element.attrib), "start")
    return assemble(draft, source.choices.capacities)


def _day(record: Fields, key: str) -> datetime.date | None:
    moment = record.moment(key)
    return moment and moment.date()


def _tasks(elements: Iterator[Element], parent: Task | None) -> Iterator[Task]:
    for element in elements:
        id = element.get("id", "").strip()
        record = Fields(f"task {id}", element.attrib)
        task = Task(id, record["name"], record.place, start=_day(record, "start"), parent=parent)
        task.is_summary = element.find("task") is not None
        task.priority = _PRIORITIES.get(record["priority"], task.priority)
        task.duration = Span(Fraction(0) if record.flag("meeting") else record.number("duration"))
        if record.flag("thirdDate-constraint"):  # The date stays when its box is unticked.
            task.constraints.append((Constraint.START_FROM, _day(record, "thirdDate")))
        if (done := record.number("complete")) >= 100:
            task.progress = Progress.FINISHED
        elif done > 0:
            task.progress, task.done = Progress.STARTED, done / 100
        yield task
        yield from _tasks(element.iterfind("task"), task)


def _clock(root: Element, years: range) -> Clock:
    week = Clock().week
    if (days := root.find("calendars/day-types/default-week")) is not None:
        week = tuple(() if days.get(day) == "1" else OFFICE_HOURS for day in _WEEKDAYS)
    if root.find("calendars/day-types/only-show-weekends[@value='true']") is not None:
        week = (OFFICE_HOURS,) * 7
    if not any(week):
        raise InputError("calendar", "no day of the week is a working day", "Make one so")
    exceptions: dict[datetime.date, Shifts] = {}
    entries = [Fields("calendar", element.attrib) for element in root.iterfind("calendars/date")]
    check_limit(len(entries) * len(years), _MOST_DAYS_OFF, "days of calendar exceptions")
    # A date with a year overrules a yearly one.
    for entry in sorted(entries, key=lambda entry: entry["year"].isdigit()):
        if (shifts := entry.choice("type", _DAY_TYPES, "HOLIDAY")) is None:
            continue
        month, day = int(entry.number("month")), int(entry.number("date"))
        for year in [int(entry.number("year"))] if entry["year"].isdigit() else years:
            with contextlib.suppress(ValueError, OverflowError):  # Such as most years' 29 February.
                exceptions[datetime.date(year, month, day)] = shifts
    return Clock(week, exceptions)


def _link(draft: Draft, root: Element, tasks: dict[str, Task]) -> None:
    """A task lists its successors."""
    for holder in root.iterfind("tasks//task"):
        first = tasks.get(holder.get("id", "").strip())
        for element in holder.iterfind("depend"):
            link = Fields(f"task {first}", element.attrib)
            if first and (second := tasks.get(link["id"])):
                kind, lag = link.choice("type", _LINK_TYPES, "2"), Span(link.number("difference"))
                draft.relations.append(Relation(first, second, kind, lag))
            else:
                heading = "Links to missing tasks are left out"
                draft.leave_out_link(heading, f"{first} → {link['id']}")


def _assign(draft: Draft, root: Element, tasks: dict[str, Task]) -> None:
    names = {}
    for element in root.iterfind("resources/resource"):
        record = Fields(f"resource {element.get('id')}", element.attrib)
        name = record.label("name") or f"Resource {record['id']}"
        name = f"{name} ({record['id']})" if name in draft.capacities else name
        names[record["id"]], draft.capacities[name] = name, Fraction(1)
    for element in root.iterfind("allocations/allocation"):
        record = Fields(f"allocation to task {element.get('task-id')}", element.attrib)
        if record["task-id"] in tasks and record["resource-id"] in names:
            units = record.number("load", 100) / 100
            draft.assign(tasks[record["task-id"]], names[record["resource-id"]], units)
    total = 0
    for element in root.iterfind("vacations/vacation"):
        record = Fields("vacation", element.attrib)
        first, back = _day(record, "start"), _day(record, "end")
        if first and back and record["resourceid"] in names:
            count = max(1, (back - first).days)
            check_limit(total := total + count, _MOST_DAYS_OFF, "days of vacation", record.place)
            days = draft.days_off.setdefault(names[record["resourceid"]], [])
            days += (first + datetime.timedelta(offset) for offset in range(count))
