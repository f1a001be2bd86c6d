"""A run as it unfolds, painted over the plan's outline."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath

from robust_core import Plan
from steadyplan.gui.charts.arrows import Arrows, hand_off_pen
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.time_chart import CENTRE, TimeChart, pen
from steadyplan.gui.document import Document
from steadyplan.gui.pages.parts.overview import Overview
from steadyplan.gui.pages.playback.story import outcome_of
from steadyplan.gui.theme import faded, theme
from steadyplan.gui.widgets import tooltip

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun

_JOURNEY = 0.022
"""The share of a run's length for which passing units are shown. They really take no time."""
_MOST_JOURNEYS = 80


def paint_clock(chart: TimeChart, painter: QPainter, now: float) -> None:
    x = chart.x_of(now)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme().accent, 1.5))
    painter.drawLine(QLineF(x, chart.header, x, chart.height()))
    if chart.header:
        painter.setBrush(QColor(theme().accent))
        corners = ((-4, -6), (4, -6), (0, 0))
        painter.drawConvexPolygon([QPointF(x + dx, chart.header + dy) for dx, dy in corners])


def paint_overrun(painter: QPainter, bar: QRectF) -> None:
    painter.fillRect(bar, QColor(theme().bad))


def paint_interruption(painter: QPainter, bar: QRectF) -> None:
    painter.fillRect(bar, QColor(theme().surface))
    painter.fillRect(bar, faded(theme().warning, 0.25))
    painter.fillRect(bar, QBrush(QColor(theme().warning), Qt.BrushStyle.DiagCrossPattern))


def paint_wait(painter: QPainter, bar: QRectF) -> None:
    painter.setPen(pen(theme().bad, min(2, max(1, bar.height() / 3)), Qt.PenStyle.DotLine))
    painter.drawLine(QLineF(bar.left(), bar.center().y(), bar.right(), bar.center().y()))


def paint_units(painter: QPainter, at: QPointF) -> None:
    painter.setPen(pen(theme().surface))
    painter.setBrush(QColor(theme().hand_off))
    painter.drawEllipse(at, 3.5, 3.5)


