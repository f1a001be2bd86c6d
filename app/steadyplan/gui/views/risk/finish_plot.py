"""When the project ends: a histogram of the runs under their cumulative curve."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from robust_core import Schedule
from robust_core.wording.dates import finish_date, finish_text, moment_text
from robust_core.wording.figures import chance_text
from robust_core.wording.parsing import finish_period
from steadyplan.gui.charts.axis import TimeAxis, round_step
from steadyplan.gui.charts.time_plot import TimePlot
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.measures.risk import Risk

_BARS = 36
_TALLEST = 0.8
_SHOWN = np.linspace(0, 0.998, 250)
"""The quantiles that are drawn: a freak run must not squeeze all the others."""


class FinishChart(TimePlot):
    def __init__(self) -> None:
        super().__init__("Chance of finishing by each date", "{:.0%}".format, TimeAxis())
        self.risk: Risk | None = None
        self.reach(1)

    def set_risk(self, schedule: Schedule, risk: "Risk") -> None:
        self.project, self.risk, self.due = schedule.project, risk, schedule.due
        self._curve = np.quantile(risk.finishes, _SHOWN)
        first, last = min(self._curve[0], self.due), max(self._curve[-1], self.due)
        is_whole = np.allclose(risk.finishes, risk.finishes.round(), rtol=0, atol=1e-3)
        day = float(self.project.periods_per_day)
        width = max(day * round_step(10 * (last - first) / day / _BARS) / 10, is_whole, 0.2 * day)
        if self.project.calendar is not None and last - first >= 8 * day:
            width = day * math.ceil(width / day)
        # The due date is an edge, so that each bar is wholly on time or wholly late.
        bins = np.ceil((self._curve[[0, -1]] - self.due - 1e-3) / width)
        self.edges = self.due + width * np.arange(bins[0] - 1, bins[1] + 1)
        self.shares = np.diff([risk.chance_by(edge) for edge in self.edges])
        self.frame(min(first, self.edges[0]), max(last, self.edges[-1]))
        self.redraw()

    def read(self, point: QPointF) -> str:
        time, calendar = self.value_at(point).x(), self.project.calendar
        if self.risk is None or time <= 0:
            return ""
        period = finish_period(calendar, finish_date(calendar, time)) if calendar else round(time)
        by = moment_text(self.project, period, finish=True)
        return f"{chance_text(self.risk.chance_by(period))} of the runs end by {by}"

    def draw(self) -> None:
        if self.risk is None:
            return
        colours, project, edges = theme(), self.project, self.edges
        heights = _TALLEST * self.shares / max(self.shares.max(), 1e-9)
        late = edges[1:] > self.due + 1e-6
        fills = [faded(colours.bad, 0.2) if x else faded(colours.series[0], 0.6) for x in late]
        rims = [faded(colours.bad, 0.6) if x else colours.surface for x in late]
        inks = {"brushes": fills, "pens": rims}
        self.add(pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=heights, **inks))
        self.curve(self._curve, _SHOWN, pen(colours.accent, 2))
        self.curve([self.due] * 2, [0, 1.1], pen(colours.text, 1, Qt.PenStyle.DashLine))
        on_time = chance_text(self.risk.chance_by(self.due))
        self.flag(f"Due: {on_time} on time", self.due, 1.1, colours.text)
        for share in (0.5, 0.8):
            time = self.risk.finish_by(share)
            self.curve([time] * 2, [0, share], pen(colours.accent, 1, Qt.PenStyle.DotLine))
            self.dots([time], [share], colours.accent)
            when = finish_text(project, time)
            self.flag(f"P{100 * share:.0f}: {when}", time, share, colours.accent, beside=True)
