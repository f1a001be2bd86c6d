"""What goes with the stage: the cost adding up, the units that are down, and the key."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robust_core.wording.amounts import daily_cost_text, days, span_text
from robust_core.wording.dates import moment_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.plot import short_text
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.charts.time_plot import TimePlot
from steadyplan.gui.views.playback.marks import Mark, paint_clock, paint_dot, paint_marks
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.playback.run import PlayedRun

_MOST_LANES = 6
_MOST_OUTAGES = 3000


class CostChart(TimePlot):
    """The first run is solid and filled, the second dashed. The clock can be dragged in it."""

    scrubbed = Signal(float)

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__("Cost so far", short_text, axis, has_ruler=False)
        self.setFixedHeight(4 * self.fontMetrics().height() + 4)
        self.runs: Sequence[PlayedRun] = ()
        self.now = 0.0
        self.draw()
        self.clicked.connect(lambda point: self.scrubbed.emit(self.value_at(point).x()))

    def set_runs(self, runs: Sequence["PlayedRun"]) -> None:
        self.runs, self.project = runs, runs[0].schedule.project
        self.title.setText("   Cost so far" + " (dashed: the lower plan)" * (len(runs) > 1))
        self.reach(max(1.0, *(days(self.project, run.cost) for run in runs)), 0.3)
        self.redraw()

    def draw(self) -> None:
        colours = theme()
        fill = {"fillLevel": 0, "brush": faded(colours.accent, 0.14)}
        self._lines = [
            self.curve((), (), pen(colours.accent, 1.6), **fill),
            self.curve((), (), pen(colours.text, 1.6, Qt.PenStyle.DashLine)),
        ]
        self._clock = self.rule(0, pen(colours.accent, 1.5))
        self._clock.setMovable(True)
        self._clock.setHoverPen(colours.accent, width=4)
        self._clock.sigDragged.connect(lambda clock: self.scrubbed.emit(clock.value()))
        self.set_now(self.now)

    def set_now(self, now: float) -> None:
        self.now = now
        for run, line in zip(self.runs, self._lines, strict=False):
            times, costs = run.cost_curve
            past = times < now
            so_far = np.append(costs[past], run.cost_at(now)) * days(self.project, 1)
            line.setData(np.append(times[past], now), so_far)
        self._clock.setValue(now)

    def read(self, point: QPointF) -> str:
        time = self.value_at(point).x()
        costs = (daily_cost_text(self.project, run.cost_at(time)) for run in self.runs)
        return f"Cost by then: {' against '.join(costs)}\nClick to move the clock"


class OutageChart(TimeChart):
    """A lane for each resource that fails, the worst first: darker where more units are down."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.setAccessibleName("Units that are down")
        self.header, self.now = 0, 0.0
        self.lanes: dict[str, np.ndarray] = {}
        """Rows of start, finish and member, by resource."""
        self._lane = self.fontMetrics().height() - 2

    def set_run(self, run: "PlayedRun") -> None:
        self.project = run.schedule.project
        lanes: dict[str, list[tuple[float, float, int]]] = {}
        for outage in run.outages:
            lanes.setdefault(outage.resource, []).append(
                (outage.start, outage.finish, outage.member)
            )
        failing = (resource.id for resource in self.project.resources if resource.id in lanes)
        self.lanes = {id: np.array(lanes[id]) for id in failing}
        self.setFixedHeight(self._lane * min(_MOST_LANES, len(lanes)) + 2)
        self.setVisible(bool(lanes))
        self.relayout()

    def content_height(self) -> float:
        return self._lane * len(self.lanes)

    def paint_plot(self, painter: QPainter) -> None:
        colours = theme()
        for number, (resource, outages) in enumerate(self.lanes.items()):
            y = self.top + number * self._lane + 1
            seen = outages[(outages[:, 0] < self.now) & (outages[:, 1] > self.axis.start)]
            lefts, rights = self.x_of(np.minimum(seen[-_MOST_OUTAGES:, :2], self.now)).T.tolist()
            for left, right in zip(lefts, rights, strict=True):
                bar = QRectF(left, y + 3, max(1, right - left), self._lane - 6)
                painter.fillRect(bar, faded(colours.warning, 0.4))
            down = int((seen[:, 1] > self.now).sum())
            text = f"{resource}: {down} down" if down else resource
            place = QRectF(self.gutter + 14, y, self.fontMetrics().horizontalAdvance(text) + 6, 0)
            place.setHeight(self._lane)
            painter.fillRect(place, faded(colours.surface, 0.8))
            painter.setPen(pen(colours.warning if down else colours.muted))
            painter.drawText(place.adjusted(2, 0, 0, 0), LEFT, text)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().muted))
        painter.drawText(QRectF(0, 1, self.gutter - 6, self._lane), RIGHT, "Down")

    def paint_overlay(self, painter: QPainter) -> None:
        paint_clock(self, painter, self.now)

    def tooltip_at(self, point: QPointF) -> str:
        number, time = int((point.y() - self.top) // self._lane), self.time_at(point.x())
        if not 0 <= number < len(self.lanes):
            return ""
        id, outages = list(self.lanes.items())[number]
        resource = self.project.resources[self.project.resource_index[id]]
        down = outages[(outages[:, 0] <= time) & (time <= outages[:, 1])][:8]
        lines = [
            f"{resource.unit_name(int(member) * resource.scale).partition(' (part ')[0]}: "
            f"down from {moment_text(self.project, start)} "
            f"for {span_text(self.project, finish - start)}"
            for start, finish, member in down.tolist()
        ]
        return tooltip("", *lines) if lines else ""


class Key(QWidget):
    """What the marks on the stage mean."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(4 * self.fontMetrics().height() + 4)
        self.has_past = False

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme(), self.fontMetrics().height()
        with QPainter(self) as painter:
            for number, mark in enumerate((*list(Mark)[:-1], None, *[Mark.DONE] * self.has_past)):
                bar = QRectF(
                    number % 2 * (self.width() * 9 // 20), number // 2 * (line + 1), 18, 10
                )
                bar.translate(0, line // 2 - 4)
                if mark is None:
                    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                    paint_dot(painter, bar.center(), colours.hand_off)
                else:
                    paint_marks(painter, mark, [bar], colours.series[0])
                name = "Units passing" if mark is None else mark.name.capitalize()
                painter.setPen(pen(colours.muted))
                painter.drawText(bar.adjusted(24, -6, 120, 6), LEFT, name)
