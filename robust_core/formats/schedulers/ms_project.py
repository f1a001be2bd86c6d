"""MS Project's XML format (MSPDI), which ProjectLibre, GanttProject and others also write."""

import re
from collections.abc import Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.errors import InputError
from robust_core.formats.drafts import Constraint, Draft, Progress, Relation, Span, Task, assemble
from robust_core.formats.drafts.calendars import NamedClock, adopt_calendar
from robust_core.formats.drafts.clock import DAY, Clock
from robust_core.formats.drafts.summaries import nest
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.markup import parse_xml
from robust_core.formats.schedulers.ms_calendars import Calendars, fields_of
from robust_core.formats.size_limits import check_size
from robust_core.model import LinkType, Plan

LINK_TYPES = {"0": LinkType.FF, "1": LinkType.FS, "2": LinkType.SF, "3": LinkType.SS}
ID_FIELD, WEIGHT_FIELD = "Steadyplan id", "Steadyplan weight"
SUPPLIERS_FIELD, LINKS_FIELD = "Steadyplan hand-offs", "Steadyplan links"
"""The custom fields in which an export keeps what MS Project has no place for."""

_CONSTRAINTS = {
    "0": None,
    "1": Constraint.LATE,
    "2": Constraint.START_ON,
    "3": Constraint.FINISH_ON,
    "4": Constraint.START_FROM,
    "5": Constraint.LATEST,
    "6": Constraint.FINISH_FROM,
    "7": Constraint.LATEST,
}
_ELAPSED = {"4", "6", "8", "10", "12", "36", "38", "40", "42", "44"}
_PERCENT = {"19", "20", "51", "52"}
_AMOUNT = r"(?:([0-9]{1,12}(?:\.[0-9]{1,20})?)%s)?"
_DURATION = re.compile("(-?)P(?:0Y)?(?:0M)?{}T?{}{}{}".format(*(_AMOUNT % unit for unit in "DHMS")))
_OTHER_ROOTS = {
    "APIBusinessObjects": "In Primavera, export it as XER",
    "Workbook": "In Excel, save it as .xlsx",
}


def read_ms_project(source: Source) -> Plan:
    text = source.text()
    check_size(text.count("<Task>") - text.count("<Summary>1<"))  # Before the time to parse it.
    root = parse_xml(text, skipped="TimephasedData")
    if root.tag != "Project":
        remedy = _OTHER_ROOTS.get(root.tag, "Export the plan as MS Project XML")
        raise InputError(f"element {root.tag[:40]}", "this is not MS Project XML", remedy)
    return assemble(_Reader(root, source.name).read(), source.choices.capacities)


