"""The chance of finishing by each date: without risks, with them, and after the responses."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, Qt

from robust_core import Schedule
from robust_core.measures.risk import TOLERANCE
from robust_core.wording.dates import finish_date, finish_text, moment_text
from robust_core.wording.figures import chance_text
from robust_core.wording.parsing import finish_period
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.time_plot import TimePlot
from steadyplan.gui.widgets.basics import column, holder, label
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme

NO_RISKS, WITH_RISKS, BEFORE, AFTER = "No risks", "With risks", "Before", "After"
_COLOURS = {NO_RISKS: "muted", WITH_RISKS: "warning", BEFORE: "warning", AFTER: "good"}
_SHOWN = np.linspace(0, 0.99, 199)


class ResponseChart(TimePlot):
    def __init__(self) -> None:
        super().__init__("The finish before and after the responses", "{:.0%}".format, TimeAxis())
        self.finishes: Mapping[str, np.ndarray] = {}
        """Of each run, by the curve's title."""
        self.reach(1)
        self.marks = [label() for _ in range(3)]
        self.key = holder(column(None, *self.marks, None, margin=6, spacing=6), "surface")
        """Each curve's P80, to be placed beside the chart, where it covers none of them."""

    def display(self, schedule: Schedule, finishes: Mapping[str, np.ndarray]) -> None:
        self.project, self.finishes, self._due = schedule.project, finishes, schedule.due
        self._curves = {title: np.quantile(runs, _SHOWN) for title, runs in finishes.items()}
        ends = [schedule.due, *(curve[end] for curve in self._curves.values() for end in (0, -1))]
        self.frame(min(ends), max(ends))
        self.redraw()

    def draw(self) -> None:
        if not self.finishes:
            return
        self.curve([self._due] * 2, [0, 1.1], pen(theme().text, 1, Qt.PenStyle.DashLine))
        for mark in self.marks:
            mark.clear()
        for mark, (title, curve) in zip(self.marks, self._curves.items(), strict=False):
            colour = getattr(theme(), _COLOURS[title])
            time = float(np.quantile(self.finishes[title], 0.8))
            self.curve(curve, _SHOWN, pen(colour, 1.2 if title == NO_RISKS else 2))
            self.curve([time] * 2, [0, 0.8], pen(colour, 1, Qt.PenStyle.DotLine))
            self.dots([time], [0.8], colour)
            mark.setText(f"{title}\n{finish_text(self.project, time)}")
            mark.setStyleSheet(f"color: {colour}; font-weight: 600")
        chances = (self._chance(title, self._due) for title in self.finishes if title != NO_RISKS)
        self.flag(f"Due: {' → '.join(chances)} on time", self._due, 1.1, theme().text)

    def read(self, point: QPointF) -> str:
        time, calendar = self.value_at(point).x(), self.project.calendar
        if not self.finishes or time <= 0:
            return ""
        period = finish_period(calendar, finish_date(calendar, time)) if calendar else round(time)
        lines = (f"{title}: {self._chance(title, period)}" for title in self.finishes)
        return "\n".join((f"Ends by {moment_text(self.project, period, finish=True)}", *lines))

    def _chance(self, title: str, time: float) -> str:
        return chance_text(float((self.finishes[title] <= time + TOLERANCE).mean()))
