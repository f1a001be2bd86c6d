"""A risk register from a CSV file, a workbook's sheet or pasted text, and as CSV."""

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from robust_core.errors import InputError, listing
from robust_core.formats.choices import Choices
from robust_core.formats.decoding import decode
from robust_core.formats.delimited import Grid, Row, parse_delimited, write_delimited
from robust_core.formats.files import Source, read_bytes
from robust_core.formats.tables.excel import is_workbook, read_sheets
from robust_core.formats.tables.risk_columns import RiskLayout, find_risk_layout
from robust_core.formats.tables.value_cells import header_unit
from robust_core.model import NamedRisk, Project
from robust_core.model.named_risks import MOST_RISKS, TARGETS
from robust_core.wording.risk_cells import COLUMNS, risk_cells, risk_from_cells
from robust_core.wording.risk_targets import Names
from robust_core.wording.risk_units import UNIT_NOTE, unit_doubts

_HEADER = ",".join(COLUMNS[:7])
_BARE = re.compile(r"[-+]?[0-9.,]+")
_BLANK = ("-", "–", "—", "n/a", "na", "#n/a")
_MOST_DOUBTS = 3
_CHOOSE = "Choose a file that holds a risk register"


class Register(NamedTuple):
    risks: list[NamedRisk]
    notes: list[str]
    """What was left out or assumed."""


def load_risks(
    path: str | os.PathLike[str], project: Project, encoding: str | None = None
) -> Register:
    """The register in a CSV file or a workbook, for this project."""
    try:
        source = Source(Path(path).stem, read_bytes(Path(path)), choices=Choices(encoding=encoding))
        grids = read_sheets(source) if is_workbook(source) else [parse_delimited(source.text())]
        register = _first_register(grids, project)
        if not is_workbook(source) and (guess := decode(source.data, encoding)[1]):
            note = f"The risk register is read as {guess}. If names look wrong, save it as UTF-8."
            register.notes.append(note)
        return register
    except InputError as error:
        remedy = error.remedy.replace("a project file", "a risk register")
        remedy = remedy.replace("Choose a file that holds a project", _CHOOSE)
        raise InputError(error.place, error.cause, remedy, os.fspath(path)) from None


def parse_risks(text: str, project: Project) -> Register:
    """Pasted rows. Without a header their cells are in the order of `COLUMNS`.

    Risks without an id are numbered on from the project's own.
    """
    if not text.strip():
        raise InputError("pasted text", "it is empty", "Copy the rows of a risk register")
    grid = parse_delimited(re.sub(r"\r\n?", "\n", text).lstrip("\ufeff") + "\n")
    layout = find_risk_layout(grid) or RiskLayout(grid, 0, COLUMNS, dict(enumerate(COLUMNS)))
    return _read(layout, project, [risk.id for risk in project.risks])


def register_rows(project: Project) -> list[list[str]]:
    """A header and a row for each risk. Further columns appear only where they are used."""
    rows = [risk_cells(project, risk) for risk in project.risks]
    used = [key for n, key in enumerate(COLUMNS) if n < 7 or any(row[key] for row in rows)]
    return [used, *([row[key] for key in used] for row in rows)]


def write_risks(project: Project) -> bytes:
    return write_delimited(register_rows(project))


def _first_register(grids: Sequence[Grid], project: Project) -> Register:
    layouts = [layout for grid in grids if (layout := find_risk_layout(grid))]
    if not layouts:
        cause = "no header names a probability and an impact, so it is not a risk register"
        raise InputError(grids[0].rows[0].place, cause, f"Begin it with {_HEADER}")
    layout, *others = sorted(layouts, key=lambda layout: "risk" not in layout.grid.title.lower())
    register = _read(layout, project, [])
    if others:
        sheets = listing([other.grid.title for other in others])
        register.notes.append(f"Risks are read from {layout.grid.title}, and not from {sheets}.")
    return register


