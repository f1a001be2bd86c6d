"""Which rows of a grid are tasks, and which field each column holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from robust_core.errors import InputError, listing
from robust_core.formats.choices import FIELDS, REPEATABLE, Choices
from robust_core.formats.delimited import Grid, Row
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.headers import Header, find_header, holds_values, meaning_of
from robust_core.formats.tables.link_lists import references
from robust_core.formats.tables.value_cells import Values, header_unit, is_none, is_number
from robust_core.formats.tables.vocabulary import ESTIMATES, fold, squeeze, words

_GENERIC = set(map(squeeze, known.GENERIC_NAMES.split(",")))
_SAMPLE = 500
_VALUES = Values()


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

    @property
    def titles(self) -> list[str]:
        return self.header.titles

    @property
    def has_header(self) -> bool:
        return self.header.end > self.header.first

    @property
    def has_durations(self) -> bool:
        held = set(self.fields.values())
        return bool(held & {"duration", "likely"}) or held >= {"start", "finish"}

    @cached_property
    def labels(self) -> dict[str, bool]:
        """What links may call the rows: their ids or numbers, and their names."""
        id, name = self.column("id"), self.column("name")
        ids = [str(n) if id is None else row[id] for n, row in enumerate(self.body, 1)]
        return dict.fromkeys(map(fold, [*ids, *(row[name] for row in self.body)]), True)

    def title(self, column: int) -> str:
        return self.titles[column] or f"column {column + 1}"

    def columns(self, name: str) -> list[int]:
        return sorted(column for column in self.fields if self.fields[column] == name)

    def column(self, name: str) -> int | None:
        return next(iter(self.columns(name)), None)

    def free(self) -> list[int]:
        return [column for column in range(len(self.titles)) if column not in self.fields]

    def sample(self, column: int) -> list[str]:
        return [row[column] for row in self.body[:_SAMPLE] if not is_none(row[column])]


def find_layout(grid: Grid, choices: Choices) -> Layout:
    header = find_header(grid.rows, [key for key in choices.columns if isinstance(key, str)])
    layout = Layout(grid, header, list(grid.rows[header.end :]))
    _set_rows_apart(layout)
    _apply_choices(layout, choices.columns)
    for column in layout.free():
        has_limit = layout.limits is not None and is_number(layout.limits[column].rstrip("%"))
        if has_limit or squeeze(layout.titles[column]) in map(squeeze, choices.capacities):
            layout.fields[column] = "demand"
    if layout.has_header:
        _map_by_header(layout)
    else:
        _map_by_content(layout)
    _find_ids(layout)
    _find_spills(layout)
    if layout.has_header and layout.limits is None:
        _find_demands(layout)
    return layout


def _set_rows_apart(layout: Layout) -> None:
    header = [row.cells for row in layout.grid.rows[layout.header.first : layout.header.end]]
    body = [row for row in layout.body if row.cells not in header]  # Repeated on each page.
    meanings = enumerate(layout.header.meanings)
    duration = next((c for c, meaning in meanings if meaning and meaning.field == "duration"), None)
    for place, row in enumerate(body):
        if duration is None and 0 < place < len(body) - 1:
            continue
        labels = [cell for cell in row.cells if cell[:1].isalpha()]
        if not row[duration] and any(squeeze(cell) in known.CAPACITIES for cell in labels[:2]):
            layout.limits = body.pop(place)
            break
    for place, row in enumerate(body):
        if place and row.filled > 1 and not holds_values(row):
            titles = {c for c in row.cells if meaning_of(c) or squeeze(c) in known.CAPACITIES}
            if len(titles) > 1 and meaning_of(next(filter(None, row.cells))):
                body, layout.appendix = body[:place], body[place:]
                break
    layout.body = body


def _apply_choices(layout: Layout, chosen: Mapping[str | int, str]) -> None:
    for key, name in chosen.items():
        if name not in FIELDS:
            raise InputError(
                "--column", f"there is no field {name!r}", f"Use one of {', '.join(FIELDS)}"
            )
        titled = [
            c
            for c, title in enumerate(layout.titles)
            if title and squeeze(title) == squeeze(str(key))
        ]
        if isinstance(key, str) and titled:
            column = next((c for c in titled if layout.titles[c] == key), titled[0])
        elif str(key).isdecimal() and 1 <= int(key) <= len(layout.titles):
            column = int(key) - 1
        else:
            raise InputError(
                "--column", f"there is no column {key!r}", f"Use {column_names(layout)}"
            )
        if name not in REPEATABLE and layout.column(name) not in (None, column):
            raise InputError("--column", f"two columns are given as {name}", "Choose one")
        layout.fields[column] = name


def column_names(layout: Layout) -> str:
    numbers = f"a number from 1 to {len(layout.titles)}"
    titles = [title for title in layout.titles if title]
    return f"{numbers} or a header: {listing(titles, 20)}" if titles else numbers


def _map_by_header(layout: Layout) -> None:
    meanings, chosen = layout.header.meanings, set(layout.fields.values())
    letters = {squeeze(layout.titles[column]): column for column in layout.free()}
    for trio in ("amb", "omp", ("to", "tm", "tp")):  # The textbooks' names for three estimates.
        if letters.keys() >= set(trio) and chosen.isdisjoint(ESTIMATES):
            layout.fields.update(zip(map(letters.__getitem__, trio), ESTIMATES, strict=True))
    ranks: dict[str, int] = {}
    for rank, column, name in sorted(
        (m.rank, c, m.field) for c in layout.free() if (m := meanings[c])
    ):
        cells = layout.sample(column)
        if name == "resources" and cells and all(is_number(cell.rstrip("%")) for cell in cells):
            name = "demand" if layout.limits is None else "ignore"
        if squeeze(layout.titles[column]) == "outline" and "." not in "".join(cells):
            name = "level"
        is_further = name in ("demand", "resources", "progress") or (
            name in REPEATABLE and ranks.get(name) == rank and layout.titles[column][-1].isdigit()
        )
        is_open = name not in chosen - {"demand"} and (is_further or layout.column(name) is None)
        if is_open and _suits(name, cells, squeeze(layout.titles[column])):
            layout.fields[column], ranks[name] = name, rank
    _drop_incomplete(layout, chosen)


def _suits(name: str, cells: Sequence[str], spelling: str) -> bool:
    """Whether the cells bear out a header that may also mean something else."""
    if name == "milestone":
        is_flag = all(squeeze(cell) in (*known.YES, *known.NO) for cell in cells)
        return is_flag or any(
            re.fullmatch(rf"[a-z]{{0,6}}({known.MILESTONE.pattern})[a-z]*", squeeze(c))
            for c in cells
        )
    if name in ("start", "finish"):
        return spelling not in ("from", "to") or any(map(is_date, cells))
    if name in ("duration", *ESTIMATES):
        return any(map(_VALUES.is_span, cells)) or spelling == "duration"
    if name in ("level", "units"):
        return all(is_number(cell.rstrip("%")) for cell in cells)
    if name == "link_type":
        return any(
            squeeze(cell)[-2:] in known.LINK_TYPES or squeeze(cell) in known.LINK_TYPES
            for cell in cells
        )
    return name != "ignore"


def _drop_incomplete(layout: Layout, chosen: set[str]) -> None:
    held = set(layout.fields.values())
    lone = set()
    if not held >= {"optimistic", "pessimistic"}:
        lone |= {"optimistic", "pessimistic"}
    units = layout.column("units")
    if units is not None and layout.fields.get(units - 1) != "resources":
        lone.add("units")  # Elsewhere it is a quantity of work.
    duration = layout.column("duration")
    is_work = duration is not None and words(layout.titles[duration])[:1] in (["work"], ["effort"])
    # Work is a poor stand-in for a duration, and dates or estimates are a better one.
    if is_work and ("likely" in held or held >= {"start", "finish"}):
        lone.add("duration")
    layout.fields = {c: name for c, name in layout.fields.items() if name not in lone - chosen}


def _map_by_content(layout: Layout) -> None:
    """Without a header: labels come first, then the duration, and links name the labels."""

    def claim(name: str, columns: Sequence[int]) -> None:
        if layout.column(name) is None and (free := [c for c in columns if c not in layout.fields]):
            layout.fields[free[0]] = name

    samples = {c: cells for c in range(len(layout.titles)) if (cells := layout.sample(c))}
    full = [c for c, cells in samples.items() if len(cells) == len(layout.body[:_SAMPLE])]
    dates = [c for c in samples if all(map(is_date, samples[c]))]
    spans = [c for c in full if c and c not in dates and all(map(_VALUES.is_span, samples[c]))]
    codes = (re.fullmatch(r"\S{1,2}|\S{0,9}[0-9]\S?", cell) for cell in samples.get(0, ()))
    claim("id", [0] if 0 in full and all(codes) else [])
    claim("duration", spans)
    before = layout.column("duration") or next(iter(dates), 1)
    claim("name", sorted((c for c in full if c < before), key=lambda c: -len({*samples[c]})))
    claim("start", dates)
    claim("finish", dates)
    claim("predecessors", [c for c in samples if _resolved(samples[c], layout.labels) > 0.7])
    if dates:  # Then the cells are MS Project's, whose last column has the resources.
        claim(
            "resources", [c for c in samples if c > dates[-1] and samples[c][0][0].isalpha()][-1:]
        )
    claim("name", [c for c in full if c not in spans])


def _resolved(cells: Sequence[str], labels: Mapping[str, object]) -> float:
    """The share of the references in `cells` that are among the labels."""
    found = [
        r.target is not None for c in cells for r in references(c, lambda t: labels.get(fold(t)))
    ]
    return sum(found) / max(1, len(found))


def _find_ids(layout: Layout) -> None:
    """With no header for them, the ids are in whichever column the links refer to."""
    if layout.column("id") is not None:
        return
    links = layout.columns("predecessors") or layout.columns("successors")
    cells = layout.sample(links[0])[:100] if links else []
    taken = [c for name in ("name", "wbs") for c in layout.columns(name)]
    by_uid = any(squeeze(layout.titles[c]).startswith("uniqueid") for c in links)
    candidates = [
        c for c in layout.free() if by_uid or squeeze(layout.titles[c]) not in known.UNIQUE_IDS
    ]

    def merit(column: int) -> float:
        labels = [fold(row[column]) for row in layout.body if row[column]]
        if column not in taken and not len(layout.body) / 2 < len(labels) == len(set(labels)):
            return 0
        if not by_uid and column not in taken and column and all(map(is_number, labels)):
            return 0
        return _resolved(cells, dict.fromkeys(labels, True))

    best = max((*taken, *candidates[:30]), key=merit, default=None)
    generic = [c for c in candidates if squeeze(layout.titles[c]) in _GENERIC]
    if best in candidates and merit(best) > 0.5:
        layout.fields[best] = "id"
    elif not cells and generic and len(set(ids := layout.sample(generic[0]))) == len(ids):
        layout.fields[generic[0]] = "id"


def _find_spills(layout: Layout) -> None:
    """A list of links may run on into the unnamed columns to its right."""
    for column in layout.free():
        before = layout.fields.get(column - 1)
        if before not in ("predecessors", "successors") or layout.titles[column]:
            continue
        if _resolved(layout.sample(column), layout.labels) > 0.7:
            layout.fields[column] = before


def _find_demands(layout: Layout) -> None:
    """Small numbers under a header that names nothing else are demands for a resource."""
    if layout.columns("resources"):
        return
    for column in layout.free():
        title, cells = layout.titles[column], layout.sample(column)
        is_other = layout.header.meanings[column] or header_unit(title) or is_date(title)
        if (
            is_other
            or not re.search("[a-z]", fold(title))
            or known.NOT_RESOURCES.search(" ".join(words(title)))
        ):
            continue
        is_small = all(re.fullmatch(r"[0-9]{1,2}([.,][0-9]{1,2})?|[0-9]{1,4}%", c) for c in cells)
        is_index = len(cells) > 3 and cells == [str(n + 1) for n in range(len(cells))]
        if is_small and not is_index and any(cell.strip("0.,%") for cell in cells):
            layout.fields[column] = "demand"
