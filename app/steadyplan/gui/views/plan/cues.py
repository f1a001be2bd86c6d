"""What the Gantt draws to guide a drag."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from robust_core import Schedule
from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme

HANDLE = 8
"""Pixels from a bar's end to the middle of its link handle."""


def handle_at(bar: QRectF, finish: bool) -> QPointF:
    return QPointF(bar.right() + HANDLE if finish else bar.left() - HANDLE, bar.center().y())


def paint_handles(painter: QPainter, bar: QRectF) -> None:
    painter.setPen(pen(theme().accent, 1.5))
    painter.setBrush(QColor(theme().surface))
    for finish in (False, True):
        painter.drawEllipse(handle_at(bar, finish), 3.5, 3.5)


def paint_ghosts(painter: QPainter, chart: GanttChart, before: Schedule) -> None:
    """Outlines where the bars that have moved used to be."""
    picture = chart.picture
    moved = (picture.starts != before.start_array) | (picture.finishes != before.finish_array)
    painter.setPen(pen(theme().muted, 1, Qt.PenStyle.DotLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for row in chart.visible_rows():
        if isinstance(place := chart.rows[row], int) and moved[place]:
            times = int(before.start_array[place]), int(before.finish_array[place])
            painter.drawRect(chart.bar_rect(row, *times))


def paint_signposts(painter: QPainter, chart: GanttChart) -> None:
    """In each row whose bar is out of view, an arrowhead that points to it."""
    picture, plot, axis = chart.picture, chart.plot, chart.axis
    painter.setPen(Qt.PenStyle.NoPen)
    for row in chart.visible_rows() if chart.row_height > 10 else ():
        start, finish = picture.extent(chart.rows[row])
        is_before = finish < axis.start
        if is_before or start > axis.start + axis.span:
            tip = QPointF(plot.left() + 3 if is_before else plot.right() - 3, chart.y_of(row))
            back = 7 if is_before else -7
            painter.setBrush(QColor(chart.bar_colour(row)))
            painter.drawConvexPolygon([tip, tip + QPointF(back, -4), tip + QPointF(back, 4)])


def paint_hint(painter: QPainter, text: str, near: QPointF, room: QRectF, bad: bool) -> None:
    wrap = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    limit = QRectF(0, 0, min(420, room.width() - 24), 200)
    box = painter.boundingRect(limit, wrap, text).adjusted(-8, -4, 8, 4)
    # Above and to the right, where it hides least of what is being pushed.
    box.moveBottomLeft(QPointF(near.x() + 40, min(near.y(), room.bottom()) - 16))
    if box.top() < room.top():
        box.moveTop(near.y() + 20)
    box.moveLeft(max(room.left() + 2, min(box.left(), room.right() - box.width() - 2)))
    box.moveTop(max(box.top(), room.top() + 2))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme().bad if bad else theme().text))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(pen(theme().surface))
    painter.drawText(box.adjusted(8, 4, -7, 0), wrap, text)
