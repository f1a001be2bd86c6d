"""Under the stage: the named risks of the run, each shown from the moment that it strikes."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from robust_core.wording.dates import moment_text
from robust_core.wording.risk_phrases import strike_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.views.playback.marks import paint_clock, paint_dot
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import theme

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun
    from robust_core.playback.strikes import Strike

_MOST_LANES = 4


class Blow(NamedTuple):
    time: float
    text: str


def _time_of(run: "PlayedRun", strike: "Strike") -> float:
    """When the first work that it hit was under way, and its window had opened."""
    places = [run.schedule.project.index[id] for id in strike.activities]
    begun = max(float(run.starts[places].min()), run.begin, strike.risk.opens or 0)
    return min(begun, float(run.finishes[places].max()))


class StrikeChart(TimeChart):
    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.setAccessibleName("Risks that struck")
        self.header, self.now = 0, 0.0
        self.blows: list[Blow] = []
        self._lane = self.fontMetrics().height()

    @property
    def past(self) -> list[Blow]:
        return [blow for blow in self.blows if blow.time <= self.now]

    def set_run(self, run: "PlayedRun") -> None:
        self.project = project = run.schedule.project
        self.blows = sorted(Blow(_time_of(run, s), strike_text(project, *s)) for s in run.strikes)
        self.setFixedHeight(self._lane * max(1, min(_MOST_LANES, len(self.blows))) + 2)
        self.setVisible(bool(project.live_risks))
        self.relayout()

    def set_now(self, now: float) -> None:
        """The latest one stays in view."""
        before, self.now = len(self.past), now
        if len(self.past) != before:
            self.scroll_bar.setValue(self._lane * (len(self.past) - _MOST_LANES))
        self.update()

    def content_height(self) -> float:
        return self._lane * len(self.blows)

    def paint_plot(self, painter: QPainter) -> None:
        colours, plot, metrics = theme(), self.plot, self.fontMetrics()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not self.blows:
            painter.setPen(pen(colours.muted))
            painter.drawText(QRectF(plot).adjusted(8, 0, 0, 0), LEFT, "None struck in this run.")
        for number, blow in enumerate(self.past):
            x, y = float(self.x_of(blow.time)), self.top + number * self._lane + 1
            paint_dot(painter, QPointF(x, y + self._lane / 2), colours.bad)
            left, right = x - plot.left() - 10, plot.right() - x - 10
            is_right = right >= min(left, metrics.horizontalAdvance(blow.text))
            room = right if is_right else left
            text = metrics.elidedText(blow.text, Qt.TextElideMode.ElideRight, int(min(room, 9999)))
            place = QRectF(x + 9 if is_right else plot.left(), y, room, self._lane)
            painter.setPen(pen(colours.text))
            painter.drawText(place, LEFT if is_right else RIGHT, text)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().muted))
        painter.drawText(QRectF(0, 1, self.gutter - 6, self._lane), RIGHT, "Risks")

    def paint_overlay(self, painter: QPainter) -> None:
        paint_clock(self, painter, self.now)

    def tooltip_at(self, point: QPointF) -> str:
        number, past = int((point.y() - self.top) // self._lane), self.past
        if not 0 <= number < len(past):
            return ""
        return tooltip(moment_text(self.project, past[number].time), past[number].text)
