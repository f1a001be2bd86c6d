"""A table of progress: `id` with any of `actual_start`, `actual_finish` and `remaining`."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.formats.delimited import Grid, Row, parse_delimited
from robust_core.formats.files import Source
from robust_core.formats.tables.date_cells import parse_date
from robust_core.formats.tables.excel import is_workbook, read_sheets
from robust_core.formats.tables.vocabulary import fold
from robust_core.model import Project
from robust_core.wording.parsing import parse_exact, parse_span, parse_time, whole_periods

When = int | datetime.date
"""A period, or a day."""

_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_HEADERS = {
    "id": r"(activity|task|job|unique)?(id|code|no|nr|number|#)|activity|task|job|uid|wbs(code)?",
    "start": r"act(ual)?(start|begin)(date)?|started(on)?|datestarted|startactual"
    r"|debutreel|ist(anfang|beginn|start)|(comienzo|inicio)real",
    "finish": r"act(ual)?(finish|end|completion)(date)?|(finished|completed|ended)(on)?"
    r"|date(finished|completed)|(finish|end)actual|finreelle|istende|finreal",
    "remaining": r"rem(ain|aining)?(dur|duration|time|drtn|periods)?|togo"
    r"|(duration|time)?(remaining|left)|dureerestante|restdauer|verbleibendedauer|duracionrestante",
    "status": r"(status|data|progress|report)date|asof(date)?",
    "links": r"(predecessor|successor|pred|succ|depend|vorganger|predecesseur|predecesora).*",
    "duration": r"(original|planned|atcompletion)?(duration|dauer|duree|duracion)",
}
_UNIT = re.compile(r"(?<![a-z])(?:in )?(d|days?|h|hrs?|hours?|w|wks?|weeks?)(?![a-z])")
_NOTHING = ("", "-", "–", "—", "na", "n/a", "nv")
_NUMBER = re.compile(r"-?[0-9]{1,15}([.,][0-9]{1,15})?")
_TITLE_ROWS = 20


class Entry(NamedTuple):
    """One row. None stands for an empty cell, which says nothing."""

    place: str
    id: str
    start: When | None
    finish: When | None
    remaining: Fraction | None
    """In periods."""


@dataclass(frozen=True)
class ProgressTable:
    entries: Sequence[Entry]
    status_date: When | None
    """From a column or a title row called `status date` or `data date`."""
    status_place: str
    notes: Sequence[str]


class _Sheet(NamedTuple):
    grid: Grid
    header: int
    columns: dict[str, list[int]]


def read_progress(source: Source, path: Path, project: Project) -> ProgressTable | None:
    """The progress of `project` in a table; None if the file is a project in its own right."""
    if path.suffix.lower() not in _EXTENSIONS:
        return None
    grids = read_sheets(source) if is_workbook(source) else [parse_delimited(source.text())]
    if (title := source.choices.project) and is_workbook(source):
        grids = [grid for grid in grids if grid.title == title]
    sheets = [sheet for sheet in map(_find_header, grids) if sheet is not None]
    kinds = {kind for sheet in sheets for kind in sheet.columns}
    if "links" in kinds or ("duration" in kinds and not project.links):
        return None
    for sheet in sheets:
        if sheet.columns.keys() & {"start", "finish", "remaining"}:
            return _Reader(sheet, project, source.choices.date_order).read()
    if sheets and "duration" not in kinds and not source.choices.columns:
        cause = "it has no column of actual starts, actual finishes or remaining durations"
        place = sheets[0].grid.rows[sheets[0].header].place
        raise InputError(place, cause, "Head them actual_start, actual_finish and remaining")
    return None


def _kind(header: str) -> str | None:
    bare = re.sub(r"[^a-z#]", "", _UNIT.sub("", fold(header[:80])))
    return next((kind for kind, form in _HEADERS.items() if re.fullmatch(form, bare)), None)


def _find_header(grid: Grid) -> _Sheet | None:
    """The row among the first that has the most known headings."""
    sheets = []
    for number, row in enumerate(grid.rows[:_TITLE_ROWS]):
        columns: dict[str, list[int]] = {}
        for column, cell in enumerate(row.cells):
            if kind := _kind(cell):
                columns.setdefault(kind, []).append(column)
        if columns.keys() - {"status"}:
            sheets.append(_Sheet(grid, number, columns))
    return max(sheets, key=lambda sheet: len(sheet.columns), default=None)


class _Reader:
    def __init__(self, sheet: _Sheet, project: Project, order: str | None) -> None:
        self.grid, self.project = sheet.grid, project
        self.header = sheet.grid.rows[sheet.header]
        self.titles, self.body = (
            sheet.grid.rows[: sheet.header],
            sheet.grid.rows[sheet.header + 1 :],
        )
        self.columns = {kind: columns[0] for kind, columns in sheet.columns.items()}
        for kind in ("start", "finish", "remaining"):
            if len(columns := sheet.columns.get(kind, ())) > 1:
                one, other = (self.header[column] for column in columns[:2])
                cause = f"the columns {one!r} and {other!r} mean the same"
                raise InputError(self.header.place, cause, "Remove one")
        if "id" not in sheet.columns:
            cause = "no column is headed id, so the rows cannot be matched with activities"
            raise InputError(self.header.place, cause, "Add the activities' ids")
        self.columns["id"] = max(
            sheet.columns["id"], key=lambda c: sum(row[c] in project.index for row in self.body)
        )
        self.notes: list[str] = []
        self.statuses = self._status_cells()
        times = [(r.place, self._cell(r, kind)) for r in self.body for kind in ("start", "finish")]
        times = [(place, cell) for place, cell in (*times, *self.statuses) if cell]
        self.has_periods = any(self._is_number(cell) for _, cell in times)
        self.order = order or self._date_order([t for t in times if not self._is_number(t[1])])

    def read(self) -> ProgressTable:
        if not self.body:
            remedy = "Add a row for each activity that has started"
            raise InputError(self.header.place, "no row follows the headings", remedy)
        self.grid.check_whole(self.body, len(self.header.cells))
        entries: dict[str, Entry] = {}
        for row in self.body:
            self.grid.check_width(row, len(self.header.cells))
            try:
                entry = self._entry(row)
            except InputError as error:
                raise error.at(row.place) from None
            if entry[2:] == (None, None, None):
                continue
            if entry.id not in self.project.index:
                cause = f"the plan has no activity {entry.id!r}" if entry.id else "it has no id"
                remedy = "Correct the id, or add the activity to the plan first"
                raise InputError(row.place, cause, remedy)
            if entry.id in entries:
                cause = f"{entry.id} is also in {entries[entry.id].place}"
                raise InputError(row.place, cause, "Keep one row for each activity")
            entries[entry.id] = entry
        status, status_place = None, ""
        for place, cell in self.statuses:
            try:
                when = self._when(cell, "status date")
            except InputError as error:
                raise error.at(place) from None
            if status is not None and when != status:
                raise InputError(place, "it has a second status date", "Keep one")
            status, status_place = when, status_place or place
        notes = tuple(dict.fromkeys(self.notes))
        return ProgressTable(tuple(entries.values()), status, status_place, notes)

    def _cell(self, row: Row, kind: str) -> str:
        cell = row[self.columns.get(kind)]
        return "" if cell.lower() in _NOTHING else cell

    def _status_cells(self) -> list[tuple[str, str]]:
        cells = [(row.place, self._cell(row, "status")) for row in self.body]
        for row in self.titles:
            label, _, value = row[0].partition(":")
            if _kind(label) == "status":
                cells.append((row.place, value.strip() or row[1]))
        return [(place, cell) for place, cell in cells if cell]

    def _is_number(self, cell: str) -> bool:
        """With a calendar, 46300 is a spreadsheet's count of days, and 20270315 a date."""
        is_date = self.project.calendar is not None and parse_date(cell, "dmy") is not None
        return bool(_NUMBER.fullmatch(cell)) and not is_date

    def _date_order(self, cells: Sequence[tuple[str, str]]) -> str:
        """The order in which all are dates, and if both are, in which none precedes the project."""
        days = {order: [_day(cell, order) for _, cell in cells] for order in ("dmy", "mdy")}
        unread = {order: found.count(None) for order, found in days.items()}
        orders = [order for order in days if unread[order] == min(unread.values())]
        if len(orders) == 1 or days["dmy"] == days["mdy"] or self.project.calendar is None:
            return orders[0]
        first = self.project.calendar.start
        orders = [order for order in orders if all(day >= first for day in days[order] if day)]
        if len(orders) == 1:
            word = "day" if orders[0] == "dmy" else "month"
            self.notes.append(f"Dates are read {word} first, or some would precede the project.")
            return orders[0]
        place, cell = next(
            c for c, *both in zip(cells, *days.values(), strict=True) if len({*both}) > 1
        )
        cause = f"the date {cell!r} may have the day or the month first, and no other tells"
        remedy = "Write dates as 2027-03-15, or say which with --date-order dmy or --date-order mdy"
        raise InputError(place, cause, remedy)

    def _entry(self, row: Row) -> Entry:
        start, finish = (
            self._when(cell, f"actual {kind}") if (cell := self._cell(row, kind)) else None
            for kind in ("start", "finish")
        )
        left = self._cell(row, "remaining")
        return Entry(row.place, row[self.columns["id"]], start, finish, self._length(left))

    def _when(self, cell: str, what: str) -> When:
        if self._is_number(cell):
            return whole_periods(self.project, parse_exact(cell, what), what)
        day = _day(cell, self.order)
        if day is None or self.project.calendar is None:
            return parse_time(self.project, cell if day is None else day.isoformat(), what)
        return day

    def _length(self, cell: str) -> Fraction | None:
        """A bare number is in the heading's unit; else in periods beside periods, or in days."""
        if not cell:
            return None
        what, project = "remaining duration", self.project
        unit = _UNIT.search(fold(self.header[self.columns["remaining"]]))
        if not _NUMBER.fullmatch(cell):
            length = parse_span(project, cell.removesuffix("?"), what)
        elif unit and project.counts_days:
            length = parse_span(project, f"{cell} {unit[1]}", what)
        else:
            in_days = project.calendar is not None and not self.has_periods
            length = parse_exact(cell, what) * (project.periods_per_day if in_days else 1)
            if project.periods_per_day != 1:
                name = "day" if in_days else project.period
                self.notes.append(f"Remaining durations without a unit are read as {name}s.")
        if length < 0:
            raise InputError("", f"the {what} is negative", "Give 0 or more")
        return length


def _day(cell: str, order: str) -> datetime.date | None:
    moment = parse_date(cell, order)
    return moment.date() if isinstance(moment, datetime.datetime) else moment
