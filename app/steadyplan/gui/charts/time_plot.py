"""A plot of values over time, under the same ruler of dates as the Gantt."""

from robust_core import Project
from steadyplan.gui.charts.axis import TimeAxis, ticks
from steadyplan.gui.charts.plot import Plot, Wording
from steadyplan.gui.charts.time_chart import SCROLL_BAR, TimeChart


class TimePlot(Plot):
    """It pans and zooms together with all charts on its `axis`. Times are in periods."""

    def __init__(self, name: str, up: Wording, axis: TimeAxis, has_ruler: bool = True) -> None:
        super().__init__(name, up, str)
        self.axis, self.project = axis, Project(())
        self._ruler = TimeChart(axis)
        self._ruler.setParent(self)
        self._ruler.gutter, top = self.gutter, self._ruler.header * has_ruler
        self._ruler.setFixedHeight(top)
        self.inset(0, top, SCROLL_BAR, 0)
        self.layout().setContentsMargins(0, top, SCROLL_BAR, 0)
        self.across.setStyle(showValues=False)
        self.across.setHeight(0)
        axis.changed.connect(self._follow)
        self.box.sigResized.connect(self._follow)

    def redraw(self) -> None:
        self._ruler.project = self.project
        super().redraw()
        self._follow()

    def frame(self, first: float, last: float) -> None:
        """With a margin."""
        margin = max(0.06 * (last - first), (4 - last + first) / 2)
        self.axis.first, self.axis.last = first - margin, last + margin
        self.axis.fit()

    def fit(self) -> None:
        self.axis.fit()

    def _moved(self) -> None:
        self.axis.show(self.box.viewRect().left(), self.box.viewRect().width())

    def _follow(self) -> None:
        axis = self.axis
        self._ruler.setFixedWidth(self.width())
        self.whole = axis.first, axis.last
        self.box.setXRange(axis.start, axis.start + axis.span)
        scale = self._ruler.plot.width(), self.project.calendar, float(self.project.periods_per_day)
        fine, _ = ticks(axis.start, axis.span, *scale)
        self.across.setTicks([fine])
        self.fit_button.setVisible(not axis.fitted)
