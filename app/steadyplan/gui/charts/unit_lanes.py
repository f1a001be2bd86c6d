"""One lane for each unit: which crane or which person does what."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core import Allocation, Resource
from robust_core.allocation.units import assign_units
from robust_core.model.work_left import FOREVER
from robust_core.wording.amounts import people_text
from robust_core.wording.capacities import spell_text
from robust_core.wording.phrases import is_named
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.resource_strips import ResourceChart
from steadyplan.gui.state.jobs import Jobs
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import CENTRE, RIGHT, pen
from steadyplan.gui.widgets.theme import ON_SERIES, faded, theme

_TALLEST = 170
"""Pixels for one resource. Beyond that its lanes get thinner, so capacity costs nothing."""
_GAP = 4
_QUICK_FLOWS = 3000


class Block(NamedTuple):
    """An activity, or an absence, on the neighbouring units from `first` up to `stop`."""

    row: int
    first: int
    stop: int


def blocks_of(allocation: Allocation, resource: str) -> list[Block]:
    index = allocation.schedule.project.node_index
    firsts: dict[tuple[str, int], int] = {}
    for band in assign_units(allocation, [resource]):
        start, stop = band.units.start, band.units.stop
        for id in band.activities:
            firsts[id, stop] = firsts.pop((id, start), start)
    return [Block(index[id], first, stop) for (id, stop), first in firsts.items()]


def _is_large(picture: Picture) -> bool:
    allocation = picture.plan.allocation
    return allocation is not None and len(allocation.table) > _QUICK_FLOWS


def _member_name(resource: Resource, member: int) -> str:
    """A person's or a machine's own name, or its number."""
    if member < len(resource.unit_names) and resource.unit_names[member]:
        return resource.unit_names[member]
    return f"#{member + 1}" * (resource.capacity > resource.scale)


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
        resources = (self.project.resources[number] for number in self.listed)
        members = (max(1, resource.capacity / resource.scale) for resource in resources)
        return [min(round(count * lane), _TALLEST) + 2 * _GAP for count in members]

    def has_strip(self, number: int) -> bool:
        return not self.project.resources[number].unlimited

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
            resource = self.project.resources[number]
            lane = self.lane_height(number, area) * min(resource.scale, max(1, resource.capacity))
            top = min(max(area.top() + _GAP, 0), area.bottom() - metrics.height())
            end = self.paint_name(
                painter, number, QRectF(13, top, self.gutter / 2, metrics.height())
            )
            painter.setPen(pen(theme().muted))
            room, elide = int(self.gutter - end - 18), Qt.TextElideMode.ElideLeft
            if lane >= metrics.height() - 5:
                members = range(max(1, resource.capacity // resource.scale))
                names = [_member_name(resource, member) for member in members]
            else:
                names = [f"{people_text(resource, resource.capacity)} in all"]
                lane = metrics.height()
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
                if row >= len(self.project.activities):
                    self._paint_absence(painter, block)
                    continue
                if self.passing is not None and not self.passing[row]:
                    painter.fillRect(block, QColor(colours.grid))
                    continue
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

    def _paint_absence(self, painter: QPainter, block: QRectF) -> None:
        colours, metrics = theme(), self.fontMetrics()
        painter.fillRect(block, QBrush(faded(colours.muted, 0.45), Qt.BrushStyle.FDiagPattern))
        word = QRectF(0, 0, metrics.horizontalAdvance("away") + 8, metrics.height() - 4)
        word.moveCenter(block.center())
        if block.contains(word):
            painter.fillRect(word, QColor(colours.surface))
            painter.setPen(pen(colours.muted))
            painter.drawText(word, CENTRE | Qt.TextFlag.TextDontClip, "away")

    def paint_overlay(self, painter: QPainter) -> None:
        resources = self.project.resources
        if resources and all(resource.unlimited for resource in resources):
            self.paint_message(painter, "Unlimited resources have no lanes. Load shows their work.")
        elif resources and self.picture.plan.allocation is None:
            self.paint_message(painter, "Once the plan is allocated, each unit's work shows here.")
        else:
            super().paint_overlay(painter)

    def _under(self, point: QPointF) -> tuple[str, str]:
        """The id of the activity or the absence, and the unit's name."""
        if (strip := self.strip_at(point)) is not None and point.x() >= self.gutter:
            number, area = strip
            unit = int((point.y() - area.top() - _GAP) // self.lane_height(number, area))
            picture, time = self.picture, self.time_at(point.x())
            for row, first, stop in self.blocks(number):
                if first <= unit < stop and picture.starts[row] <= time < picture.finishes[row]:
                    resource = self.project.resources[number]
                    name = f"{resource.id} {_member_name(resource, unit // resource.scale)}"
                    return self.project.nodes[row].id, name.rstrip()
        return "", ""

    def activity_at(self, point: QPointF) -> str:
        id = self._under(point)[0]
        return id if id in self.project.index else ""

    def tooltip_at(self, point: QPointF) -> str:
        id, unit = self._under(point)
        if id and id not in self.project.index:
            away = self.project.node(id)
            back = away.earliest_start + away.duration
            when = spell_text(self.project, away.earliest_start, None if back == FOREVER else back)
            return tooltip(unit, f"Away {when}")
        return tooltip(unit, *self.picture.describe(id)) if id else ""
