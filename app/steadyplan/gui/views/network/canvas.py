"""A plane that can be zoomed and panned."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

_LARGEST = 1.35
"""A small drawing is not blown up further to fill the view."""


class Canvas(QWidget):
    clicked = Signal(QPointF, bool)
    """With the point on the plane, and whether Ctrl was held."""

    def __init__(self) -> None:
        super().__init__()
        self.extent = QRectF(0, 0, 1, 1)
        self.middle, self.scale = QPointF(), 1.0
        self._least: float | None = 0.0
        """The argument of the last fit, until the planner zooms or pans."""
        self._grabbed: QPointF | None = None
        self._pressed_at = QPointF()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def tooltip_at(self, point: QPointF) -> str:
        return ""

    @property
    def in_view(self) -> QRectF:
        return QRectF(self.to_plane(QPointF()), self.size().toSizeF() / self.scale)

    def to_plane(self, point: QPointF) -> QPointF:
        return self.middle + (point - QRectF(self.rect()).center()) / self.scale

    def to_widget(self, point: QPointF) -> QPointF:
        return QRectF(self.rect()).center() + (point - self.middle) * self.scale

    def fit(self, least: float = 0.0) -> None:
        """Show everything, or its left end if that needs a scale below `least`."""
        self.scale = max(least, min(self._whole_scale(), _LARGEST))
        self.look_at(QPointF(self.extent.left(), self.extent.center().y()))
        self._least = least

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = self.middle if about is None else about
        before, self.scale = self.scale, min(max(self.scale * factor, self._whole_scale() / 2), 4)
        self.look_at(about + (self.middle - about) * before / self.scale)

    def look_at(self, point: QPointF) -> None:
        """Centre on a point, as far as that keeps the drawing in view."""
        centre, spare = self.extent.center(), (self.extent.size() - self.in_view.size()) / 2
        across, down = max(spare.width(), 0), max(spare.height(), 0)
        self.middle = QPointF(
            min(max(point.x(), centre.x() - across), centre.x() + across),
            min(max(point.y(), centre.y() - down), centre.y() + down),
        )
        self._least = None
        self.update()

    def _whole_scale(self) -> float:
        extent = self.extent
        return max(1e-4, min(self.width() / extent.width(), self.height() / extent.height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._least is not None:
            self.fit(self._least)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.tooltip_at(self.to_plane(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = QPointF(event.angleDelta())
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.25 ** (turn.y() / 120), self.to_plane(event.position()))
            return
        is_flat = self.extent.height() <= self.in_view.height()
        if is_flat or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            turn = QPointF(turn.x() + turn.y(), 0)
        self.look_at(self.middle - turn / self.scale)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._grabbed, self._pressed_at = self.to_plane(event.position()), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.look_at(self.middle + self._grabbed - self.to_plane(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grabbed, self._grabbed = self._grabbed, None
        self.unsetCursor()
        if grabbed is not None and (event.position() - self._pressed_at).manhattanLength() < 4:
            self.clicked.emit(
                grabbed, bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            )
