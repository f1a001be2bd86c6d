"""Rows of cells, read from and written to delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from robust_core.errors import InputError
from robust_core.formats.size_limits import (
    MOST_ACTIVITIES,
    MOST_BYTES,
    MOST_CELLS,
    MOST_RESOURCES,
    check_limit,
)

_SEPARATORS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@]")
_SPARE = 5_000
"""Rows for titles and resources, and columns for all that is not a resource."""


@dataclass(frozen=True)
class Row:
    place: str
    cells: Sequence[str]
    """Trimmed."""
    indents: Sequence[int] = ()
    """How far each cell's text was indented."""
    number: int = 0
    """From 1, counting blank rows as a spreadsheet does."""

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Grid:
    """The rows of a file or sheet that hold anything."""

    rows: Sequence[Row]
    title: str = ""
    separator: str = ""
    ends_abruptly: bool = False
    """The text stops without a line end."""

    def check_whole(self, body: Sequence[Row], width: int) -> None:
        """Refuse a last row that stops short where all the others are complete."""
        if not self.ends_abruptly or not body or body[-1] is not self.rows[-1]:
            return
        *others, last = body
        if len(last.cells) < width and all(len(row.cells) >= width for row in others):
            cause = f"the file ends after {len(last.cells)} of {width} cells, so it is cut short"
            raise InputError(last.place, cause, "Complete the row, or get a whole copy")

    def check_width(self, row: Row, width: int) -> None:
        if any(row.cells[width:]):
            cause = f"it has {len(row.cells)} cells, but the header has {width}"
            quote = f"Quote any text that holds a {self.separator!r}"
            raise InputError(row.place, cause, quote if self.separator else "Name every column")


def gather(lines: Iterable[tuple[str, Sequence[str]]]) -> list[Row]:
    """Rows from places and raw cells, within the limits."""
    rows, count = [], 0
    for number, (place, raw) in enumerate(lines, 1):
        count += len(raw)
        check_limit(count, MOST_CELLS, "cells")
        cells = [cell.strip() for cell in raw]
        if any(cell.strip("-:=`") for cell in cells):  # Neither blank nor a ruled line.
            indents = () if cells == raw else [len(cell) - len(cell.lstrip()) for cell in raw]
            rows.append(Row(place, cells, indents if any(indents) else (), number))
            check_limit(len(rows) - _SPARE, MOST_ACTIVITIES, "activities")
            check_limit(len(cells) - _SPARE, MOST_RESOURCES, "resources", place)
    return rows


def parse_delimited(text: str) -> Grid:
    """Find the separator, and split. Text with none is split at its spaces."""
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() - 1 :]
    else:
        separator = _find_separator(text[:200_000])
    rows = gather(_split(text, separator, strict=True) if separator else _split_at_spaces(text))
    if not rows:
        raise InputError("content", "every cell is empty", "Choose a file that holds a project")
    return Grid(rows, separator=separator, ends_abruptly=not text.endswith("\n"))


def _find_separator(text: str) -> str:
    """The one that gives most rows the same width. Lists within cells vary in length."""

    def merit(separator: str) -> tuple[int, int]:
        rows = (cells for _, cells in _split(text, separator, strict=False) if "".join(cells))
        widths = [len(cells) for cells in islice(rows, 200)]
        split = Counter(width for width in widths if width > 1)
        width, alike = max(split.items(), key=lambda item: item[::-1], default=(0, 0))
        return split.total() + alike, width

    best = max(_SEPARATORS, key=merit)
    heading = text.lstrip().partition("\n")[0]
    if not any(mark in heading for mark in _SEPARATORS) and len(heading.split()) > 1:
        lines = [line for line in text.split("\n")[:200] if line.strip()]
        if merit(best)[0] < len(lines):
            return ""
    return best


def _split(text: str, separator: str, strict: bool) -> Iterator[tuple[str, list[str]]]:
    csv.field_size_limit(max(csv.field_size_limit(), MOST_BYTES))
    # Spaces at the head of a cell may be an outline, so they go only where they hide a quote.
    padded = f'{separator} "' in text
    if separator == '"':
        raise InputError("line 1", "a quote cannot separate cells", "Remove the line")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=padded)
    line = 1
    for cells in reader:
        yield f"line {line}", [_unguard(cell) for cell in cells]
        begun, line = line, reader.line_num + 1
    if strict and line > 1 and _is_open(text, begun, separator, padded):
        cause = "a quote is never closed, so the file is damaged or cut short"
        raise InputError(f"line {begun}", cause, "Close the quote, or get a whole copy")


def _is_open(text: str, line: int, separator: str, padded: bool) -> bool:
    """Whether the last row, from `line` on, would swallow a further line."""
    rest = text.split("\n", line - 1)[-1] + "\nx"
    return (
        len(list(csv.reader(io.StringIO(rest), delimiter=separator, skipinitialspace=padded))) < 2
    )


def _split_at_spaces(text: str) -> Iterator[tuple[str, list[str]]]:
    gap = r"\s{2,}" if "  " in text.lstrip().partition("\n")[0].strip() else r"\s+"
    for number, line in enumerate(text.split("\n"), 1):
        yield f"line {number}", re.split(gap, line.strip())


def write_delimited(rows: Iterable[Iterable[object]]) -> bytes:
    """CSV in which no text can be taken for a formula."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(_guard, row) for row in rows)
    text = output.getvalue()
    # Excel reads UTF-8 only behind a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