def _rows(layout: RiskLayout) -> Iterator[tuple[Row, dict[str, str]]]:
    for row in layout.body:
        cells = {
            field: _with_unit(row[column], field, layout.titles[column])
            for column, field in layout.fields.items()
            if row[column] and row[column].casefold() not in _BLANK
        }
        # A heading, a footer or a numbered blank row has nothing else.
        if cells.keys() - {"id", "name"} or len(cells) > 1:
            yield row, cells


def _with_unit(cell: str, field: str, title: str) -> str:
    """A bare number counts in the unit that its header names."""
    is_impact = field.endswith(("optimistic", "likely", "pessimistic", "impact"))
    if not _BARE.fullmatch(cell) or not (is_impact or field.endswith("probability")):
        return cell
    if re.search(r"%|percent", title, re.IGNORECASE):
        return f"{cell}%"
    unit = header_unit(title) if is_impact else None
    return cell if unit in (None, "day") else f"{cell} {unit}"


def _read(layout: RiskLayout, project: Project, taken: Sequence[str]) -> Register:
    grid, rows = layout.grid, list(_rows(layout))
    header = grid.rows[max(0, layout.end - 1)].place
    if not set(TARGETS) & set(layout.fields.values()):
        cause = "no column says which work a risk hits"
        raise InputError(header, cause, "Add one called activities, groups or resources")
    if not rows:
        raise InputError(header, "no risks follow", "Add a row for each")
    if len(rows) > MOST_RISKS:
        raise InputError(header, f"more than {MOST_RISKS:,} risks follow", "Merge or remove some")
    grid.check_whole(layout.body, len(layout.titles))
    used = {*taken, *project.index, *(cells.get("id") for _, cells in rows)}
    free = (id for number in itertools.count(1) if (id := f"R{number}") not in used)
    names, risks, doubts = Names(project), dict[str, NamedRisk](), list[str]()
    in_days = {f for n, f in layout.fields.items() if header_unit(layout.titles[n]) == "day"}
    for row, cells in rows:
        if grid.separator:
            grid.check_width(row, len(layout.titles))
        try:
            risk = risk_from_cells(project, {"id": cells.get("id") or next(free), **cells}, names)
            _check(risk, cells, layout, risk.id in risks)
        except InputError as error:
            raise error.at(row.place) from None
        risks[risk.id] = risk
        if not risk.closed:
            unitless = {field: cell for field, cell in cells.items() if field not in in_days}
            doubts += (
                f"{UNIT_NOTE} {risk.id}: {cause}. It is read as added time. {remedy}."
                for cause, remedy in unit_doubts(project, risk, unitless)
            )
    unread = [
        title
        for column, title in enumerate(layout.titles)
        if title and column not in layout.fields and any(row[column] for row, _ in rows)
    ]
    notes = [f"Columns of the risk register are left out: {listing(unread)}."] if unread else []
    if len(doubts) > _MOST_DOUBTS:
        doubts[_MOST_DOUBTS - 1] += f" The same goes for {len(doubts) - _MOST_DOUBTS:,} more."
    return Register(list(risks.values()), [*doubts[:_MOST_DOUBTS], *notes])


def _check(risk: NamedRisk, cells: dict[str, str], layout: RiskLayout, is_repeated: bool) -> None:
    place = f"risk {risk.id}"
    if is_repeated:
        raise InputError(place, "the id is used twice", "Give each risk an id of its own")
    if not (risk.closed or risk.activities or risk.groups or risk.resources):
        remedy = "Name activities, groups or resources, or write all"
        raise InputError(place, "it hits no work", remedy)
    points = [field for field in COLUMNS[4:7] if field in cells]
    if points not in ([], ["likely"], [*COLUMNS[4:7]]) and "likely" in layout.fields.values():
        missing = " and ".join(field for field in COLUMNS[4:7] if field not in cells)
        remedy = "Give all three, or the likely one alone"
        raise InputError(place, f"its impact lacks the {missing} point", remedy)
