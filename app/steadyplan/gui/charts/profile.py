"""Each resource's load against its capacity."""

from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF

from robust_core import Plan, Project
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.state.phrases import moment_text
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import faded, theme

_MOST_MARKED = 50


class ResourceChart(TimeChart):
    """A strip for each resource, below a Gantt whose header it shares."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.header = 0
        self.picture = Picture(Plan(Project(())))
        self.selection: Collection[str] = ()

    def set_picture(self, picture: Picture, passing: bool = False) -> None:
        """For a `passing` one, as in a drag, the labels are left as they are."""
        self.picture, self.project = picture, picture.project
        if passing:
            self.update(self.plot.toRect())
        else:
            self.relayout()

    def strip_heights(self) -> list[float]:
        raise NotImplementedError

    def content_height(self) -> float:
        return sum(self.strip_heights())

    def strips(self) -> list[tuple[int, QRectF]]:
        """The resources that are in view, with their areas."""
        found, y, plot = [], float(self.top), self.plot
        for number, height in enumerate(self.strip_heights()):
            if y + height > 0 and y < self.height():
                found.append((number, QRectF(plot.left(), y, plot.width(), height)))
            y += height
        return found

    def strip_at(self, point: QPointF) -> tuple[int, QRectF] | None:
        return next((strip for strip in self.strips() if strip[1].contains(point)), None)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().grid))
        for _, area in self.strips():
            painter.drawLine(QLineF(0, area.bottom(), self.gutter, area.bottom()))

    def paint_overlay(self, painter: QPainter) -> None:
        if self.picture.plan.schedule is not None:
            x = round(min(max(self.x_of(self.picture.horizon), -1e4), 1e5))
            painter.setPen(pen(theme().text, 1, Qt.PenStyle.DashLine))
            painter.drawLine(x, 0, x, self.height())

    def paint_message(self, painter: QPainter, text: str) -> None:
        painter.fillRect(self.plot, QColor(theme().surface))
        painter.setPen(pen(theme().muted))
        painter.drawText(self.plot, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def paint_name(self, painter: QPainter, number: int, area: QRectF) -> float:
        """The resource's name, in the area's left; returns where the text ends."""
        metrics, elide = self.fontMetrics(), Qt.TextElideMode.ElideRight
        name = metrics.elidedText(self.project.resources[number].id, elide, int(area.width()))
        painter.setPen(pen(theme().text))
        painter.drawText(area, LEFT, name)
        return area.left() + metrics.horizontalAdvance(name)


class LoadChart(ResourceChart):
    def strip_heights(self) -> list[float]:
        count = len(self.project.resources)
        return [min(max(self.height() // max(count, 1), 26), 170)] * count

    def _ceiling(self, number: int) -> int:
        peak = int(self.picture.load[1][:, number].max(initial=1))
        return max(peak, self.project.resources[number].capacity)

    def _y_of(self, number: int, area: QRectF, units: Any) -> Any:
        return np.round(
            area.bottom() - np.multiply(units, (area.height() - 8) / self._ceiling(number))
        )

    def paint_gutter(self, painter: QPainter) -> None:
        super().paint_gutter(painter)
        arrays, makespan = self.project.arrays, int(self.picture.finishes.max(initial=0))
        for number, area in self.strips():
            capacity = self.project.resources[number].capacity
            text = QRectF(13, area.top(), self.gutter - 56, area.height())
            end = self.paint_name(painter, number, text)
            work = float(arrays.demands[:, number].astype(np.float64) @ arrays.durations)
            peak = int(self.picture.load[1][:, number].max(initial=0))
            remark = f"{work / max(1, capacity * makespan):.0%} used"
            painter.setPen(pen(theme().muted))
            y = float(self._y_of(number, area, capacity))
            painter.drawText(QRectF(0, y - 8, self.gutter - 6, 16), RIGHT, f"{capacity:,}")
            if peak > capacity:
                remark = f"! needs up to {peak:,}"
                painter.setPen(pen(theme().bad))
            if end + 12 + self.fontMetrics().horizontalAdvance(remark) < text.right():
                painter.drawText(text.adjusted(0, 0, -4, 0), RIGHT, remark)

    def paint_plot(self, painter: QPainter) -> None:
        colours, picture, plot = theme(), self.picture, self.plot
        times, load = picture.load
        # Changes that fall on one pixel count as their highest, so the width bounds the cost.
        pixels = np.clip(np.round(self.x_of(times)), plot.left() - 2, plot.right() + 2)
        firsts = np.flatnonzero(np.diff(pixels, prepend=-np.inf))
        if not len(firsts):
            return
        lasts = np.append(firsts[1:], len(times)) - 1
        peaks, ends = np.maximum.reduceat(load, firsts), load[lasts]
        selected = np.flatnonzero(picture.mask(self.selection))[:_MOST_MARKED].tolist()
        for number, area in self.strips():
            resource = self.project.resources[number]
            highs, levels = (self._y_of(number, area, p[:, number]).tolist() for p in (peaks, ends))
            curve = _steps(pixels[firsts].tolist(), highs, levels, area.bottom())
            limit = float(self._y_of(number, area, resource.capacity))
            painter.setPen(pen(colours.series[0]))
            painter.setBrush(faded(colours.series[0], 0.35))
            painter.drawPolygon(curve)
            if peaks[:, number].max() > resource.capacity:
                painter.save()
                above = QRectF(area.left(), area.top(), area.width(), limit - area.top())
                painter.setClipRect(above, Qt.ClipOperation.IntersectClip)
                painter.setPen(pen(colours.bad))
                painter.setBrush(QColor(colours.bad))
                painter.drawPolygon(curve)
                painter.restore()
            if reserved := picture.plan.reserved.get(resource.id):
                floor = float(self._y_of(number, area, resource.capacity - reserved))
                band = QRectF(area.left(), limit, area.width(), floor - limit)
                painter.fillRect(band, faded(colours.warning, 0.15))
                painter.fillRect(band, QBrush(QColor(colours.warning), Qt.BrushStyle.BDiagPattern))
            for row in selected:
                if units := int(self.project.arrays.demands[row, number]):
                    top = QPointF(self.x_of(picture.starts[row]), self._y_of(number, area, units))
                    block = QRectF(top, QPointF(self.x_of(picture.finishes[row]), area.bottom()))
                    painter.fillRect(block.intersected(plot), faded(colours.accent, 0.8))
            painter.setPen(pen(colours.muted, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(area.left(), limit, area.right(), limit))
            painter.setPen(pen(colours.border))
            painter.drawLine(area.bottomLeft(), area.bottomRight())

    def _users(self, number: int, x: float) -> list[int]:
        picture, time = self.picture, self.time_at(x)
        running = (picture.starts <= time) & (time < picture.finishes)
        users: list[int] = np.flatnonzero(
            running & (self.project.arrays.demands[:, number] > 0)
        ).tolist()
        return users

    def activity_at(self, point: QPointF) -> str:
        """Each click picks the next of the activities that use the resource at that time."""
        strip = self.strip_at(point)
        users = self._users(strip[0], point.x()) if strip else []
        ids = [self.project.activities[row].id for row in users]
        current = next((n for n, id in enumerate(ids) if id in self.selection), -1)
        return ids[(current + 1) % len(ids)] if ids else ""

    def tooltip_at(self, point: QPointF) -> str:
        strip, time = self.strip_at(point), self.time_at(point.x())
        if strip is None or time < 0:
            return ""
        resource = self.project.resources[strip[0]]
        users = [self.project.activities[row] for row in self._users(strip[0], point.x())]
        used = sum(user.demands[resource.id] for user in users)
        reserved = self.picture.plan.reserved.get(resource.id)
        return tooltip(
            f"{resource.id}, {moment_text(self.project, int(time))}",
            f"{used:,} of {resource.capacity:,} in use",
            f"{reserved} kept in reserve against breakdowns" if reserved else "",
            *(f"{user.demands[resource.id]} × {user.label}" for user in users[:12]),
        )


def _steps(xs: list[float], peaks: list[float], ends: list[float], floor: float) -> QPolygonF:
    points, level = [], floor
    for x, peak, end in zip(xs, peaks, ends, strict=True):
        if peak != level or end != level:
            points += [QPointF(x, level), QPointF(x, peak)]
            if end != peak:
                points.append(QPointF(x, end))
            level = end
    return QPolygonF(points)
