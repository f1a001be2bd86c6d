"""Which rows of a grid are tasks, and what is known so far of its columns."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from robust_core.errors import listing
from robust_core.formats.delimited import Grid, Row
from robust_core.formats.tables.header_meanings import Meaning
from robust_core.formats.tables.header_words import CAPACITIES
from robust_core.formats.tables.headers import Header, holds_values, sure_meaning
from robust_core.formats.tables.value_cells import is_none
from robust_core.formats.tables.vocabulary import fold, squeeze

SAMPLE = 500
"""So many rows show what a column holds."""


@dataclass
class Layout:
    grid: Grid
    header: Header
    body: list[Row]
    limits: Row | None = None
    """The row of capacities."""
    appendix: Sequence[Row] = ()
    """A second table below the first, such as one of resources."""
    fields: dict[int, str] = field(default_factory=dict)
    """By column. One that is absent is left out."""
    chosen: set[int] = field(default_factory=set)
    """The columns whose field the planner gave."""
    doubts: dict[int, Meaning] = field(default_factory=dict)
    """The columns whose field is a guess, which the other evidence must bear out."""

    @property
    def titles(self) -> list[str]:
        return self.header.titles

    @property
    def has_header(self) -> bool:
        return self.header.end > self.header.first

    @property
    def has_durations(self) -> bool:
        held = set(self.fields.values())
        spans = ({"start", "finish"}, {"actual_start", "actual_finish"})
        return bool(held & {"duration", "likely", "dates"}) or any(held >= ends for ends in spans)

    def labels(self) -> dict[str, int]:
        """What links may call the rows, with each row's place: ids or numbers, and names."""
        id, name = self.column("id"), self.column("name")
        labels = {fold(row[name]): place for place, row in enumerate(self.body) if row[name]}
        above = self.grid.rows[self.header.end - 1].number if self.has_header else 0
        for place, row in enumerate(self.body):
            if id is None:  # Blank rows may count.
                labels.setdefault(str(row.number - above), place)
            labels[str(place + 1) if id is None else fold(row[id])] = place
        return labels

    def title(self, column: int) -> str:
        return self.titles[column] or f"column {column + 1}"

    def columns(self, name: str) -> list[int]:
        return sorted(column for column in self.fields if self.fields[column] == name)

    def column(self, name: str) -> int | None:
        return next(iter(self.columns(name)), None)

    def free(self) -> list[int]:
        return [column for column in range(len(self.titles)) if column not in self.fields]

    def sample(self, column: int) -> list[str]:
        return [row[column] for row in self.body[:SAMPLE] if not is_none(row[column])]

    def gap_mark(self, column: int) -> str | None:
        """How the column writes none, if it ever does."""
        cells = (row[column] for row in self.body)
        return next((cell for cell in cells if cell == "0" or is_none(cell)), None)

    def is_full(self, column: int) -> bool:
        return self.gap_mark(column) is None

    def column_names(self) -> str:
        numbers = f"a number from 1 to {len(self.titles)}"
        titles = [title for title in self.titles if title]
        return f"{numbers} or a header: {listing(titles, 20)}" if titles else numbers

    @property
    def header_place(self) -> str:
        return self.grid.rows[self.header.first].place


def arrange(grid: Grid, header: Header) -> Layout:
    """Set the rows that are no tasks apart."""
    rows = [_composed(row) for row in grid.rows[header.end :]]
    lines = [row.cells for row in grid.rows[header.first : header.end]]
    repeats = [place for place, row in enumerate(rows) if row.cells in lines]
    above = grid.rows[header.first - 1] if header.first else None
    if above and above.filled == 1 and repeats and all(rows[p - 1].filled == 1 for p in repeats):
        rows.insert(0, above)  # Each group has its title and then the header, as in monday.
    layout = Layout(grid, header, _with_subitems([r for r in rows if r.cells not in lines], header))
    _take_limits(layout)
    _take_appendix(layout)
    return layout


def _composed(row: Row) -> Row:
    """A Mac may store an accent apart from its letter."""
    if unicodedata.is_normalized("NFC", "\n".join(row.cells)):
        return row
    return replace(row, cells=[unicodedata.normalize("NFC", cell) for cell in row.cells])


def _with_subitems(rows: list[Row], header: Header) -> list[Row]:
    """monday lists an item's subitems below it, one column in and under a header of their own."""
    if not any(row[0] == "Subitems" for row in rows):
        return rows
    places = {m.field: c for c, m in reversed(list(enumerate(header.meanings))) if m}
    gathered: list[Row] = []
    moves: dict[int, int] = {}
    for row in rows:
        if row[0] == "Subitems" and row[1] == "Name":
            meanings = (sure_meaning(title.removeprefix("Subitems ")) for title in row.cells)
            moves = {places[m.field]: c for c, m in enumerate(meanings) if m and m.field in places}
        elif moves and not row[0] and row[1]:
            cells = [row[moves.get(column)] for column in range(len(header.titles))]
            gathered.append(replace(row, cells=cells, indents=[2] * len(cells)))
        else:
            moves = {}
            gathered.append(row)
    return gathered


def _take_limits(layout: Layout) -> None:
    body, meanings = layout.body, enumerate(layout.header.meanings)
    duration = next((c for c, m in meanings if m and m.field == "duration" and not m.unknown), None)
    for place, row in enumerate(body):
        if row[duration] or (duration is None and 0 < place < len(body) - 1):
            continue
        labels = [cell for cell in row.cells if cell[:1].isalpha()]
        if any(squeeze(cell) in CAPACITIES for cell in labels[:2]):
            layout.limits = body.pop(place)
            return


def _opening(row: Row) -> str:
    """Its first cell, if that may be a header. Most rows begin with a number or a code."""
    cell = next(filter(None, row.cells))
    return "" if cell[-1].isdigit() else cell


def _take_appendix(layout: Layout) -> None:
    for place, row in enumerate(layout.body):
        if place and sure_meaning(_opening(row)) and row.filled > 1 and not holds_values(row):
            titles = {c for c in row.cells if sure_meaning(c) or squeeze(c) in CAPACITIES}
            is_header = len(titles) > 1
            # A task without dates may be called Start and have the status Done.
            gap = (
                row.number - layout.body[place - 1].number > 1 or layout.body[place - 1].filled < 2
            )
            if is_header and (gap or len(titles) == row.filled) and row is not layout.body[-1]:
                layout.body, layout.appendix = layout.body[:place], layout.body[place:]
                return
