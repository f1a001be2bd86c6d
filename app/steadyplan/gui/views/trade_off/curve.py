"""One figure against the due date: a point for each plan, which a click adopts."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from robust_core.wording.figures import chance_text, cost_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.value_chart import ValueChart, paint_dot
from steadyplan.gui.state.phrases import moment_text
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import theme

if TYPE_CHECKING:
    from robust_core import Measures

_REACH = 14
"""Pixels."""


class Curve(ValueChart):
    chosen = Signal(int)
    """With the point's due date."""

    def __init__(
        self, title: str, figure: str, wording: Callable[[float], str], axis: TimeAxis
    ) -> None:
        super().__init__(wording, axis)
        self.setAccessibleName(f"{title} against the due date")
        self.setMouseTracking(True)
        self.headroom = self.fontMetrics().height() + 14
        self._title, self._figure = title, figure
        self.measures: Sequence[Measures] = ()
        """By due date."""
        self.yours: Measures | None = None
        self.promised: int | None = None
        self.target: float | None = None
        """A level to mark."""
        self._hovered: Measures | None = None

    def place_of(self, measures: "Measures") -> QPointF:
        return QPointF(self.x_of(measures.due), self.y_of(getattr(measures, self._figure)))

    def paint_values(self, painter: QPainter) -> None:
        colours, plot = theme(), self.plot
        painter.setPen(pen(colours.text))
        painter.drawText(QRectF(plot.left() + 6, plot.top() + 2, 300, 20), LEFT, self._title)
        if self.target is not None:
            y = self.y_of(self.target)
            painter.setPen(pen(colours.good, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
        if self.promised is not None:
            x = self.x_of(self.promised)
            painter.setPen(pen(colours.good, 1.5))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
        places = [self.place_of(each) for each in self.measures]
        painter.setPen(pen(colours.accent, 2))
        painter.drawPolyline(places)
        for each, place in zip(self.measures, places, strict=True):
            colour = colours.good if each.due == self.promised else colours.accent
            paint_dot(painter, place, colour, 7.5 if each is self._hovered else 5)
        if self.promised is not None and self.target is not None:
            text = moment_text(self.project, self.promised, finish=True)
            at = QPointF(self.x_of(self.promised), plot.bottom() - 24)
            self.paint_flag(painter, text, at, colours.good)
        if self.yours is not None:
            self._paint_yours(painter, self.place_of(self.yours))

    def _paint_yours(self, painter: QPainter, at: QPointF) -> None:
        painter.setPen(pen(theme().text, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(at, 7, 7)
        is_right = at.x() + 90 > self.plot.right()
        is_high = at.y() < self.plot.center().y()
        place = QRectF(
            at.x() + (-110 if is_right else 10), at.y() + (2 if is_high else -20), 100, 20
        )
        painter.drawText(place, RIGHT if is_right else LEFT, "Your plan")

    def tooltip_at(self, point: QPointF) -> str:
        found = self._point_at(point)
        if found is None:
            return ""
        return tooltip(
            f"Due {moment_text(self.project, found.due, finish=True)}",
            f"Stability cost {cost_text(found.stability)}, {chance_text(found.on_time)} on time.",
            "Click to adopt this plan.",
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self._point_at(event.position())
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if self._hovered else shapes.ArrowCursor)
        self.update()
        super().mouseMoveEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        found = self._point_at(event.position())
        if found is not None and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(found.due)
        else:
            super().mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = None
        self.update()

    def _point_at(self, point: QPointF) -> "Measures | None":
        def distance(measures: "Measures") -> float:
            return QLineF(self.place_of(measures), point).length()

        return min((m for m in self.measures if distance(m) <= _REACH), key=distance, default=None)
