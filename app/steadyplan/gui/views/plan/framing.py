"""The zoom and the columns' widths that suit a project, or the part of it that is filtered."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.views.tables.activity_grid import ActivityGrid

_BARS_ACROSS = 160
"""Where more bars than this would fit end to end, they are too thin to grab."""
_FIRST_COLUMNS = ("id", "name", "duration", "start", "finish", "variance", "float")


def fit_columns(table: ActivityGrid, room: int, most: int) -> int:
    """Narrow the names until the first columns fit, and give the width of those that then do.

    Rather than lose a column, they take up to `most`.
    """
    keys = [column.key for column in table.sheet.columns]
    shown = list(takewhile(lambda number: keys[number] in _FIRST_COLUMNS, range(len(keys))))
    name, least = table.columnWidth(1), 24 * table.fontMetrics().horizontalAdvance("0")
    while len(shown) > 2:
        spare = room - sum(map(table.columnWidth, shown)) + name
        if spare + most - room >= min(name, least):
            table.setColumnWidth(1, min(name, max(least, spare)))
            break
        shown.pop()
    else:
        table.setColumnWidth(1, min(name, least))
    return sum(map(table.columnWidth, shown))


def frame_project(gantt: GanttChart) -> None:
    """All of it, unless its bars would be too thin; then from the status date or the first row."""
    axis, project = gantt.axis, gantt.project
    durations = np.array([activity.duration for activity in project.activities])
    axis.fit()
    usual = float(np.median(durations[durations > 0])) if durations.any() else axis.span
    span = _BARS_ACROSS * usual
    if axis.span <= span or gantt.fit_rows:
        return
    if project.status_date is None:
        axis.show(gantt.picture.extent(gantt.rows[0])[0] - span / 100, span / 2)
    else:
        ahead = min(span * 0.85, max(axis.last - project.status_date, span / 4))
        axis.show(project.status_date - ahead / 6, ahead * 7 / 6)


def frame_places(gantt: GanttChart, places: Sequence[int], window: tuple[int | None, ...]) -> None:
    """These activities, as far as they lie in the window, with room for their names."""
    first, last = gantt.picture.begins[places].min(), gantt.picture.finishes[places].max()
    first, last = max(first, window[0] or 0), min(last, window[1] or last)
    span = max(1.3 * (last - first), 15 * float(gantt.project.periods_per_day))
    if span >= gantt.axis.last - gantt.axis.first:
        gantt.axis.fit()
    else:
        gantt.axis.show(float(first - span / 25), float(span))
