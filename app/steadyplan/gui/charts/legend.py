"""A key to the lines and hatchings."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from steadyplan.gui.charts.arrows import hand_off_pen
from steadyplan.gui.charts.bars import done_colour, paint_deadline
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import faded, theme

_MEANINGS = {
    "Link": "the work itself requires this order",
    "Hand-off": "one activity passes its crew or equipment to the other, so a delay passes too",
    "Unavoidable": "with these starts, every allocation has this hand-off",
    "Buffer": "waiting time put in to absorb delay",
    "Reserve": "units left free to stand in after a breakdown",
    "Critical": "it has no float, or lies on the longest chain",
    "Done": "work up to the status date",
    "Promised": "where the activity was last promised",
    "Deadline": "when it should be finished; red if it is not",
    "Before": "where the activity was before it was moved",
}


class Legend(QWidget):
    """Right-aligned; entries that do not fit are left out."""

    def __init__(self, *entries: str) -> None:
        super().__init__()
        self.entries: tuple[str, ...] = ()
        self.list(*entries)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def list(self, *entries: str) -> None:
        if entries != self.entries:
            self.entries = entries
            self.setToolTip(tooltip("", *(f"{e}: {_MEANINGS[e]}." for e in entries)))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, middle, hatch = theme(), self.height() // 2, Qt.BrushStyle.BDiagPattern
        marks: dict[str, QPen | QBrush] = {
            "Link": pen(colours.text),
            "Hand-off": hand_off_pen(colours.hand_off),
            "Unavoidable": hand_off_pen(colours.hand_off, True),
            "Buffer": QBrush(QColor(colours.muted), hatch),
            "Reserve": QBrush(QColor(colours.warning), hatch),
            "Critical": QBrush(QColor(colours.bad)),
            "Done": QBrush(done_colour(colours.series[0])),
            "Promised": pen(faded(colours.muted, 0.75), 3),
        }
        widths = [self.fontMetrics().horizontalAdvance(entry) + 46 for entry in self.entries]
        while sum(widths) > self.width():
            widths.pop()
        x = self.width() - sum(widths)
        with QPainter(self) as painter:
            for entry, width in zip(self.entries, widths, strict=False):
                mark = marks.get(entry, QBrush())
                if entry == "Deadline":
                    paint_deadline(painter, QPointF(x + 20, middle + 4), 9, False)
                elif isinstance(mark, QPen):
                    painter.setPen(mark)
                    painter.drawLine(QLineF(x, middle, x + 26, middle))
                else:
                    dotted = pen(colours.muted, 1, Qt.PenStyle.DotLine)
                    painter.setPen(dotted if entry == "Before" else pen(colours.border))
                    painter.setBrush(mark)
                    painter.drawRect(x, middle - 5, 26, 10)
                painter.setPen(pen(colours.muted))
                painter.drawText(QRectF(x + 32, 0, width, self.height()), LEFT, entry)
                x += width
