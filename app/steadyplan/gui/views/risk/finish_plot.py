"""When the project ends: a histogram of the runs under their cumulative curve."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core import Schedule
from robust_core.wording.figures import chance_text
from steadyplan.gui.charts.axis import round_step
from steadyplan.gui.charts.value_chart import ValueChart, paint_dot
from steadyplan.gui.state.phrases import finish_text, moment_text
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.measures.risk import Risk

_BARS = 36
_TALLEST = 0.8
_SHOWN = np.linspace(0, 0.998, 250)
"""The quantiles that are drawn: a freak run must not squeeze all the others."""


class FinishChart(ValueChart):
    def __init__(self) -> None:
        super().__init__("{:.0%}".format)
        self.setAccessibleName("Chance of finishing by each date")
        self.headroom = self.fontMetrics().height() + 12
        self.risk: Risk | None = None
        self.due = 0
        self.edges = self.shares = self._curve = np.zeros(0)

    def set_risk(self, schedule: Schedule, risk: "Risk") -> None:
        self.project, self.risk, self.due = schedule.project, risk, schedule.due
        self._curve = np.quantile(risk.finishes, _SHOWN)
        first, last = min(self._curve[0], self.due), max(self._curve[-1], self.due)
        is_whole = np.allclose(risk.finishes, risk.finishes.round(), rtol=0, atol=1e-3)
        width = max(round_step(10 * (last - first) / _BARS) / 10, float(is_whole), 0.2)
        # The due date is an edge, so that each bar is wholly on time or wholly late.
        bins = np.ceil((self._curve[[0, -1]] - self.due - 1e-3) / width)
        self.edges = self.due + width * np.arange(bins[0] - 1, bins[1] + 1)
        self.shares = np.diff([risk.chance_by(edge) for edge in self.edges])
        self.frame(min(first, self.edges[0]), max(last, self.edges[-1]))

    def tooltip_at(self, point: QPointF) -> str:
        period = round(self.time_at(point.x()))
        if self.risk is None or period < 0:
            return ""
        by = moment_text(self.project, period, finish=True)
        return tooltip("", f"{chance_text(self.risk.chance_by(period))} of the runs end by {by}.")

    def paint_values(self, painter: QPainter) -> None:
        if self.risk is None:
            return
        colours = theme()
        heights = _TALLEST * self.shares / max(self.shares.max(), 1e-9)
        for left, right, height in zip(self.edges, self.edges[1:], heights, strict=False):
            bar = QRectF(*self.points((left, right), (height, 0))).adjusted(0.5, 0, -0.5, 0)
            if right <= self.due + 1e-6:
                painter.fillRect(bar, faded(colours.series[0], 0.6))
            else:
                painter.fillRect(bar, faded(colours.bad, 0.22))
                painter.fillRect(bar, QBrush(faded(colours.bad, 0.4), Qt.BrushStyle.BDiagPattern))
        painter.setPen(pen(colours.accent, 2))
        painter.drawPolyline(self.points(self._curve, _SHOWN))
        x, top = self.x_of(self.due), self.header + self.headroom / 2
        painter.setPen(pen(colours.text, 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(x, top, x, self.y_of(0)))
        on_time = f"Due: {chance_text(self.risk.chance_by(self.due))} on time"
        self.paint_flag(painter, on_time, QPointF(x, top), colours.text)
        for confidence in (0.5, 0.8):
            self._paint_quantile(painter, confidence, self.risk.finish_by(confidence))

    def _paint_quantile(self, painter: QPainter, confidence: float, time: float) -> None:
        at, colour = QPointF(self.x_of(time), self.y_of(confidence)), theme().accent
        painter.setPen(pen(QColor(colour), 1, Qt.PenStyle.DotLine))
        painter.drawLine(at, QPointF(at.x(), self.y_of(0)))
        paint_dot(painter, at, colour)
        project = self.project
        when = finish_text(project, time) if project.calendar else f"{time:,.1f}"
        text = f"P{100 * confidence:.0f}: {when}"
        reach = self.fontMetrics().horizontalAdvance(text) / 2 + 16
        side = 1 if at.x() + 2 * reach < self.plot.right() else -1
        self.paint_flag(painter, text, at + QPointF(side * reach, 4 * side), colour)
