"""One headline figure."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme

NONE = "–"


class Tile(QWidget):
    """A caption, a value with its change, and a remark. Painted, so a drag causes no layout."""

    def __init__(self, caption: str, tip: str = "", size: float = 1.75) -> None:
        super().__init__()
        self.caption, self.value, self.remark, self.change = caption, NONE, "", ""
        self.better: bool | None = None
        self.stale = False
        self.alarming = False
        """Whether the remark is bad news."""
        self._size = size
        self._clicked: Callable[[], object] | None = None
        self.setAccessibleName(caption)
        self.setToolTip(tooltip(caption, tip) if tip else "")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def sizeHint(self) -> QSize:
        return QSize(170, round(self.fontMetrics().height() * 3.4))

    def make_clickable(self, call: Callable[[], object]) -> None:
        self._clicked = call
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = event.button() == Qt.MouseButton.LeftButton
        if self._clicked and is_click and self.rect().contains(event.position().toPoint()):
            self._clicked()

    def display(self, value: str, remark: str = "", stale: bool = False) -> None:
        self.value, self.remark, self.stale, self.change = value, remark, stale, ""
        self.alarming = False
        self.setAccessibleDescription(f"{value} {remark}")
        self.update()

    def compare(self, rise: float, text: Callable[[float], str], more_is_better: bool) -> None:
        amount = text(abs(rise))
        if any(digit in amount for digit in "123456789"):
            self.change = f"{'▲' if rise > 0 else '▼'} {amount}"
            self.better = (rise > 0) == more_is_better

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, small = theme(), self.fontMetrics()
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * self._size)
        font.setWeight(QFont.Weight.DemiBold)
        large, room = QFontMetrics(font), self.width() - 20
        elide = Qt.TextElideMode.ElideRight
        value = large.elidedText(self.value, elide, room)
        upper, lower = small.ascent() + 6, self.height() - 10
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(colours.border))
            painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), QColor(colours.border))
            if self.x():
                painter.fillRect(QRectF(0, 9, 1, self.height() - 18), QColor(colours.grid))
            painter.setPen(pen(colours.muted))
            painter.drawText(14, upper, small.elidedText(self.caption, elide, room))
            x = 14 + large.horizontalAdvance(value) + 7
            painter.setPen(pen(colours.bad if self.alarming else colours.muted))
            painter.drawText(x, lower, small.elidedText(self.remark, elide, self.width() - x - 4))
            if self.change:
                painter.setPen(pen(colours.good if self.better else colours.bad))
                painter.drawText(22 + small.horizontalAdvance(self.caption), upper, self.change)
            painter.setFont(font)
            painter.setPen(pen(colours.muted if self.stale or value == NONE else colours.text))
            painter.drawText(14, lower, value)
