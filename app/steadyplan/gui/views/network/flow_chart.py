"""Paints a diagram of flows."""

import textwrap
from collections.abc import Collection
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen

from steadyplan.gui.charts.arrows import hand_off_pen
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.views.network.canvas import Canvas
from steadyplan.gui.views.network.diagram import FINISH, START, Arc, Diagram
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import CENTRE, pen
from steadyplan.gui.widgets.theme import ON_SERIES, faded, theme

_LEGIBLE = 0.5
"""Below this scale there is no text, and lines are plain."""
_POOL_NAMES = {START: "Start", FINISH: "Finish"}


class NetworkChart(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.diagram: Diagram | None = None
        self.message = ""
        self.selection: Collection[str] = ()
        self.unavoidable: Collection[tuple[str, str]] = ()
        self._picture: Picture
        self._paths: dict[int, QPainterPath] = {}

    def set_diagram(self, diagram: Diagram | None, message: str = "") -> None:
        self.diagram, self.message, self._paths = diagram, message, {}
        if diagram is not None:
            self._picture, self.extent = Picture(diagram.plan), QRectF(*diagram.extent)
        self.update()

    def centre_of(self, id: str) -> QPointF | None:
        if self.diagram is None or id not in self.diagram.ids:
            return None
        return QPointF(*self.diagram.centres[self.diagram.ids.index(id)].tolist())

    def activity_at(self, point: QPointF) -> str:
        if (diagram := self.diagram) is None:
            return ""
        reach = diagram.width / 2, diagram.height / 2
        hits = (np.abs(diagram.centres - (point.x(), point.y())) <= reach).all(axis=1)
        return next((diagram.ids[node] for node in np.flatnonzero(hits)), "")

    def tooltip_at(self, point: QPointF) -> str:
        if id := self.activity_at(point):
            return tooltip(*self._picture.describe(id))
        for arc in self.diagram.arcs if self.diagram else ():
            if (_label_place(arc) - point).manhattanLength() < 14:
                heading = " → ".join(end or "the pool" for end in arc.ends)
                return tooltip(heading, *(f"{f.units:,} × {f.resource}" for f in arc.flows))
        return ""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().surface))
            if self.diagram is None:
                painter.setPen(pen(theme().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.message)
                return
            painter.translate(self.to_widget(QPointF()))
            painter.scale(self.scale, self.scale)
            self._paint_diagram(painter, self.diagram)

    def _paint_diagram(self, painter: QPainter, diagram: Diagram) -> None:
        view = self.in_view.adjusted(-diagram.width, -diagram.height, diagram.width, diagram.height)
        low, high = (view.left(), view.top()), (view.right(), view.bottom())
        boxes, centres = diagram.boxes, diagram.centres
        shown = np.flatnonzero(
            ((boxes[:, 2:] >= low) & (boxes[:, :2] <= high)).all(axis=1)
        ).tolist()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(shown) < 1200)
        chosen = set(self.selection).intersection(diagram.ids)
        near = [n for n in shown if not chosen or not chosen.isdisjoint(diagram.arcs[n].ends)]
        for numbers, opacity in ((sorted(set(shown) - set(near)), 0.45), (near, 1)):
            painter.setOpacity(opacity)
            for number in numbers:
                self._paint_arc(painter, number, diagram)
            for number in numbers if self.scale >= _LEGIBLE else ():
                self._paint_units(painter, diagram.arcs[number])
        for node in np.flatnonzero(((centres >= low) & (centres <= high)).all(axis=1)).tolist():
            self._paint_node(painter, node, diagram)

    def _pen(self, arc: Arc) -> QPen:
        colours = theme()
        if None in arc.ends:
            stroke = pen(faded(colours.muted, 0.5))
        elif arc.is_linked:
            stroke = pen(colours.text, 1.2)
        else:
            stroke = hand_off_pen(colours.hand_off, arc.ends in self.unavoidable, 1.2)
        return stroke if self.scale >= _LEGIBLE else pen(stroke.color(), 0)

    def _paint_arc(self, painter: QPainter, number: int, diagram: Diagram) -> None:
        arc = diagram.arcs[number]
        if number not in self._paths:
            self._paths[number] = _path(arc, diagram.width)
        stroke, tip = self._pen(arc), QPointF(*arc.points[-1])
        painter.strokePath(self._paths[number], stroke)
        if self.scale >= _LEGIBLE:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(stroke.color())
            painter.drawConvexPolygon([tip, tip + QPointF(-7, -3), tip + QPointF(-7, 3)])

    def _paint_units(self, painter: QPainter, arc: Arc) -> None:
        text = "+".join(f"{flow.units:,}" for flow in arc.flows)
        metrics = self.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.ascent())
        box.moveCenter(_label_place(arc))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme().surface))
        painter.drawRoundedRect(box, 5, 5)
        painter.setPen(pen(theme().muted if None in arc.ends else theme().text))
        painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, text)

    def _paint_node(self, painter: QPainter, node: int, diagram: Diagram) -> None:
        colours, id, project = theme(), diagram.ids[node], diagram.plan.project
        box = QRectF(0, 0, diagram.width, diagram.height)
        box.moveCenter(QPointF(*diagram.centres[node].tolist()))
        if node in _POOL_NAMES:
            lines, ink, fill, radius = (
                [_POOL_NAMES[node]],
                colours.text,
                colours.grid,
                box.height() / 2,
            )
        else:
            lines = [id, *_wrapped(project.activity(id).name if diagram.is_named else "")]
            fill = colours.series_colour(self._picture.shades[project.index[id]])
            ink, radius = ON_SERIES, 5
        if id in self.selection:
            ink, fill = colours.surface, colours.text
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box, radius, radius)
        if self.scale >= _LEGIBLE:
            elide, room = Qt.TextElideMode.ElideRight, int(box.width()) - 6
            short = (self.fontMetrics().elidedText(" ".join(t.split()), elide, room) for t in lines)
            painter.setPen(pen(ink))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, "\n".join(short))


def _wrapped(name: str) -> list[str]:
    """In two lines; the second is shortened when it is drawn."""
    first, *rest = textwrap.wrap(name, 14) or [""]
    return [line for line in (first, " ".join(rest)) if line]


def _path(arc: Arc, node_width: float) -> QPainterPath:
    """Level through each layer, and curved between them."""
    path = QPainterPath(QPointF(*arc.points[0]))
    for (_, from_y), (x, y) in pairwise(arc.points):
        passing = node_width / 2 if (x, y) != arc.points[-1] else 0
        middle = (path.currentPosition().x() + x - passing) / 2
        path.cubicTo(middle, from_y, middle, y, x - passing, y)
        path.lineTo(x + passing, y)
    return path


def _label_place(arc: Arc) -> QPointF:
    """In the first layer that it passes, where it has room of its own; else half way."""
    if len(arc.points) > 2:
        return QPointF(*arc.points[1])
    return (QPointF(*arc.points[0]) + QPointF(*arc.points[1])) / 2
