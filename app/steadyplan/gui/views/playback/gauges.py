"""What goes with the stage: the cost adding up, the units that are down, and the key."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robust_core.wording.figures import cost_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.charts.value_chart import ValueChart, paint_dot, short_text
from steadyplan.gui.views.playback.marks import Mark, paint_clock, paint_marks
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun

_MOST_LANES = 6
_MOST_OUTAGES = 3000


class CostChart(ValueChart):
    """The first run is solid and filled, the second dashed. Dragging in it moves the clock."""

    scrubbed = Signal(float)

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(short_text, axis)
        self.setAccessibleName("Cost so far")
        self.header = 0
        self.setFixedHeight(4 * self.fontMetrics().height() + 4)
        self.setCursor(Qt.CursorShape.SplitHCursor)
        self.runs: Sequence[PlayedRun] = ()
        self.now = 0.0

    def set_runs(self, runs: Sequence["PlayedRun"]) -> None:
        self.runs, self.project = runs, runs[0].schedule.project
        self.ceiling = max(1.0, *(run.cost for run in runs))

    def paint_values(self, painter: QPainter) -> None:
        colours = theme()
        title = "Cost so far" + " (dashed: the lower plan)" * (len(self.runs) > 1)
        painter.setPen(pen(colours.muted))
        painter.drawText(QRectF(self.gutter + 16, 2, 300, 20), LEFT, title)
        styles = (colours.accent, Qt.PenStyle.SolidLine), (colours.text, Qt.PenStyle.DashLine)
        for run, (colour, style) in zip(self.runs, styles, strict=False):
            times, costs = run.cost_curve
            past = times < self.now
            line = self.points([*times[past], self.now], [*costs[past], run.cost_at(self.now)])
            if run is self.runs[0]:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(faded(colour, 0.14))
                painter.drawPolygon([*line, QPointF(line[-1].x(), self.y_of(0))])
            painter.setPen(pen(colour, 1.6, style))
            painter.drawPolyline(line)
            paint_dot(painter, line[-1], colour)

    def paint_overlay(self, painter: QPainter) -> None:
        paint_clock(self, painter, self.now)

    def tooltip_at(self, point: QPointF) -> str:
        costs = (cost_text(run.cost_at(self.time_at(point.x()))) for run in self.runs)
        return tooltip("", f"Cost by then: {' against '.join(costs)}", "Drag to move the clock.")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.scrubbed.emit(self.time_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.scrubbed.emit(self.time_at(event.position().x()))


class OutageChart(TimeChart):
    """A lane for each resource that fails, the worst first: darker where more units are down."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.setAccessibleName("Units that are down")
        self.header, self.now = 0, 0.0
        self.lanes: dict[str, np.ndarray] = {}
        """Rows of start, finish and member, by resource."""
        self._lane = self.fontMetrics().height() - 2

    def set_run(self, run: "PlayedRun") -> None:
        self.project = run.schedule.project
        lanes: dict[str, list[tuple[float, float, int]]] = {}
        for outage in run.outages:
            lanes.setdefault(outage.resource, []).append(
                (outage.start, outage.finish, outage.member)
            )
        failing = (resource.id for resource in self.project.resources if resource.id in lanes)
        self.lanes = {id: np.array(lanes[id]) for id in failing}
        self.setFixedHeight(self._lane * min(_MOST_LANES, len(lanes)) + 2)
        self.setVisible(bool(lanes))
        self.relayout()

    def content_height(self) -> float:
        return self._lane * len(self.lanes)

    def paint_plot(self, painter: QPainter) -> None:
        colours = theme()
        for number, (resource, outages) in enumerate(self.lanes.items()):
            y = self.top + number * self._lane + 1
            seen = outages[(outages[:, 0] < self.now) & (outages[:, 1] > self.axis.start)]
            lefts, rights = self.x_of(np.minimum(seen[-_MOST_OUTAGES:, :2], self.now)).T.tolist()
            for left, right in zip(lefts, rights, strict=True):
                bar = QRectF(left, y + 3, max(1, right - left), self._lane - 6)
                painter.fillRect(bar, faded(colours.warning, 0.4))
            down = int((seen[:, 1] > self.now).sum())
            text = f"{resource}: {down} down" if down else resource
            place = QRectF(self.gutter + 14, y, self.fontMetrics().horizontalAdvance(text) + 6, 0)
            place.setHeight(self._lane)
            painter.fillRect(place, faded(colours.surface, 0.8))
            painter.setPen(pen(colours.warning if down else colours.muted))
            painter.drawText(place.adjusted(2, 0, 0, 0), LEFT, text)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().muted))
        painter.drawText(QRectF(0, 1, self.gutter - 6, self._lane), RIGHT, "Down")

    def paint_overlay(self, painter: QPainter) -> None:
        paint_clock(self, painter, self.now)

    def tooltip_at(self, point: QPointF) -> str:
        number, time = int((point.y() - self.top) // self._lane), self.time_at(point.x())
        if not 0 <= number < len(self.lanes):
            return ""
        id, outages = list(self.lanes.items())[number]
        resource = self.project.resources[self.project.resource_index[id]]
        down = outages[(outages[:, 0] <= time) & (time <= outages[:, 1])][:8]
        lines = [
            f"{resource.unit_name(int(member) * resource.scale)}: "
            f"down from {self.project.period} {start:,.1f} to {finish:,.1f}"
            for start, finish, member in down.tolist()
        ]
        return tooltip("", *lines) if lines else ""


class Key(QWidget):
    """What the marks on the stage mean."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(3 * self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme(), self.fontMetrics().height()
        with QPainter(self) as painter:
            for number, mark in enumerate((*Mark, None)):
                bar = QRectF(
                    number % 2 * (self.width() * 9 // 20), number // 2 * (line + 1), 18, 10
                )
                bar.translate(0, line // 2 - 4)
                if mark is None:
                    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                    paint_dot(painter, bar.center(), colours.hand_off)
                else:
                    paint_marks(painter, mark, [bar], colours.series[0])
                name = "Units passing" if mark is None else mark.name.capitalize()
                painter.setPen(pen(colours.muted))
                painter.drawText(bar.adjusted(24, -6, 120, 6), LEFT, name)
