"""The resources and roles of a Primavera project, their limits, and who works on what."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from robust_core.formats.drafts import Draft, Progress, Task
from robust_core.formats.drafts.calendars import assign_between, take_days_off
from robust_core.formats.fields import Fields
from robust_core.formats.schedulers.xer_tables import Tables, XerCalendars

_Key = tuple[str, str]
"""A resource's id, or else a role's."""


def assign(
    draft: Draft,
    tables: Tables,
    calendars: XerCalendars,
    records: Mapping[str, Fields],
    tasks: Mapping[str, Task],
) -> None:
    """`records` are all the project's activities by id, and `tasks` those that are work."""
    holders = {(record["rsrc_id"], ""): record for record in tables["RSRC"]}
    holders |= {("", record["role_id"]): record for record in tables["ROLES"]}
    limits = _limit_rows(tables)
    jobs: defaultdict[_Key, list[Fields]] = defaultdict(list)
    elsewhere = set()
    for record in tables["TASKRSRC"]:
        key = (record["rsrc_id"], "" if record["rsrc_id"] else record["role_id"])
        if record["task_id"] in records:
            jobs[key].append(record)
        else:
            elsewhere.add(key)
    for key, assignments in jobs.items():
        holder = holders.get(key) or assignments[0]
        name = holder.label("rsrc_name") or holder.label("role_name")
        name = name or holder.label("rsrc_short_name") or f"Resource {''.join(key)}".strip()
        if holder["rsrc_type"] == "RT_Mat":
            draft.report.add("Material resources are left out", name, routine=True)
            continue
        name = f"{name} ({''.join(key)})" if name in draft.capacities else name
        draft.capacities[name] = None
        work = []
        for record in assignments:
            if task := tasks.get(record["task_id"]):
                _assign(draft, task, name, record)
                work.append(task)
            else:
                heading = "The load of level-of-effort and WBS summary activities is left out"
                draft.report.add(heading, f"{name} on {records[record['task_id']]['task_code']}")
        _take_limits(draft, name, limits[key], work)
        if key in elsewhere:
            draft.report.add("Work on the file's other projects does not count as load", name)
        if calendar := calendars.records.get(holder["clndr_id"]) if key[0] else None:
            # P6 dates only resource-dependent activities by it, but a person's leave always counts.
            drives = any(records[a["task_id"]]["task_type"] == "TT_Rsrc" for a in assignments)
            clock = calendars.get(holder["clndr_id"]).clock
            if drives or calendar["clndr_type"] == "CA_Rsrc":
                take_days_off(draft, name, clock)
            elif clock != draft.clock:
                heading = "Resources' shared calendars are left out, as they date no activity"
                draft.report.add(heading, name, routine=True)


def _limit_rows(tables: Tables) -> defaultdict[_Key, list[Fields]]:
    rows = defaultdict(list)
    for record in tables["RSRCRATE"]:
        rows[record["rsrc_id"], ""].append(record)
    limited = {record["role_id"] for record in tables["ROLELIMIT"]}
    rates = [record for record in tables["ROLERATE"] if record["role_id"] not in limited]
    for record in (*tables["ROLELIMIT"], *rates):
        rows["", record["role_id"]].append(record)
    return rows


def _assign(draft: Draft, task: Task, name: str, record: Fields) -> None:
    is_open = task.progress is not Progress.FINISHED
    units = (is_open and record.number("remain_qty_per_hr")) or record.number(
        "target_qty_per_hr", 1
    )
    start = finish = None
    if is_open:
        start, finish = record.moment("restart_date"), record.moment("act_end_date", "reend_date")
        if not task.progress.value and not (start and finish):
            start, finish = record.moment("target_start_date"), record.moment("target_end_date")
        if record["curv_id"] or record["remain_crv"]:
            heading = "Assignments with a resource curve are spread evenly"
            draft.report.add(heading, f"{name} on {task}")
        if not (start and finish) and record.number("relag_drtn_hr_cnt"):
            heading = "Assignments to part of an activity, without dates, count for all of it"
            draft.report.add(heading, f"{name} on {task}")
    assign_between(draft, task, name, units, start, finish)


def _take_limits(draft: Draft, name: str, rows: Sequence[Fields], work: Sequence[Task]) -> None:
    limits: dict[datetime.datetime, Fraction] = {}
    for row in rows:
        if not row["max_qty_per_hr"]:
            continue
        if (units := row.number("max_qty_per_hr")) < 0:
            row.refuse("max_qty_per_hr", "0 or more")
        date = row.moment("start_date") or datetime.datetime.min
        limits[date] = max(units, limits.get(date, units))
        if row["shift_period_id"]:
            draft.report.add("Limits by shift are read as the largest of them", name)
    if not any(limits.values()):
        return
    (since, first), *later = sorted(limits.items())
    draft.capacities[name] = max(limits.values())
    # The first date is often just the day on which the resource was entered.
    starts = [task.start for task in work if isinstance(task.start, datetime.datetime)]
    arrives = starts and since.year > 1 and since <= min(starts)
    draft.availability[name] = [(None, Fraction(0)), (since, first)] if arrives else [(None, first)]
    draft.availability[name] += later