class _Reader:
    def __init__(self, root: Element, name: str) -> None:
        self.root = root
        self.project = fields_of(root, "Project")
        self.draft = Draft(self.project["Title"] or name)
        self.calendars = Calendars(root, self.draft.report)
        self.usual = self.calendars.get(self.project["CalendarUID"]) or NamedClock(
            "Standard", Clock()
        )
        self.aliases = {
            field["FieldID"]: field["Alias"]
            for field in self._each("ExtendedAttributes/ExtendedAttribute", "field")
        }
        self.tasks: dict[str, Task] = {}
        self.clocks: dict[Task, NamedClock] = {}

    def _each(self, path: str, kind: str) -> Iterator[Fields]:
        for number, element in enumerate(self.root.iterfind(path), 1):
            yield fields_of(element, f"{kind} {element.findtext('UID') or number}")

    def read(self) -> Draft:
        draft, elements = self.draft, self.root.findall("Tasks/Task")
        check_size(len(elements) - len(self.root.findall("Tasks/Task[Summary='1']")))
        start = self.project.moment("StartDate")
        draft.start, draft.status_date = start and start.date(), self.project.moment("StatusDate")
        records = [self._record(element, number) for number, element in enumerate(elements, 1)]
        ids = [record[ID_FIELD] or record["ID"] for record in records]
        levels = []
        for number, (record, id) in enumerate(zip(records, ids, strict=True), 1):
            if record["UID"] in self.tasks:
                raise InputError(record.place, "its UID is used twice", "Export the file again")
            if task := self._task(record, id or str(number)):
                self.tasks[record["UID"] or f"#{number}"] = task
                levels.append((task, int(record.number("OutlineLevel", 1))))
        nest(levels)
        draft.tasks = list(self.tasks.values())
        self._tell_ids_apart()
        adopt_calendar(draft, self.clocks)
        for element, record in zip(elements, records, strict=True):
            for link in element.iterfind("PredecessorLink"):
                self._link(fields_of(link, record.place), record)
            for entry in record[LINKS_FIELD].split():
                values = zip(("PredecessorUID", "Type", "LinkLag"), entry.split(":"), strict=False)
                self._link(Fields(record.place, dict(values)), record)
        self._assign()
        return draft

    def _record(self, element: Element, number: int) -> Fields:
        record = fields_of(element, f"task {element.findtext('ID') or number}")
        custom = {
            self.aliases.get(field.findtext("FieldID", ""), ""): field.findtext("Value", "")
            for field in element.iterfind("ExtendedAttribute")
        }
        return Fields(record.place, {**custom, **record.values})

    def _tell_ids_apart(self) -> None:
        """A task that was copied or added after an export may share an id with another."""
        seen = set()
        for uid, task in sorted(self.tasks.items(), key=lambda item: item[1].is_summary):
            if task.id in seen and not task.is_summary:
                task.id = f"{task.id} ({uid})"
                self.draft.report.add("Ids that are used twice have the UID added", task)
            seen.add(task.id)

    def _task(self, record: Fields, id: str) -> Task | None:
        is_summary = record.flag("Summary")
        if record.flag("IsNull") or (record["UID"] == "0" == record["ID"] and is_summary):
            return None
        if not record.flag("Active", True) or record.flag("ExternalTask"):
            self.draft.leave_out_task("Inactive and external tasks are left out", id)
            return None
        calendar = self.calendars.get(record["CalendarUID"]) or self.usual
        task = Task(id, record["Name"], record.place, is_summary=is_summary)
        task.start = record.moment("ActualStart", "Start", "ManualStart")
        task.finish = record.moment("ActualFinish", "Finish", "ManualFinish")
        task.weight = float(record.number(WEIGHT_FIELD, 1))
        if key := next((key for key in ("Duration", "ManualDuration") if record[key]), None):
            task.duration = _span(_minutes(record, key), record["DurationFormat"], calendar.clock)
        elif record.flag("Milestone") or not (task.start and task.finish):
            task.duration = Span(Fraction(0))
            if not record.flag("Milestone") and not is_summary:
                self.draft.report.add("Tasks with no duration are read as milestones", task)
        done = record.number("PercentComplete")
        if done >= 100 or record.moment("ActualFinish"):
            task.progress = Progress.FINISHED
        elif done > 0 or record.moment("ActualStart"):
            task.progress = Progress.STARTED
        if kind := record.choice("ConstraintType", _CONSTRAINTS, "0"):
            task.constraints.append((kind, record.moment("ConstraintDate", "Start")))
        elif record.flag("Manual") and task.start and not is_summary:
            task.constraints.append((Constraint.START_FROM, task.start))
            self.draft.report.add("Manually scheduled tasks may not start before their date", task)
        if record.moment("Deadline"):
            task.constraints.append((Constraint.LATEST, None))
        if not is_summary:
            self.clocks[task] = calendar
        return task

    def _link(self, link: Fields, record: Fields) -> None:
        uid = link["PredecessorUID"]
        first, second = self.tasks.get(uid), self.tasks.get(record["UID"])
        if first is None or second is None:
            names = f"{first or f'UID {uid}'} → {second or record['ID']}"
            self.draft.leave_out_link("Links to missing tasks are left out", names)
            return
        relation = Relation(first, second, link.choice("Type", LINK_TYPES, "1"))
        lag = link.number("LinkLag")
        if uid in record[SUPPLIERS_FIELD].split() and relation.type is LinkType.FS and not lag:
            self.draft.leave_out_link("Links that stood for hand-offs are left out", relation)
        elif link["LagFormat"] in _PERCENT:
            self.draft.relations.append(relation._replace(share=lag / 100))
        else:
            span = _span(lag / 10, link["LagFormat"], self.draft.clock)
            self.draft.relations.append(relation._replace(lag=span))

    def _assign(self) -> None:
        draft, names = self.draft, {}
        for record in self._each("Resources/Resource", "resource"):
            name = record.label("Name") or f"Resource {record['UID']}"
            if record["Type"] in ("0", "2") or record.flag("IsCostResource"):
                draft.report.add("Material and cost resources are left out", name)
                continue
            name = names[record["UID"]] = (
                f"{name} ({record['UID']})" if name in draft.capacities else name
            )
            if record["Name"]:
                draft.capacities[name] = record.number("MaxUnits", 1)
            own = self.calendars.get(record["CalendarUID"])
            if record["Name"] and own and own.clock != draft.clock:
                draft.report.add("Resources' own calendars are left out", name)
        for element in self.root.iterfind("Resources/Resource"):
            if len(element.findall("AvailabilityPeriods/AvailabilityPeriod")) > 1:
                heading = "Availability that changes over time is read as the current maximum"
                draft.report.add(heading, element.findtext("Name"))
        for record in self._each("Assignments/Assignment", "assignment"):
            task, uid = self.tasks.get(record["TaskUID"]), record["ResourceUID"]
            if task and uid in names and uid != "0":
                draft.assign(task, names[uid], record.number("Units", 1))


def _minutes(record: Fields, key: str) -> Fraction:
    if not (found := _DURATION.fullmatch(record[key])):
        record.refuse(key, "a duration such as PT8H0M0S")
    days, hours, minutes, seconds = (Fraction(amount or 0) for amount in found.groups()[1:])
    return (days * 480 + hours * 60 + minutes + seconds / 60) * (-1 if found[1] else 1)


def _span(minutes: Fraction, format: str, clock: Clock) -> Span:
    elapsed = format in _ELAPSED
    return Span(minutes / (DAY if elapsed else clock.day_minutes), elapsed)
