"""One lane for each unit: which crane or which person does what."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core import Allocation
from robust_core.allocation.units import assign_units
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.profile import ResourceChart
from steadyplan.gui.state.jobs import Jobs
from steadyplan.gui.state.phrases import is_named
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import CENTRE, RIGHT, pen
from steadyplan.gui.widgets.theme import ON_SERIES, theme

_TALLEST = 170
"""Pixels for one resource. Beyond that its lanes get thinner, so capacity costs nothing."""
_GAP = 4
_QUICK_FLOWS = 3000


class Block(NamedTuple):
    """An activity on the neighbouring units from `first` up to `stop`."""

    row: int
    first: int
    stop: int


def blocks_of(allocation: Allocation, resource: str) -> list[Block]:
    index = allocation.schedule.project.index
    firsts: dict[tuple[str, int], int] = {}
    for band in assign_units(allocation, [resource]):
        start, stop = band.units.start, band.units.stop
        for id in band.activities:
            firsts[id, stop] = firsts.pop((id, start), start)
    return [Block(index[id], first, stop) for (id, stop), first in firsts.items()]


def _is_large(picture: Picture) -> bool:
    allocation = picture.plan.allocation
    return allocation is not None and len(allocation.table) > _QUICK_FLOWS


class LaneChart(ResourceChart):
    """Given `jobs`, it works out the lanes of a large plan in the background."""

    def __init__(self, axis: TimeAxis, jobs: Jobs | None = None) -> None:
        super().__init__(axis)
        self._jobs = jobs
        self._blocks: dict[int, list[Block]] = {}

    def set_picture(self, picture: Picture, passing: bool = False) -> None:
        if passing and _is_large(picture):
            return
        self._blocks = {}
        super().set_picture(picture, passing)

    def strip_heights(self) -> list[float]:
        lane = self.fontMetrics().height()
        capacities = (max(1, resource.capacity) for resource in self.project.resources)
        return [min(capacity * lane, _TALLEST) + 2 * _GAP for capacity in capacities]

    def blocks(self, number: int) -> list[Block]:
        """Worked out when a resource first comes into view."""
        allocation, known = self.picture.plan.allocation, self._blocks
        if number in known or allocation is None:
            return known.get(number, [])
        work = partial(blocks_of, allocation, self.project.resources[number].id)

        def adopt(blocks: list[Block]) -> None:
            known[number] = blocks
            self.update()

        if self._jobs is None or not _is_large(self.picture):
            known[number] = work()
        else:
            known[number] = []
            self._jobs.start("Assigning units", lambda _: work(), adopt, quiet=True)
        return known[number]

    def lane_height(self, number: int, area: QRectF) -> float:
        return (area.height() - 2 * _GAP) / max(1, self.project.resources[number].capacity)

    def paint_gutter(self, painter: QPainter) -> None:
        super().paint_gutter(painter)
        metrics = self.fontMetrics()
        for number, area in self.strips():
            resource, lane = self.project.resources[number], self.lane_height(number, area)
            top = min(max(area.top() + _GAP, 0), area.bottom() - metrics.height())
            end = self.paint_name(
                painter, number, QRectF(13, top, self.gutter / 2, metrics.height())
            )
            painter.setPen(pen(theme().muted))
            room, elide = int(self.gutter - end - 18), Qt.TextElideMode.ElideLeft
            if lane >= metrics.height() - 5:
                names = [resource.unit_name(unit) for unit in range(resource.capacity)]
                names = [
                    name.removeprefix(resource.id) or "" if "#" in name else name for name in names
                ]
            else:
                names, lane = [f"{resource.capacity:,} units"], metrics.height()
            for unit, name in enumerate(names):
                line = QRectF(0, area.top() + _GAP + unit * lane, self.gutter - 8, lane)
                painter.drawText(
                    line, RIGHT | Qt.TextFlag.TextDontClip, metrics.elidedText(name, elide, room)
                )

    def paint_plot(self, painter: QPainter) -> None:
        colours, picture, plot, metrics = theme(), self.picture, self.plot, self.fontMetrics()
        lefts, rights = (
            self.x_of(times).clip(plot.left() - 5, plot.right() + 5).round().tolist()
            for times in (picture.starts, picture.finishes)
        )
        selected = picture.mask(self.selection)
        tails, heads = picture.hand_offs.T
        partners = {*tails[selected[heads]].tolist(), *heads[selected[tails]].tolist()}
        fills = [QColor(colour) for colour in colours.series]
        digit, line = metrics.horizontalAdvance("0"), metrics.height() - 5
        for number, area in self.strips():
            resource, lane = self.project.resources[number], self.lane_height(number, area)
            top = area.top() + _GAP
            if reserved := picture.plan.reserved.get(resource.id):
                band = QRectF(area.left(), area.bottom() - _GAP, area.width(), -reserved * lane)
                hatch = QBrush(QColor(colours.warning), Qt.BrushStyle.BDiagPattern)
                painter.fillRect(band.normalized(), hatch)
            for row, first, stop in self.blocks(number):
                width = rights[row] - lefts[row]
                if width <= 0:
                    continue
                y = round(top + first * lane)
                height = max(1, round(top + stop * lane) - y - 1)
                block = QRectF(lefts[row], y, max(1, width - 1), height)
                ink, fill = ON_SERIES, fills[picture.shades[row] % len(fills)]
                if selected[row]:
                    ink, fill = colours.surface, QColor(colours.text)
                painter.fillRect(block, fill)
                if row in partners:
                    painter.setPen(pen(colours.hand_off, 2))
                    painter.drawRect(block.adjusted(1, 1, -1, -1))
                activity = self.project.activities[row]
                if height >= line and width > digit * len(activity.id) + 2:
                    roomy = (
                        is_named(activity) and metrics.horizontalAdvance(activity.label) + 6 < width
                    )
                    painter.setPen(QColor(ink))
                    painter.drawText(block, CENTRE, activity.label if roomy else activity.id)
            painter.setPen(pen(colours.border))
            painter.drawLine(area.bottomLeft(), area.bottomRight())

    def paint_overlay(self, painter: QPainter) -> None:
        if self.project.resources and self.picture.plan.allocation is None:
            self.paint_message(painter, "Once the plan is allocated, each unit's work shows here.")
        else:
            super().paint_overlay(painter)

    def _under(self, point: QPointF) -> tuple[str, str]:
        """The activity's id and the unit's name."""
        if (strip := self.strip_at(point)) is not None:
            number, area = strip
            unit = int((point.y() - area.top() - _GAP) // self.lane_height(number, area))
            picture, time = self.picture, self.time_at(point.x())
            for row, first, stop in self.blocks(number):
                if first <= unit < stop and picture.starts[row] <= time < picture.finishes[row]:
                    name = self.project.resources[number].unit_name(unit)
                    return self.project.activities[row].id, name
        return "", ""

    def activity_at(self, point: QPointF) -> str:
        return self._under(point)[0]

    def tooltip_at(self, point: QPointF) -> str:
        id, unit = self._under(point)
        return tooltip(unit, *self.picture.describe(id)) if id else ""
