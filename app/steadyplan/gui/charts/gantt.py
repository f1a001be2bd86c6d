"""A Gantt chart that shows a plan and changes nothing. The editor and other pages build on it."""

from collections.abc import Collection
from itertools import groupby

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core import Plan, Project
from robust_core.model import BrokenLink, Overload
from steadyplan.gui.charts.arrows import Arrows, hand_off_pen
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import CENTRE, LEFT, pen
from steadyplan.gui.widgets.theme import faded, icon, theme

_FAINT_LINKS = 60
"""Up to this many activities every link is drawn faintly; beyond it they would only be clutter."""
_MOST_ARROWS = 900
"""With more than this in view, only the selection's are drawn, or none."""


class GanttChart(TimeChart):
    """One row an activity. Set the attributes, then call `update`, or `relayout` for sizes."""

    def __init__(self, axis: TimeAxis | None = None) -> None:
        super().__init__(axis)
        self.picture = Picture(Plan(Project(())))
        self.selection: Collection[str] = ()
        self.whiskers: np.ndarray | None = None
        """Rows of low and high start, by activity."""
        self.unavoidable: Collection[tuple[str, str]] = ()
        self.marked: Collection[tuple[str, str]] = ()
        """Hand-offs to draw in full beside those of the selection."""
        self.all_arrows = False
        self.outline = False
        """Draw hollow bars and no arrows, for something else to be painted over them."""
        self.fit_rows = False
        """Squeeze the rows until all are in view."""
        self.full_row = self.fontMetrics().height() + 4

    def set_plan(self, plan: Plan, hold_axis: bool = False) -> None:
        self.picture, self.project = Picture(plan), plan.project
        self.axis.set_horizon(self.picture.horizon, hold_axis)
        self.relayout()

    @property
    def row_height(self) -> float:
        if not self.fit_rows:
            return self.full_row
        return min(self.full_row, (self.plot.height() - 2) / max(1, len(self.picture.starts)))

    def content_height(self) -> float:
        return self.row_height * len(self.picture.starts)

    def visible_rows(self) -> range:
        first, height = self.scroll_bar.value(), self.row_height
        last = int((first + self.plot.height()) // height) + 1
        return range(int(first // height), min(last, len(self.picture.starts)))

    def y_of(self, row: int) -> float:
        """The middle of a row."""
        return self.top + (row + 0.5) * self.row_height

    def row_at(self, y: float) -> int | None:
        row = int((y - self.top) // self.row_height)
        return row if y >= self.header and 0 <= row < len(self.picture.starts) else None

    def bar_rect(self, row: int, start: float | None = None, finish: float | None = None) -> QRectF:
        """The bar of a row, or another stretch of time on it. A milestone's is a square."""
        left = self.x_of(float(self.picture.starts[row]) if start is None else start)
        right = self.x_of(float(self.picture.finishes[row]) if finish is None else finish)
        height = max(1.5, self.row_height * 0.62)
        top = self.y_of(row) - height / 2
        if left == right and finish is None:
            return QRectF(left - height / 2, top, height, height)
        left, right = (min(max(x, -1e4), 1e5) for x in (left, right))
        return QRectF(left, top, max(right - left, 1.5), height)

    def bar_colour(self, row: int) -> str:
        return theme().series_colour(self.picture.shades[row])

    def activity_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        return "" if row is None else self.project.activities[row].id

    def tooltip_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        if row is None or not self.bar_rect(row).adjusted(-4, -4, 4, 4).contains(point):
            return ""
        return tooltip(*self.picture.describe(self.project.activities[row].id))

    def reveal(self, row: int) -> None:
        bar, height = self.scroll_bar, self.row_height
        lowest = (row + 1) * height - self.plot.height()
        bar.setValue(round(min(max(bar.value(), lowest), row * height)))
        self.axis.reveal(int(self.picture.starts[row]), int(self.picture.finishes[row]))

    def paint_gutter(self, painter: QPainter) -> None:
        """The activities' names, or their groups' where the rows are too thin for a line each."""
        metrics, height, activities = self.fontMetrics(), self.row_height, self.project.activities
        least = metrics.height() - 4
        key = (lambda row: row) if height >= least else (lambda row: activities[row].group)
        painter.setPen(pen(theme().text))
        for _, run in groupby(self.visible_rows(), key):
            rows = list(run)
            name = activities[rows[0]].label if height >= least else activities[rows[0]].group
            if len(rows) * height >= least:
                text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, self.gutter - 16)
                middle = (self.y_of(rows[0]) + self.y_of(rows[-1])) / 2
                painter.drawText(QRectF(10, middle - 15, self.gutter, 30), LEFT, text)

    def paint_plot(self, painter: QPainter) -> None:
        colours, plot, picture = theme(), self.plot, self.picture
        selected, height = picture.mask(self.selection), self.row_height
        rows = self.visible_rows()
        for row in rows:
            if selected[row]:
                band = QRectF(plot.left(), self.y_of(row) - height / 2, plot.width(), height)
                painter.fillRect(band, QColor(colours.selection))
        overloads = {(v.start, v.finish) for v in picture.violations if isinstance(v, Overload)}
        for start, finish in overloads:
            band = QRectF(self.x_of(start), 0, (finish - start) * self.scale, self.height())
            painter.fillRect(band.intersected(plot), faded(colours.bad, 0.1))
        if picture.plan.buffers is not None and picture.plan.schedule is not None:
            end, due = (self.x_of(t) for t in (picture.plan.schedule.makespan, picture.horizon))
            band = QRectF(end, 0, due - end, self.height()).intersected(plot)
            painter.fillRect(band, QBrush(faded(colours.muted, 0.3), Qt.BrushStyle.BDiagPattern))
        if not self.outline:
            self._paint_links(painter, selected)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, height > 6)
        for row in rows:
            self._paint_bar(painter, row, bool(selected[row]))
        if not self.outline:
            self._paint_hand_offs(painter, selected)

    def header_gap(self) -> QRectF:
        """The due date's flag."""
        schedule = self.picture.plan.schedule
        if schedule is None or not schedule.starts:
            return QRectF()
        x = round(min(max(self.x_of(schedule.due), -1e4), 1e5))
        half = self.fontMetrics().horizontalAdvance("Due") // 2 + 6
        if x <= self.plot.right():
            x = min(x, int(self.plot.right()) - half)
        return QRectF(x - half, self.header / 2, 2 * half + 1, self.header / 2 - 1)

    def paint_overlay(self, painter: QPainter) -> None:
        colours, flag = theme(), self.header_gap()
        schedule = self.picture.plan.schedule
        if schedule is None or flag.isNull():
            return
        x = round(min(max(self.x_of(schedule.due), -1e4), 1e5))
        painter.setPen(pen(colours.text, 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(x, self.header, x, self.height()))
        if self.header:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.text))
            painter.drawRoundedRect(flag, 4, 4)
            painter.setPen(pen(colours.surface))
            painter.drawText(flag, CENTRE, "Due")

    def _paint_bar(self, painter: QPainter, row: int, selected: bool) -> None:
        colours, picture = theme(), self.picture
        activity, bar, fill = self.project.activities[row], self.bar_rect(row), self.bar_colour(row)
        start = int(picture.starts[row])
        if picture.buffers[row]:
            hatch = self.bar_rect(row, start - int(picture.buffers[row]), start)
            painter.setPen(pen(faded(colours.muted, 0.4)))
            painter.setBrush(QBrush(QColor(colours.muted), Qt.BrushStyle.BDiagPattern))
            painter.drawRect(hatch.adjusted(0, 1, 0, -1))
        hollow = self.outline or picture.plan.schedule is None
        painter.setBrush(faded(fill, 0.18) if hollow else QColor(fill))
        if activity.id in picture.faulty:
            painter.setPen(pen(colours.bad, 2))
        elif selected:
            painter.setPen(pen(colours.text, 1.5))
        else:
            painter.setPen(pen(fill) if hollow else Qt.PenStyle.NoPen)
        if activity.is_milestone:
            middle, reach = bar.center(), bar.height() * 0.55
            corners = ((-reach, 0), (0, -reach), (reach, 0), (0, reach))
            painter.drawConvexPolygon([middle + QPointF(*corner) for corner in corners])
        else:
            painter.drawRoundedRect(bar, 3, 3)
        right = bar.right()
        if self.whiskers is not None and len(self.whiskers) == len(picture.starts):
            low, high = (self.x_of(float(time)) for time in self.whiskers[row])
            y, cap = bar.center().y(), bar.height() / 3
            if high - low >= 1:
                painter.setPen(pen(colours.text, 1.2))
                caps = [QLineF(x, y - cap, x, y + cap) for x in (low, high)]
                painter.drawLines([QLineF(low, y, high, y), *caps])
                right = max(right, high)
        if self.row_height >= self.fontMetrics().height() - 2 and not self.outline:
            self._paint_label(painter, row, right + 12, bar)

    def _paint_label(self, painter: QPainter, row: int, x: float, bar: QRectF) -> None:
        activity, y = self.project.activities[row], bar.center().y()
        if self.picture.pinned[row]:
            icon("pin").paint(painter, round(x) - 4, round(y) - 7, 14, 14)
            x += 12
        faulty = activity.id in self.picture.faulty
        text = f"! {activity.label}" if faulty else activity.label
        width = self.fontMetrics().horizontalAdvance(text) + 2
        before = bar.left() - self.picture.buffers[row] * self.scale - width - 14
        if x + width > self.plot.right() > bar.left() and before > self.gutter:
            x = before
        painter.setPen(pen(theme().bad if faulty else theme().muted))
        painter.drawText(QRectF(x, y - 10, width, 20), LEFT, text)

    def _end(self, row: int, finish: bool) -> QPointF:
        bar = self.bar_rect(row)
        return QPointF(bar.right() if finish else bar.left(), bar.center().y())

    def _in_view(self, tails: np.ndarray, heads: np.ndarray, *choices: np.ndarray) -> list[int]:
        """The visible arrows of the first choice that is not too many."""
        rows = self.visible_rows()
        crossing = (np.maximum(tails, heads) >= rows.start) & (np.minimum(tails, heads) < rows.stop)
        found = (np.flatnonzero(crossing & wanted).tolist() for wanted in choices)
        return next((arrows for arrows in found if len(arrows) <= _MOST_ARROWS), [])

    def _paint_links(self, painter: QPainter, selected: np.ndarray) -> None:
        colours, arrays = theme(), self.project.arrays
        tails, heads = arrays.predecessors, arrays.successors
        full = selected[tails] | selected[heads]
        wanted = full | self.all_arrows | (len(selected) <= _FAINT_LINKS)
        broken = {v.link for v in self.picture.violations if isinstance(v, BrokenLink)}
        if broken:
            wanted |= np.array([link in broken for link in self.project.links])
        faint, strong, faulty = (Arrows(self.plot) for _ in range(3))
        for number in self._in_view(tails, heads, wanted, full):
            link = self.project.links[number]
            ends = link.type.from_finish, link.type.to_finish
            batch = faulty if broken and link in broken else strong if full[number] else faint
            tail, head = self._end(tails[number], ends[0]), self._end(heads[number], ends[1])
            if ends == (True, False) and -self.row_height < head.x() - tail.x() < 14:
                batch.drop(tail, self.bar_rect(heads[number]))
            else:
                batch.link(tail, head, *ends)
        faint.draw(painter, pen(faded(colours.muted, 0.7 if self.all_arrows else 0.3)), False)
        strong.draw(painter, pen(colours.text), False)
        faulty.draw(painter, pen(colours.bad, 2))

    def _paint_hand_offs(self, painter: QPainter, selected: np.ndarray) -> None:
        tails, heads = self.picture.hand_offs.T
        activities = self.project.activities
        near = (selected[tails] | selected[heads]) & self.picture.unlinked
        wanted = near | (self.all_arrows & self.picture.unlinked)
        if self.marked:
            pairs = self.picture.hand_offs.tolist()
            wanted |= np.array(
                [(activities[a].id, activities[b].id) in self.marked for a, b in pairs], np.bool_
            )
        batches = Arrows(self.plot), Arrows(self.plot)
        for number in self._in_view(tails, heads, wanted, near):
            tail, head = tails[number], heads[number]
            forced = (activities[tail].id, activities[head].id) in self.unavoidable
            batches[forced].curve(self._end(tail, True), self._end(head, False))
        for forced, batch in zip((False, True), batches, strict=True):
            batch.draw(painter, hand_off_pen(theme().hand_off, forced))
