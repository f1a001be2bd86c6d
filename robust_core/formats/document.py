"""The saved document: JSON that holds everything needed to reopen the work."""

import dataclasses
import json
from collections.abc import Callable
from typing import Any, TypeVar

from robust_core.errors import InputError
from robust_core.formats.files import Source
from robust_core.formats.records import Record, from_record, parse_json, reading, to_record
from robust_core.formats.size_limits import check_size
from robust_core.model import (
    Activity,
    Allocation,
    Flow,
    Link,
    NamedRisk,
    Plan,
    Project,
    Resource,
    Schedule,
    Step,
)

FORMAT = 2
"""Format 2 only adds keys, whose defaults say what format 1 meant, so one reader serves both."""

_STEPS = ("baseline", "allocator", "buffers")
_Item = TypeVar("_Item")


def to_document(plan: Plan) -> Record:
    project, schedule = plan.project, plan.schedule
    starts = schedule.starts if schedule else [None] * len(project.activities)
    return {
        "format": FORMAT,
        "project": to_record(project, "activities", "links", "resources", "risks"),
        "due": schedule and schedule.due,
        "due_follows_makespan": schedule is None or schedule.due_date is None,
        **({"resumes": dict(schedule.resumes)} if schedule and schedule.resumes else {}),
        "activities": [
            {**to_record(activity), "start": start}
            for activity, start in zip(project.activities, starts, strict=True)
        ],
        "links": [
            {"from": link.predecessor, "to": link.successor, "type": link.type, "lag": link.lag}
            for link in project.links
        ],
        "resources": [to_record(resource) for resource in project.resources],
        **({"risks": [to_record(risk) for risk in project.risks]} if project.risks else {}),
        "flows": plan.allocation
        and [
            {"from": supplier, "to": receiver, "resource": resource, "units": units}
            for supplier, receiver, resource, units in plan.allocation.flows
        ],
        "plan": to_record(plan, "project", "schedule", "allocation"),
    }


def encode(document: Record) -> bytes:
    """One line for each activity, link and flow, so that versions compare well."""
    dump = json.JSONEncoder(ensure_ascii=False).encode
    entries = []
    for key, value in document.items():
        is_table = isinstance(value, list) and value
        text = "[\n  " + ",\n  ".join(map(dump, value)) + "\n ]" if is_table else dump(value)
        entries.append(f" {dump(key)}: {text}")
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def read_document(source: Source) -> Plan:
    document = parse_json(source.text())
    _check_format(document)
    _check_size(document)
    with reading("project"):
        project = from_record(
            Project,
            document.get("project", {"name": source.name}),
            activities=_each(document, "activities", lambda record: from_record(Activity, record)),
            links=_each(document, "links", _link),
            resources=_each(document, "resources", lambda record: from_record(Resource, record)),
            risks=_each(document, "risks", lambda record: from_record(NamedRisk, record)),
        )
    schedule = _schedule(document, project)
    allocation = None
    if document.get("flows") is not None:
        schedule = Plan(project, schedule).require_schedule()
        with reading("flows"):
            allocation = Allocation(schedule, _each(document, "flows", _flow))
    with reading("plan"):
        record = document.get("plan", {})
        steps = {key: from_record(Step, record[key]) for key in _STEPS if record.get(key)}
        parts = {"project": project, "schedule": schedule, "allocation": allocation}
        return from_record(Plan, record, **parts, **steps)


def _check_format(document: Any) -> None:
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1 or "activities" not in document:
        cause = "it has no format number or no activities, so it is not a Steadyplan document"
        raise InputError("content", cause, "Choose a file that Steadyplan saved")
    if version > FORMAT:
        cause = (
            f"a later Steadyplan saved it in format {version}, and this one reads up to {FORMAT}"
        )
        raise InputError("format", cause, "Update Steadyplan")


def _check_size(document: Record) -> None:
    tables = (document.get(key) for key in ("activities", "resources", "links"))
    check_size(*(len(table) if isinstance(table, list) else 0 for table in tables))


def _each(document: Record, key: str, read: Callable[[Record], _Item]) -> list[_Item]:
    items = []
    with reading(key):
        for number, record in enumerate(document.get(key, ()), 1):
            with reading(f"{key}, entry {number}"):
                items.append(read(record))
    return items


def _link(record: Record) -> Link:
    return from_record(Link, record, predecessor=record["from"], successor=record["to"])


def _flow(record: Record) -> Flow:
    return Flow(record["from"], record["to"], record["resource"], record["units"])


def _schedule(document: Record, project: Project) -> Schedule | None:
    starts = [record.get("start") for record in document["activities"]]
    if document.get("due") is None and all(start is None for start in starts):
        return None
    with reading("resumes"):
        schedule = Schedule(project, starts, resumes=tuple(document.get("resumes", {}).items()))
    if document.get("due_follows_makespan"):
        return schedule
    return dataclasses.replace(schedule, due_date=document.get("due"))
