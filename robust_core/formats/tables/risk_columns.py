"""Find a risk register's header, even beside other tables, and what each of its columns holds."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from robust_core.formats.delimited import Grid, Row
from robust_core.formats.tables.vocabulary import words
from robust_core.wording.figures import counted

OFFER = "--risks with this file's name reads them."
"""How the note of `risk_offer` ends."""

_SEARCHED = 40
_WIDEST = 200
_RESPONSE = r"\b(response|mitigat\w+|residual|treatment|post|after)\b"
_UNTREATED = r"\b(pre|before|inherent) (mitigat\w+|response|treatment)\b"
_NOT_TIME = r"\b(costs?|euros?|eur|usd|gbp|score|rating|rank|owner|category|type)\b"
_PATTERNS = {
    "probability": r"\b(probabilit\w+|prob|likelihood|chance)\b",
    "optimistic": r"\b(optimistic|min|minimum|low|best)\b",
    "likely": r"\b(likely|mode|ml|mostlikely)\b",
    "pessimistic": r"\b(pessimistic|max|maximum|high|worst)\b",
    "adopted": r"\b(adopted|applied|responded)\b",
    "closed": r"\b(closed|status|state)\b",
    "groups": r"\b(groups?|wbs)\b",
    "resources": r"\b(resources?|crews?)\b",
    "activities": r"\b(activit(y|ies)|tasks?|affect(s|ed)|hits|applies)\b",
    "from": r"^(risk |window )?(from|start|opens)( date)?$",
    "until": r"^(risk |window )?(until|to|end|finish|closes)( date)?$",
    "impact": r"\b(impact|delay|duration)\b",
    "id": r"\b(id|ref|code|no|number)\b|#",
    "name": r"\b(name|title)\b|^risk( event)?$",
    "description": r"\b(description|event)\b",
}
"""The first that a title matches decides."""
_IMPACTS = {"optimistic", "likely", "pessimistic", "impact"}


class RiskLayout(NamedTuple):
    grid: Grid
    end: int
    """The first row below the header."""
    titles: Sequence[str]
    """Empty for the columns of other tables on the same sheet."""
    fields: Mapping[int, str]
    """By column, the keys that `risk_from_cells` takes."""

    @property
    def body(self) -> Sequence[Row]:
        return self.grid.rows[self.end :]


def find_risk_layout(grid: Grid) -> RiskLayout | None:
    rows = grid.rows
    for first, row in enumerate(rows[:_SEARCHED]):
        if not any(_field(cell) == "probability" for cell in row.cells[:_WIDEST]):
            continue
        lines, end = [row], first + 1
        if end < len(rows) and _names_points(rows[end]):
            lines, end = [row, rows[end]], end + 1
        elif first and _names_points(row) and rows[first - 1].filled > 1:
            lines = [rows[first - 1], row]
        titles = _own_titles(_titles(lines))
        fields = _fields(titles)
        if "probability" in fields.values() and _IMPACTS & set(fields.values()):
            return RiskLayout(grid, end, titles, fields)
    return None


def risk_offer(grids: Sequence[Grid]) -> str | None:
    """A note for a project whose own file holds a register too."""
    for layout in filter(None, map(find_risk_layout, grids)):
        column = {field: column for column, field in layout.fields.items()}
        count = sum(bool(row[column["probability"]]) for row in layout.body)
        if count and column.keys() & {"activities", "groups", "resources"}:
            where = f"The sheet {layout.grid.title}" if layout.grid.title else "The file"
            return f"{where} lists {counted(count, 'risk')}; {OFFER}"
    return None


def _names_points(row: Row) -> bool:
    named = {_field(cell) for cell in row.cells[:_WIDEST] if len(cell) < 40}
    return {"optimistic", "pessimistic"} <= named and not any(c[:1].isdigit() for c in row.cells)


def _titles(lines: Sequence[Row]) -> list[str]:
    """A merged cell has its text in its first column only."""
    titles, spanning = [], ""
    for column in range(max(len(line.cells) for line in lines)):
        top, below = lines[0][column], lines[1][column] if len(lines) > 1 else ""
        is_point = _field(below) in _IMPACTS or re.search(_RESPONSE, _plain(spanning))
        spanning = top or (spanning if below and is_point else "")
        titles.append(" ".join(f"{spanning} {below}".split()))
    return titles


def _own_titles(titles: list[str]) -> list[str]:
    """Beside a table of tasks, the register spans the columns that speak of risks."""
    plain = [_plain(title) for title in titles]
    if not any(re.search(r"\b(predecessor|successor)", title) for title in plain):
        return titles
    own = [column for column, title in enumerate(plain) if re.search(r"\brisks?\b", title)]
    if not own:
        return []
    last = own[-1]
    while last + 1 < len(titles) and _field(titles[last + 1]) in ("probability", "activities"):
        last += 1
    return [title if own[0] <= column <= last else "" for column, title in enumerate(titles)]


def _fields(titles: Sequence[str]) -> dict[int, str]:
    """Of two columns for one field, the first counts."""
    columns: dict[str, int] = {}
    for column, title in enumerate(titles[:_WIDEST]):
        if field := _field(title):
            columns.setdefault(field, column)
    if (description := columns.pop("description", None)) is not None:
        columns.setdefault("name", description)
    # Beside three points, a column called impact is a rating.
    for prefix in ("", "response_"):
        if f"{prefix}likely" in columns:
            columns.pop(f"{prefix}impact", None)
    return {column: field for field, column in columns.items()}


def _field(title: str) -> str | None:
    plain = re.sub(_UNTREATED, "", _plain(title)).strip()
    if re.search(_NOT_TIME, plain) or re.search("[$€£]", title):
        return None
    field = next((key for key, pattern in _PATTERNS.items() if re.search(pattern, plain)), None)
    if field == "adopted" or not re.search(_RESPONSE, plain):
        return field
    if field in ("probability", *_IMPACTS):
        return f"response_{field}"
    return "response" if field in (None, "name", "description") else None


def _plain(title: str) -> str:
    return " ".join(words(title))
