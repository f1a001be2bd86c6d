"""Whether a table's dates have the day or the month first."""

import re
from collections.abc import Sequence
from datetime import date

from robust_core.errors import InputError
from robust_core.formats.drafts.clock import day_of
from robust_core.formats.questions import Question
from robust_core.formats.tables.date_cells import parse_date
from robust_core.formats.tables.layouts import SAMPLE
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.vocabulary import WEEKDAYS, fold

_NAMES = {"dmy": "day first", "mdy": "month first"}


def settle_order(cells: Cells, others: Sequence[tuple[str, str]]) -> str:
    """The order that all dates allow. `others` are the places and texts of any outside the rows."""
    places: dict[str, str] = {}
    for place, cell in (*cells.dates(), *others) if cells.has_dates else ():
        places.setdefault(cell, place)
    readings = {cell: _readings(cell) for cell in places if not re.match("[0-9]{4}", cell)}
    open_ = [cell for cell, (first, second) in readings.items() if first != second]
    if (given := cells.source.choices.date_order) == "ymd" or not open_:
        return given or "dmy"
    proofs = [next((c for c in open_ if not readings[c][1 - k]), None) for k in (0, 1)]
    if proofs[0] and proofs[1] and not given:
        cause = f"{proofs[1]!r} has the month first, but {proofs[0]!r} the day"
        raise InputError(places[proofs[1]], cause, "Write all dates alike")
    if any(proofs):
        order = given or ("dmy" if proofs[0] else "mdy")
    else:
        is_dotted = all(re.search(r"[0-9]\.[0-9]+\.[0-9]", cell) for cell in open_)
        found = _from_header(cells) or ("dmy" if is_dotted else _from_durations(cells))
        shown = {o: f"{_NAMES[o]}: {_spelled(parse_date(open_[0], o))}" for o in _NAMES}
        question = Question("date_order", "", f"Which day is {open_[0]}?", shown, found)
        cause = f"the date {open_[0]!r} may have the day or the month first, and no other tells"
        order = cells.source.ask(question, places[open_[0]], cause)
    if not given:
        example = proofs[0] or proofs[1] or open_[0]
        sentence = f"Dates are read {_NAMES[order]}, as in {example}; --date-order changes that."
        cells.draft.report.say(sentence, routine=any(proofs))
    return order


def _spelled(day: date | None) -> str:
    return "" if day is None else f"{day.day} {day:%B %Y}"


def _readings(cell: str) -> list[date | None]:
    """Day first and month first, as far as each exists and falls on the weekday named."""
    readings = [parse_date(cell, order) for order in _NAMES]
    fitting = [d if d and re.match(WEEKDAYS[d.weekday()], fold(cell)) else None for d in readings]
    return fitting if any(fitting) and all(readings) else readings


def _from_header(cells: Cells) -> str | None:
    """As in `Start (dd/mm/yyyy)`."""
    titles = " ".join(cells.layout.titles).lower()
    patterns = {"dmy": r"(dd|jj|tt)\Wmm", "mdy": r"mm\Wdd\Wyy"}
    return next((order for order in patterns if re.search(patterns[order], titles)), None)


def _from_durations(cells: Cells) -> str | None:
    """Under the wrong order, a task of three days takes two months."""
    misfits = dict.fromkeys(_NAMES, 0)
    for row in cells.layout.body[:SAMPLE]:
        length = cells.text(row, "duration")
        if not cells.values.is_span(length):
            continue
        days = cells.values.span(length, cells.units["duration"] or "day").days
        for order in _NAMES:
            start, finish = (parse_date(cells.text(row, end), order) for end in ("start", "finish"))
            if start and finish:
                gap = (day_of(finish) - day_of(start)).days
                misfits[order] += not days - 1 <= gap <= 1.4 * days + 3
    fitting = [order for order in _NAMES if not misfits[order]]
    return fitting[0] if len(fitting) == 1 else None
