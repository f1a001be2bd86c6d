"""A key to the lines and hatchings."""

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from steadyplan.gui.charts.arrows import hand_off_pen
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import theme

_MEANINGS = (
    "Link: the work itself requires this order.",
    "Hand-off: one activity passes its crew or equipment to the other, so a delay passes too.",
    "Unavoidable: with these starts, every allocation has this hand-off.",
    "Buffer: waiting time put in to absorb delay.",
    "Reserve: units left free to stand in after a breakdown.",
)


class Legend(QWidget):
    """Right-aligned; entries that do not fit are left out."""

    def __init__(self, *entries: str) -> None:
        super().__init__()
        self.entries = entries
        self.setToolTip(tooltip("", *_MEANINGS))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def list(self, *entries: str) -> None:
        if entries != self.entries:
            self.entries = entries
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, middle, hatch = theme(), self.height() // 2, Qt.BrushStyle.BDiagPattern
        marks: dict[str, QPen | QBrush] = {
            "Link": pen(colours.text),
            "Hand-off": hand_off_pen(colours.hand_off),
            "Unavoidable": hand_off_pen(colours.hand_off, True),
            "Buffer": QBrush(QColor(colours.muted), hatch),
            "Reserve": QBrush(QColor(colours.warning), hatch),
        }
        widths = [self.fontMetrics().horizontalAdvance(entry) + 46 for entry in self.entries]
        while sum(widths) > self.width():
            widths.pop()
        x = self.width() - sum(widths)
        with QPainter(self) as painter:
            for entry, width in zip(self.entries, widths, strict=False):
                mark = marks[entry]
                if isinstance(mark, QPen):
                    painter.setPen(mark)
                    painter.drawLine(QLineF(x, middle, x + 26, middle))
                else:
                    painter.setPen(pen(colours.border))
                    painter.setBrush(mark)
                    painter.drawRect(x, middle - 5, 26, 10)
                painter.setPen(pen(colours.muted))
                painter.drawText(QRectF(x + 32, 0, width, self.height()), LEFT, entry)
                x += width
