"""The plain CSV: a row for each activity, and a `capacity` row that marks the resource columns."""

import csv
import io
import json
import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from robust_core.errors import InputError
from robust_core.formats.files import Source
from robust_core.formats.records import Record, from_record, parse_json, reading, to_record
from robust_core.model import Activity, Link, LinkType, Plan, Project, Resource, Schedule

_COLUMNS = ("id", "name", "duration", "predecessors", "weight", "start")
_OPTIONAL = ("earliest_start", "pinned_start", "group", "settings")
_LINK = re.compile(r"(.+?)(?:\s*(FS|SS|FF|SF))?\s*([+-]\s*[0-9]{1,18})?", re.IGNORECASE | re.DOTALL)
_FORMULA = re.compile(r"'*[=+\-@]")


def write_csv(plan: Plan, name: str) -> bytes:
    """The project and its schedule. What has no column of its own goes to `settings`, as JSON."""
    project, schedule = plan.project, plan.schedule
    predecessors: dict[str, list[str]] = {activity.id: [] for activity in project.activities}
    for link in project.links:
        predecessors[link.successor].append(_link_text(link, project.index))
    rows: list[Record] = [{"id": "capacity", "settings": _project_settings(plan, name)}]
    for activity in project.activities:
        record = to_record(activity, "demands")
        record["settings"] = {key: record.pop(key) for key in ("uncertainty",) if key in record}
        record["predecessors"] = ";".join(predecessors[activity.id])
        record["start"] = schedule and schedule.start(activity.id)
        rows.append({"weight": 1, **record})
    columns = [*_COLUMNS, *(c for c in _OPTIONAL if any(r.get(c, {}) != {} for r in rows))]
    units = [project.arrays.capacities.tolist(), *project.arrays.demands.tolist()]
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_cell, (*columns, *(resource.id for resource in project.resources))))
    for row, amounts in zip(rows, units, strict=True):
        writer.writerow([*(_cell(row.get(column)) for column in columns), *amounts])
    text = output.getvalue()
    # Excel reads UTF-8 only behind a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _link_text(link: Link, ids: Container[str]) -> str:
    text = f"{link.predecessor} {link.suffix}".rstrip()
    if text != link.predecessor and text in ids:
        text = f"{link.predecessor} {link.type} {link.lag:+03d}"
    return text


