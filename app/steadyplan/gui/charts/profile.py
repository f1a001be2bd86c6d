"""Each resource's load against its capacity."""

from typing import Any

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF

from robust_core.model.work_load import WorkProfile, work_profile
from robust_core.wording.amounts import people_text
from robust_core.wording.capacities import availability_text
from robust_core.wording.dates import moment_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.resource_strips import ResourceChart
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import RIGHT, pen
from steadyplan.gui.widgets.theme import faded, theme

_MOST_MARKED = 50
_NAMED = 12


class LoadChart(ResourceChart):
    """With a filter, the load of the activities that pass stands out from the whole."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self._whole: tuple[Picture, WorkProfile] | None = None
        """With the picture that it is of. No filter changes it."""
        self._part: np.ndarray | None = None

    def forget(self) -> None:
        self._part = None

    @property
    def profiles(self) -> tuple[WorkProfile, np.ndarray | None]:
        """Of all the work, and the load of the filtered part at the same times."""
        project, starts = self.project, self.picture.starts
        if self._whole is None or self._whole[0] is not self.picture:
            self._whole = self.picture, work_profile(project, starts, self.demands)
        if self._part is None and self.passing is not None:
            self._part = work_profile(project, starts, self.demands * self.passing[:, None]).load
        return self._whole[1], self._part

    def strip_heights(self) -> list[float]:
        count = len(self.listed)
        return [min(max(self.height() // max(count, 1), 26), 170)] * count

    def _y_of(self, number: int, area: QRectF, units: Any) -> Any:
        resource = self.project.resources[number]
        least = 1 if resource.unlimited else max(1, resource.capacity)
        ceiling = self.profiles[0].load[:, number].max(initial=least)
        return np.round(area.bottom() - np.multiply(units, (area.height() - 8) / ceiling))

    def remark(self, number: int) -> tuple[str, bool]:
        """What the label says beside the name, and whether that is an overload."""
        project, resource = self.project, self.project.resources[number]
        times, load, there = self.profiles[0]
        load, there = load[:, number], there[:, number]
        if resource.unlimited:
            return "unlimited", False
        if (load > there).any():
            return f"! needs up to {people_text(resource, load[load > there].max())}", True
        if not load.any():
            return "no work" + " left" * bool(project.status_date), False
        first, last = project.status_date or 0, project.arrays.makespan(self.picture.starts)
        spans = np.diff(np.concatenate(([0], times, [last])).clip(first, last)).astype(np.float64)
        offered = spans @ np.append(resource.units_at(0), there)
        return f"{spans[1:] @ load / offered:.0%} used", False

    def paint_gutter(self, painter: QPainter) -> None:
        super().paint_gutter(painter)
        for number, area in self.strips():
            resource = self.project.resources[number]
            text = QRectF(13, area.top(), self.gutter - 60, area.height())
            end = self.paint_name(painter, number, text)
            peak = int(self.profiles[0].load[:, number].max(initial=0))
            mark = peak if resource.unlimited else resource.capacity
            y = min(float(self._y_of(number, area, mark)), area.bottom() - 8)
            painter.setPen(pen(theme().muted))
            painter.drawText(
                QRectF(0, y - 8, self.gutter - 6, 16), RIGHT, people_text(resource, mark)
            )
            remark, is_overload = self.remark(number)
            painter.setPen(pen(theme().bad if is_overload else theme().muted))
            if end + 12 + self.fontMetrics().horizontalAdvance(remark) < text.right():
                painter.drawText(text.adjusted(0, 0, -4, 0), RIGHT, remark)

    def paint_plot(self, painter: QPainter) -> None:
        colours, picture, plot = theme(), self.picture, self.plot
        (times, load, there), part = self.profiles
        # Changes that fall on one pixel count as their highest, so the width bounds the cost.
        pixels = np.clip(np.round(self.x_of(times)), plot.left() - 2, plot.right() + 2)
        firsts = np.flatnonzero(np.diff(pixels, prepend=-np.inf))
        if not len(firsts):
            return
        lasts, xs = np.append(firsts[1:], len(times)) - 1, pixels[firsts]
        is_selected = picture.mask(self.selection)[: len(self.demands)]
        selected = np.flatnonzero(is_selected)[:_MOST_MARKED].tolist()

        def curve(number: int, area: QRectF, units: np.ndarray) -> QPolygonF:
            peaks, ends = np.maximum.reduceat(units, firsts), units[lasts]
            highs, levels = self._y_of(number, area, np.array((peaks, ends)))
            return _steps(xs, highs, levels, area.bottom())

        for number, area in self.strips():
            own, limit = load[:, number], there[:, number]
            painter.setPen(pen(colours.series[0] if part is None else colours.border))
            painter.setBrush(faded(colours.series[0], 0.35 if part is None else 0.1))
            painter.drawPolygon(curve(number, area, own))
            if part is not None:
                painter.setPen(pen(colours.series[0]))
                painter.setBrush(faded(colours.series[0], 0.55))
                painter.drawPolygon(curve(number, area, part[:, number]))
            for row in selected:
                if units := int(self.demands[row, number]):
                    top = QPointF(self.x_of(picture.starts[row]), self._y_of(number, area, units))
                    block = QRectF(top, QPointF(self.x_of(picture.finishes[row]), area.bottom()))
                    painter.fillRect(block.intersected(plot), faded(colours.accent, 0.8))
            if len(over := np.flatnonzero(own > limit)):
                tops, floors = (self._y_of(number, area, units[over]) for units in (own, limit))
                sides = pixels[over], tops, pixels[over + 1] - pixels[over], floors - tops
                for x, y, width, height in set(zip(*(s.tolist() for s in sides), strict=True)):
                    excess = QRectF(x, y, max(1, width), max(1, height))
                    painter.fillRect(excess, QColor(colours.bad))
            if not self.project.resources[number].unlimited:
                self._paint_capacity(painter, number, area)
            painter.setPen(pen(colours.border))
            painter.drawLine(area.bottomLeft(), area.bottomRight())

    def _paint_capacity(self, painter: QPainter, number: int, area: QRectF) -> None:
        """A line that steps down while units are away, with hatching in their place."""
        colours, resource = theme(), self.project.resources[number]
        reserved = self.picture.plan.reserved.get(resource.id, 0)
        full = float(self._y_of(number, area, resource.capacity))
        if not resource.availability:
            painter.setPen(pen(colours.muted, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(area.left(), full, area.right(), full))
            if not reserved:
                return
        dates, units = np.array([(0, resource.units_at(0)), *resource.availability]).T
        inner = np.round(self.x_of(dates[1:])).clip(area.left() - 2, area.right() + 2)
        xs, line = [area.left() - 2, *inner.tolist(), area.right() + 2], []
        ys, floors = (self._y_of(number, area, (units - n).clip(0)).tolist() for n in (0, reserved))
        away = QBrush(faded(colours.muted, 0.45), Qt.BrushStyle.FDiagPattern)
        for left, right, y, floor in zip(xs, xs[1:], ys, floors, strict=False):
            line += [QPointF(left, y), QPointF(right, y)]
            if y > full:
                painter.fillRect(QRectF(left, full, right - left, y - full), away)
            if reserved:
                band = QRectF(left, y, right - left, floor - y)
                painter.fillRect(band, faded(colours.warning, 0.15))
                painter.fillRect(band, QBrush(QColor(colours.warning), Qt.BrushStyle.BDiagPattern))
        if resource.availability:
            painter.setPen(pen(colours.muted))
            painter.drawPolyline(QPolygonF(line))

    def _users(self, number: int, x: float) -> list[int]:
        picture, time, size = self.picture, self.time_at(x), len(self.demands)
        running = (picture.starts[:size] <= time) & (time < picture.finishes[:size])
        users: list[int] = np.flatnonzero(running & (self.demands[:, number] > 0)).tolist()
        return users

    def activity_at(self, point: QPointF) -> str:
        """Each click picks the next of the activities that use the resource at that time."""
        strip = self.strip_at(point)
        users = self._users(strip[0], point.x()) if strip and point.x() >= self.gutter else []
        shown = (row for row in users if self.passing is None or self.passing[row])
        ids = [self.project.activities[row].id for row in shown]
        current = next((n for n, id in enumerate(ids) if id in self.selection), -1)
        return ids[(current + 1) % len(ids)] if ids else ""

    def tooltip_at(self, point: QPointF) -> str:
        project, strip, time = self.project, self.strip_at(point), self.time_at(point.x())
        if strip is None:
            return ""
        resource = project.resources[strip[0]]
        if point.x() < self.gutter:
            dated, hint = availability_text(project, resource), "Double-click to set its capacity."
            return tooltip(resource.id, self.remark(strip[0])[0], dated, hint)
        if time < (project.status_date or 0):
            return ""
        users = [project.activities[row] for row in self._users(strip[0], point.x())]
        used = people_text(resource, sum(user.demands[resource.id] for user in users))
        there, reserved = resource.units_at(time), self.picture.plan.reserved.get(resource.id, 0)
        away = 0 if resource.unlimited else resource.capacity - there
        return tooltip(
            f"{resource.id}, {moment_text(project, int(time))}",
            used + f" of {people_text(resource, there)}" * (not resource.unlimited) + " in use",
            f"{people_text(resource, away)} away" * bool(away),
            f"{people_text(resource, reserved)} in reserve against breakdowns" * bool(reserved),
            *(
                f"{people_text(resource, u.demands[resource.id])} × {u.label}"
                for u in users[:_NAMED]
            ),
            f"and {len(users) - _NAMED:,} more" * (len(users) > _NAMED),
        )


def _steps(xs: np.ndarray, peaks: np.ndarray, ends: np.ndarray, floor: float) -> QPolygonF:
    """Written straight into Qt's memory: a Python object for each point is most of a repaint."""
    levels = np.append(floor, ends[:-1])
    changes = (peaks != levels) | (ends != levels)
    ys = np.column_stack((levels, peaks, ends))[changes].ravel()
    polygon = QPolygonF()
    if len(ys):
        polygon.resize(len(ys))
        pointer: Any = shiboken6.VoidPtr  # Its stubs lack the form that takes a size.
        memory = pointer(polygon.data(), 16 * len(ys), True)
        points = np.frombuffer(memory, np.float64)
        points[0::2], points[1::2] = xs[changes].repeat(3), ys
    return polygon
