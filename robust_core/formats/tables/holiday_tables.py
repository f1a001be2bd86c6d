"""A sheet, or a table below the tasks, that lists the days on which nobody works."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from robust_core.formats.delimited import Row
from robust_core.formats.drafts.clock import day_of
from robust_core.formats.drafts.import_report import Report
from robust_core.formats.tables.date_cells import date_range, is_date, parse_date
from robust_core.formats.tables.headers import holds_values, sure_meaning
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.vocabulary import words

_LONGEST = 366
_HOLIDAYS = re.compile(
    r"((public|bank|national|company|site|project|list of) )*(holidays?|non ?working (days?|time)"
    r"|days off|shutdowns?|closures?|feiertage?|betriebsferien|(dias )?(festivos?|feriados?)"
    r"|(jours? )?feries?|feestdag(en)?|festivita)( (list|names?|dates?|calendar|[0-9]+))*"
)
_PERSONAL = re.compile(r"employee|staff|\bwho\b|member|worker|mitarbeiter|empleado|salarie")


class Break(NamedTuple):
    place: str
    first: str
    last: str
    """Empty like `first` if the row has no date."""


def lists_holidays(title: str, rows: Sequence[Row]) -> bool:
    """By its title or its header. A list of tasks may have one called Shutdown."""
    header = [cell for row in rows[:1] if not holds_values(row) for cell in row.cells[:50]]
    fields = {meaning.field for cell in header if (meaning := sure_meaning(cell))}
    has_tasks = any(re.search("(?i)task|activit", cell) for cell in header)
    return not (has_tasks or fields & {"predecessors", "successors"}) and any(
        _HOLIDAYS.fullmatch(" ".join(words(text))) for text in (title, *header[:2])
    )


def holiday_table(title: str, rows: Sequence[Row], tasks: Layout) -> list[Break] | None:
    """None if these rows are something else, such as the leave of single people."""
    if not lists_holidays(title, rows):
        return None
    people = {tasks.titles[column] for column in tasks.columns("demand")}
    for column in tasks.columns("resources"):
        people |= {name.strip() for row in tasks.body for name in re.split(r"[;,\[]", row[column])}
    breaks: list[Break] = []
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        dates = [end for c in cells for end in date_range(c) or (c,) if is_date(end)]
        if not dates and not breaks:
            fields = {meaning.field for cell in cells if (meaning := sure_meaning(cell))}
            if "resources" in fields or _PERSONAL.search(" ".join(words(" ".join(cells)))):
                return None
        elif people.intersection(cells) or len(dates) > 2:
            return None
        else:
            breaks.append(Break(row.place, *(dates * 2 or ["", ""])[:2]))
    return breaks or None


def days_off(breaks: Sequence[Break], order: str, report: Report) -> Iterator[datetime.date]:
    for place, *ends in breaks:
        first, last = (parse_date(end, order) for end in ends)
        if first and last and 0 <= (length := (day_of(last) - day_of(first)).days) < _LONGEST:
            yield from (day_of(first) + datetime.timedelta(n) for n in range(length + 1))
        else:
            report.add("Holidays whose dates cannot be read are left out", place, serious=True)
