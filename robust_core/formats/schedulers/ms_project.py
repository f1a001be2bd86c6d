"""MS Project's XML format (MSPDI), which ProjectLibre, GanttProject and others also write."""

import datetime
from collections.abc import Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.errors import InputError
from robust_core.formats.drafts import Constraint, Draft, Relation, Span, Task, assemble
from robust_core.formats.drafts.calendars import (
    NamedClock,
    adopt_calendar,
    impose,
    lag_on,
    weigh_dates,
)
from robust_core.formats.drafts.clock import Clock
from robust_core.formats.drafts.summaries import nest
from robust_core.formats.drafts.timing import period_lengths
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.markup import parse_xml
from robust_core.formats.schedulers import ms_fields as ms
from robust_core.formats.schedulers.ms_calendars import Calendars
from robust_core.formats.schedulers.ms_progress import (
    baseline_start,
    drop_false_starts,
    read_progress,
    take_status_date,
)
from robust_core.formats.schedulers.ms_resources import read_assignments, read_resources
from robust_core.formats.size_limits import check_size
from robust_core.model import LinkType, Plan

_OTHER_ROOTS = {
    "Workbook": "In Excel, save it as .xlsx",
}


def read_ms_project(source: Source) -> Plan:
    return plan_of(parse_project(source.text()), source)


def parse_project(text: str) -> Element:
    check_size(text.count("<Task>") - text.count("<Summary>1<"))  # Before the time to parse it.
    root = parse_xml(text, skipped="TimephasedData")
    if root.tag != "Project":
        remedy = _OTHER_ROOTS.get(root.tag, "Export the plan as MS Project XML")
        raise InputError(f"element {root.tag[:40]}", "this is not MS Project XML", remedy)
    return root


def plan_of(root: Element, source: Source) -> Plan:
    return assemble(_draft(root, source.name), source.choices.capacities)


def _draft(root: Element, name: str) -> Draft:
    project = ms.fields_of(root, "Project")
    draft = Draft(project["Title"] or name)
    start = project.moment("StartDate")
    draft.start = start and start.date()
    draft.retained_logic = project.flag("SplitsInProgressTasks", True)
    if not project.flag("ScheduleFromStart", True):
        draft.due = project.moment("FinishDate")
        draft.report.say("The file is scheduled from its finish, which is now the due date.")
    top = _Part(draft, root, {})
    draft.tasks = top.read_tasks(None)
    check_size(sum(not task.is_summary for task in draft.tasks))
    _tell_ids_apart(draft, top)
    idle = {task: start for part in top.all() for task, start in part.idle.items()}
    drop_false_starts(draft, project, top.usual.clock, idle)
    adopt_calendar(draft, top.clocks)
    if period_lengths(draft.clock.day_minutes, 5).get(draft.unit, Fraction(2)).numerator > 1:
        draft.unit = "day"
    take_status_date(draft, project)
    for part in top.all():
        part.read_links()
        names = read_resources(draft, part.root, part.calendars, part.aliases)
        read_assignments(draft, part.root, part.tasks, names)
    weigh_dates(draft, top.clocks)
    return draft


def _tell_ids_apart(draft: Draft, top: "_Part") -> None:
    """A task that was copied or added after an export may share an id with another."""
    seen = set()
    for part in top.all():
        for uid, task in part.tasks.items():
            if task.is_summary:
                continue
            if task.id in seen:
                task.id = f"{task.id} ({part.prefix}{uid})"
                draft.report.add("Ids that are used twice have the UID added", task, routine=True)
            seen.add(task.id)


