"""Planners' tables: delimited text and Excel workbooks, the plain CSV among them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from robust_core.errors import InputError, listing
from robust_core.formats.choices import FIELDS, Choices
from robust_core.formats.delimited import Grid, Row, parse_delimited
from robust_core.formats.drafts import Draft, assemble
from robust_core.formats.drafts.whole_units import by_name
from robust_core.formats.files import Source
from robust_core.formats.plain_csv import PLAIN_COLUMNS, parse_links, plain_name, read_plain
from robust_core.formats.tables.column_roles import Layout, column_names, find_layout
from robust_core.formats.tables.excel import is_workbook, read_sheets
from robust_core.formats.tables.row_links import Structure
from robust_core.formats.tables.row_tasks import Tasks
from robust_core.formats.tables.side_tables import LinkRow, link_table, resource_table
from robust_core.formats.tables.vocabulary import TOTALS, fold, squeeze
from robust_core.model import Plan

_WHOLE = re.compile(r"([-+]?[0-9]{1,30}(\.00?)?)?")


def read_table(source: Source) -> Plan:
    grids = read_grids(source)
    grid = choose_grid(grids, source.choices.project)
    return read_layout(find_layout(grid, source.choices), grids, source)


def read_grids(source: Source) -> list[Grid]:
    """By the content, since CSV is often saved under a workbook's name and the other way round."""
    return read_sheets(source) if is_workbook(source) else [parse_delimited(source.text())]


def choose_grid(grids: Sequence[Grid], title: str | None) -> Grid:
    """The sheet of that title, or else the one that is most like a list of tasks."""
    if title is not None:
        if named := [grid for grid in grids if grid.title.casefold() == title.casefold()]:
            return named[0]
        titles = listing([grid.title for grid in grids], 20)
        raise InputError("--project", f"there is no sheet {title!r}", f"Use one of {titles}")

    def merit(grid: Grid) -> tuple[bool, ...]:
        layout = find_layout(replace(grid, rows=grid.rows[:100]), Choices())
        has_links = bool({"predecessors", "successors"} & {*layout.fields.values()})
        is_tasks = layout.has_header and layout.has_durations
        return _is_own(layout), is_tasks, has_links, layout.has_durations

    return grids[0] if len(grids) == 1 else max(grids, key=merit)


def read_layout(layout: Layout, grids: Sequence[Grid], source: Source) -> Plan:
    """`grids` are all the sheets of the file."""
    choices, draft = source.choices, Draft(source.name)
    listed, links = _read_others(layout, grids, draft)
    if not (choices.columns or listed or links) and is_plain(layout):
        plan = read_plain(layout.grid, layout.header.first, source.name)
        return replace(_with_capacities(plan, choices), notes=[*plan.notes, *draft.report.lines()])
    _check(layout)
    _describe(layout, draft)
    tasks = Tasks(layout, draft, choices.date_order, is_strict(layout))
    tasks.assign(listed)
    Structure(tasks).build(links)
    # Whoever writes a row of capacities means them, so a demand above one is an error.
    stated = {name: float(units) for name, units in draft.capacities.items() if units is not None}
    return assemble(draft, {**(stated if layout.limits else {}), **choices.capacities})


def is_strict(layout: Layout) -> bool:
    """Whether the header is that of a plain CSV."""
    names = [plain_name(title) for title in layout.grid.rows[layout.header.first].cells]
    if layout.header.end != layout.header.first + 1 or not {"id", "duration"} <= {*names}:
        return False
    if layout.limits is not None and "settings" in names:
        return True
    return all(
        field == "demand" or not names[column] or names[column] == field in PLAIN_COLUMNS
        for column, field in layout.fields.items()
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
    if (layout.columns("demand") and layout.limits is None) or layout.appendix:
        return False
    ids = {row[layout.column("id")] for row in layout.body}
    rows = layout.grid.rows[layout.header.end :]
    for column, field in layout.fields.items():
        cells = [row[column] for row in rows]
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
    if others and last == sum(others) and squeeze(layout.body[-1][layout.column("id")]) in TOTALS:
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


def _read_others(
    layout: Layout, grids: Sequence[Grid], draft: Draft
) -> tuple[dict[str, Fraction | None], list[LinkRow]]:
    listed: dict[str, Fraction | None] = {}
    links: list[LinkRow] = []
    is_own = _is_own(layout)
    tables = [(grid.title, grid.rows) for grid in grids if grid is not layout.grid]
    if layout.appendix and not is_own:
        tables.append((f"the table from {layout.appendix[0].place}", layout.appendix))
    for title, rows in tables:
        if not is_own and (resources := resource_table(rows)):
            listed.update(resources)
            draft.report.say(f"Capacities are read from {title}.")
        elif not is_own and (found := link_table(rows)):
            links += found
            draft.report.say(f"Links are read from {title}.")
        elif rows is layout.appendix:
            draft.report.say(
                f"What follows from {rows[0].place} on is another table, and left out."
            )
        else:
            heading = f"The sheet {layout.grid.title} is read; --project chooses among the others"
            draft.report.add(heading, title)
    return listed, links


def _check(layout: Layout) -> None:
    grid, width = layout.grid, len(layout.titles)
    place = grid.rows[layout.header.first].place
    if not layout.body:
        raise InputError(place, "no activities follow", "Add a row for each")
    if not layout.has_durations:
        remedy = f"Name it with --column duration=COLUMN, where COLUMN is {column_names(layout)}"
        raise InputError(place, "no column is known to hold durations", remedy)
    if layout.body[-1].filled > 1 and layout.has_header:
        grid.check_whole(layout.body, width)
    if layout.fields.get(width - 1) in ("predecessors", "successors"):
        return
    for number, row in enumerate(layout.body):
        if grid.separator and any(row.cells[width:]):
            layout.body[number] = row = _gather_spill(layout, row)
            grid.check_width(row, width)


def _gather_spill(layout: Layout, row: Row) -> Row:
    """A list of predecessors without quotes pushes the rest of its row to the right."""
    if (column := layout.column("predecessors")) is None:
        return row
    end = column + 1 + len(row.cells) - len(layout.titles)
    if not all(fold(cell) in layout.labels for cell in row.cells[column:end]):
        return row
    cells = [*row.cells[:column], ";".join(row.cells[column:end]), *row.cells[end:]]
    return replace(row, cells=cells)


def _describe(layout: Layout, draft: Draft) -> None:
    """Say what the headers themselves do not."""
    for column, title in enumerate(layout.titles):
        field, name = layout.fields.get(column, "ignore"), layout.title(column)
        if field == "ignore":
            if any(row[column] for row in layout.body):
                draft.report.add("Columns are left out; --column FIELD=COLUMN reads one", name)
        elif not layout.has_header:
            heading = "There is no header, so columns go by their content; --column changes that"
            draft.report.add(heading, f"{column + 1} as {FIELDS[field].lower()}")
        elif field == "demand" and layout.limits is None:
            heading = "Columns are read as resources; --column ignore=COLUMN leaves one out"
            draft.report.add(heading, name)
        elif title and field != "demand" and field.rstrip("s") not in plain_name(title):
            draft.report.add("Columns are read as", f"{name} → {FIELDS[field].lower()}")
    if layout.column("duration") is None:
        basis = (
            "most likely ones" if layout.columns("likely") else "working days from start to finish"
        )
        draft.report.say(f"The planned durations are the {basis}.")