class Stage(Overview):
    def __init__(self, document: Document, axis: TimeAxis) -> None:
        super().__init__(document, axis)
        self.setAccessibleName("The run over the plan's outline")
        self.outline = True
        self.run: PlayedRun | None = None
        self.now, self.title = 0.0, ""
        self.chain: list[int] = []
        """The rows to bring out, each held up by the next."""

    def set_run(self, plan: Plan, run: "PlayedRun") -> None:
        self.run, self.chain = run, []
        self.set_plan(plan, hold_axis=True)

    def set_now(self, now: float, follow: bool) -> None:
        """With `follow`, scroll along with the work."""
        self.now = now
        if follow and self.run is not None and self.scroll_bar.maximum():
            busy = self._busy(self.run)
            if len(busy):
                wanted = float(np.median(busy)) * self.row_height - self.plot.height() / 2
                bar = self.scroll_bar
                bar.setValue(bar.value() + int((wanted - bar.value()) / 8))
        self.update()

    def extent(self, row: int) -> tuple[float, float]:
        first, last = super().extent(row)
        if self.run is not None:
            last = max(last, min(self.now, float(self.run.finishes[row])))
        return first, last

    def tooltip_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        if row is None or self.run is None:
            return ""
        heading, planned, *_ = self.picture.describe(self.project.activities[row].id)
        return tooltip(heading, f"Planned: {planned}", outcome_of(self.run, row))

    def paint_plot(self, painter: QPainter) -> None:
        painter.setOpacity(0.7)
        super().paint_plot(painter)
        run = self.run
        if run is None:
            return
        chain = set(self.chain)
        is_focused = bool(self.selection) and bool(chain)
        for row in self.visible_rows():
            painter.setOpacity(0.3 if is_focused and row not in chain else 1)
            self._paint_work(painter, run, row)
        painter.setOpacity(1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_focused or self.now >= run.end:
            self._paint_chain(painter, run)
        else:
            chain = set(self._busy(run).tolist())
        if self.now < run.end:
            self._paint_journeys(painter, run)
        self.paint_names(painter, {self.project.activities[row].id for row in chain})

    def paint_overlay(self, painter: QPainter) -> None:
        super().paint_overlay(painter)
        paint_clock(self, painter, self.now)

    def paint_gutter(self, painter: QPainter) -> None:
        room = self.plot.height()
        painter.translate(0, self.height())
        painter.rotate(-90)
        painter.setPen(pen(theme().text))
        title = self.fontMetrics().elidedText(self.title, Qt.TextElideMode.ElideRight, int(room))
        painter.drawText(QRectF(0, 0, room, self.gutter), CENTRE, title)

    def _busy(self, run: "PlayedRun") -> np.ndarray:
        return np.flatnonzero((run.starts <= self.now) & (self.now < run.finishes))

    def _paint_work(self, painter: QPainter, run: "PlayedRun", row: int) -> None:
        now, planned, start = self.now, float(self.picture.starts[row]), float(run.starts[row])
        if min(now, start) > planned + 1e-3:
            paint_wait(painter, self.bar_rect(row, planned, min(now, start)))
        if now < start:
            return
        colour, activity = QColor(self.bar_colour(row)), self.project.activities[row]
        if activity.is_milestone:
            place = self.bar_rect(row, start, start)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(place.center(), *[max(2, place.height() / 2.4)] * 2)
        left, stopped = float(activity.duration), start
        for begin, end in run.spells[row]:
            if stopped < min(begin, now):
                paint_interruption(painter, self.bar_rect(row, stopped, min(begin, now)))
            end = min(end, now)
            if end <= begin:
                continue
            if left > 0:
                painter.fillRect(self.bar_rect(row, begin, min(end, begin + left)), colour)
            if end > begin + left + 1e-3:
                # Thinner as well as red, for those who cannot tell the colours apart.
                bar = self.bar_rect(row, begin + max(left, 0), end)
                paint_overrun(painter, bar.adjusted(0, bar.height() / 6, 0, -bar.height() / 6))
            left, stopped = left - (end - begin), end

    def _paint_chain(self, painter: QPainter, run: "PlayedRun") -> None:
        arrows = Arrows(self.plot)
        for row, holder in zip(self.chain, self.chain[1:], strict=False):
            held = 2 * row + int(run.drivers[2 * row + 1] // 2 == holder)
            if run.times[held] <= self.now:
                tail = QPointF(self.x_of(run.times[run.drivers[held]]), self.y_of(holder))
                arrows.curve(tail, QPointF(self.x_of(run.times[held]), self.y_of(row)))
        arrows.draw(painter, pen(theme().text, 1.2))

    def _paint_journeys(self, painter: QPainter, run: "PlayedRun") -> None:
        suppliers, receivers = run.hand_offs.T
        length = _JOURNEY * run.end
        departures = np.maximum(run.finishes[suppliers], run.starts[receivers] - length)
        shares = (self.now - departures) / length
        for number in np.flatnonzero((shares > 0) & (shares < 1))[:_MOST_JOURNEYS].tolist():
            supplier, receiver = run.hand_offs[number]
            tail = QPointF(self.x_of(run.finishes[supplier]), self.y_of(supplier))
            head = QPointF(self.x_of(run.starts[receiver]), self.y_of(receiver))
            path, bend = QPainterPath(tail), QPointF(26, 0)
            path.cubicTo(tail + bend, head - bend, head)
            if self.plot.adjusted(-2000, -2000, 2000, 2000).contains(path.controlPointRect()):
                painter.strokePath(path, hand_off_pen(faded(theme().hand_off, 0.55)))
                paint_units(painter, path.pointAtPercent(float(shares[number])))
