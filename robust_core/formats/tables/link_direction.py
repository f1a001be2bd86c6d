"""Whether a column of links lists what comes before a task, or what comes after it."""

import re
from collections import Counter
from collections.abc import Mapping

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.questions import Question
from robust_core.formats.tables.header_meanings import LINKS, either_way
from robust_core.formats.tables.link_lists import references
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_labels import Labels
from robust_core.formats.tables.vocabulary import squeeze

_READINGS = {
    "predecessors": "tasks that come before",
    "successors": "tasks that come after",
    "ignore": "no links",
}
_FIRM = re.compile(
    "predec|succes+[oe]|suces|vorga|nachfolg|voorg|opvolg|block|preceded|followed|dependson"
    "|dependenton|prereq|^pred|^succ"
)
"""With these, a table that merely lists its rows backwards is no cause for doubt."""
_ENOUGH = 500


def settle_directions(cells: Cells, rows: Mapping[Task, Row], labels: Labels) -> None:
    """Test each header against the dates and the order of the rows."""
    layout = cells.layout
    for column in [c for name in LINKS for c in layout.columns(name) if c not in layout.chosen]:
        said, title, doubt = layout.fields[column], layout.title(column), layout.doubts.get(column)
        by_dates, by_rows = _evidence(cells, rows, labels, column)
        found: str | None
        if doubt is None:
            is_firm = _FIRM.search(squeeze(title)) or not layout.titles[column]
            shown = _verdict(by_dates, 2) or (None if is_firm else _verdict(by_rows, 2))
            if shown in (None, said) or cells.strict or _verdict(by_dates, 1) == said:
                continue
            basis = "dates" if _verdict(by_dates, 2) else "order of the rows"
            found, cause = (
                None,
                f"{title!r} should list {said}, but by the {basis} they are {shown}",
            )
        elif not by_rows:
            del layout.fields[column]  # It names no row, so it holds something else.
            continue
        else:
            found = _verdict(by_dates, 1) or _verdict(by_rows, 1)
            may_turn = either_way(title) and (_verdict(by_dates, 1) or _verdict(by_rows, 2))
            if not doubt.field or (found != said and not may_turn):
                found = None
            cause = (
                f"the column {title!r} names other tasks, but not whether they come before or after"
            )
        question = Question("columns", column + 1, f"What does “{title}” list?", _READINGS, found)
        layout.fields[column] = cells.source.ask(question, layout.header_place, cause)
        basis = "dates bear" if _verdict(by_dates, 1) else "order of the rows bears"
        sentence = f"{title} is read as {layout.fields[column]}, which the {basis} out"
        cells.draft.report.say(f"{sentence}; --column changes that.", serious=True)


def _evidence(
    cells: Cells, rows: Mapping[Task, Row], labels: Labels, column: int
) -> tuple[Counter[str], Counter[str]]:
    """How many of its references lie on each side of their row: in time, and in the table."""
    by_dates, by_rows = Counter[str](), Counter[str]()
    for task, row in rows.items():
        for reference in references(row[column], labels.find) if row[column] else ():
            if not reference.target or (other := reference.target[0]) is task:
                continue
            by_rows[LINKS[labels.places[other] > labels.places[task]]] += 1
            is_plain = reference.type in (None, "FS", "SS") and "-" not in reference.lag
            if is_plain and task.start is not None and other.start is not None:
                gap = cells.position(other.start) - cells.position(task.start)
                by_dates[LINKS[gap > 0]] += gap != 0
        if by_rows.total() > _ENOUGH:
            break
    return by_dates, by_rows


def _verdict(counts: Counter[str], least: int) -> str | None:
    """The side that nearly all are on."""
    return next((s for s, n in counts.items() if n >= max(least, 0.85 * counts.total())), None)
