"""How a Gantt draws one row: the bar, the work done, the promise, the deadline and the name."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core import Activity
from robust_core.model.outline import Summary
from steadyplan.gui.charts.row_chart import RowChart
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import faded, icon, theme

_NEAR = 120
"""Pixels within which a name goes round a deadline rather than through it."""


def done_colour(fill: str) -> QColor:
    return QColor(fill).darker(190)


def paint_diamond(painter: QPainter, middle: QPointF, reach: float) -> None:
    corners = ((-reach, 0), (0, -reach), (reach, 0), (0, reach))
    painter.drawConvexPolygon([middle + QPointF(*corner) for corner in corners])


def paint_deadline(painter: QPainter, tip: QPointF, size: float, missed: bool) -> None:
    painter.setPen(pen(theme().surface))
    painter.setBrush(QColor(theme().bad if missed else theme().good))
    painter.drawConvexPolygon([tip, *(tip + QPointF(x * size, -size) for x in (-0.6, 0.6))])


def paint_summary(painter: QPainter, chart: RowChart, row: int, summary: Summary) -> None:
    """A bracket over all that lies below."""
    bar, ink = chart.bar_rect(row), chart.bar_colour(row)
    top, hook = bar.top() + bar.height() * 0.15, min(5, bar.width() / 2)
    waist, foot = top + bar.height() * 0.36, bar.bottom() - bar.height() * 0.05
    left, right = bar.left(), bar.right()
    corners = (left, top), (right, top), (right, foot), (right - hook, waist), (left + hook, waist)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ink))
    painter.drawPolygon([QPointF(*corner) for corner in (*corners, (left, foot))])
    if chart.has_labels:
        _paint_name(painter, chart, summary.name, theme().text, bar, right + 12)


def paint_activity(
    painter: QPainter, chart: RowChart, row: int, place: int, selected: bool
) -> None:
    colours, picture = theme(), chart.picture
    activity, bar, fill = (
        chart.project.activities[place],
        chart.bar_rect(row),
        chart.bar_colour(row),
    )
    clear = QRectF(bar)  # What the name keeps clear of.
    if picture.plan.buffers is not None and picture.buffers[place]:
        start = int(picture.starts[place])
        hatch = chart.bar_rect(row, start - int(picture.buffers[place]), start)
        painter.setPen(pen(faded(colours.muted, 0.4)))
        painter.setBrush(QBrush(QColor(colours.muted), Qt.BrushStyle.BDiagPattern))
        painter.drawRect(hatch.adjusted(0, 1, 0, -1))
        clear |= hatch
    if activity.id in chart.ghosts:
        clear |= _paint_ghost(painter, chart, row, place, chart.ghosts[activity.id])
    if activity.promised_start is not None and not chart.outline:
        _paint_promise(painter, chart, row, activity, activity.promised_start)
    hollow, faulty = chart.outline or picture.plan.schedule is None, activity.id in picture.faulty
    painter.setBrush(faded(fill, 0.18) if hollow else QColor(fill))
    if faulty:
        painter.setPen(pen(colours.bad, 2))
    elif selected:
        painter.setPen(pen(colours.text, 1.5))
    else:
        painter.setPen(pen(fill) if hollow else Qt.PenStyle.NoPen)
    if activity.is_finished:
        painter.setBrush(done_colour(fill))
    if activity.is_milestone:
        paint_diamond(painter, bar.center(), bar.height() * 0.55)
    elif activity.is_started and not activity.is_finished:
        _paint_running(painter, chart, row, place, fill)
    else:
        painter.drawRoundedRect(bar, 3, 3)
    if chart.whiskers is not None and len(chart.whiskers) >= picture.size:
        clear |= _paint_whisker(painter, chart, place, bar)
    if activity.deadline is not None:
        tip = QPointF(chart.x_of(activity.deadline), bar.center().y() + 1)
        missed = bool(picture.finishes[place] > activity.deadline)
        paint_deadline(painter, tip, min(9, chart.row_height / 2), missed)
        if -_NEAR < tip.x() - bar.center().x() < _NEAR + bar.width() / 2:
            clear |= QRectF(tip.x(), bar.top(), 1, bar.height())
    if chart.has_labels:
        x = clear.right() + 12
        if activity.pinned_start is not None and not activity.is_started:
            icon("pin").paint(painter, round(x) - 4, round(bar.center().y()) - 7, 14, 14)
            x += 12
        text = f"! {activity.label}" if faulty else activity.label
        _paint_name(painter, chart, text, colours.bad if faulty else colours.muted, clear, x)


def _paint_running(painter: QPainter, chart: RowChart, row: int, place: int, fill: str) -> None:
    """With the pen and brush of the bar: what is left, what is done, and dots across a pause."""
    picture, now = chart.picture, chart.project.status_date or 0
    rest = chart.bar_rect(row, int(picture.starts[place]), int(picture.finishes[place]))
    done = chart.bar_rect(row, int(picture.begins[place]), now)
    is_paused = picture.starts[place] > now
    painter.drawRoundedRect(rest if is_paused else rest | done, 3, 3)
    painter.setBrush(done_colour(fill))
    painter.drawRoundedRect(done, 2, 2)
    if is_paused:
        painter.setPen(pen(fill, 2, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(done.right(), done.center().y(), rest.left(), done.center().y()))


def _paint_promise(
    painter: QPainter, chart: RowChart, row: int, activity: Activity, start: int
) -> None:
    bar, ink = chart.bar_rect(row, start, start + activity.duration), faded(theme().muted, 0.75)
    thickness = max(1, chart.row_height * 0.14)
    if activity.is_milestone:
        bar.adjust(-3, 0, 1.5, 0)
    painter.fillRect(QRectF(bar.left(), bar.bottom() + 0.5, bar.width(), thickness), ink)


def _paint_ghost(painter: QPainter, chart: RowChart, row: int, place: int, start: int) -> QRectF:
    length = int(chart.picture.finishes[place] - chart.picture.starts[place])
    ghost = chart.bar_rect(row, start, start + length)
    painter.setPen(pen(theme().muted, 1, Qt.PenStyle.DotLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if length:
        painter.drawRoundedRect(ghost, 3, 3)
    else:
        paint_diamond(painter, ghost.center(), ghost.height() * 0.55)
    return ghost


def _paint_whisker(painter: QPainter, chart: RowChart, place: int, bar: QRectF) -> QRectF:
    assert chart.whiskers is not None
    low, high = (chart.x_of(float(time)) for time in chart.whiskers[place])
    y, cap = bar.center().y(), bar.height() / 3
    if high - low < 1:
        return bar
    painter.setPen(pen(theme().text, 1.2))
    caps = [QLineF(x, y - cap, x, y + cap) for x in (low, high)]
    painter.drawLines([QLineF(low, y, high, y), *caps])
    return QRectF(low, bar.top(), high - low, bar.height())


def _paint_name(
    painter: QPainter, chart: RowChart, text: str, ink: str, clear: QRectF, x: float
) -> None:
    """From `x` on, or in front of the bar if there is more room there."""
    plot = chart.plot
    if clear.right() < plot.left() or clear.left() > plot.right():
        return
    metrics, after, before = chart.fontMetrics(), plot.right() - x, clear.left() - plot.left() - 16
    width = metrics.horizontalAdvance(text) + 2
    if width > after:
        if max(after, before) < 40:
            return
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(max(after, before)))
        width = metrics.horizontalAdvance(text) + 2
        x = clear.left() - width - 14 if before > after else x
    painter.setPen(pen(ink))
    painter.drawText(QRectF(x, clear.center().y() - 10, width, 20), LEFT, text)
