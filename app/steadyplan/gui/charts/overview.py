"""A Gantt for looking at a whole plan in little room, sharing the selection and the filter."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter

from robust_core import Plan
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import theme

_THINNEST_ROW = 0.9
_SMALLEST_TYPE = 8.5


class Overview(GanttChart):
    """With `fit_rows`, as at first, the rows share the height unless they would vanish."""

    def __init__(self, document: Document, axis: TimeAxis | None = None) -> None:
        super().__init__(axis)
        self.fit_rows = True
        self.named: set[str] = set()
        """Activities to name even in thin rows, beside those of the selection."""
        self._document = document
        self.selection = document.selection
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Gantt chart")
        self.clicked.connect(lambda id: document.select([id]))
        document.selection_changed.connect(self._show_selection)
        document.filter.changed.connect(self._follow_filter)

    def set_plan(
        self, plan: Plan, hold_axis: bool = False, rows: Sequence[Row] | None = None
    ) -> None:
        super().set_plan(plan, hold_axis, self._passing(plan) if rows is None else rows)

    def place_of(self, row: int) -> int:
        """An overview has no summaries, so each row is an activity."""
        return cast(int, self.rows[row])

    def reveal_activity(self, id: str) -> None:
        if (row := self._row_of(id)) is not None:
            self.reveal(row)

    @property
    def row_height(self) -> float:
        share = (self.plot.height() - 2) / max(1, len(self.rows))
        fits = self.fit_rows and share >= _THINNEST_ROW
        return min(share, 1.7 * self.full_row) if fits else self.full_row

    def paint_plot(self, painter: QPainter) -> None:
        super().paint_plot(painter)
        if self.row_height < self.fontMetrics().height() - 2:
            self.paint_names(painter, {*self.selection, *self.named})

    def extent(self, row: int) -> tuple[float, float]:
        """The stretch of time that a row's name must keep clear of."""
        place = self.place_of(row)
        start, finish = self.picture.extent(place)
        reach = finish if self.whiskers is None else max(finish, self.whiskers[place, 1])
        return float(start - self.picture.buffers[place]), reach

    def paint_names(self, painter: QPainter, important: set[str]) -> None:
        """In small type. In rows too thin even for that, only the `important` names that fit."""
        font, height = QFont(self.font()), self.row_height
        font.setPixelSize(
            round(min(self.fontInfo().pixelSize(), max(_SMALLEST_TYPE + 0.5, height - 1)))
        )
        metrics, placed = QFontMetrics(font), list[QRectF]()
        painter.setFont(font)
        selected = self._selected_row()
        for row in sorted(self.visible_rows(), key=lambda row: row != selected):
            activity = self.project.activities[self.place_of(row)]
            if height < _SMALLEST_TYPE and activity.id not in important:
                continue
            left, right = (self.x_of(time) for time in self.extent(row))
            width = metrics.horizontalAdvance(activity.label) + 2
            place = QRectF(right + 9, self.y_of(row) - 4, width, 8)
            if place.right() > self.plot.right() > left > width + 9:
                place.moveRight(left - 9)
            if not any(map(place.intersects, placed[:1] + placed[-1:])):
                placed.append(place)
                painter.setPen(pen(theme().text if activity.id in important else theme().muted))
                painter.drawText(place.adjusted(0, -6, 0, 6), LEFT, activity.label)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
        if event.key() not in steps or not self.rows:
            super().keyPressEvent(event)
            return
        row = self._selected_row()
        row = 0 if row is None else (row + steps[event.key()]) % len(self.rows)
        self.clicked.emit(self.project.activities[self.place_of(row)].id)

    def _paint_links(self, painter: QPainter, selected: np.ndarray) -> None:
        # Between thin rows, arrows would hide the bars.
        if self.selection or self.row_height >= self.fontMetrics().height():
            super()._paint_links(painter, selected)

    def _passing(self, plan: Plan) -> list[int]:
        """In the Plan tab's order. An earlier plan may have other activities than the document."""
        chosen, index = self._document.filter, plan.project.index
        if list(index) == list(self._document.plan.project.index):
            return list(chosen.places())
        return [place for id, place in index.items() if chosen.ids is None or id in chosen.ids]

    def _follow_filter(self) -> None:
        self.set_plan(self.picture.plan, hold_axis=True)

    def _row_of(self, id: str) -> int | None:
        place = self.project.index.get(id)
        return None if place is None or self.row_of[place] < 0 else int(self.row_of[place])

    def _selected_row(self) -> int | None:
        return self._row_of(next(reversed(self._document.selection), ""))

    def _show_selection(self) -> None:
        self.selection = self._document.selection
        if (row := self._selected_row()) is not None:
            self.reveal(row)
        self.update()
