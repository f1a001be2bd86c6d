"""The projects of a Primavera P6 file."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from robust_core.errors import InputError, listing
from robust_core.formats.choices import Choices
from robust_core.formats.drafts import Constraint, Draft, Progress, Relation, Span, Task, assemble
from robust_core.formats.drafts.calendars import (
    NamedClock,
    adopt_calendar,
    impose,
    lag_on,
    weigh_dates,
)
from robust_core.formats.drafts.clock import DAY, Clock
from robust_core.formats.drafts.summaries import Groups
from robust_core.formats.fields import Fields
from robust_core.formats.files import Source
from robust_core.formats.schedulers.xer_resources import assign
from robust_core.formats.schedulers.xer_tables import (
    Tables,
    XerCalendars,
    read_tables,
    wanted_bytes,
)
from robust_core.formats.size_limits import MOST_LEVELS, check_limit, check_size
from robust_core.model import LinkType, Plan
from robust_core.wording.figures import counted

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
    "CS_MSOB": Constraint.START_BY,
    "CS_MEOB": Constraint.LATEST,
    "CS_MSO": Constraint.START_ON,
    "CS_MEO": Constraint.FINISH_ON,
    "CS_MANDSTART": Constraint.START_ON,
    "CS_MANDFIN": Constraint.FINISH_ON,
}
_PRIORITIES = {"PT_Top": 900, "PT_High": 700, "PT_Low": 300, "PT_Lowest": 100}
_STARTS = ("restart_date", "early_start_date", "target_start_date")
_FINISHES = ("reend_date", "early_end_date", "target_end_date")
_ROUND_THE_CLOCK = Clock((((0, DAY),),) * 7)


def read_primavera(source: Source) -> Plan:
    source = replace(source, data=wanted_bytes(source.data))
    return source.noted(plan_of(read_tables(source), source.choices))


def plan_of(tables: Tables, choices: Choices) -> Plan:
    projects = _projects(tables)
    project = _choose(projects, choices.project)
    draft = _Reader(tables, project).read()
    for name in _current(projects):
        if projects[name][0] is not project:
            draft.report.add("Other projects in the file are left out", name, routine=True)
    return assemble(draft, choices.capacities)


def sizes_of(tables: Tables) -> dict[str, int]:
    """The number of activities of each project that has any, by the name that chooses it."""
    projects = _projects(tables)
    return {name: projects[name][1] for name in _current(projects)}


def _current(projects: Mapping[str, tuple[Fields, int]]) -> list[str]:
    """Those with activities, but for the baselines and stand-ins that others bring along."""
    filled = {name: record for name, (record, size) in projects.items() if size}
    ids = {record["proj_id"] for record in filled.values()}
    own = [name for name in filled if filled[name].flag("project_flag", True)]
    return [name for name in own if filled[name]["orig_proj_id"] not in ids] or list(filled)


def _projects(tables: Tables) -> dict[str, tuple[Fields, int]]:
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
    current = _current(projects)
    if wanted is None and len(current) == 1:
        return filled[current[0]][0]
    for name, (record, _) in filled.items():
        if wanted is not None and wanted.casefold() in (name.casefold(), record["proj_id"]):
            return record
    names = listing([f"{n} ({counted(filled[n][1], 'activity')})" for n in current], 40)
    cause = f"it holds {len(current)} projects with activities"
    if wanted is not None:
        cause = f"it holds no project {wanted!r} with activities"
    raise InputError("PROJECT", cause, f"Choose one with --project: {names}")


class _Reader:
    def __init__(self, tables: Tables, project: Fields) -> None:
        self.tables, self.project = tables, project
        self.draft = Draft(project["proj_short_name"])
        self.calendars = XerCalendars(tables, self.draft.report)
        self.options = next(iter(self._own("SCHEDOPTIONS")), Fields("SCHEDOPTIONS", {}))
        self.heeds_others = self.options["sched_outer_depend_type"] != "SD_None"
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
        draft.due = self.project.moment("plan_end_date")
        draft.retained_logic = not self.options.flag("sched_progress_override")
        groups, promises = self._groups(), self._baseline()
        for record in records:
            if record["task_type"] in ("TT_LOE", "TT_WBS"):
                heading = "Level-of-effort and WBS summary activities are left out"
                draft.leave_out_task(heading, record["task_code"], routine=True)
                continue
            if record["task_id"] in self.tasks:
                raise InputError(record.place, "its task_id is used twice", "Export the file again")
            task = self.tasks[record["task_id"]] = self._task(record)
            task.group = groups.get(record["wbs_id"], "")
            if promised := promises.get(record["task_code"]):
                keys = _FINISHES if task.marks == "finish" else _STARTS
                task.promised_start = promised.moment("act_start_date", *keys)
            draft.tasks.append(task)
        order = {group: place for place, group in enumerate(dict.fromkeys(groups.values()))}
        draft.tasks.sort(key=lambda task: order.get(task.group, -1))
        adopt_calendar(draft, self.clocks)
        own = {record["task_id"]: record for record in records}
        self._link(own)
        assign(draft, self.tables, self.calendars, own, self.tasks)
        weigh_dates(draft, self.clocks)
        return draft

    def _groups(self) -> dict[str, str]:
        """Each WBS node's path, in the order of the outline."""
        nodes = {record["wbs_id"]: record for record in self._own("PROJWBS")}
        children = defaultdict(list)
        for node in sorted(nodes.values(), key=lambda node: node.number("seq_num"))[::-1]:
            children[node["parent_wbs_id"] if node["parent_wbs_id"] in nodes else None].append(node)
        paths, groups, ahead = Groups(), {}, [(node, "", 0) for node in children[None]]
        while ahead:
            node, path, level = ahead.pop()
            if node.flag("proj_node_flag"):
                self.draft.name = node["wbs_name"] or self.draft.name
            else:
                name = node["wbs_name"] or node["wbs_short_name"]
                path, level = paths.path(node["wbs_id"], name, path), level + 1
                check_limit(level, MOST_LEVELS, "outline levels", node.place)
            groups[node["wbs_id"]] = path
            ahead += [(child, path, level) for child in children[node["wbs_id"]]]
        return groups

    def _baseline(self) -> dict[str, Fields]:
        """The activities of the project's baseline by code, if the file holds it."""
        id = self.project["sum_base_proj_id"]
        if id in ("", self.project["proj_id"]):
            return {}
        found = {r["task_code"]: r for r in self.tables["TASK"] if r["proj_id"] == id}
        if not found:
            sentence = "The file does not hold the project's baseline, so no start is promised."
            self.draft.report.say(sentence, routine=True)
        return found

    def _task(self, record: Fields) -> Task:
        task = _dated(record)
        calendar = self.calendars.get(record["clndr_id"] or self.project["clndr_id"])
        self.clocks[task], hour = calendar, Fraction(60, calendar.clock.day_minutes)
        task.progress = record.choice("status_code", _PROGRESS, "TK_NotStart")
        task.priority = _PRIORITIES.get(record["priority_type"], task.priority)
        waiting = task.progress is Progress.WAITING and record["remain_drtn_hr_cnt"]
        hours = record.number("remain_drtn_hr_cnt" if waiting else "target_drtn_hr_cnt")
        if record["task_type"] in ("TT_Mile", "TT_FinMile"):
            task.marks = "start" if record["task_type"] == "TT_Mile" else "finish"
            actual = record.moment("act_start_date", "act_end_date")
            moments = (task.start, task.finish)[:: 1 if task.marks == "start" else -1]
            if task.marks == "finish":
                actual = record.moment("act_end_date") or actual
            hours, task.start, task.finish = Fraction(0), *[actual or moments[0] or moments[1]] * 2
            if actual or task.progress.value:
                task.progress, task.actual_start = Progress.FINISHED, task.start
        else:
            task.actual_start = record.moment("act_start_date")
            task.actual_finish = record.moment("act_end_date")
        task.duration = Span(hours * hour)
        if task.actual_start and not task.actual_finish and task.progress is not Progress.FINISHED:
            if record["remain_drtn_hr_cnt"]:
                task.remaining = Span(record.number("remain_drtn_hr_cnt") * hour)
            task.done = record.number("phys_complete_pct") / 100 if not task.remaining else None
            task.resume = record.moment("restart_date", "resume_date", "early_start_date")
        self._limits(task, record)
        return task

    def _limits(self, task: Task, record: Fields) -> None:
        report = self.draft.report
        for suffix in ("", "2"):
            if kind := record.choice(f"cstr_type{suffix}", _CONSTRAINTS, "CS_ASAP"):
                task.constraints.append((kind, record.moment(f"cstr_date{suffix}")))
        if task.progress is Progress.FINISHED:
            return
        for key, bound in (
            ("external_early_start_date", Constraint.START_FROM),
            ("external_late_end_date", Constraint.LATEST),
        ):
            if self.heeds_others and (date := record.moment(key)):
                task.constraints.append((bound, date))
                report.add("Dates imposed by other projects are earliest starts or deadlines", task)
        if record["expect_end_date"] and self.options.flag("sched_use_expect_end_flag", True):
            report.add("Expected finishes are kept as durations, and move with the start", task)
        if record["suspend_date"] and not record["resume_date"]:
            report.add("Suspended work with no date to resume is taken to go on", task)

    def _link(self, own: Mapping[str, Fields]) -> None:
        draft, records = self.draft, {record["task_id"]: record for record in self.tables["TASK"]}
        for record in self.tables["TASKPRED"]:
            ends = record["pred_task_id"], record["task_id"]
            if not own.keys() & ends:
                continue
            first, second = map(self.tasks.get, ends)
            is_foreign = ends[0] in records and ends[0] not in own and self.heeds_others
            first = _dated(records[ends[0]]) if is_foreign else first
            if first and second:
                # Some versions number further links between the same two: PR_FF1.
                kind = Fields(record.place, {"pred_type": record["pred_type"][:5]})
                relation = Relation(first, second, kind.choice("pred_type", _LINK_TYPES, "PR_FS"))
                minutes = record.number("lag_hr_cnt") * 60
                relation = lag_on(draft, relation, minutes, self._lag_clock(relation))
                if is_foreign:
                    impose(draft, relation)
                else:
                    draft.relations.append(relation)
                continue
            names = " → ".join(records[end]["task_code"] if end in records else end for end in ends)
            if own.keys() >= set(ends):
                heading = "Links of level-of-effort and WBS summary activities are left out"
                draft.leave_out_link(heading, names, routine=True)
            else:
                heading = "Links to missing activities and other projects are left out"
                draft.leave_out_link(heading, names)

    def _lag_clock(self, relation: Relation) -> Clock:
        match self.options["sched_calendar_on_relationship_lag"].lower():
            case "rcal_24hour":
                return _ROUND_THE_CLOCK
            case "rcal_projdefault":
                return self.calendars.get(self.project["clndr_id"]).clock
            case "rcal_successor":
                return self.clocks[relation.successor].clock
        return self.clocks.get(relation.predecessor, self.clocks[relation.successor]).clock


def _dated(record: Fields) -> Task:
    task = Task(record["task_code"] or record["task_id"], record["task_name"], record.place)
    task.start = record.moment("act_start_date", *_STARTS)
    task.finish = record.moment("act_end_date", *_FINISHES)
    return task
