"""The cost falling while the search runs."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robust_core.wording.figures import cost_text
from steadyplan.gui.widgets.painting import CENTRE, LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import faded, theme


class Descent(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Best stability cost so far")
        self.setFixedHeight(7 * self.fontMetrics().height())
        self.costs: list[tuple[float, float]] = []
        """The share of the time that was spent, and the best cost by then."""
        self._is_starting = False

    def clear(self, is_starting: bool = False) -> None:
        self.costs, self._is_starting = [], is_starting
        self.update()

    def add(self, share: float, cost: float) -> None:
        if len(self.costs) > 1 and self.costs[-2][1] == self.costs[-1][1] == cost:
            self.costs.pop()
        self.costs.append((share, cost))
        self.setAccessibleDescription(cost_text(cost))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme(), self.fontMetrics().height()
        frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(colours.grid))
            painter.setBrush(QColor(colours.stripe))
            painter.drawRoundedRect(frame, 5, 5)
            painter.setPen(pen(colours.muted))
            if not self.costs:
                idle = "Watch the cost fall here"
                painter.drawText(frame, CENTRE, "Getting ready…" if self._is_starting else idle)
                return
            caption = QRectF(8, 4, self.width() - 16, line)
            painter.drawText(caption, LEFT, "Best so far, on its own runs")
            painter.setPen(pen(colours.text))
            painter.drawText(caption, RIGHT, cost_text(self.costs[-1][1]))
            self._paint_curve(painter, frame.adjusted(8, line + 12, -8, -8))

    def _paint_curve(self, painter: QPainter, plot: QRectF) -> None:
        costs = [cost for _, cost in self.costs]
        low, later = min(costs), [cost for cost in costs if cost < costs[0]]
        # The first step, which puts the buffers in, would flatten the rest: let it leave the chart.
        drop = min(max(costs) - low, 2 * (max(later, default=low) - low) or math.inf)
        drop = max(drop, 0.01 * low, 1e-9)
        painter.setClipRect(plot.adjusted(-4, -2, 4, 4))
        steps: list[QPointF] = []
        for share, cost in self.costs:
            x = plot.left() + share * plot.width()
            y = plot.top() + 0.85 * plot.height() * max(-1, 1 - (cost - low) / drop)
            steps += [QPointF(x, steps[-1].y() if steps else y), QPointF(x, y)]
        floor = [QPointF(step.x(), plot.bottom()) for step in (steps[-1], steps[0])]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(theme().accent, 0.14))
        painter.drawPolygon(steps + floor)
        painter.setPen(pen(theme().accent, 1.6))
        painter.drawPolyline(steps)
        painter.setBrush(QColor(theme().accent))
        painter.drawEllipse(steps[-1], 2.5, 2.5)
