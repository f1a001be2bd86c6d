"""A bar in line with each row of the comparison, for the measure that it is sorted by."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.views.compare.contest import Contest
from steadyplan.gui.views.compare.method_table import COST, MARKS, ComparisonTable
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import faded, theme


class ComparisonChart(Plot):
    """Down the plot, the table's row `n` runs from `n` to `n + 1`."""

    def __init__(self, table: ComparisonTable, contest: Contest) -> None:
        super().__init__(
            "Chart of the sorted measure", across=lambda value: table.text(table.charted, value)
        )
        self.across.setTickDensity(0.55)  # A date needs the room.
        self._table, self._contest = table, contest
        self.setMinimumWidth(120)
        self.box.invertY()
        self.box.sigResized.connect(self._align)
        table.arranged.connect(self.redraw)
        table.picked.connect(self.redraw)
        table.verticalScrollBar().valueChanged.connect(self._align)

    def draw(self) -> None:
        colours, table, column = theme(), self._table, self._table.charted
        bound = self._contest.bounds if column is COST else None
        remark = f"dashed: bound, {table.text(column, bound.lb2)}" if bound else ""
        self.title.setText(f"{column.title}\n{remark or f'{column.better} is better'}")
        figures = [self._figure(key) for key in table.keys]
        most = max([0, *(value + margin for value, margin in filter(None, figures))]) or 1
        self.frame(-0.05 * most, 1.07 * most)
        for place, (key, figure) in enumerate(zip(table.keys, figures, strict=True)):
            if key in table.selection or place % 2:
                shade = colours.selection if key in table.selection else colours.stripe
                self._bar(*self.whole, place, 1, shade)
            if figure is not None:
                value, margin = figure
                is_best = table.standings[column.key].get(key) in MARKS
                fill = colours.series[1] if is_best else faded(colours.series[0], 0.75)
                self._bar(0, max(value, most / 100), place, 0.55, fill)
                self.curve([value - margin, value + margin], [place + 0.5] * 2, pen(colours.text))
        if bound is not None:
            self.rule(bound.lb2, pen(colours.text, 1, Qt.PenStyle.DashLine))
        self._align()

    def read(self, point: QPointF) -> str:
        table, place = self._table, math.floor(self.value_at(point).y())
        if not 0 <= place < len(table.keys) or not (figure := self._figure(table.keys[place])):
            return ""
        figures = " ± ".join(table.text(table.charted, x) for x in figure[: 1 + bool(figure[1])])
        return f"{table.entries[table.keys[place]].title}\n{figures}"

    def _figure(self, key: str) -> tuple[float, float] | None:
        """The row's value and its margin."""
        column, row = self._table.charted, self._table.rows.get(key)
        if row is None or not math.isfinite(value := row.values.get(column.key, math.nan)):
            return None
        return value, row.values.get("stability_margin", 0) if column is COST else 0

    def _bar(self, left: float, right: float, place: int, height: float, fill: object) -> None:
        shape = {"x0": [left], "x1": [right], "y": [place + 0.5], "height": height}
        self.add(pg.BarGraphItem(**shape, brush=fill, pen=pg.mkPen(None)))

    def _align(self) -> None:
        table, top = self._table, self._table.horizontalHeader().sizeHint().height()
        first, row = table.verticalScrollBar().value(), table.verticalHeader().defaultSectionSize()
        self.inset(0, top, 0, 0)
        self.box.setYRange(first / row, (first + max(1, self.box.height())) / row)
