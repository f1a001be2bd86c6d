"""A Gantt for looking at a whole plan in little room, sharing the window's selection."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter

from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.gantt import GanttChart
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

    @property
    def row_height(self) -> float:
        share = (self.plot.height() - 2) / max(1, len(self.picture.starts))
        fits = self.fit_rows and share >= _THINNEST_ROW
        return min(share, 1.7 * self.full_row) if fits else self.full_row

    def paint_plot(self, painter: QPainter) -> None:
        super().paint_plot(painter)
        if self.row_height < self.fontMetrics().height() - 2:
            self.paint_names(painter, {*self.selection, *self.named})

    def extent(self, row: int) -> tuple[float, float]:
        """The stretch of time that a row's name must keep clear of."""
        finish = float(self.picture.finishes[row])
        reach = finish if self.whiskers is None else max(finish, self.whiskers[row, 1])
        return float(self.picture.starts[row] - self.picture.buffers[row]), reach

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
            activity = self.project.activities[row]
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
        activities = self.project.activities
        if event.key() not in steps or not activities:
            super().keyPressEvent(event)
            return
        row = self._selected_row()
        row = 0 if row is None else (row + steps[event.key()]) % len(activities)
        self.clicked.emit(activities[row].id)

    def _paint_links(self, painter: QPainter, selected: np.ndarray) -> None:
        # Between thin rows, arrows would hide the bars.
        if self.selection or self.row_height >= self.fontMetrics().height():
            super()._paint_links(painter, selected)

    def _selected_row(self) -> int | None:
        return self.project.index.get(next(reversed(self._document.selection), ""))

    def _show_selection(self) -> None:
        self.selection = self._document.selection
        if (row := self._selected_row()) is not None:
            self.reveal(row)
        self.update()
