"""Primavera P6's XER format: tables of tab-separated records."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from robust_core.errors import InputError, listing
from robust_core.formats.drafts import Constraint, Draft, Progress, Relation, Span, Task, assemble
from robust_core.formats.drafts.calendars import NamedClock, adopt_calendar
from robust_core.formats.drafts.clock import Clock, Shifts, shifts_of
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.size_limits import MOST_LEVELS, check_limit, check_size
from robust_core.model import LinkType, Plan
from robust_core.wording.figures import counted

_Tables = Mapping[str, Sequence[Fields]]

_WANTED = {"PROJECT", "CALENDAR", "PROJWBS", "RSRC", "RSRCRATE", "ROLES"}
_WANTED |= {"TASK", "TASKPRED", "TASKRSRC"}
_LINK_TYPES = {f"PR_{kind}": kind for kind in LinkType}
_PROGRESS = {
    "TK_NotStart": Progress.WAITING,
    "TK_Active": Progress.STARTED,
    "TK_Complete": Progress.FINISHED,
}
_CONSTRAINTS = {
    "CS_ASAP": None,
    "CS_ALAP": Constraint.LATE,
    "CS_MSOA": Constraint.START_FROM,
    "CS_MEOA": Constraint.FINISH_FROM,
    "CS_MSOB": Constraint.LATEST,
    "CS_MEOB": Constraint.LATEST,
    "CS_MSO": Constraint.START_ON,
    "CS_MEO": Constraint.FINISH_ON,
    "CS_MANDSTART": Constraint.START_ON,
    "CS_MANDFIN": Constraint.FINISH_ON,
}
_DAY_ZERO = datetime.date(1899, 12, 30)
_CALENDAR_PART = re.compile(
    r"\|\|(?P<weekday>[1-7])\(\)|\(d\|(?P<date>[0-9]{1,5})\)|\((?P<shift>[sf]\|[^()]{1,30})\)"
)


def read_primavera(source: Source) -> Plan:
    # Other tables, with the signs of the world's currencies, would mislead a guess at the encoding.
    source = replace(source, data=b"%T\t".join(map(_if_wanted, source.data.split(b"%T\t"))))
    tables = _tables(source)
    projects = _projects(tables)
    project = _choose(projects, source.choices.project)
    draft = _Reader(tables, project).read()
    for name in projects:
        if projects[name][0] is not project and projects[name][1]:
            draft.report.add("Other projects in the file are left out", name)
    return source.noted(assemble(draft, source.choices.capacities))


def _if_wanted(table: bytes) -> bytes:
    name = re.match(rb"([A-Z]+)[\r\n]", table)
    return table if not name or name[1].decode() in _WANTED else re.sub(rb"[\x80-\xff]", b"", table)


def project_sizes(source: Source) -> dict[str, int]:
    """The number of activities of each project that has any, by the name that chooses it."""
    return {name: size for name, (_, size) in _projects(_tables(source)).items() if size}


def _tables(source: Source) -> _Tables:
    # Primavera leaves control characters in notes and calendars.
    is_xer = b"ERMHDR" in source.data[:200].replace(b"\0", b"")
    lines = source.text(controls=is_xer).split("\n")
    if not is_xer:
        raise InputError("line 1", "it does not begin with ERMHDR", "Export the project as XER")
    tables, table, keys = defaultdict(list), "", list[str]()
    for number, line in enumerate(lines, 1):
        mark, *cells = line.split("\t")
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


def _projects(tables: _Tables) -> dict[str, tuple[Fields, int]]:
    sizes = Counter(task["proj_id"] for task in tables["TASK"])
    records = {record["proj_id"]: record for record in tables["PROJECT"]}
    projects = {}
    for id in {**records, **sizes}:
        record = records.get(id) or Fields("PROJECT", {"proj_id": id})
        name = record["proj_short_name"] or id
        projects[f"{name} ({id})" if name in projects else name] = record, sizes[id]
    return projects


def _choose(projects: Mapping[str, tuple[Fields, int]], wanted: str | None) -> Fields:
    filled = {name: entry for name, entry in projects.items() if entry[1]}
    if not filled:
        raise InputError("TASK", "it has no activities", "Export a project that has some")
    if wanted is None and len(filled) == 1:
        return next(iter(filled.values()))[0]
    for name, (record, _) in filled.items():
        if wanted is not None and wanted.casefold() in (name.casefold(), record["proj_id"]):
            return record
    names = listing([f"{n} ({counted(size, 'activity')})" for n, (_, size) in filled.items()], 40)
    cause = f"it holds {len(filled)} projects with activities"
    if wanted is not None:
        cause = f"it holds no project {wanted!r} with activities"
    raise InputError("PROJECT", cause, f"Choose one with --project: {names}")


class _Reader:
    def __init__(self, tables: _Tables, project: Fields) -> None:
        self.tables, self.project = tables, project
        self.draft = Draft(project["proj_short_name"])
        self.calendar_records = {record["clndr_id"]: record for record in tables["CALENDAR"]}
        self.calendars: dict[str, NamedClock] = {}
        self.tasks: dict[str, Task] = {}
        self.clocks: dict[Task, NamedClock] = {}

    def _own(self, table: str) -> list[Fields]:
        return [r for r in self.tables[table] if r["proj_id"] == self.project["proj_id"]]

    def read(self) -> Draft:
        draft, records = self.draft, self._own("TASK")
        check_size(len(records))
        start = self.project.moment("plan_start_date")
        draft.start = start and start.date()
        draft.status_date = self.project.moment("last_recalc_date")
        groups = self._groups()
        for record in records:
            if record["task_type"] in ("TT_LOE", "TT_WBS"):
                heading = "Level-of-effort and WBS summary activities are left out"
                draft.leave_out_task(heading, record["task_code"])
            else:
                task = self.tasks[record["task_id"]] = self._task(record)
                task.group = groups.get(record["wbs_id"], "")
                draft.tasks.append(task)
        order = {group: place for place, group in enumerate(groups.values())}
        draft.tasks.sort(key=lambda task: order.get(task.group, -1))
        adopt_calendar(draft, self.clocks)
        self._link({record["task_id"] for record in records})
        self._assign()
        return draft

    def _groups(self) -> dict[str, str]:
        """Each WBS node's path, in the order of the outline."""
        nodes = {record["wbs_id"]: record for record in self._own("PROJWBS")}
        children = defaultdict(list)
        for node in sorted(nodes.values(), key=lambda node: -node.number("seq_num")):
            children[node["parent_wbs_id"] if node["parent_wbs_id"] in nodes else None].append(node)
        groups, ahead = {}, [(node, tuple[str, ...]()) for node in children[None]]
        while ahead:
            node, path = ahead.pop()
            if node.flag("proj_node_flag"):
                self.draft.name = node["wbs_name"] or self.draft.name
            else:
                path = (*path, node["wbs_name"] or node["wbs_short_name"])
                check_limit(len(path), MOST_LEVELS, "outline levels", node.place)
            groups[node["wbs_id"]] = " / ".join(path)
            ahead += [(child, path) for child in children[node["wbs_id"]]]
        return groups

    def _task(self, record: Fields) -> Task:
        task = Task(record["task_code"] or record["task_id"], record["task_name"], record.place)
        calendar = self.clocks[task] = self._calendar(
            record["clndr_id"] or self.project["clndr_id"]
        )
        task.progress = record.choice("status_code", _PROGRESS, "TK_NotStart")
        task.start = record.moment(
            "act_start_date", "restart_date", "early_start_date", "target_start_date"
        )
        task.finish = record.moment(
            "act_end_date", "reend_date", "early_end_date", "target_end_date"
        )
        waiting = task.progress is Progress.WAITING and record["remain_drtn_hr_cnt"]
        hours = record.number("remain_drtn_hr_cnt" if waiting else "target_drtn_hr_cnt")
        if record["task_type"] in ("TT_Mile", "TT_FinMile"):
            moments = (task.start, task.finish)[:: 1 if record["task_type"] == "TT_Mile" else -1]
            hours, task.start, task.finish = Fraction(0), *[moments[0] or moments[1]] * 2
        task.duration = Span(hours * 60 / calendar.clock.day_minutes)
        for suffix in ("", "2"):
            if kind := record.choice(f"cstr_type{suffix}", _CONSTRAINTS, "CS_ASAP"):
                task.constraints.append((kind, record.moment(f"cstr_date{suffix}")))
        return task

    def _calendar(self, id: str) -> NamedClock:
        if id not in self.calendars:
            record = self.calendar_records.get(id) or Fields("CALENDAR", {})
            week, exceptions = _working_time(record)
            if base := self.calendar_records.get(record["base_clndr_id"]):
                base_week, base_exceptions = _working_time(base)
                week, exceptions = week if any(week) else base_week, base_exceptions | exceptions
            name = record["clndr_name"] or id
            if not any(week):
                heading = "Calendars with no working day are read as Monday to Friday"
                self.draft.report.add(heading, name)
            self.calendars[id] = NamedClock(
                name, Clock(week if any(week) else Clock().week, exceptions)
            )
        return self.calendars[id]

    def _link(self, own: set[str]) -> None:
        codes = {record["task_id"]: record["task_code"] for record in self.tables["TASK"]}
        for record in self.tables["TASKPRED"]:
            ends = record["pred_task_id"], record["task_id"]
            first, second = map(self.tasks.get, ends)
            if first and second:
                lag = record.number("lag_hr_cnt") * 60 / self.clocks[first].clock.day_minutes
                # Some versions number further links between the same two: PR_FF1.
                kind = Fields(record.place, {"pred_type": record["pred_type"][:5]})
                relation = Relation(first, second, kind.choice("pred_type", _LINK_TYPES, "PR_FS"))
                self.draft.relations.append(relation._replace(lag=Span(lag)))
            elif own.intersection(ends):
                heading = "Links to missing activities and other projects are left out"
                self.draft.leave_out_link(heading, " → ".join(codes.get(end, end) for end in ends))

    def _assign(self) -> None:
        draft = self.draft
        resources = {record["rsrc_id"]: record for record in self.tables["RSRC"]}
        roles = {record["role_id"]: record for record in self.tables["ROLES"]}
        limits = defaultdict(list)
        for rate in sorted(self.tables["RSRCRATE"], key=lambda rate: rate["start_date"]):
            limits[rate["rsrc_id"]].append(rate.number("max_qty_per_hr"))
        names: dict[tuple[str, str], str] = {}
        materials: dict[str, None] = {}
        for record in self.tables["TASKRSRC"]:
            if (task := self.tasks.get(record["task_id"])) is None:
                continue
            id = record["rsrc_id"]
            key = (id, "" if id else record["role_id"])
            holder = resources.get(id) or roles.get(key[1]) or record
            name = (
                holder.label("rsrc_name") or holder.label("role_name") or f"Resource {id}".strip()
            )
            if holder["rsrc_type"] == "RT_Mat":
                materials[name] = None
                continue
            if key not in names:
                name = names[key] = f"{name} ({''.join(key)})" if name in draft.capacities else name
                draft.capacities[name] = (limits[id] and limits[id][-1]) or None
                if len(set(limits[id])) > 1:
                    draft.report.add("Limits that change over time are read as the latest", name)
                if holder["clndr_id"] and self._calendar(holder["clndr_id"]).clock != draft.clock:
                    draft.report.add("Resources' own calendars are left out", name)
            waiting = task.progress is Progress.WAITING and record.number("remain_qty_per_hr")
            draft.assign(task, names[key], waiting or record.number("target_qty_per_hr", 1))
        for name in materials:
            draft.report.add("Material resources are left out", name)


def _working_time(record: Fields) -> tuple[tuple[Shifts, ...], dict[datetime.date, Shifts]]:
    """A weekday, from 1 for Sunday, or a date is followed by its shifts."""
    days: dict[int | datetime.date, list[tuple[int, int]]] = {}
    shifts: list[tuple[int, int]] = []
    for part in _CALENDAR_PART.finditer(record["clndr_data"]):
        if part["weekday"]:
            shifts = days[(int(part["weekday"]) - 2) % 7] = []
        elif part["date"]:
            shifts = days[_DAY_ZERO + datetime.timedelta(int(part["date"]))] = []
        else:
            words = part["shift"].split("|")
            times = Fields(record.place, dict(zip(words[::2], words[1::2], strict=False)))
            if times["s"] and times["f"]:
                shifts.append((times.minute_of_day("s"), times.minute_of_day("f")))
    week = tuple(shifts_of(days.get(day, [])) for day in range(7))
    return week, {d: shifts_of(pairs) for d, pairs in days.items() if isinstance(d, datetime.date)}
