"""A Gantt chart that shows a plan and changes nothing. The editor and other pages build on it."""

from itertools import groupby

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from robust_core.model import BrokenLink, Overload
from robust_core.model.outline import Summary, path_of
from steadyplan.gui.charts.arrows import Arrows, hand_off_pen
from steadyplan.gui.charts.bars import paint_activity, paint_summary
from steadyplan.gui.charts.flags import flags_of, paint_flag
from steadyplan.gui.charts.row_chart import RowChart
from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import faded, theme

_FAINT_LINKS = 60
"""Up to this many rows every link is drawn faintly; beyond it they would only be clutter."""
_MOST_ARROWS = 900
"""With more than this in view, only the selection's are drawn, or none."""


class GanttChart(RowChart):
    def paint_gutter(self, painter: QPainter) -> None:
        """The rows' names, or their topmost groups' where they are too thin for a line each."""
        metrics, height, activities = self.fontMetrics(), self.row_height, self.project.activities
        least = metrics.height() - 4

        def title(row: int) -> tuple[str, int]:
            entry = self.rows[row]
            if height >= least:
                return entry.name if isinstance(entry, Summary) else activities[entry].label, row
            path = path_of((entry if isinstance(entry, Summary) else activities[entry]).group)
            return path[0] if path else "", 0

        painter.setPen(pen(theme().text))
        for (name, _), run in groupby(self.visible_rows(), title):
            rows = list(run)
            if len(rows) * height >= least:
                text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, self.gutter - 16)
                middle = (self.y_of(rows[0]) + self.y_of(rows[-1])) / 2
                painter.drawText(QRectF(10, middle - 15, self.gutter, 30), LEFT, text)

    def paint_plot(self, painter: QPainter) -> None:
        colours, plot, picture = theme(), self.plot, self.picture
        selected, height = picture.mask(self.selection), self.row_height
        rows, traced = self.visible_rows(), selected & self.traces_selection()
        for row in rows:
            if self.is_selected(self.rows[row], selected):
                band = QRectF(plot.left(), self.y_of(row) - height / 2, plot.width(), height)
                painter.fillRect(band, QColor(colours.selection))
        overloads = {(v.start, v.finish) for v in picture.violations if isinstance(v, Overload)}
        for start, finish in overloads:
            band = QRectF(self.x_of(start), 0, (finish - start) * self.scale, self.height())
            painter.fillRect(band.intersected(plot), faded(colours.bad, 0.1))
        schedule = picture.plan.schedule
        if schedule is not None and (picture.plan.buffers is not None or schedule.lateness):
            end, due = sorted(self.x_of(time) for time in (schedule.makespan, schedule.due))
            band = QRectF(end, 0, due - end, self.height()).intersected(plot)
            hatch = QBrush(faded(colours.muted, 0.3), Qt.BrushStyle.BDiagPattern)
            painter.fillRect(band, QBrush(faded(colours.bad, 0.07)) if schedule.lateness else hatch)
        if not self.outline:
            self._paint_links(painter, traced)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, height > 6)
        for row in rows:
            if isinstance(entry := self.rows[row], Summary):
                paint_summary(painter, self, row, entry)
            else:
                paint_activity(painter, self, row, entry, bool(selected[entry]))
        if not self.outline:
            self._paint_hand_offs(painter, traced)

    def is_selected(self, entry: Row, selected: np.ndarray) -> bool:
        return isinstance(entry, int) and bool(selected[entry])

    def traces_selection(self) -> bool:
        """Whether the selection's arrows are drawn in full."""
        return True

    def header_gaps(self) -> list[QRectF]:
        return [flag.box for flag in flags_of(self, self.picture.plan)]

    def paint_overlay(self, painter: QPainter) -> None:
        for flag in flags_of(self, self.picture.plan):
            paint_flag(painter, self, flag)

    def _end(self, row: int, finish: bool) -> QPointF:
        bar = self.bar_rect(row)
        return QPointF(bar.right() if finish else bar.left(), bar.center().y())

    def _in_view(self, tails: np.ndarray, heads: np.ndarray, *choices: np.ndarray) -> list[int]:
        """Of the arrows between these rows, those in view of the first choice with not too many."""
        rows = self.visible_rows()
        above, below = np.minimum(tails, heads), np.maximum(tails, heads)
        crossing = (above >= 0) & (below >= rows.start) & (above < rows.stop)
        found = (np.flatnonzero(crossing & wanted).tolist() for wanted in choices)
        return next((arrows for arrows in found if len(arrows) <= _MOST_ARROWS), [])

    def _paint_links(self, painter: QPainter, selected: np.ndarray) -> None:
        colours, ends, critical = theme(), self.picture.link_ends, self._critical()
        full = (selected[ends[0]] | selected[ends[1]]) | (critical[ends[0]] & critical[ends[1]])
        wanted = full | self.all_arrows | (np.count_nonzero(self.row_of >= 0) <= _FAINT_LINKS)
        tails, heads = (self.row_of[places] for places in ends)
        broken = {v.link for v in self.picture.violations if isinstance(v, BrokenLink)}
        if broken:
            wanted |= np.array([link in broken for link in self.project.links])
        faint, strong, faulty = (Arrows(self.plot) for _ in range(3))
        for number in self._in_view(tails, heads, wanted, full):
            link = self.project.links[number]
            sides = link.type.from_finish, link.type.to_finish
            batch = faulty if broken and link in broken else strong if full[number] else faint
            tail, head = self._end(tails[number], sides[0]), self._end(heads[number], sides[1])
            if sides == (True, False) and -self.row_height < head.x() - tail.x() < 14:
                batch.drop(tail, self.bar_rect(heads[number]))
            else:
                batch.link(tail, head, *sides)
        faint.draw(painter, pen(faded(colours.muted, 0.7 if self.all_arrows else 0.3)), False)
        strong.draw(painter, pen(colours.text), False)
        faulty.draw(painter, pen(colours.bad, 2))

    def _paint_hand_offs(self, painter: QPainter, selected: np.ndarray) -> None:
        tails, heads = self.picture.hand_offs.T
        nodes, near = self.project.nodes, selected[tails] | selected[heads]
        if self.critical == "hand-offs":
            critical, picture = self._critical(), self.picture
            is_tight = picture.starts[heads] - picture.buffers[heads] == picture.finishes[tails]
            near |= critical[tails] & critical[heads] & is_tight
        near &= self.picture.unlinked
        wanted = near | (self.all_arrows & self.picture.unlinked)
        if self.marked:
            pairs = self.picture.hand_offs.tolist()
            wanted |= np.array(
                [(nodes[a].id, nodes[b].id) in self.marked for a, b in pairs], np.bool_
            )
        batches = Arrows(self.plot), Arrows(self.plot)
        rows = self.row_of[tails], self.row_of[heads]
        for number in self._in_view(*rows, wanted, near):
            forced = (nodes[tails[number]].id, nodes[heads[number]].id) in self.unavoidable
            tail, head = self._end(rows[0][number], True), self._end(rows[1][number], False)
            batches[forced].curve(tail, head)
        for forced, batch in zip((False, True), batches, strict=True):
            batch.draw(painter, hand_off_pen(theme().hand_off, forced))
