"""The marks that a run is drawn with. Each kind is painted as one batch, for speed."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun


class Mark(IntEnum):
    """In the order of painting."""

    PLANNED = 0
    WAITED = 1
    WORKED = 2
    OVERRAN = 3
    INTERRUPTED = 4
    DONE = 5
    """Before the status date."""


def stretches(run: "PlayedRun") -> np.ndarray:
    """Rows of an activity's place, a mark, and the times from and to."""
    rows = range(len(run.schedule.project.activities))
    return np.array([(row, *each) for row in rows for each in _of(run, row)])


def _of(run: "PlayedRun", row: int) -> Iterator[tuple[Mark, float, float]]:
    project = run.schedule.project
    activity, planned = project.activities[row], int(run.schedule.start_array[row])
    if activity.actual_start is not None:
        until = activity.actual_finish if activity.is_finished else project.status_date
        yield Mark.DONE, activity.actual_start, until or 0
        if activity.is_finished:
            return
    stopped, left = float(run.starts[row]), float(project.nodes[row].duration)
    yield Mark.PLANNED, planned, planned + left
    if stopped > planned + 1e-3:
        yield Mark.WAITED, planned, stopped
    if not left:
        yield Mark.WORKED, stopped, stopped
    for begin, end in run.spells[row]:
        if begin > stopped:
            yield Mark.INTERRUPTED, stopped, begin
        if left > 0:
            yield Mark.WORKED, begin, min(end, begin + left)
        if end > begin + max(left, 0) + 1e-3:
            yield Mark.OVERRAN, begin + max(left, 0), end
        left, stopped = left - (end - begin), end


def paint_marks(painter: QPainter, mark: Mark, bars: Sequence[QRectF], colour: str) -> None:
    """The bars are equally high; `colour` is their activities' own."""
    colours, height = theme(), bars[0].height()
    painter.setPen(Qt.PenStyle.NoPen)
    match mark:
        case Mark.PLANNED:
            is_thin = height < 4
            painter.setPen(Qt.PenStyle.NoPen if is_thin else pen(faded(colour, 0.7)))
            painter.setBrush(faded(colour, 0.3 if is_thin else 0.12))
        case Mark.WAITED:
            painter.setPen(pen(colours.bad, 1 + (height > 5), Qt.PenStyle.DotLine))
            y = height // 2
            painter.drawLines([QLineF(b.left(), b.top() + y, b.right(), b.top() + y) for b in bars])
            return
        case Mark.DONE:
            painter.setBrush(faded(colours.muted, 0.55))
        case Mark.WORKED:
            painter.setBrush(QColor(colour))
        case Mark.OVERRAN:
            # Thinner as well as red, for those who cannot tell the colours apart.
            bars = [bar.adjusted(0, height // 5, 0, -(height // 5)) for bar in bars]
            painter.setBrush(QColor(colours.bad))
        case Mark.INTERRUPTED:
            painter.setBrush(faded(colours.warning, 0.3))
            painter.drawRects(bars)
            painter.setBrush(QBrush(QColor(colours.warning), Qt.BrushStyle.DiagCrossPattern))
    painter.drawRects(bars)


def paint_dot(painter: QPainter, at: QPointF, colour: str, radius: float = 4) -> None:
    painter.setPen(pen(theme().surface, 1.2))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(at, radius, radius)


def paint_clock(chart: TimeChart, painter: QPainter, now: float) -> None:
    x = chart.x_of(now)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme().accent, 1.5))
    painter.drawLine(QLineF(x, chart.header, x, chart.height()))
    if chart.header:
        painter.setBrush(QColor(theme().accent))
        corners = ((-4, -6), (4, -6), (0, 0))
        painter.drawConvexPolygon([QPointF(x + dx, chart.header + dy) for dx, dy in corners])
