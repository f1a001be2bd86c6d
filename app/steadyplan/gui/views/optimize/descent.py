"""The cost falling while the search runs."""

import math

from PySide6.QtCore import QPointF

from robust_core.wording.figures import cost_text
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme


class Descent(Plot):
    def __init__(self) -> None:
        super().__init__("Best stability cost so far")
        self.setFixedHeight(7 * self.fontMetrics().height())
        self.inset(6, self.fontMetrics().height() + 10, 6, 6)
        self.frame(0, 1.02)
        self.clear()

    def clear(self, is_starting: bool = False) -> None:
        self.costs: list[tuple[float, float]] = []
        """The share of the time that was spent, and the best cost by then."""
        self.title.setText("Getting ready…" if is_starting else "Watch the cost fall here")
        self.redraw()

    def note(self, share: float, cost: float) -> None:
        if len(self.costs) > 1 and self.costs[-2][1] == self.costs[-1][1] == cost:
            self.costs.pop()
        self.costs.append((share, cost))
        self.title.setText(f"Best so far, estimated: {cost_text(cost)}")
        self.redraw()

    def finish(self, cost: float) -> None:
        """End at the measured cost. A search flatters itself on the runs that it is fitted to."""
        self.costs = [(share, max(cost, estimate)) for share, estimate in self.costs]
        if self.costs:
            self.note(self.costs[-1][0], cost)
        self.title.setText(f"Result: {cost_text(cost)}")
        if len({each for _, each in self.costs}) < 2:  # There is no fall to show.
            self.clear()

    def read(self, point: QPointF) -> str:
        share = self.value_at(point).x()
        past = [cost for spent, cost in self.costs if spent <= share <= self.costs[-1][0]]
        return f"{cost_text(past[-1])} after {share:.0%} of the time" if past else ""

    def draw(self) -> None:
        colours = theme()
        self.setBackground(colours.stripe)
        if not self.costs:
            return
        shares, costs = zip(*self.costs, strict=True)
        low, later = min(costs), [cost for cost in costs if cost < costs[0]]
        # The first step, which puts the buffers in, would flatten the rest: let it leave the chart.
        drop = min(max(costs) - low, 2 * (max(later, default=low) - low) or math.inf)
        drop = max(drop, 0.01 * low, 1e-9)
        self.box.setYRange(low - 0.2 * drop, low + 1.05 * drop)
        fill = {"fillLevel": low - drop, "brush": faded(colours.accent, 0.14), "stepMode": "center"}
        self.curve([*shares, shares[-1]], costs, pen(colours.accent, 1.6), **fill)
        self.dots(shares[-1:], costs[-1:], colours.accent, 7)
