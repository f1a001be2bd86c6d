"""A widget with time along it and rows down it: zoom, pan, scroll, header, grid and tooltips."""

import functools
from typing import Any

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QScrollBar, QToolTip, QWidget

from robust_core import Project
from robust_core.wording.dates import time_unit
from steadyplan.gui.charts.axis import Tick, TimeAxis, ticks
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import theme

SCROLL_BAR = 12

_ticks = functools.lru_cache(8)(ticks)


class TimeChart(QWidget):
    """Subclasses paint in `paint_plot` and `paint_gutter`, in the widget's own coordinates."""

    clicked = Signal(str)
    """With the id of the activity under the pointer, or an empty text for none."""

    def __init__(self, axis: TimeAxis | None = None) -> None:
        super().__init__()
        self.axis = axis or TimeAxis(self)
        self.project = Project(())
        self.gutter = 0
        """Pixels for labels, left of the plot."""
        self.header = 2 * self.fontMetrics().height() + 4
        """Pixels for the axis, above the plot."""
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.setRange(0, 0)
        self.scroll_bar.setSingleStep(20)
        self._panned_from: QPointF | None = None
        self._pressed_at = QPointF()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(160, 60)
        self.axis.changed.connect(self.redraw)
        self.scroll_bar.valueChanged.connect(self.redraw)

    def content_height(self) -> float:
        return 0

    def paint_plot(self, painter: QPainter) -> None:
        """Clipped to `plot`, above the grid."""

    def paint_gutter(self, painter: QPainter) -> None:
        """Clipped to the gutter."""

    def paint_overlay(self, painter: QPainter) -> None:
        """Above everything, the header included."""

    def header_gaps(self) -> list[QRectF]:
        """Parts of the header that the overlay covers, so that no tick's text peeks out."""
        return []

    def activity_at(self, point: QPointF) -> str:
        return ""

    def tooltip_at(self, point: QPointF) -> str:
        return ""

    @property
    def plot(self) -> QRectF:
        width = max(1, self.width() - self.gutter - SCROLL_BAR)
        return QRectF(self.gutter, self.header, width, max(1, self.height() - self.header))

    @property
    def scale(self) -> float:
        """Pixels to a period."""
        return max(1, self.width() - self.gutter - SCROLL_BAR) / self.axis.span

    @property
    def top(self) -> int:
        """Where the content begins, which is above the plot once it is scrolled."""
        return self.header - self.scroll_bar.value()

    def x_of(self, time: Any) -> Any:
        """For a time or an array of them."""
        return self.gutter + (time - self.axis.start) * self.scale

    def time_at(self, x: float) -> float:
        return self.axis.start + (x - self.gutter) / self.scale

    def redraw(self) -> None:
        self.update()

    def relayout(self) -> None:
        """Call after the content's height, the header or the gutter has changed."""
        height = self.height() - self.header
        self.scroll_bar.setGeometry(self.width() - SCROLL_BAR, self.header, SCROLL_BAR, height)
        self.scroll_bar.setPageStep(height)
        self.scroll_bar.setMaximum(max(0, round(self.content_height()) - height))
        self.scroll_bar.setVisible(self.scroll_bar.maximum() > 0)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.relayout()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, plot = theme(), self.plot
        axis, calendar, per_day = self.axis, self.project.calendar, self.project.periods_per_day
        fine, coarse = _ticks(axis.start, axis.span, plot.width(), calendar, float(per_day))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            if self.header and event.rect().top() < self.header:
                self._paint_header(painter, fine, coarse)
            painter.setClipRect(plot.toRect())
            painter.setPen(pen(colours.grid))
            places = self._places(fine)
            painter.drawLines([QLineF(x, plot.top(), x, plot.bottom()) for x in places])
            for paint, area in (
                (self.paint_plot, plot),
                (self.paint_gutter, QRectF(0, plot.top(), self.gutter, plot.height())),
                (self.paint_overlay, QRectF(self.gutter, 0, plot.width(), self.height())),
            ):
                if area.intersects(event.rect()):
                    painter.save()
                    painter.setClipRect(area.toRect())
                    paint(painter)
                    painter.restore()

    def _places(self, marks: list[Tick]) -> list[int]:
        origin, scale = self.x_of(0), self.scale
        return [round(min(max(origin + tick.time * scale, -1e4), 1e5)) for tick in marks]

    def _paint_header(self, painter: QPainter, fine: list[Tick], coarse: list[Tick]) -> None:
        colours, half, right = theme(), self.header / 2, self.plot.right()
        painter.setPen(pen(colours.border))
        painter.drawLine(0, self.header - 1, self.width(), self.header - 1)
        unit, metrics, gaps = time_unit(self.project), self.fontMetrics(), self.header_gaps()
        coarse = coarse or [Tick(0, unit[:1].upper() + unit[1:])]
        for marks, y, colour in ((coarse, 0, colours.text), (fine, half, colours.muted)):
            places = self._places(marks)
            painter.setPen(pen(colours.border))
            if y or len(marks) > 1:
                visible = (x for x in places if x >= self.gutter)
                painter.drawLines([QLineF(x, y + 4, x, y + half - 1) for x in visible])
            painter.setPen(pen(colour))
            for tick, x, following in zip(marks, places, [*places[1:], right], strict=False):
                left = (x if y else max(x, self.gutter)) + 4
                box = QRectF(left, y, metrics.horizontalAdvance(tick.text) + 1, half)
                fits = self.gutter <= left <= following - box.width() + 1
                if fits and not any(map(box.intersects, gaps)):
                    painter.drawText(box, LEFT, tick.text)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self)
            return True
        if isinstance(event, QNativeGestureEvent) and (
            event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.axis.zoom(1 + event.value(), self.time_at(event.position().x()))
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, down = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        over_header = event.position().y() < self.header
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or over_header:
            self.axis.zoom(1.25**down, self.time_at(event.position().x()))
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(across) > abs(down):
            self.axis.pan(-(across or down) * self.axis.span / 10)
        else:
            self.scroll_bar.setValue(self.scroll_bar.value() - round(60 * down))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._panned_from = self._pressed_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            shift, self._panned_from = self._panned_from - event.position(), event.position()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.axis.pan(shift.x() / self.scale)
            self.scroll_bar.setValue(self.scroll_bar.value() + round(shift.y()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None:
            self._panned_from = None
            self.unsetCursor()
            if (event.position() - self._pressed_at).manhattanLength() < 4:
                self.clicked.emit(self.activity_at(event.position()))
