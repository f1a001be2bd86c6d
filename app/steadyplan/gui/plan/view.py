"""The Plan tab."""

from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.workbench import Workbench


class PlanView(GanttChart):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self.gutter = bench, 200
        bench.document.shown_changed.connect(self._refresh)
        bench.whiskers_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.whiskers = self._bench.whiskers
        self.set_plan(self._bench.document.shown)
