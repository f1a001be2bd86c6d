"""Where a Gantt's rows and bars lie, and what they stand for. `GanttChart` paints them."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from robust_core import Plan, Project
from robust_core.model.outline import Summary
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture, picture_of
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.state.criteria import Sense
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.theme import theme


class RowChart(TimeChart):
    """Set the attributes, then call `update`, or `relayout` for sizes.

    Unless `set_plan` is given rows, each activity has the row of its place in the project.
    """

    def __init__(self, axis: TimeAxis | None = None) -> None:
        super().__init__(axis)
        self.picture = Picture(Plan(Project(())))
        self.rows: Sequence[Row] = range(0)
        self.row_of = np.zeros(0, np.int64)
        """By node; -1 for those that have no row."""
        self.critical: Sense | None = None
        """Colour the bars by whether they are critical in this sense, and not by their groups."""
        self.ghosts: Mapping[str, int] = {}
        """Earlier starts by id, to draw as hollow bars."""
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

    def set_plan(
        self, plan: Plan, hold_axis: bool = False, rows: Sequence[Row] | None = None
    ) -> None:
        self.picture, self.project = picture_of(plan), plan.project
        rows = range(self.picture.size) if rows is None else rows
        if rows is not self.rows or len(self.row_of) != len(self.picture.starts):
            self.rows, self.row_of = rows, np.full(len(self.picture.starts), -1)
            numbers = [number for number, row in enumerate(rows) if isinstance(row, int)]
            self.row_of[[row for row in rows if isinstance(row, int)]] = numbers
        self.axis.set_horizon(self.picture.horizon, hold_axis)
        self.relayout()

    @property
    def row_height(self) -> float:
        if not self.fit_rows:
            return self.full_row
        return min(self.full_row, (self.plot.height() - 2) / max(1, len(self.rows)))

    @property
    def has_labels(self) -> bool:
        return self.row_height >= self.fontMetrics().height() - 2 and not self.outline

    def content_height(self) -> float:
        return self.row_height * len(self.rows)

    def visible_rows(self) -> range:
        first, height = self.scroll_bar.value(), self.row_height
        last = int((first + self.plot.height()) // height) + 1
        return range(int(first // height), min(last, len(self.rows)))

    def y_of(self, row: int) -> float:
        """The middle of a row."""
        return self.top + (row + 0.5) * self.row_height

    def row_at(self, y: float) -> int | None:
        row = int((y - self.top) // self.row_height)
        return row if y >= self.header and 0 <= row < len(self.rows) else None

    def bar_rect(self, row: int, start: float | None = None, finish: float | None = None) -> QRectF:
        """The bar of a row, or another stretch of time on it. A milestone's is a square."""
        entry, scale, row_height = self.rows[row], self.scale, self.row_height
        is_point = finish is None and isinstance(entry, int) and self._is_milestone(entry)
        if start is None or finish is None:
            first, last = self.picture.extent(entry)
            start, finish = first if start is None else start, last if finish is None else finish
        origin, height = self.gutter - self.axis.start * scale, max(1.5, row_height * 0.62)
        left = min(max(origin + start * scale, -1e4), 1e5)
        right = min(max(origin + finish * scale, -1e4), 1e5)
        top = self.top + (row + 0.5) * row_height - height / 2
        if is_point and start == finish:
            return QRectF(left - height / 2, top, height, height)
        return QRectF(left, top, max(right - left, 1.5), height)

    def bar_colour(self, row: int) -> str:
        colours, entry = theme(), self.rows[row]
        if isinstance(entry, Summary):
            below = self.rows[row + 1] if row + 1 < len(self.rows) else None
            first = below.members[0] if isinstance(below, Summary) else below
            hides_critical = first != entry.members[0] and self._critical()[entry.members].any()
            return colours.bad if hides_critical else colours.muted
        if self.critical is None:
            return colours.series_colour(self.picture.shades[entry])
        return colours.bad if self._critical()[entry] else colours.series[0]

    def activity_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        place = None if row is None else self.rows[row]
        return self.project.activities[place].id if isinstance(place, int) else ""

    def tooltip_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        if row is None or not self.bar_rect(row).adjusted(-4, -4, 4, 4).contains(point):
            return ""
        if isinstance(entry := self.rows[row], Summary):
            return tooltip(*self.picture.describe_summary(entry))
        lines = self.picture.describe(self.project.activities[entry].id)
        return tooltip(*lines, self.picture.describe_float(entry))

    def reveal(self, row: int) -> None:
        bar, height = self.scroll_bar, self.row_height
        lowest = (row + 1) * height - self.plot.height()
        bar.setValue(round(min(max(bar.value(), lowest), row * height)))
        self.axis.reveal(*self.picture.extent(self.rows[row]))

    def _is_milestone(self, place: int) -> bool:
        return self.project.activities[place].is_milestone

    def _critical(self) -> np.ndarray:
        """By node."""
        critical = np.zeros(len(self.row_of), np.bool_)
        if self.critical is not None:
            found = self.picture.floats(self.critical == "hand-offs").critical
            critical[: len(found)] = found
        return critical
