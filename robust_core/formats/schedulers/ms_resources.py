"""The resources of an MS Project XML file, when they are there, and who works on what."""

import datetime
from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.formats.drafts import Draft, Task
from robust_core.formats.drafts.calendars import assign_between, take_days_off
from robust_core.formats.drafts.clock import Moment
from robust_core.formats.fields import Fields
from robust_core.formats.schedulers.ms_calendars import Calendars
from robust_core.formats.schedulers.ms_fields import (
    NAME_FIELD,
    UNLIMITED_FIELD,
    allowed_name,
    fields_of,
    record_of,
)

_EVER_SINCE = datetime.datetime(1984, 1, 2)
_OPEN_ENDS = (datetime.date(2049, 12, 31), datetime.date(2149, 12, 31))
"""What MS Project writes for NA."""
_FLAT = ("", "0")
_MINUTE = datetime.timedelta(minutes=1)


def read_resources(
    draft: Draft, root: Element, calendars: Calendars, aliases: Mapping[str, str]
) -> dict[str, str]:
    """The names by UID. One that the draft already has is shared with a subproject."""
    names: dict[str, str] = {}
    shared, taken = set(draft.capacities), set()
    for number, element in enumerate(root.iterfind("Resources/Resource"), 1):
        record = record_of(element, f"resource {element.findtext('UID') or number}", aliases)
        name = record.label("Name") or f"Resource {record['UID']}"
        if record[NAME_FIELD] and name.startswith(allowed_name(record[NAME_FIELD])):
            name = record.label(NAME_FIELD)
        if record["UID"] == "0" and not record["Name"]:
            continue
        if record["Type"] in ("0", "2") or record.flag("IsCostResource") or record.flag("IsBudget"):
            draft.report.add("Material and cost resources are left out", name, routine=True)
            continue
        name = names[record["UID"]] = f"{name} ({record['UID']})" if name in taken else name
        taken.add(name)
        if name in shared or not record["Name"]:
            continue
        draft.capacities[name] = record.number("MaxUnits", 1)
        if record.flag(UNLIMITED_FIELD):
            draft.unlimited.add(name)
        if steps := _availability(element, record):
            draft.availability[name] = steps
        if own := calendars.get(record["CalendarUID"]):
            take_days_off(draft, name, own.clock)
    return names


def _availability(element: Element, record: Fields) -> list[tuple[Moment | None, Fraction]]:
    """Outside its periods a resource is not there."""
    entries = element.iterfind("AvailabilityPeriods/AvailabilityPeriod")
    periods = [fields_of(entry, record.place) for entry in entries] or [record]
    spells = []
    for period in periods:
        first, last = period.moment("AvailableFrom"), period.moment("AvailableTo")
        key = "AvailableUnits" if period["AvailableUnits"] else "MaxUnits"
        units = (period if period[key] else record).number(key, 1)
        if units < 0:
            period.refuse(key, "0 or more")
        spells.append((max(first or _EVER_SINCE, _EVER_SINCE), last, units))
    steps: list[tuple[Moment | None, Fraction]] = [(None, Fraction(0))]
    spells.sort(key=lambda spell: spell[0])
    for (first, last, units), following in zip(spells, [*spells[1:], None], strict=True):
        steps.append((None if first == _EVER_SINCE else first, units))
        if last and last.date() not in _OPEN_ENDS:
            # A last day is written with 23:59, or with no time at all.
            end = last + datetime.timedelta(1) if last.time() == datetime.time() else last
            end += _MINUTE * (end.minute == 59)
            if following is None or end < following[0]:
                steps.append((end, Fraction(0)))
    return steps if any(moment for moment, _ in steps) else []


def read_assignments(
    draft: Draft, root: Element, tasks: Mapping[str, Task], names: Mapping[str, str]
) -> None:
    for number, element in enumerate(root.iterfind("Assignments/Assignment"), 1):
        record = fields_of(element, f"assignment {element.findtext('UID') or number}")
        task, name = tasks.get(record["TaskUID"]), names.get(record["ResourceUID"])
        if task is None or name is None:
            continue
        start, finish = record.moment("Start"), record.moment("ActualFinish", "Finish")
        assign_between(draft, task, name, record.number("Units", 1), start, finish)
        if record["WorkContour"] not in _FLAT and not task.actual_start:
            heading = "Assignments with a work contour count at their peak throughout"
            draft.report.add(heading, f"{name} on {task}")
