"""Sheets of tasks that link to each other are one project."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from robust_core.formats.choices import Choices
from robust_core.formats.delimited import Grid, Row
from robust_core.formats.tables.column_roles import find_layout
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.link_lists import references
from robust_core.formats.tables.stated_units import stated_units
from robust_core.formats.tables.value_cells import header_unit
from robust_core.formats.tables.vocabulary import fold, squeeze

_MOST_SHEETS = 50
_SINGLE = ("id", "name", "duration", "start", "finish", "resources", "lag", *LINKS)
"""The fields whose columns match whatever each sheet calls them."""


@dataclass(frozen=True)
class JointGrid(Grid):
    parts: Sequence[Grid] = ()


def joint_grid(sheets: Sequence[Grid]) -> JointGrid | None:
    """Those of the lists of tasks that links tie together, under one header."""
    if not 1 < len(sheets) <= _MOST_SHEETS:
        return None
    layouts = [find_layout(grid, Choices()) for grid in sheets]
    layouts = [layout for layout in layouts if layout.limits is None and not layout.appendix]
    labels = [_labels(layout) for layout in layouts]
    tied: set[int] = set()
    for place, layout in enumerate(layouts):
        owners = {label: n for n in (*range(len(layouts)), place) for label in labels[n]}
        for other in _targets(layout, owners):
            # Sheets that share their ids are versions of one plan.
            if other != place and 2 * len(labels[other] & labels[place]) < len(labels[place]):
                tied |= {place, other}
    parts = [layouts[place] for place in sorted(tied)]
    units = {tuple((k, unit) for k, (unit, _) in stated_units(p).items()) for p in parts}
    ids = [row[part.column("id")] for part in parts for row in part.body if row[part.column("id")]]
    if len(units) != 1 or len(ids) > len(set(ids)) or not all(map(_is_labelled, parts)):
        return None
    columns = [_columns(part) for part in parts]
    titles = {
        key: p.titles[c] for p, own in zip(parts, columns, strict=True) for key, c in own.items()
    }
    if len({key[0] for key in titles}) < len({key[:2] for key in titles}):
        return None  # One field in two units.
    first = parts[0]
    header = replace(first.grid.rows[first.header.first], cells=list(titles.values()), indents=())
    rows = [*first.grid.rows[: first.header.first], header]
    for part, own in zip(parts, columns, strict=True):
        rows += [_moved(row, [own.get(key) for key in titles]) for row in part.body]
    title = " + ".join(part.grid.title for part in parts)
    return JointGrid(rows, title, parts=[part.grid for part in parts])


def _labels(layout: Layout) -> set[str]:
    columns = (layout.column("id"), layout.column("name"))
    return {fold(row[column]) for row in layout.body for column in columns} - {""}


def _link_cells(layout: Layout) -> list[str]:
    columns = [column for name in LINKS for column in layout.columns(name)]
    return [row[column][:500] for row in layout.body for column in columns if row[column]]


def _targets(layout: Layout, owners: dict[str, int]) -> set[int]:
    found = (r for c in _link_cells(layout) for r in references(c, lambda s: owners.get(fold(s))))
    return {reference.target for reference in found if reference.target is not None}


def _is_labelled(layout: Layout) -> bool:
    """Links by row number would lead elsewhere in a longer table."""
    is_counted = any(cell[0].isdigit() for cell in _link_cells(layout))
    return layout.column("id") is not None or not is_counted


def _columns(layout: Layout) -> dict[tuple[str, str | None, int], int]:
    """By what each holds, its unit, and how many such came before."""
    columns: dict[tuple[str, str | None, int], int] = {}
    for column, title in enumerate(layout.titles):
        field = layout.fields.get(column)
        name = field if field and field in _SINGLE else f"{squeeze(title)}?"
        unit = header_unit(title) or "day"
        columns[name, unit, sum(key[0] == name for key in columns)] = column
    return columns


def _moved(row: Row, columns: Sequence[int | None]) -> Row:
    indents = [row.indents[c] if c is not None and c < len(row.indents) else 0 for c in columns]
    return replace(row, cells=[row[column] for column in columns], indents=indents)
