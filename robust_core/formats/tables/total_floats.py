"""Negative total float: a scheduler's export is late for a date that it may not list."""

import datetime
import math
import re
from collections.abc import Mapping
from fractions import Fraction

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Constraint, Progress, Task
from robust_core.formats.drafts.clock import day_of
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.value_cells import header_unit
from robust_core.formats.tables.vocabulary import squeeze
from robust_core.wording.dates import date_text
from robust_core.wording.figures import counted

_TOTAL_FLOAT = re.compile(
    "total(float|slack)|gesamt(er)?puffer|margetotale|(holgura|margendemora)total"
)
_MOST_DAYS = 1000


def float_column(layout: Layout) -> int | None:
    return next((c for c in layout.free() if _TOTAL_FLOAT.match(squeeze(layout.titles[c]))), None)


def read_floats(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """Where nothing follows a task, its float shows the date that it is late for."""
    draft, column = cells.draft, float_column(cells.layout)
    if column is None:
        return
    unit = header_unit(cells.layout.titles[column]) or cells.unit
    late: dict[Task, Fraction] = {}
    for task in draft.tasks:
        cell = rows[task][column]
        if re.fullmatch(r"-[0-9]{1,5}([.,][0-9]{1,2})?\D*", cell) and cells.values.is_span(cell):
            days = -cells.values.span(cell, unit).days
            if 0 < days < _MOST_DAYS and task.progress is not Progress.FINISHED:
                late[task] = days
    if not late:
        return
    worst = f"{float(max(late.values())):.4g}"
    draft.report.say(
        f"The file has negative total float on {counted(len(late), 'task')}, down to -{worst} "
        "working days: its own dates miss a deadline.",
        serious=True,
    )
    followed = {relation.predecessor for relation in draft.relations}
    followed |= {task.parent for task in draft.tasks if task.parent}
    finishes = {t: day_of(t.finish) for t in draft.tasks if isinstance(t.finish, datetime.date)}
    ends = {task: day for task, day in finishes.items() if task not in followed}
    needed = {
        task: draft.clock.calendar(day).date_of(-math.ceil(late[task]))
        for task, day in ends.items()
        if task in late
    }
    for task, day in needed.items():
        if (Constraint.LATEST, None) in task.constraints:
            task.constraints[task.constraints.index((Constraint.LATEST, None))] = (
                Constraint.LATEST,
                day,
            )
            heading = "Deadlines without a date are worked out from the negative float"
            draft.report.add(heading, f"{task} by {date_text(day)}", serious=True)
    # A date for the whole project makes all that ends last equally late, with no limit of its own.
    end = max(finishes.values(), default=None)
    last = [task for task, day in ends.items() if day == end]
    dues = {needed.get(task) for task in last}
    is_shared = len(dues) == 1 and not any(task.constraints or task.deadline for task in last)
    if is_shared and (due := dues.pop()):
        draft.due = due
        sentence = f"The due date is worked out from the negative float: {date_text(due)}."
        draft.report.say(sentence, serious=True)
