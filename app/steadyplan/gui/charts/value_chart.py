"""A chart of some value over time, on the same axis as the Gantt, dates included."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from steadyplan.gui.charts.axis import TimeAxis, round_step
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.widgets.painting import CENTRE, RIGHT, pen
from steadyplan.gui.widgets.theme import theme

_MARGIN = 10


def short_text(value: float) -> str:
    """A round value in the width of a gutter: `2,500`, `300k`, `1.5M`."""
    for least, unit, suffix in ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e5, 1e3, "k")):
        if value >= least:
            return f"{value / unit:,g}{suffix}"
    return f"{value:,g}"


def paint_dot(painter: QPainter, at: QPointF, colour: str, radius: float = 4) -> None:
    painter.setPen(pen(theme().surface, 1.2))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(at, radius, radius)


class ValueChart(TimeChart):
    """Values run from 0 to `ceiling`. Subclasses paint them in `paint_values`."""

    def __init__(self, wording: Callable[[float], str], axis: TimeAxis | None = None) -> None:
        super().__init__(axis)
        self.ceiling = 1.0
        self.headroom = _MARGIN
        """Pixels above the ceiling, for flags."""
        self.gutter = self.fontMetrics().horizontalAdvance("00,000") + 12
        self._wording = wording

    def paint_values(self, painter: QPainter) -> None:
        raise NotImplementedError

    def frame(self, first: float, last: float) -> None:
        """Show just this stretch of time, with a margin."""
        margin = max(0.06 * (last - first), (4 - last + first) / 2)
        self.axis.first, self.axis.last = first - margin, last + margin
        self.axis.fit()

    def y_of(self, value: float) -> float:
        room = self.plot.height() - self.headroom - _MARGIN
        return self.height() - _MARGIN - room * value / self.ceiling

    def points(self, times: Iterable[float], values: Iterable[float]) -> list[QPointF]:
        return [QPointF(self.x_of(t), self.y_of(v)) for t, v in zip(times, values, strict=True)]

    def paint_plot(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().grid))
        heights = (round(self.y_of(level)) for level in self._levels())
        painter.drawLines([QLineF(self.gutter, y, self.width(), y) for y in heights])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint_values(painter)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().muted))
        for level in self._levels():
            place = QRectF(0, self.y_of(level) - 10, self.gutter - 6, 20)
            painter.drawText(place, RIGHT, self._wording(level))

    def paint_flag(self, painter: QPainter, text: str, at: QPointF, colour: str) -> QRectF:
        """A label centred on a point, moved as needed to stay in the plot."""
        metrics, plot = self.fontMetrics(), self.plot
        flag = QRectF(0, 0, metrics.horizontalAdvance(text) + 12, metrics.height() + 1)
        flag.moveCenter(at)
        flag.moveLeft(max(plot.left(), min(flag.left(), plot.right() - flag.width())))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(flag, 4, 4)
        painter.setPen(pen(theme().surface))
        painter.drawText(flag, CENTRE, text)
        return flag

    def _levels(self) -> list[float]:
        room = max(1.0, self.y_of(0) - self.y_of(self.ceiling))
        step = round_step(100 * self.ceiling * min(1, 20 / room)) / 100
        return [step * level for level in range(int(self.ceiling / step + 1e-9) + 1)]
