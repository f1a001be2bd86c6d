"""Find a table's header, which may lie under a title and have several rows."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from robust_core.formats.delimited import Row
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.header_meanings import Meaning, meaning_of
from robust_core.formats.tables.header_words import CAPACITIES, QUALIFIERS
from robust_core.formats.tables.value_cells import Values, header_unit
from robust_core.formats.tables.vocabulary import ESTIMATES, squeeze, words

_SEARCHED = 40
_VALUES = Values()


class Header(NamedTuple):
    first: int
    end: int
    """The rows from `first` up to `end` are the header; none if they are equal."""
    titles: list[str]
    meanings: list[Meaning | None]


def sure_meaning(title: str) -> Meaning | None:
    """For cells that may not be headers at all: a task may be called `Start digging`."""
    meaning = meaning_of(title) if title else None
    return None if meaning is None or meaning.unknown else meaning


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
        fields = {meaning.field for cell in row.cells[:200] if (meaning := sure_meaning(cell))}
        has_candidate = any(m.field not in fields for m in map(meaning_of, row.cells[:200]) if m)
        score = len(fields) + (has_candidate and bool(fields) and not holds_values(row))
        score += 2 * sum(squeeze(cell) in wanted for cell in row.cells if cell)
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
    return all(re.fullmatch(r"[(\[].*[)\]]|[-–%]", c) or _is_unit(c) for c in row.cells if c)


def _is_unit(cell: str) -> bool:
    return header_unit(cell) is not None and not any(map(str.isdigit, cell))


def _qualifies(cell: str) -> bool:
    """Whether it is a word such as `Actual`, which spans the columns below it."""
    return len(spelled := words(cell)) < 3 and any(
        q.intersection(spelled) for q in QUALIFIERS.values()
    )


def _continues(upper: Row, lower: Row, below: bool = False) -> bool:
    """Whether the two are lines of one header. Unless `below`, the upper one is in doubt."""
    doubtful, sure = (lower, upper) if below else (upper, lower)
    if holds_values(doubtful) or squeeze(doubtful[0]) in CAPACITIES:
        return False
    if below and _holds_units(lower):
        return True
    known = [c for c, cell in enumerate(doubtful.cells) if sure_meaning(cell) or _is_unit(cell)]
    if not below:
        if any(_qualifies(cell) for cell in upper.cells) and upper.filled < lower.filled:
            return True
        return any(
            not sure[c] or (not sure_meaning(sure[c]) and doubtful.filled > 2) for c in known
        )
    labels = {lower[column] for column in known}  # A first task may well be called Start.
    return 2 * len(labels) >= max(3, lower.filled) or any(
        column and (_is_unit(lower[column]) or not upper[column]) for column in known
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
        elif (
            _qualifies(parts[0])
            and lowest != parts[0]
            and own
            and own.field in ("start", "finish", "duration")
        ):
            meaning = joint
        else:
            meaning = sure_meaning(title) or own or joint or meaning_of(lines[0][column])
        titles.append(" ".join(title.split()))
        meanings.append(meaning)
    return titles, meanings
