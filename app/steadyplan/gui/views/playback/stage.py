"""A run as it unfolds, painted over the plan's outline."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from robust_core import Plan
from steadyplan.gui.charts.arrows import hand_off_pen
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.overview import Overview
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.views.playback.marks import Mark, paint_clock, paint_dot, paint_marks, stretches
from steadyplan.gui.views.playback.story import outcome_of
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import CENTRE, pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun

_JOURNEY = 0.022
"""The share of a run's length for which passing units are shown. They really take no time."""
_MOST_JOURNEYS = 80


class Stage(Overview):
    def __init__(self, document: Document, axis: TimeAxis) -> None:
        super().__init__(document, axis)
        self.setAccessibleName("The run over the plan's outline")
        self._stretches = np.zeros((0, 4))
        self.run: PlayedRun | None = None
        self.now, self.title = 0.0, ""
        self.chain: list[int] = []
        """The places of the activities to bring out, each held up by the next."""

    def set_run(self, plan: Plan, run: "PlayedRun") -> None:
        self.run, self.chain, self._stretches = run, [], stretches(run)
        self.set_plan(plan, hold_axis=True)

    def set_now(self, now: float, follow: bool) -> None:
        """With `follow`, scroll along with the work."""
        self.now = now
        if follow and self.run is not None and self.scroll_bar.maximum():
            busy = self.row_of[self._busy(self.run)]
            if len(busy):
                wanted = float(np.median(busy)) * self.row_height - self.plot.height() / 2
                bar = self.scroll_bar
                bar.setValue(bar.value() + int((wanted - bar.value()) / 8))
        self.update()

    def extent(self, row: int) -> tuple[float, float]:
        first, last = super().extent(row)
        if self.run is not None:
            last = max(last, min(self.now, float(self.run.finishes[self.place_of(row)])))
        return first, last

    def tooltip_at(self, point: QPointF) -> str:
        row = self.row_at(point.y())
        if row is None or self.run is None:
            return ""
        place = self.place_of(row)
        heading, planned, *_ = self.picture.describe(self.project.activities[place].id)
        return tooltip(heading, f"Planned: {planned}", outcome_of(self.run, place))

    def paint_plot(self, painter: QPainter) -> None:
        run = self.run
        if run is None:
            return
        for row in self.row_of[self.picture.mask(self.selection) & (self.row_of >= 0)].tolist():
            band = QRectF(0, self.top + row * self.row_height, self.width(), self.row_height)
            painter.fillRect(band, QColor(theme().selection))
        chain = set(self.chain)
        is_focused = bool(self.selection) and bool(chain)
        places, marks, begins, _ = self._stretches.T
        rows, visible = self.row_of[places.astype(int)], self.visible_rows()
        seen = (visible.start <= rows) & (rows < visible.stop)
        seen &= (
            (marks == Mark.PLANNED)
            | (marks == Mark.DONE)
            | ((begins <= self.now) & (self.now > run.begin))
        )
        faint = is_focused & ~np.isin(places, self.chain)
        for opacity, chosen in ((0.4, faint), (1, ~faint)):
            painter.setOpacity(opacity)
            self._paint_stretches(painter, self._stretches[seen & chosen])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_focused or self.now >= run.end:
            self._paint_chain(painter, run)
        else:
            chain = set(self._busy(run).tolist())
        if self.now < run.end:
            self._paint_journeys(painter, run)
        self.paint_names(painter, {self.project.activities[place].id for place in chain})

    def paint_overlay(self, painter: QPainter) -> None:
        super().paint_overlay(painter)
        paint_clock(self, painter, self.now)

    def paint_gutter(self, painter: QPainter) -> None:
        room = self.plot.height()
        painter.translate(0, self.height())
        painter.rotate(-90)
        painter.setPen(pen(theme().text))
        title = self.fontMetrics().elidedText(self.title, Qt.TextElideMode.ElideRight, int(room))
        painter.drawText(QRectF(0, 0, room, self.gutter), CENTRE, title)

    def _busy(self, run: "PlayedRun") -> np.ndarray:
        is_busy = (run.starts <= self.now) & (self.now < run.finishes)
        return np.flatnonzero(is_busy & (self.row_of >= 0))

    def _paint_stretches(self, painter: QPainter, chosen: np.ndarray) -> None:
        places, marks = chosen[:, :2].T.astype(int)
        rows = self.row_of[places]
        begins, ends = chosen[:, 2:].T
        ends = np.where(marks == Mark.PLANNED, ends, np.minimum(ends, self.now))
        height = max(2, round(self.row_height * 0.62))
        lefts, rights = (
            self.x_of(times).clip(-50, self.width()).round() for times in (begins, ends)
        )
        # A milestone is a small square.
        reach = (chosen[:, 2] == chosen[:, 3]) * (marks != Mark.WAITED) * height / 2
        tops = (self.top + (rows + 0.5) * self.row_height - height / 2).round()
        boxes = np.column_stack((lefts - reach, tops, np.maximum(rights - lefts + 2 * reach, 1)))
        shades = np.array(self.picture.shades)[places] % len(theme().series)
        for mark, shade in sorted(set(zip(marks.tolist(), shades.tolist(), strict=True))):
            batch = boxes[(marks == mark) & (shades == shade)].tolist()
            bars = [QRectF(x, y, width, height) for x, y, width in batch]
            paint_marks(painter, Mark(mark), bars, theme().series[shade])

    def _paint_chain(self, painter: QPainter, run: "PlayedRun") -> None:
        for place, holder in zip(self.chain, self.chain[1:], strict=False):
            held = 2 * place + int(run.drivers[2 * place + 1] // 2 == holder)
            rows = self.row_of[[holder, place]]
            if run.times[held] <= self.now and run.drivers[held] // 2 == holder and rows.min() >= 0:
                tail = QPointF(self.x_of(run.times[run.drivers[held]]), self.y_of(rows[0]))
                head = QPointF(self.x_of(run.times[held]), self.y_of(rows[1]))
                painter.setPen(pen(theme().text, 1.2))
                painter.drawLine(tail, head)
                paint_dot(painter, head, theme().text, 3)

    def _paint_journeys(self, painter: QPainter, run: "PlayedRun") -> None:
        suppliers, receivers = run.hand_offs.T
        length = _JOURNEY * (run.end - run.begin)
        departures = np.maximum(run.finishes[suppliers], run.starts[receivers] - length)
        shares = (self.now - departures) / length
        rows = self.row_of[run.hand_offs]
        shares[rows.min(axis=1) < 0] = 0  # Filtered out, or an absence.
        for number in np.flatnonzero((shares > 0) & (shares < 1))[:_MOST_JOURNEYS].tolist():
            supplier, receiver = run.hand_offs[number]
            tail = QPointF(self.x_of(run.finishes[supplier]), self.y_of(rows[number, 0]))
            head = QPointF(self.x_of(run.starts[receiver]), self.y_of(rows[number, 1]))
            path, bend = QPainterPath(tail), QPointF(26, 0)
            path.cubicTo(tail + bend, head - bend, head)
            if self.plot.adjusted(-2000, -2000, 2000, 2000).contains(path.controlPointRect()):
                painter.strokePath(path, hand_off_pen(faded(theme().hand_off, 0.55)))
                paint_dot(painter, path.pointAtPercent(float(shares[number])), theme().hand_off)
