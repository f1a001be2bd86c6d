"""The forecast finish at each status date."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt

from robust_core import Project
from robust_core.model import Forecast
from robust_core.wording.dates import finish_text, moment_text, start_text
from robust_core.wording.figures import chance_text
from steadyplan.gui.charts.axis import round_step
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme

_LINES = {
    "due": ("Due", "bad", Qt.PenStyle.DashLine),
    "planned_finish": ("Planned", "muted", Qt.PenStyle.SolidLine),
    "median_finish": ("Median", "good", Qt.PenStyle.SolidLine),
    "p80_finish": ("P80", "accent", Qt.PenStyle.SolidLine),
}
_TICKS = 5
_FLAG_SHARE = 0.1
"""Of the height, for each of the lines' names."""


class Trend(Plot):
    def __init__(self) -> None:
        super().__init__("Forecast finish at each status date", str, str)
        self.project = Project(())
        self.forecasts: Sequence[Forecast] = ()
        self.inset(0, 4, 8, 8)
        self.setMinimumSize(300, 160)

    def display(self, project: Project, forecasts: Sequence[Forecast]) -> None:
        self.project, self.forecasts = project, forecasts
        self.redraw()

    def draw(self) -> None:
        if not self.forecasts:
            self.up.setTicks([[]])
            self.across.setTicks([[]])
            return
        project, colours = self.project, theme()
        day = max(1.0, float(project.periods_per_day))
        times = [forecast.status_date for forecast in self.forecasts]
        series = {key: [getattr(f, key) for f in self.forecasts] for key in _LINES}
        low, high = min(map(min, series.values())), max(map(max, series.values()))
        margin, span = max(0.2 * (high - low), 2 * day), max(times[-1] - times[0], 5 * day)
        self.box.setYRange(low - margin, high + margin)
        self.frame(times[0] - 0.14 * span, times[0] + 1.3 * span)
        self._mark_axes(times, low - margin, high + margin, span)
        for key, (_, colour, style) in _LINES.items():
            self.curve(times, series[key], pen(getattr(colours, colour), 1.8, style))
            self.dots(times, series[key], getattr(colours, colour), 8)
        gap = _FLAG_SHARE * (high - low + 2 * margin)
        names = sorted(_LINES, key=lambda key: series[key][-1])
        for key, height in zip(names, _apart([series[k][-1] for k in names], gap), strict=True):
            title, colour, _ = _LINES[key]
            self.flag(title, times[-1] + 0.28 * span, height, getattr(colours, colour))

    def read(self, point: QPointF) -> str:
        if not self.forecasts:
            return ""
        time, project = self.value_at(point).x(), self.project
        nearest = min(self.forecasts, key=lambda forecast: abs(forecast.status_date - time))
        lines = (
            f"{title}: {finish_text(project, getattr(nearest, key))}"
            for key, (title, _, _) in reversed(_LINES.items())
        )
        heading = f"As of {moment_text(project, nearest.status_date)}"
        return "\n".join((heading, *lines, f"{chance_text(nearest.on_time)} on time"))

    def _mark_axes(self, times: Sequence[int], low: float, high: float, span: float) -> None:
        project, day = self.project, max(1, int(self.project.periods_per_day))
        step = day * round_step((high - low) / _TICKS / day)
        levels = range(max(step, int(low // step + 1) * step), int(high) + 1, step)
        finishes = [(level, finish_text(project, level)) for level in levels]
        self.up.setTicks([finishes])
        widths = (self.fontMetrics().horizontalAdvance(text) for _, text in finishes)
        self.up.setWidth(max(widths, default=0) + 20)
        marked = [times[-1]]
        for time in reversed(times):
            if marked[-1] - time >= span / 3.5:
                marked.append(time)
        self.across.setTicks([[(time, start_text(project, time)) for time in marked]])


def _apart(heights: Sequence[float], gap: float) -> list[float]:
    """Rising heights, moved until they are `gap` apart, with the same mean."""
    moved = list(heights)
    for place in range(1, len(moved)):
        moved[place] = max(moved[place], moved[place - 1] + gap)
    rise = (sum(moved) - sum(heights)) / len(moved)
    return [height - rise for height in moved]
