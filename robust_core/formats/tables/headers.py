"""Find a table's header, and what its words say that each column holds."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from robust_core.formats.delimited import Row
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.value_cells import Values, header_unit
from robust_core.formats.tables.vocabulary import (
    CAPACITIES,
    ESTIMATES,
    HEADERS,
    STEMS,
    UNITS,
    squeeze,
    words,
)

_RANKS = {spelling: rank for rank, spelling in enumerate(HEADERS)}
_UNLISTED = len(HEADERS)
_SEARCHED = 40
_VALUES = Values()


class Meaning(NamedTuple):
    field: str
    rank: int
    """Of several columns for one field, the lowest is the likeliest."""


class Header(NamedTuple):
    first: int
    end: int
    """The rows from `first` up to `end` are the header; none if they are equal."""
    titles: list[str]
    meanings: list[Meaning | None]


def meaning_of(title: str) -> Meaning | None:
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", title[:200])
    unitless = " ".join(w for w in words(bare) if w not in UNITS and w != "%")
    for spelling in map(squeeze, (title, bare, unitless)):
        if spelling in HEADERS:
            # `Start date` goes before `Start hour`.
            is_count = spelling != squeeze(bare) and HEADERS[spelling] in ("start", "finish")
            return Meaning(HEADERS[spelling], _UNLISTED if is_count else _RANKS[spelling])
    spelling = squeeze(title)
    stem = spelling.rstrip("0123456789")
    if HEADERS.get(stem) in ("predecessors", "successors", "resources"):
        return Meaning(HEADERS[stem], _RANKS[stem])
    if len(spelling) < 40 and not re.search("type|count|factor|%", spelling):
        return next((Meaning(f, _UNLISTED) for f in STEMS if re.search(STEMS[f], spelling)), None)
    return None


def holds_values(row: Row) -> bool:
    """Whether a row has a number, a duration or a date, as no header has."""
    return any(
        c[:1] in "0123456789.-+P" and c and (_VALUES.is_span(c) or is_date(c)) for c in row.cells
    )


def find_header(rows: Sequence[Row], named: Collection[str] = ()) -> Header:
    """The row that names most fields. `named` are headers that the planner has mentioned."""
    wanted = set(map(squeeze, named))

    def merit(place: int) -> int:
        row = rows[place]
        fields = {meaning.field for cell in row.cells[:200] if (meaning := meaning_of(cell))}
        score = len(fields) + 2 * sum(squeeze(cell) in wanted for cell in row.cells if cell)
        # Columns of a drawn chart may be headed by dates, so values only count against it.
        return score - holds_values(row) - (row.filled < 2)

    if {"id", "duration"} <= {*rows[0].cells}:
        end = 2 if len(rows) > 2 and _holds_units(rows[1]) else 1
        return Header(0, end, *_merge(rows[:end]))
    first = max(range(min(len(rows), _SEARCHED)), key=merit)
    if merit(first) < 2:
        data = next((p for p, row in enumerate(rows) if row.filled > 1 and holds_values(row)), 0)
        if data == 0 or rows[data - 1].filled < 2:
            width = max(len(row.cells) for row in rows)
            return Header(data, data, [""] * width, [None] * width)
        first = data - 1
    end = first + 1
    if first and _continues(rows[first - 1], rows[first]) and rows[first - 1].filled > 1:
        first -= 1
    while end < min(len(rows) - 1, first + 3) and _continues(rows[end - 1], rows[end], below=True):
        end += 1
    return Header(first, end, *_merge(rows[first:end]))


def _holds_units(row: Row) -> bool:
    return all(re.fullmatch(r"[(\[].*[)\]]", c) or header_unit(c) for c in row.cells if c)


def _continues(upper: Row, lower: Row, below: bool = False) -> bool:
    """Whether the two are lines of one header. Unless `below`, the upper one is in doubt."""
    doubtful, sure = (lower, upper) if below else (upper, lower)
    if holds_values(doubtful) or squeeze(doubtful[0]) in CAPACITIES:
        return False
    if below and _holds_units(lower):
        return True
    known = [c for c, cell in enumerate(doubtful.cells) if meaning_of(cell) or header_unit(cell)]
    if not below:
        return any(not sure[c] or (not meaning_of(sure[c]) and doubtful.filled > 2) for c in known)
    labels = {lower[column] for column in known}  # A first task may well be called Start.
    return 2 * len(labels) >= max(3, lower.filled) or any(
        column and (header_unit(lower[column]) or not upper[column]) for column in known
    )


def _merge(lines: Sequence[Row]) -> tuple[list[str], list[Meaning | None]]:
    titles, meanings, spanning = [], [], ""
    for column in range(max(len(line.cells) for line in lines)):
        parts = [line[column] for line in lines]
        spanning = parts[0] or spanning
        lowest = next((part for part in reversed(parts) if part), "")
        if lowest and not parts[0] and len(lines) > 1:
            parts[0] = spanning  # A merged cell has its text in its first column only.
        title = " ".join(dict.fromkeys(filter(None, parts)))
        own, joint, top = meaning_of(lowest), meaning_of(title), meaning_of(parts[0])
        meaning: Meaning | None
        if top and top.field in ("resources", "units") and lowest != parts[0] and not joint:
            title, meaning = lowest, Meaning("demand", 0)
        elif own and own.field in ESTIMATES:
            meaning = own if not top or top.field in ("duration", *ESTIMATES) else None
        else:
            meaning = joint or own or meaning_of(lines[0][column])
        titles.append(" ".join(title.split()))
        meanings.append(meaning)
    return titles, meanings