class _Part:
    """The project, or a subproject that is inserted in it. Each has its own UIDs and calendars."""

    def __init__(
        self, draft: Draft, root: Element, clocks: dict[Task, NamedClock], prefix: str = ""
    ) -> None:
        self.draft, self.root, self.clocks, self.prefix = draft, root, clocks, prefix
        self.calendars = Calendars(root, draft.report)
        uid = root.findtext("CalendarUID", "").strip()
        self.usual = self.calendars.get(uid) or NamedClock("Standard", Clock())
        self.aliases = {
            field.findtext("FieldID", ""): field.findtext("Alias", "")
            for field in root.iterfind("ExtendedAttributes/ExtendedAttribute")
        }
        self.records: list[tuple[Element, Fields]] = []
        self.tasks: dict[str, Task] = {}
        self.external: dict[str, Task] = {}
        self.inactive: set[str] = set()
        self.idle: dict[Task, datetime.datetime] = {}
        """Tasks with an actual start, but no work done."""
        self.inserted: list[_Part] = []
        self.stand_ins: set[Task] = set()
        """Subprojects whose tasks are in another file."""

    def all(self) -> Iterator["_Part"]:
        yield self
        for part in self.inserted:
            yield from part.all()

    def read_tasks(self, holder: Task | None) -> list[Task]:
        """In the order of the outline, with those of the subprojects."""
        found, levels = [], []
        for number, element in enumerate(self.root.iterfind("Tasks/Task"), 1):
            row = self.prefix + (element.findtext("ID") or str(number)).strip()
            record = ms.record_of(element, f"task {row}", self.aliases)
            self.records.append((element, record))
            if record["UID"] in self.tasks:
                raise InputError(record.place, "its UID is used twice", "Export the file again")
            if task := self._task(record, record[ms.ID_FIELD] or row, is_top=holder is None):
                self.tasks[record["UID"] or f"#{number}"] = task
                levels.append((task, int(record.number("OutlineLevel", 1))))
                found += [task, *self._subproject(task, element, record)]
        nest(levels)
        parents = {task.parent for task in found}
        for task, _ in levels:
            task.parent = task.parent or holder
            if task in parents:
                task.is_summary = True
                self.clocks.pop(task, None)
            elif task in self.stand_ins:
                task.is_summary, self.clocks[task] = False, self.usual
                heading = "Subprojects that the file does not hold are each one activity"
                self.draft.report.add(heading, task.name or task.id, serious=True)
        self.idle = {task: start for task, start in self.idle.items() if not task.is_summary}
        return found

    def _subproject(self, task: Task, element: Element, record: Fields) -> list[Task]:
        if (inner := element.find("Project")) is not None:
            self.inserted.append(_Part(self.draft, inner, self.clocks, f"{task.id}."))
            if tasks := self.inserted[-1].read_tasks(task):
                heading = "Subprojects are read as part of the project"
                self.draft.report.add(heading, task.name or task.id, routine=True)
                return tasks
        if inner is not None or record.flag("IsSubproject") or record["SubprojectName"]:
            self.stand_ins.add(task)
        return []

    def _task(self, record: Fields, id: str, is_top: bool) -> Task | None:
        draft, is_summary = self.draft, record.flag("Summary")
        if record.flag("IsNull"):
            return None
        if record["UID"] == "0" == record["ID"] and is_summary:
            draft.due = (is_top and record.moment("Deadline")) or draft.due
            return None
        if not record.flag("Active", True):
            self.inactive.add(record["UID"])
            draft.leave_out_task("Inactive tasks are left out", id, routine=True)
            return None
        task = Task(id, record["Name"], record.place, is_summary=is_summary)
        task.start = record.moment("ActualStart", "Start", "ManualStart")
        task.finish = record.moment("ActualFinish", "Finish", "ManualFinish")
        if record.flag("ExternalTask"):
            self.external[record["UID"]] = task
            draft.leave_out_task("Tasks of other projects are left out", id, routine=True)
            return None
        calendar = self.calendars.get(record["CalendarUID"]) or self.usual
        task.weight = float(record.number(ms.WEIGHT_FIELD, 1))
        task.priority = min(1000, max(0, int(record.number("Priority", 500))))
        if key := next((key for key in ("Duration", "ManualDuration") if record[key]), None):
            minutes = ms.minutes_of(record, key)
            task.duration = ms.span_of(minutes, record["DurationFormat"], calendar.clock)
        elif record.flag("Milestone") or not (task.start and task.finish):
            task.duration = Span(Fraction(0))
            if not record.flag("Milestone") and not is_summary:
                draft.report.add("Tasks with no duration are read as milestones", task)
        if record[ms.PLANNED_FIELD] and record["ActualStart"]:
            task.duration = ms.span_of(ms.minutes_of(record, ms.PLANNED_FIELD), "", calendar.clock)
        self._limits(task, record)
        if idle_since := read_progress(task, record, calendar.clock):
            self.idle[task] = idle_since
        draft.unit = record[ms.PERIOD_FIELD] or draft.unit
        if not is_summary:
            self.clocks[task] = calendar
        return task

    def _limits(self, task: Task, record: Fields) -> None:
        draft = self.draft
        kind = record.choice("ConstraintType", ms.CONSTRAINTS, "0")
        date = record.moment("ConstraintDate", "Start")
        hold = Fields(record.place, dict(zip("ab", record[ms.HOLD_FIELD].split(), strict=False)))
        if kind is Constraint.START_FROM and hold["a"] and hold["a"] == record["ConstraintDate"]:
            date = hold.moment("b")
            kind = kind if date else None
        if kind:
            task.constraints.append((kind, date))
        is_free = kind in (None, Constraint.LATE, Constraint.LATEST, Constraint.START_BY)
        is_manual = record.flag("Manual") and not task.is_summary and not record["ActualFinish"]
        if is_manual and is_free and task.start:
            task.constraints.append((Constraint.START_FROM, task.start))
            draft.report.add("Manually scheduled tasks may not start before their date", task)
        if record.number("LevelingDelay"):
            heading = "Levelling delays are kept in the dates, and a new plan levels afresh"
            draft.report.add(heading, task, routine=True)
        if record[ms.DUE_FIELD] == ms.IN_DEADLINE:
            draft.due = record.moment("Deadline")
        else:
            task.deadline = record.moment("Deadline")
            draft.due = record.moment(ms.DUE_FIELD) or draft.due

    def read_links(self) -> None:
        for element, record in self.records:
            if task := self.tasks.get(record["UID"]):
                task.promised_start = baseline_start(element, record)
            for link in element.iterfind("PredecessorLink"):
                self._link(ms.fields_of(link, record.place), record)
            for entry in record[ms.LINKS_FIELD].split():
                values = zip(("PredecessorUID", "Type", "LinkLag"), entry.split(":"), strict=False)
                self._link(Fields(record.place, dict(values)), record)

    def _link(self, link: Fields, record: Fields) -> None:
        draft, uid = self.draft, link["PredecessorUID"]
        first, second = self.tasks.get(uid), self.tasks.get(record["UID"])
        is_foreign = link.flag("CrossProject") or uid in self.external
        if is_foreign:
            first = self.external.get(uid)
        if first is None or second is None:
            names = (
                f"{first or link['CrossProjectName'] or f'UID {uid}'} → {second or record['ID']}"
            )
            if self.inactive & {uid, record["UID"]}:
                draft.leave_out_link("Links of inactive tasks are left out", names)
            elif is_foreign or record["UID"] in self.external:
                draft.leave_out_link("Links with other projects are left out", names)
            else:
                draft.leave_out_link("Links to missing tasks are left out", names)
            return
        relation = Relation(first, second, link.choice("Type", ms.LINK_TYPES, "1"))
        lag = link.number("LinkLag")
        if uid in record[ms.SUPPLIERS_FIELD].split() and relation.type is LinkType.FS and not lag:
            heading = "Links that stood for hand-offs are left out"
            draft.leave_out_link(heading, relation, routine=True)
            return
        if link["LagFormat"] in ms.PERCENT:
            relation = relation._replace(share=lag / 100)
        elif link["LagFormat"] in ms.ELAPSED:
            relation = relation._replace(lag=ms.span_of(lag / 10, link["LagFormat"], draft.clock))
        else:
            # MS Project counts a lag on the successor's calendar.
            relation = lag_on(draft, relation, lag / 10, self.clocks.get(second, self.usual).clock)
        if is_foreign:
            impose(draft, relation)
        else:
            draft.relations.append(relation)
