"""Tables beside the tasks: one of resources with their capacities, and one of links."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from robust_core.formats.delimited import Row
from robust_core.formats.tables.headers import meaning_of
from robust_core.formats.tables.row_tasks import at
from robust_core.formats.tables.value_cells import Values, is_none
from robust_core.formats.tables.vocabulary import CAPACITIES, squeeze, words
from robust_core.model.checks import text

_MATERIALS = {"material", "cost", "costo", "materiel", "cout", "kosten", "materiaal", "rtmat"}


class LinkRow(NamedTuple):
    row: Row
    predecessor: str
    successor: str
    type: str
    lag: str
    lag_title: str


def _fields(row: Row) -> list[str]:
    return [meaning.field if (meaning := meaning_of(cell)) else "" for cell in row.cells[:200]]


def _first(fields: Sequence[str], wanted: Iterable[str]) -> int | None:
    return next((fields.index(name) for name in wanted if name in fields), None)


def resource_table(rows: Sequence[Row]) -> dict[str, Fraction | None] | None:
    """Capacities by name, with None for a material; or None if these rows are something else."""
    for place, header in enumerate(rows[:10]):
        fields = _fields(header)
        for column, cell in enumerate(header.cells[:200]):
            if squeeze(cell) in CAPACITIES or CAPACITIES.keys() & words(cell)[:1]:
                fields[column] = "capacity"
        name, capacity = (
            _first(fields, ("resources", "name", "id")),
            _first(fields, ("capacity", "units")),
        )
        if name is None or capacity is None or {"duration", "predecessors", "start"} & set(fields):
            continue
        if "capacity" not in fields and {"id", "name"} & set(fields) and "resources" in fields:
            continue  # Units by task and resource are assignments.
        body = [row for row in rows[place + 1 :] if row[name]]
        values, listed = Values(row[capacity] for row in body), dict[str, Fraction | None]()
        for row in body:
            label = text(row[name], "resource", row.place)
            if any(squeeze(cell) in _MATERIALS for c, cell in enumerate(row.cells) if c != name):
                listed[label] = None
            elif not is_none(row[capacity]):
                with at(row):
                    listed[label] = values.share(row[capacity], f"capacity of {label}")
        return listed
    return None


def link_table(rows: Sequence[Row]) -> list[LinkRow] | None:
    """A row for each link, as Primavera's workbooks have; or None if these are something else."""
    for place, header in reversed(list(enumerate(rows[:5]))):
        fields = _fields(header)
        for column, cell in enumerate(header.cells[:200]):
            ends = {"predtaskid": "predecessors", "from": "predecessors", "to": "successors"}
            fields[column] = ends.get(squeeze(cell), fields[column])
        first, second = _first(fields, ["predecessors"]), _first(fields, ["successors", "id"])
        if (
            first is None
            or second is None
            or {"duration", "resources", "likely", "start"} & set(fields)
        ):
            continue
        kind, lag = _first(fields, ("link_type", "milestone")), _first(fields, ["lag"])
        return [
            LinkRow(row, row[first], row[second], row[kind], row[lag], header[lag])
            for row in rows[place + 1 :]
            if row[first] and row[second]
        ]
    return None
