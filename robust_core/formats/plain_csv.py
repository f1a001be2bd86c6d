"""The plain table: a row for each activity, and a `capacity` row that marks resource columns."""

import json
import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from statistics import median_low
from typing import Any

from robust_core.errors import InputError
from robust_core.formats.delimited import Grid, Row, write_delimited
from robust_core.formats.plain_starts import plain_schedule
from robust_core.formats.records import Record, from_record, parse_json, reading, to_record
from robust_core.formats.size_limits import check_size
from robust_core.model import Activity, Link, LinkType, Plan, Project, Resource
from robust_core.wording.dates import status_text
from robust_core.wording.parsing import parse_time

_COLUMNS = ("id", "name", "duration", "predecessors", "weight", "start")
_TIMES = (
    "earliest_start",
    "pinned_start",
    "deadline",
    "actual_start",
    "actual_finish",
    "remaining",
)
_OPTIONAL = (*_TIMES, "group", "settings")
PLAIN_COLUMNS = (*_COLUMNS, *_OPTIONAL)

_SUFFIX = re.compile(r"(FS|SS|FF|SF)?\s{0,9}([+-]\s{0,9}[0-9]{1,30})?\Z", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


def write_csv(plan: Plan, name: str) -> bytes:
    return write_delimited(plain_rows(plan, name))


def plain_rows(plan: Plan, name: str) -> list[list[object]]:
    """The project and its schedule. What has no column of its own goes to `settings`, as JSON."""
    project, schedule = plan.project, plan.schedule
    rows: list[Record] = [{"id": "capacity", "settings": _json(_project_settings(plan, name))}]
    for activity, predecessors in zip(project.activities, predecessor_cells(project), strict=True):
        record = to_record(activity, "demands")
        record["settings"] = _json({k: record.pop(k) for k in [*record] if k not in PLAIN_COLUMNS})
        record["predecessors"] = predecessors
        record["start"] = schedule and schedule.start(activity.id)
        rows.append({"weight": 1, **record})
    columns = [*_COLUMNS, *(c for c in _OPTIONAL if any(r.get(c) is not None for r in rows))]
    units = [
        [resource.capacity for resource in project.resources],
        *([a.demands.get(id, 0) for id in project.resource_index] for a in project.activities),
    ]
    return [
        [*columns, *(resource.id for resource in project.resources)],
        *([*map(row.get, columns), *amounts] for row, amounts in zip(rows, units, strict=True)),
    ]


def predecessor_cells(project: Project) -> list[str]:
    """For each activity its links, as in `A;B SS+2`."""
    cells: dict[str, list[str]] = {id: [] for id in project.index}
    for link in project.links:
        text, digits = f"{link.predecessor} {link.suffix}".rstrip(), 2
        while text != link.predecessor and text in cells:  # Another activity may be called that.
            text, digits = f"{link.predecessor} {link.type}{link.lag:+0{digits}d}", digits + 1
        cells[link.successor].append(text)
    return [";".join(texts) for texts in cells.values()]


def _project_settings(plan: Plan, name: str) -> Record:
    project = plan.project
    settings = to_record(project, "activities", "links", "resources", "name")
    if project.name != name:
        settings["name"] = project.name
    if plan.schedule and plan.schedule.due_date is not None:
        settings["due"] = plan.schedule.due_date
    if plan.schedule and plan.schedule.resumes:
        settings["resumes"] = dict(plan.schedule.resumes)
    resources = {
        r.id: record for r in project.resources if (record := to_record(r, "id", "capacity"))
    }
    return {**settings, "resources": resources} if resources else settings


def _json(record: Record) -> str | None:
    return json.dumps(record, ensure_ascii=False) if record else None


def plain_name(header: str) -> str:
    return re.sub(r"[\s-]+", "_", header.lower())


def read_plain(grid: Grid, header_row: int, name: str) -> Plan:
    """The table under that header, which has `id` and `duration`. Nothing is converted."""
    header, *rows = grid.rows[header_row:]
    grid.check_whole(rows, len(header.cells))
    for row in rows:
        grid.check_width(row, len(header.cells))
    names = [plain_name(cell) for cell in header.cells]
    id_column, duration_column = names.index("id"), names.index("duration")
    limits = next(
        (row for row in rows if row[id_column].lower() == "capacity" and not row[duration_column]),
        Row(header.place, ()),
    )
    rows = [row for row in rows if row is not limits]
    if not rows:
        raise InputError(limits.place, "no activities follow", "Add a row for each")
    fields, resource_columns = _sort_columns(names, limits, rows)
    check_size(len(rows), len(resource_columns))
    used = {*fields.values(), *resource_columns}
    notes = [
        f"The column {title!r} is left out: it has no capacity."
        for column, title in enumerate(header.cells)
        if column not in used and any(row[column] for row in rows)
    ]
    try:
        with reading("settings"):
            settings = {"name": name, **parse_json(limits[fields.get("settings")] or "{}")}
            resources = [_resource(header[c], limits[c], settings) for c in resource_columns]
            frame = from_record(
                Project, _without_hand_offs(settings), activities=(), links=(), resources=()
            )
    except InputError as error:
        raise error.at(limits.place) from None
    places = {row[id_column]: row.place for row in rows}
    activities, starts = [], []
    links: list[Link] = []
    for row in rows:
        record = {field: row[column] for field, column in fields.items() if row[column]}
        try:
            demands = {
                header[c]: parse_number(row[c], header[c]) for c in resource_columns if row[c]
            }
            activities.append(_activity(record, demands, frame))
            links += parse_links(record.get("predecessors", ""), activities[-1].id, places)
            starts.append(_time(frame, record["start"], "start") if "start" in record else None)
        except InputError as error:
            raise error.at(row.place) from None
        check_size(len(rows), links=len(links))
    try:
        with reading("settings"):
            parts = {"activities": activities, "links": links, "resources": resources}
            inferred = _status_date(activities, starts) if frame.status_date is None else None
            project = from_record(
                Project,
                {**settings, "status_date": frame.status_date if inferred is None else inferred},
                **parts,
            )
            schedule = plain_schedule(project, starts, settings.get("resumes", {}), notes)
        if inferred is not None:
            notes.append(
                f"There is no status date, so it is taken as {status_text(project)}, "
                "from the latest progress."
            )
        if schedule and "due" in settings:
            schedule = replace(schedule, due_date=settings["due"])
    except InputError as error:
        raise error.at(places.get(error.activity or "", limits.place)) from None
    return Plan(project, schedule, notes=notes)


def _without_hand_offs(settings: Record) -> Record:
    return {key: value for key, value in settings.items() if key not in ("locked", "forbidden")}


def _status_date(activities: Sequence[Activity], starts: Sequence[int | None]) -> int | None:
    """No sooner than the last actual date, and else where running work has got to."""
    times = [t for a in activities for t in (a.actual_start, a.actual_finish) if t is not None]
    if not times:
        return None
    reached = [
        a.actual_start + a.duration - a.remaining
        for a in activities
        if a.actual_start is not None and a.remaining is not None
    ]
    pairs = zip(activities, starts, strict=True)
    waiting = [start for a, start in pairs if start is not None and not a.is_started]
    return max(*times, int(min([median_low(reached or [0]), *waiting])))


def _sort_columns(
    names: Sequence[str], limits: Row, rows: Sequence[Row]
) -> tuple[dict[str, int], list[int]]:
    """The fields' columns, and the resources'. A resource may be called what a field is."""
    fields: dict[str, int] = {}
    resources = []
    for column, name in enumerate(names):
        is_field = name in PLAIN_COLUMNS and name not in fields
        has_own_entry = is_field and name in ("id", "settings") and not limits[column].isdigit()
        # A word over a column of numbers is a mistyped capacity, and over other words a remark.
        numbers = (_NUMBER.fullmatch(row[column]) for row in (limits, *rows))
        if limits[column] and not has_own_entry and any(numbers):
            resources.append(column)
        elif is_field:
            fields[name] = column
    return fields, resources


def parse_number(cell: str, what: str) -> int | float:
    if not _NUMBER.fullmatch(cell):
        raise InputError("", f"the {what} {cell[:30]!r} is not a number", "Write it in digits")
    return int(float(cell)) if float(cell).is_integer() else float(cell)


def _resource(id: str, capacity: str, settings: Record) -> Resource:
    record = settings.get("resources", {}).get(id, {})
    return from_record(
        Resource, record, id=id, capacity=parse_number(capacity, f"capacity of {id}")
    )


def _time(frame: Project, cell: str, key: str) -> Any:
    """A number counts periods. With a calendar a date will do too. The model checks either."""
    what = key.replace("_", " ")
    if frame.calendar is None or key == "remaining" or _NUMBER.fullmatch(cell):
        return parse_number(cell, what)
    return parse_time(frame, cell, what, finish=key in ("deadline", "actual_finish"))


def _activity(record: dict[str, str], demands: dict[str, int | float], frame: Project) -> Activity:
    if "duration" not in record:
        raise InputError("", "the duration is empty", "Give one, or 0 for a milestone")
    numbers: Record = {
        key: parse_number(record[key], key) for key in ("duration", "weight") if key in record
    }
    numbers |= {key: _time(frame, record[key], key) for key in _TIMES if key in record}
    with reading("settings"):
        values = {"id": "", **parse_json(record.get("settings", "{}")), **record, **numbers}
        return from_record(Activity, values, demands=demands)


def parse_links(cell: str, successor: str, ids: Container[str]) -> Iterator[Link]:
    for word in filter(None, map(str.strip, cell.split(";"))):
        suffix = None if word in ids else _SUFFIX.search(word)
        if suffix is None or (predecessor := word[: suffix.start()].rstrip()) not in ids:
            yield Link(word, successor)
        else:
            lag = int("".join((suffix[2] or "0").split()))
            yield Link(predecessor, successor, LinkType((suffix[1] or "FS").upper()), lag)
