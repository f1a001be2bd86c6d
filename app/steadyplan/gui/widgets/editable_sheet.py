"""What a table is made of, apart from Qt: columns of text, and a way to write text back."""

import csv
import io
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from robust_core import InputError, Plan

Cells = Mapping[int, Mapping[str, str]]
"""Texts by row and column key. Rows past the end are new."""


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    width: float
    """In digits."""
    read: Callable[[int], str]
    tip: str = ""
    numeric: bool = False
    editable: bool = True
    is_date: bool = False
    is_live: bool = False
    """A drag may change it."""


class Sheet:
    """A plan as a table, with one more row in which to type a new entry."""

    invitation: str
    columns: Sequence[Column]
    all_columns: Sequence[Column] = ()
    """With those that are not shown, which a pasted header row may name."""
    size: int

    def __init__(self, plan: Plan) -> None:
        self.plan, self.project = plan, plan.project

    def write(self, cells: Cells) -> Plan:
        raise NotImplementedError

    def text(self, row: int, column: int) -> str:
        return self.columns[column].read(row) if row < self.size else ""

    def is_editable(self, row: int, column: int) -> bool:
        return self.columns[column].editable

    def is_alarming(self, row: int, column: int) -> bool:
        return False

    def is_heading(self, row: int) -> bool:
        """Whether the row sums up those below it."""
        return False

    def level(self, row: int) -> int:
        """How far its name is indented."""
        return 0

    def pasted(self, text: str, row: int, columns: Sequence[int]) -> Cells:
        """A spreadsheet's cells, from `row` on: into `columns`, or by their own header row.

        They go round the headings.
        """
        try:
            lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab"))
        except csv.Error as error:
            raise InputError("paste", f"the text is no table ({error})", "Copy it again") from None
        lines = [line for line in lines if "".join(line).strip()]
        named = {c.title.casefold(): c for c in reversed(self.all_columns or self.columns)}
        targets = [self.columns[column] for column in columns]
        titles = [cell.strip() for cell in lines[0]] if lines else []
        if len(lines) > 1 and sum(title.casefold() in named for title in titles) >= 2:
            for title in titles:
                if title.casefold() not in named:
                    remedy = "Rename it, leave it out, or add a resource of that name first"
                    raise InputError("paste", f"there is no column {title!r}", remedy)
            targets, lines = [named[title.casefold()] for title in titles], lines[1:]
        if any("".join(line[len(targets) :]).strip() for line in lines):
            remedy = "Paste further left, or copy the header row too"
            raise InputError("paste", "the cells run past the last column", remedy)
        rows = (number for number in itertools.count(row) if not self.is_heading(number))
        return {
            number: {
                column.key: cell.strip()
                for column, cell in zip(targets, line, strict=False)
                if column.editable
            }
            for line, number in zip(lines, rows, strict=False)
        }


def tabbed(rows: Iterable[Iterable[str]]) -> str:
    """For the clipboard."""
    output = io.StringIO()
    csv.writer(output, "excel-tab", lineterminator="\n").writerows(rows)
    return output.getvalue()
