"""Arrows between bars: links are solid and angular, hand-offs dashed and curved."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from steadyplan.gui.widgets.painting import pen

_STUB = 6
_OFFSCREEN = 400


class Arrows:
    """A batch of arrows that are drawn in one style."""

    def __init__(self, view: QRectF) -> None:
        self._view = view.adjusted(-_OFFSCREEN, -_OFFSCREEN, _OFFSCREEN, _OFFSCREEN)
        self._lines: list[QPainterPath] = []
        self._heads: list[list[QPointF]] = []

    def link(self, tail: QPointF, head: QPointF, from_finish: bool, to_finish: bool) -> None:
        tail, head = self._near(tail), self._near(head)
        inward = -1 if to_finish else 1
        out = tail.x() + (_STUB if from_finish else -_STUB)
        back = head.x() - inward * (_STUB + 2)
        line = QPainterPath(tail)
        if from_finish == to_finish:
            out = back = max(out, back) if from_finish else min(out, back)
        elif (back - out) * inward >= 0:
            back = out
        else:
            # The ends are too close for one turn, so run back between the rows.
            between = head.y() + (-10 if head.y() > tail.y() else 10)
            line.lineTo(out, tail.y())
            line.lineTo(out, between)
            line.lineTo(back, between)
        if out == back:
            line.lineTo(out, tail.y())
        line.lineTo(back, head.y())
        line.lineTo(head)
        self._add(line, head, inward)

    def drop(self, tail: QPointF, bar: QRectF) -> None:
        """A link onto the top or bottom of a bar that starts too soon to be entered sideways."""
        sign = 1 if bar.top() > tail.y() else -1
        x = max(tail.x(), bar.left()) + min(4, bar.width() / 2)
        tail = self._near(tail)
        head = self._near(QPointF(x, bar.top() if sign > 0 else bar.bottom()))
        line = QPainterPath(tail)
        line.lineTo(head.x(), tail.y())
        line.lineTo(head)
        self._lines.append(line)
        self._heads.append([head, head + QPointF(-3, -5 * sign), head + QPointF(3, -5 * sign)])

    def curve(self, tail: QPointF, head: QPointF) -> None:
        tail, head = self._near(tail), self._near(head)
        bend = QPointF(max(26, (head.x() - tail.x()) / 2), 0)
        line = QPainterPath(tail)
        line.cubicTo(tail + bend, head - bend, head)
        self._add(line, head, 1)

    def draw(self, painter: QPainter, stroke: QPen, smooth: bool = True) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        for line in self._lines:
            painter.strokePath(line, stroke)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(stroke.color())
        for head in self._heads:
            painter.drawConvexPolygon(head)

    def _near(self, point: QPointF) -> QPointF:
        """Dashing a line costs by its whole length, however little of it is in view."""
        view = self._view
        x, y = min(max(point.x(), view.left()), view.right()), point.y()
        return QPointF(x, min(max(y, view.top()), view.bottom()))

    def _add(self, line: QPainterPath, head: QPointF, inward: int) -> None:
        self._lines.append(line)
        base = head.x() - 5.5 * inward
        self._heads.append([head, QPointF(base, head.y() - 3), QPointF(base, head.y() + 3)])


def hand_off_pen(colour: str | QColor, unavoidable: bool = False, width: float = 1) -> QPen:
    """Unavoidable hand-offs are heavier, with a dot between the dashes."""
    stroke = pen(colour, width + unavoidable)
    stroke.setDashPattern([4, 1.2, 1, 1.2] if unavoidable else [4, 3])
    return stroke