def _project_settings(plan: Plan, name: str) -> Record:
    project = plan.project
    settings = to_record(project, "activities", "links", "resources", "name")
    if project.name != name:
        settings["name"] = project.name
    if plan.schedule and plan.schedule.due_date is not None:
        settings["due"] = plan.schedule.due_date
    resources = {
        r.id: record for r in project.resources if (record := to_record(r, "id", "capacity"))
    }
    return {**settings, "resources": resources} if resources else settings


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False) if value else ""
    # A spreadsheet would run such text as a formula; the reader takes the apostrophe off again.
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def read_csv(source: Source) -> Plan:
    (header_line, header), *rows = _rows(source.text())
    names = [re.sub(r"[\s-]+", "_", name.lower()) for name in header]
    for required in ("id", "duration"):
        if required not in names:
            cause = f"the header has no column {required!r}"
            raise InputError(f"line {header_line}", cause, "Name the columns, as in id,duration")
    id_column, duration_column = names.index("id"), names.index("duration")
    limits_line, limits = header_line, [""] * len(header)
    for line, cells in rows:
        if cells[id_column].lower() == "capacity" and not cells[duration_column]:
            limits_line, limits = rows.pop(rows.index((line, cells)))
            break
    if not rows:
        raise InputError(f"line {limits_line}", "no activities follow", "Add a row for each")
    fields: dict[str, int] = {}
    resource_columns, notes = [], []
    for column, name in enumerate(names):
        is_field = name in (*_COLUMNS, *_OPTIONAL) and name not in fields
        if limits[column] and not (
            is_field and name in ("id", "settings") and not limits[column].isdigit()
        ):
            resource_columns.append(column)
        elif is_field:
            fields[name] = column
        elif any(cells[column] for _, cells in rows):
            notes.append(f"The column {header[column]!r} is left out: it has no capacity.")

    def record_of(cells: Sequence[str]) -> dict[str, str]:
        return {name: cells[column] for name, column in fields.items() if cells[column]}

    try:
        with reading("settings"):
            settings = {"name": source.name, **parse_json(record_of(limits).get("settings", "{}"))}
            resources = [
                from_record(
                    Resource,
                    settings.get("resources", {}).get(header[column], {}),
                    id=header[column],
                    capacity=_number(limits[column], f"capacity of {header[column]}"),
                )
                for column in resource_columns
            ]
    except InputError as error:
        raise error.at(f"line {limits_line}") from None
    lines = {cells[id_column]: line for line, cells in rows}
    activities, starts = [], []
    links: list[Link] = []
    for line, cells in rows:
        record = record_of(cells)
        try:
            demands = {
                header[c]: _number(cells[c], header[c]) for c in resource_columns if cells[c]
            }
            activities.append(_activity(record, demands))
            links += _links(record.get("predecessors", ""), activities[-1].id, lines)
            starts.append(_number(record["start"], "start") if "start" in record else None)
        except InputError as error:
            raise error.at(f"line {line}") from None
    try:
        with reading("settings"):
            parts = {"activities": activities, "links": links, "resources": resources}
            project = from_record(Project, settings, **parts)
        schedule = _schedule(project, starts)
        if schedule and "due" in settings:
            schedule = replace(schedule, due_date=settings["due"])
    except InputError as error:
        raise error.at(f"line {lines.get(error.activity or '', limits_line)}") from None
    return Plan(project, schedule, notes=notes)


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, with their line numbers, as wide as the header."""
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [_uncell(cell) for cell in row]) for row in reader]
    except csv.Error as error:
        remedy = "Close the quotes, or get a whole copy"
        raise InputError(
            f"line {reader.line_num}", f"the CSV is damaged ({error})", remedy
        ) from None
    rows = [(line, cells) for line, cells in rows if any(cells)]
    if not rows:
        raise InputError("content", "every cell is empty", "Choose a file that holds a project")
    width = len(rows[0][1])
    if len(rows[-1][1]) < width and not text.endswith("\n"):
        cause = f"the file ends after {len(rows[-1][1])} of {width} cells, so it is cut short"
        raise InputError(f"line {rows[-1][0]}", cause, "Complete the row, or get a whole copy")
    for line, cells in rows:
        if any(cells[width:]):
            cause = f"it has {len(cells)} cells, but the header has {width}"
            raise InputError(f"line {line}", cause, f"Quote any text that holds a {separator!r}")
    return [(line, (cells + [""] * width)[:width]) for line, cells in rows]


def _uncell(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _number(cell: str, what: str) -> int | float:
    if not re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", cell):
        raise InputError("", f"the {what} {cell[:30]!r} is not a number", "Write it in digits")
    return int(float(cell)) if float(cell).is_integer() else float(cell)


def _activity(record: dict[str, str], demands: dict[str, int | float]) -> Activity:
    if "duration" not in record:
        raise InputError("", "the duration is empty", "Give one, or 0 for a milestone")
    keys = ("duration", "weight", "earliest_start", "pinned_start")
    numbers = {key: _number(record[key], key.replace("_", " ")) for key in keys if key in record}
    with reading("settings"):
        values = {"id": "", **parse_json(record.get("settings", "{}")), **record, **numbers}
        return from_record(Activity, values, demands=demands)


def _links(cell: str, successor: str, ids: Container[str]) -> Iterator[Link]:
    for word in filter(None, map(str.strip, cell.split(";"))):
        found = _LINK.fullmatch(word)
        if word in ids or found is None or found[1] not in ids:
            yield Link(word, successor)
        else:
            kind, lag = (
                LinkType((found[2] or "FS").upper()),
                int("".join((found[3] or "0").split())),
            )
            yield Link(found[1], successor, kind, lag)


def _schedule(project: Project, starts: list) -> Schedule | None:
    if all(start is None for start in starts):
        return None
    for activity, start in zip(project.activities, starts, strict=True):
        if start is None:
            remedy = "Give every activity a start, or none"
            raise InputError(
                f"activity {activity.id}", "it has no start", remedy, activity=activity.id
            )
    return Schedule(project, starts)
