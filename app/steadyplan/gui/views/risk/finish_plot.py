"""When the project or an activity ends: a histogram of the runs under their cumulative curve."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from robust_core import Schedule
from robust_core.measures.outside import OutsideView
from robust_core.measures.risk import TOLERANCE
from robust_core.wording.dates import finish_date, finish_text, moment_text
from robust_core.wording.figures import chance_text
from robust_core.wording.forecast_phrases import activity_finish_text
from robust_core.wording.parsing import finish_period
from steadyplan.gui.charts.axis import TimeAxis, round_step
from steadyplan.gui.charts.time_plot import TimePlot
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme

_BARS = 36
_TALLEST = 0.8
_SHOWN = np.linspace(0, 0.998, 250)
"""The quantiles that are drawn: a freak run must not squeeze all the others."""


class FinishChart(TimePlot):
    def __init__(self) -> None:
        super().__init__("Chance of finishing by each date", "{:.0%}".format, TimeAxis())
        self.finishes = np.zeros(0)
        self.activity: str | None = None
        """None for the whole project."""
        self.outside: OutsideView | None = None
        self.reach(1)

    def show_project(
        self, schedule: Schedule, finishes: np.ndarray, outside: OutsideView | None
    ) -> None:
        self.project, self.activity = schedule.project, None
        self.outside = outside if outside and outside.share_left else None
        self._set(finishes, "Due", schedule.due)

    def show_activity(self, schedule: Schedule, id: str, finishes: np.ndarray) -> None:
        """Against its deadline, or else its planned finish."""
        self.project, self.activity, self.outside = schedule.project, id, None
        if (deadline := self.project.activity(id).deadline) is None:
            self._set(finishes, "Planned", schedule.finish(id))
        else:
            self._set(finishes, "Deadline", deadline)

    def chance_by(self, time: float) -> float:
        return float((self.finishes <= time + TOLERANCE).mean())

    def _set(self, finishes: np.ndarray, mark: str, due: int) -> None:
        self.finishes, self._mark, self.due = finishes, mark, due
        self._curve = np.quantile(finishes, _SHOWN)
        first, last = min(self._curve[0], due), max(self._curve[-1], due)
        # The outside view is far wider. Its tails are left out, or the bars would be a sliver.
        wide = [self.outside.quantile(p) for p in (0.5, 0.8)] if self.outside else []
        whole = max([last, *wide]) - min([first, *wide])
        is_whole = np.allclose(finishes, finishes.round(), rtol=0, atol=1e-3)
        day = float(self.project.periods_per_day)
        span = max(last - first, whole / 3)
        width = max(day * round_step(10 * span / day / _BARS) / 10, is_whole, 0.2 * day)
        if self.project.calendar is not None and last - first >= 8 * day:
            width = day * math.ceil(width / day)
        # The due date is an edge, so that each bar is wholly on time or wholly late.
        bins = np.ceil((self._curve[[0, -1]] - self.due - 1e-3) / width)
        self.edges = self.due + width * np.arange(bins[0] - 1, bins[1] + 1)
        self.shares = np.diff([self.chance_by(edge) for edge in self.edges])
        self.frame(min(first, self.edges[0], *wide), max(last, self.edges[-1], *wide))
        self.redraw()

    def read(self, point: QPointF) -> str:
        time, calendar = self.value_at(point).x(), self.project.calendar
        if not len(self.finishes) or time <= 0:
            return ""
        period = finish_period(calendar, finish_date(calendar, time)) if calendar else round(time)
        by = moment_text(self.project, period, finish=True)
        text = f"{chance_text(self.chance_by(period))} of the simulated runs end by {by}"
        if self.outside is not None:
            text += f"\n{chance_text(self.outside.chance_by(period))} going by real projects"
        return text

    def draw(self) -> None:
        if not len(self.finishes):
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
        if self.outside is not None:
            self._draw_outside(self.outside)
        on_time = chance_text(self.chance_by(self.due))
        self.flag(f"{self._mark}: {on_time} on time", self.due, 1.1, colours.text)
        for share in (0.5, 0.8):
            time = float(np.quantile(self.finishes, share))
            self.curve([time] * 2, [0, share], pen(colours.accent, 1, Qt.PenStyle.DotLine))
            self.dots([time], [share], colours.accent)
            id = self.activity
            when = activity_finish_text(project, id, time) if id else finish_text(project, time)
            self.flag(f"P{100 * share:.0f}: {when}", time, share, colours.accent, beside=True)

    def _draw_outside(self, view: OutsideView) -> None:
        colour, shares, time = theme().warning, _SHOWN[1:], view.quantile(0.8)
        self.curve(map(view.quantile, shares), shares, pen(colour, 2, Qt.PenStyle.DashLine))
        self.curve([time] * 2, [0, 0.8], pen(colour, 1, Qt.PenStyle.DotLine))
        self.dots([time], [0.8], colour)
        self.flag(f"Outside P80: {finish_text(self.project, time)}", time, 0.22, colour)
