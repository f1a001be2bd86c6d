"""Paints a diagram of flows."""

import textwrap
from collections.abc import Collection
from functools import cache
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from robust_core import Flow
from robust_core.wording.amounts import people_text
from steadyplan.gui.charts.arrows import hand_off_pen
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.views.network.diagram import FINISH, START, Arc, Diagram
from steadyplan.gui.widgets.painting import CENTRE, pen
from steadyplan.gui.widgets.theme import ON_SERIES, faded, theme

_LEGIBLE = 0.5
"""Below this scale there is no text, and lines are plain."""
_LARGEST = 1.35
"""A small drawing is not blown up further to fill the view."""
_POOL_NAMES = {START: "Start", FINISH: "Finish"}


class NetworkChart(Plot):
    def __init__(self) -> None:
        super().__init__("Flow network")
        self.box.setAspectLocked()
        self.box.invertY()
        self.box.setMouseEnabled(y=True)
        self.box.sigTransformChanged.connect(lambda: self.viewport().update())
        self.extent, self._least = QRectF(0, 0, 1, 1), 0.0
        self.box.sigResized.connect(lambda: self.fit(self._least) if self.is_whole else None)
        self.diagram: Diagram | None = None
        self.selection: Collection[str] = ()
        self.unavoidable: Collection[tuple[str, str]] = ()

    def set_diagram(self, diagram: Diagram) -> None:
        self.diagram, self._picture = diagram, Picture(diagram.plan)
        self._path = cache(lambda number: _path(diagram.arcs[number], diagram.width))
        self.extent = QRectF(*diagram.extent)
        self.viewport().update()

    def fit(self, least: float = 0.0) -> None:
        """Show everything, or its left end if that needs a scale below `least`."""
        extent, room = self.extent, self.box.size()
        scale = min(room.width() / extent.width(), room.height() / extent.height(), _LARGEST)
        view = QRectF(QPointF(), room / max(least, scale, 1e-4))
        view.moveCenter(extent.center())
        view.moveLeft(min(view.left(), extent.left()))
        self.box.setRange(view)
        self.is_whole, self._least = True, least

    def centre_of(self, id: str) -> QPointF | None:
        if self.diagram is None or id not in self.diagram.ids:
            return None
        return QPointF(*self.diagram.centres[self.diagram.ids.index(id)].tolist())

    def activity_at(self, point: QPointF) -> str:
        if (diagram := self.diagram) is None:
            return ""
        point = self.value_at(point)
        reach = diagram.width / 2, diagram.height / 2
        hits = (np.abs(diagram.centres - (point.x(), point.y())) <= reach).all(axis=1)
        id = next((diagram.ids[node] for node in np.flatnonzero(hits)), "")
        return id if id in diagram.plan.project.index else ""

    def read(self, point: QPointF) -> str:
        if id := self.activity_at(point):
            return "\n".join(filter(None, self._picture.describe(id)))
        if self.diagram is None or not self.diagram.arcs:
            return ""
        distances = np.abs(self.diagram.labels - self.value_at(point).toTuple()).sum(axis=1)
        arc = self.diagram.arcs[distances.argmin()]
        project = self.diagram.plan.project
        heading = " → ".join(project.node(end).label if end else "the pool" for end in arc.ends)
        lines = [heading, *(f"{self._people(f)} × {f.resource}" for f in arc.flows)]
        return "\n".join(lines) if distances.min() < 14 else ""

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        """Painted rather than made of items, of which a large plan would need many thousands."""
        if (diagram := self.diagram) is None:
            return
        transform, reach = self.box.childTransform(), diagram.width
        painter.setTransform(transform, combine=True)
        self._is_legible = transform.m11() >= _LEGIBLE
        view = transform.inverted()[0].mapRect(exposed).adjusted(-reach, -reach, reach, reach)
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
            for number in numbers if self._is_legible else ():
                self._paint_units(painter, diagram.arcs[number], diagram.labels[number])
        for node in np.flatnonzero(((centres >= low) & (centres <= high)).all(axis=1)).tolist():
            if node in diagram.joined:
                is_aside = diagram.passing is not None and diagram.ids[node] not in diagram.passing
                painter.setOpacity(0.45 if is_aside else 1)
                self._paint_node(painter, node, diagram)

    def _people(self, flow: Flow) -> str:
        return people_text(self._picture.project.resource(flow.resource), flow.units)

    def _pen(self, arc: Arc) -> QPen:
        colours = theme()
        if None in arc.ends:
            stroke = pen(faded(colours.muted, 0.5))
        elif arc.is_linked:
            stroke = pen(colours.text, 1.2)
        else:
            stroke = hand_off_pen(colours.hand_off, arc.ends in self.unavoidable, 1.2)
        return stroke if self._is_legible else pen(stroke.color(), 0)

    def _paint_arc(self, painter: QPainter, number: int, diagram: Diagram) -> None:
        arc = diagram.arcs[number]
        stroke, tip = self._pen(arc), QPointF(*arc.points[-1])
        painter.strokePath(self._path(number), stroke)
        if self._is_legible:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(stroke.color())
            painter.drawConvexPolygon([tip, tip + QPointF(-7, -3), tip + QPointF(-7, 3)])

    def _paint_units(self, painter: QPainter, arc: Arc, place: np.ndarray) -> None:
        text = "+".join(map(self._people, arc.flows))
        metrics = self.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.ascent())
        box.moveCenter(QPointF(*place.tolist()))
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
            lines, radius = [_POOL_NAMES[node]], box.height() / 2
            ink, fill = colours.text, colours.grid
        elif id not in project.index:
            lines, radius = _wrapped(project.node(id).name), 5
            ink, fill = colours.text, colours.grid
        else:
            lines = [id, *_wrapped(project.activity(id).name if diagram.is_named else "")]
            fill = colours.series_colour(self._picture.shades[project.index[id]])
            ink, radius = ON_SERIES, 5
        if id in self.selection:
            ink, fill = colours.surface, colours.text
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box, radius, radius)
        if self._is_legible:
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
