"""Tables beside the tasks: of resources, of assignments, of links and of holidays."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.formats.delimited import Grid, Row
from robust_core.formats.drafts import Draft
from robust_core.formats.tables.header_words import CAPACITIES
from robust_core.formats.tables.headers import sure_meaning
from robust_core.formats.tables.holiday_tables import Break, holiday_table, lists_holidays
from robust_core.formats.tables.joint_sheets import JointGrid
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.value_cells import Values, is_none, is_number
from robust_core.formats.tables.vocabulary import fold, squeeze, words
from robust_core.model.checks import text

_MATERIALS = {"material", "cost", "costo", "materiel", "cout", "kosten", "materiaal", "rtmat"}
_OWN_WORDS = {
    "predtaskid": "predecessors",
    "from": "predecessors",
    "to": "successors",
    "rsrcid": "resources",
    "resourceid": "resources",
    "targetqtyperhr": "units",
    "budgetedunitstime": "units",
    "allocation": "units",
}
_COUNTS = re.compile("max|headcount|count|size|number|fte|anzahl|effectif")


class LinkRow(NamedTuple):
    row: Row
    predecessor: str
    successor: str
    type: str
    lag: str
    lag_title: str


class Assignment(NamedTuple):
    task: str
    resource: str
    units: Fraction | None
    """None for an amount of material."""


@dataclass
class SideTables:
    capacities: dict[str, Fraction | None] = field(default_factory=dict)
    """By name, with None for a material."""
    assignments: list[Assignment] = field(default_factory=list)
    links: list[LinkRow] = field(default_factory=list)
    breaks: list[Break] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.capacities or self.assignments or self.links or self.breaks)


def read_side_tables(
    layout: Layout, grids: Sequence[Grid], draft: Draft, wanted: bool
) -> SideTables:
    """Unless they are `wanted`, the other sheets are only named."""
    sides, report = SideTables(), draft.report
    read = [layout.grid, *(grid for grid in grids if isinstance(grid, JointGrid))]
    if isinstance(layout.grid, JointGrid):
        read += layout.grid.parts
        heading = "Sheets that link to each other are read as one project; --project chooses one"
        for part in layout.grid.parts:
            report.add(heading, part.title)
    tables = [(grid.title, grid.rows) for grid in grids if all(grid is not r for r in read)]
    if layout.appendix and wanted:
        tables.append((f"the table from {layout.appendix[0].place}", layout.appendix))
    for title, rows in tables:
        if wanted and (breaks := holiday_table(title, rows, layout)):
            sides.breaks += breaks
        elif wanted and lists_holidays(title, rows):
            report.say(f"The days off in {title} are left out, as they may not be everyone's.")
        elif wanted and (assignments := assignment_table(rows)):
            sides.assignments += assignments
            report.say(f"Assignments are read from {title}.", routine=True)
        elif wanted and (resources := _resource_table(rows, title, draft)) is not None:
            sides.capacities.update(resources)
            report.say(f"Capacities are read from {title}.", routine=True)
        elif wanted and (links := _link_table(rows)):
            sides.links += links
            report.say(f"Links are read from {title}.", routine=True)
        elif rows is layout.appendix:
            report.say(f"What follows from {rows[0].place} on is another table, and left out.")
        else:
            heading = f"The sheet {layout.grid.title} is read; --project chooses among the others"
            report.add(heading, title, routine=not wanted)
    return sides


def _fields(row: Row) -> list[str]:
    fields = []
    for cell in row.cells[:200]:
        meaning = sure_meaning(cell)
        is_capacity = any(word in CAPACITIES for word in (squeeze(cell), *words(cell)[:1]))
        is_capacity = is_capacity and not {"from", "to", "until"}.intersection(words(cell))
        own = "capacity" if is_capacity else _OWN_WORDS.get(squeeze(cell))
        fields.append(own or (meaning.field if meaning else ""))
    return fields


def _first(fields: Sequence[str], wanted: Iterable[str]) -> int | None:
    return next((fields.index(name) for name in wanted if name in fields), None)


def _names_a_task(title: str) -> bool:
    return bool(re.search("task|activ|vorgang|aufgabe|tarea|tache|taak|tarefa", fold(title)))


def assignment_table(rows: Sequence[Row]) -> list[Assignment] | None:
    """A row for each resource on each task; or None if these rows are something else."""
    for place, header in reversed(list(enumerate(rows[:5]))):
        fields = _fields(header)
        tasks = [
            c for c, f in enumerate(fields) if f in ("id", "name") and _names_a_task(header[c])
        ]
        named = [c for c, name in enumerate(fields) if name == "resources"]
        if not tasks or not named or {"duration", "predecessors", "likely", "capacity"} & {*fields}:
            continue
        task = next((c for c in tasks if fields[c] == "id"), tasks[0])
        resource = next((c for c in named if "id" not in words(header[c])), named[0])
        units = _first(fields, ["units"])
        if units is None and {"start", "finish"} <= {*fields} and "work" not in fields:
            continue  # Another list of tasks.
        body = [row for row in rows[place + 1 :] if row[task] and row[resource]]
        values = Values(row[units] for row in body)
        return [Assignment(row[task], row[resource], _units(values, row[units])) for row in body]
    return None


def _units(values: Values, cell: str) -> Fraction | None:
    if is_none(cell):
        return Fraction(1)
    try:
        if per_day := re.fullmatch(r"(.+?)\s?h?/d", cell):  # Primavera's hours a day.
            return values.number(per_day[1], "units") / 8
        return values.share(cell, "units")
    except InputError:
        return None


def _resource_table(
    rows: Sequence[Row], title: str, draft: Draft
) -> dict[str, Fraction | None] | None:
    for place, header in enumerate(rows[:10]):
        fields, body = _fields(header), rows[place + 1 :]
        if {"duration", "predecessors", "successors", "likely"} & set(fields):
            continue
        capacity = _first(fields, ("capacity", "units"))
        is_called_so = (
            (m := sure_meaning(title)) and m.field == "resources"
        ) or "resources" in fields
        if capacity is None and is_called_so:
            counts = (c for c, cell in enumerate(header.cells) if _COUNTS.search(fold(cell)))
            capacity = next((c for c in counts if all(is_number(r[c] or "0") for r in body)), None)
        if capacity is None or (fields[capacity] != "capacity" and "start" in fields):
            continue
        name = _first(fields, ("resources", "name"))
        texts = [c for c in range(len(fields)) if c != capacity and _holds_names(body, c)]
        if name not in texts:
            name = _first(fields, ["name"]) if _first(fields, ["name"]) in texts else None
        if (
            name is None
            and texts
            and (is_called_so or fields[capacity] == "capacity" or "id" in fields)
        ):
            name = texts[0]
        if name is not None:
            return _capacities([row for row in body if row[name]], name, capacity, draft)
    return None


def _holds_names(body: Sequence[Row], column: int) -> bool:
    cells = [row[column] for row in body[:200] if row[column]]
    return 2 * sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells) > len(body[:200])


def _capacities(
    body: Sequence[Row], name: int, capacity: int, draft: Draft
) -> dict[str, Fraction | None]:
    values, listed = Values(row[capacity] for row in body), dict[str, Fraction | None]()
    for row in body:
        label = text(row[name], "resource", row.place)
        if any(squeeze(cell) in _MATERIALS for c, cell in enumerate(row.cells) if c != name):
            listed[label] = None
        elif not is_none(row[capacity]):
            units = _units(values, row[capacity])
            if units is not None and units >= 0:
                listed[label] = units
            else:
                heading = "Capacities that cannot be read are left out"
                draft.report.add(heading, f"{label} {row[capacity][:30]!r}", serious=True)
    return listed


def _link_table(rows: Sequence[Row]) -> list[LinkRow] | None:
    """A row for each link, as Primavera's workbooks have; or None if these are something else."""
    for place, header in reversed(list(enumerate(rows[:5]))):
        fields = _fields(header)
        first, second = _first(fields, ["predecessors"]), _first(fields, ["successors"])
        own = _first(fields, ["id", "name"])
        first, second = own if first is None else first, own if second is None else second
        is_other = {"duration", "resources", "likely", "start"} & set(fields)
        if first is None or second is None or first == second or is_other:
            continue
        kind, lag = _first(fields, ("link_type", "milestone")), _first(fields, ["lag"])
        return [
            LinkRow(row, row[first], row[second], row[kind], row[lag], header[lag])
            for row in rows[place + 1 :]
            if row[first] and row[second]
        ]
    return None
