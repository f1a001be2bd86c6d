"""Planners' tables: delimited text and Excel workbooks, the plain CSV among them."""

import gc
import re
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from robust_core.errors import InputError, listing
from robust_core.formats.choices import Choices
from robust_core.formats.delimited import Grid, Row, parse_delimited
from robust_core.formats.drafts import Draft, assemble
from robust_core.formats.drafts.whole_units import by_name
from robust_core.formats.files import Source
from robust_core.formats.plain_csv import PLAIN_COLUMNS, parse_links, plain_name, read_plain
from robust_core.formats.tables.arrow_links import read_arrows
from robust_core.formats.tables.column_notes import describe_columns
from robust_core.formats.tables.column_roles import find_layout
from robust_core.formats.tables.excel import is_workbook, read_sheets
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.holiday_tables import lists_holidays
from robust_core.formats.tables.joint_sheets import JointGrid, joint_grid
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.risk_columns import risk_offer
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_demands import read_demands
from robust_core.formats.tables.row_kinds import sort_out_rows
from robust_core.formats.tables.row_labels import Labels
from robust_core.formats.tables.row_links import read_links
from robust_core.formats.tables.row_outline import read_outline
from robust_core.formats.tables.row_progress import read_progress
from robust_core.formats.tables.row_tasks import merge_repeated_rows, read_tasks
from robust_core.formats.tables.side_tables import assignment_table, read_side_tables
from robust_core.formats.tables.stated_units import stated_units
from robust_core.formats.tables.time_readings import settle_finishes
from robust_core.formats.tables.total_floats import read_floats
from robust_core.formats.tables.vocabulary import TOTAL, fold
from robust_core.model import Plan

_WHOLE = re.compile(r"([-+]?[0-9]{1,30}(\.00?)?)?")


def read_table(source: Source) -> Plan:
    grids = read_grids(source)
    grid = choose_grid(grids, source.choices.project)
    return read_layout(find_layout(grid, source.choices), grids, source)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Reading keeps what it makes, so a quarter of the time would go on looking for garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def read_grids(source: Source) -> list[Grid]:
    """By the content, since CSV is often saved under a workbook's name and the other way round."""
    if not is_workbook(source):
        return [parse_delimited(source.text())]
    sheets = read_sheets(source)
    joint = joint_grid([grid for grid in sheets if len(sheets) > 1 and _merit(grid).is_tasks])
    return [joint, *sheets] if joint else sheets


class _Merit(NamedTuple):
    is_own: bool
    is_joint: bool
    is_tasks: bool
    has_links: bool
    has_durations: bool


def _merit(grid: Grid) -> _Merit:
    rows = grid.rows[:100]
    layout = find_layout(replace(grid, rows=rows), Choices())
    has_links = bool({*LINKS} & {*layout.fields.values()})
    is_tasks = layout.has_header and layout.has_durations
    is_tasks = is_tasks and not assignment_table(rows) and not lists_holidays(grid.title, rows)
    is_joint = isinstance(grid, JointGrid)
    return _Merit(_is_own(layout), is_joint, is_tasks, has_links, layout.has_durations)


def choose_grid(grids: Sequence[Grid], title: str | None) -> Grid:
    """The sheet of that title, or else the one that is most like a list of tasks."""
    if title is not None:
        if named := [grid for grid in grids if grid.title.casefold() == title.casefold()]:
            return named[0]
        titles = listing([grid.title for grid in grids], 20)
        raise InputError("--project", f"there is no sheet {title!r}", f"Use one of {titles}")
    return grids[0] if len(grids) == 1 else max(grids, key=_merit)


@_without_collecting()
def read_layout(layout: Layout, grids: Sequence[Grid], source: Source) -> Plan:
    """`grids` are all the sheets of the file."""
    choices, draft = source.choices, Draft(source.name)
    sides = read_side_tables(layout, grids, draft, wanted=not _is_own(layout))
    if not (choices.columns or choices.answers or sides) and is_plain(layout):
        plan = read_plain(layout.grid, layout.header.first, source.name)
        plan = replace(_with_capacities(plan, choices), notes=[*plan.notes, *draft.report.lines()])
        return plan if plan.project.risks else _offering_risks(plan, grids)
    _check(layout)
    strict = is_strict(layout)
    if not strict and merge_repeated_rows(layout):
        draft.report.say("Rows that repeat a task add to its links and resources.", routine=True)
    cells = Cells(layout, draft, source, strict)
    rows = read_tasks(cells, sides.breaks)
    labels = Labels(cells, rows, read_outline(cells, rows))
    read_links(cells, rows, labels, sides.links)
    read_arrows(cells, rows)
    read_progress(cells, rows)
    settle_finishes(cells, rows)
    read_demands(cells, rows, labels, sides)
    sort_out_rows(cells, rows)
    read_floats(cells, rows)
    describe_columns(layout, draft, source)
    # Whoever writes a row of capacities means them, so a demand above one is an error.
    stated = {name: float(units) for name, units in draft.capacities.items() if units is not None}
    plan = assemble(draft, {**(stated if layout.limits else {}), **choices.capacities})
    return _offering_risks(plan, grids)


def _offering_risks(plan: Plan, grids: Sequence[Grid]) -> Plan:
    offer = risk_offer(grids)
    return replace(plan, notes=[offer, *plan.notes]) if offer else plan


def is_strict(layout: Layout) -> bool:
    """Whether the header is that of a plain CSV."""
    names = [plain_name(title) for title in layout.grid.rows[layout.header.first].cells]
    if layout.header.end != layout.header.first + 1 or not {"id", "duration"} <= {*names}:
        return False
    if layout.limits is not None and "settings" in names:
        return True
    return all(
        field in ("demand", "work") or not names[column] or names[column] == field in PLAIN_COLUMNS
        for column, field in layout.fields.items()
        if any(row[column] for row in layout.body)
    )


def _is_own(layout: Layout) -> bool:
    """Whether it has the plain CSV's row of capacities too, and so needs no other table."""
    return is_strict(layout) and layout.limits is not None


def is_plain(layout: Layout) -> bool:
    """Whether its cells are as well, so that there is nothing to convert."""
    if not is_strict(layout):
        return False
    if layout.limits is not None and "settings" in map(plain_name, layout.titles):
        return True
    if (
        (layout.columns("demand") and layout.limits is None)
        or layout.appendix
        or stated_units(layout)
    ):
        return False
    ids = {row[layout.column("id")] for row in layout.body}
    rows = layout.grid.rows[layout.header.end :]
    for column, field in layout.fields.items():
        cells = [row[column] for row in rows]
        if field == "ignore":
            continue
        if field == "predecessors":
            links = (link for cell in cells for link in parse_links(cell, "", ids))
            fits = all(link.predecessor in ids for link in links) and bool(layout.titles[column])
        elif field == "weight":
            fits = not re.search("[,%]", "".join(cells))
        else:
            fits = field in ("id", "name", "group") or all(map(_WHOLE.fullmatch, cells))
        if not fits:
            return False
    *others, last = [int(float(r[layout.column("duration")] or 0)) for r in layout.body] or [0]
    if (
        others
        and last == sum(others)
        and TOTAL.fullmatch(fold(layout.body[-1][layout.column("id")]))
    ):
        return False
    width = len(layout.titles)
    return all(row.filled > 1 and not any(row.cells[width:]) for row in layout.body)


def _with_capacities(plan: Plan, choices: Choices) -> Plan:
    if not choices.capacities:
        return plan
    project = plan.project
    chosen = by_name([resource.id for resource in project.resources], choices.capacities)
    resources = [
        replace(r, capacity=int(chosen[r.id] * r.scale)) if r.id in chosen else r
        for r in project.resources
    ]
    return plan.with_project(replace(project, resources=resources))


def _check(layout: Layout) -> None:
    grid, width = layout.grid, len(layout.titles)
    place = grid.rows[layout.header.first].place
    if not layout.body:
        raise InputError(place, "no activities follow", "Add a row for each")
    if not layout.has_durations:
        remedy = f"Name it with --column duration=COLUMN, where COLUMN is {layout.column_names()}"
        cause = "no column is known to hold durations"
        raise InputError(place, cause if layout.has_header else f"with no header, {cause}", remedy)
    if layout.body[-1].filled > 1 and layout.has_header:
        grid.check_whole(layout.body, width)
    if layout.fields.get(width - 1) in ("predecessors", "successors"):
        return
    labels = None
    for number, row in enumerate(layout.body):
        if grid.separator and any(row.cells[width:]):
            labels = labels or layout.labels()
            layout.body[number] = row = _gather_spill(layout, row, labels)
            grid.check_width(row, width)


def _gather_spill(layout: Layout, row: Row, labels: Container[str]) -> Row:
    """A list of predecessors without quotes pushes the rest of its row to the right."""
    if (column := layout.column("predecessors")) is None:
        return row
    end = column + 1 + len(row.cells) - len(layout.titles)
    if not all(fold(cell) in labels for cell in row.cells[column:end]):
        return row
    cells = [*row.cells[:column], ";".join(row.cells[column:end]), *row.cells[end:]]
    return replace(row, cells=cells)
