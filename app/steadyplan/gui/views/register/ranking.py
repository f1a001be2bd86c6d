"""Which to fight: the risks with a tick for each response, and the tornado in line with them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import pyqtgraph as pg
from PySide6.QtCore import QPointF

from robust_core import Project
from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.dates import time_unit
from robust_core.wording.figures import chance_text
from robust_core.wording.risk_phrases import risk_title
from robust_core.wording.risk_savings import response_text, saving_text
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.widgets.basics import label
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.widgets.theme import faded, theme

if TYPE_CHECKING:
    from robust_core.playback.risk_effects import RiskEffect

_RESPOND = "Tick to adopt the risk's response. Every figure in the window then counts it."
_REACH = 1.45
"""Of each wing, where its longest bar is 1. The rest is for that bar's figure."""


class RiskRanking(Sheet):
    """In the order that holds before any response, so that a tick moves no row."""

    def __init__(self) -> None:
        super().__init__("Risks by what they cost", self._cell)
        self.project = Project(())
        self.idle: set[str] = set()
        """The risks that hit no planned work."""
        self.before: dict[str, RiskEffect] = {}
        self.after: dict[str, RiskEffect] = {}
        self.set_headings((Heading("Respond", _RESPOND, 7, True), Heading("Risk", is_text=True)))
        self.horizontalHeader().setSectionsClickable(False)

    def display(
        self, project: Project, before: "Sequence[RiskEffect]", after: "Sequence[RiskEffect]"
    ) -> None:
        self.project = project
        self.before, self.after = ({e.risk.id: e for e in each} for each in (before, after))
        self.fill(list(self.before))

    def _cell(self, id: str, column: int) -> Cell:
        risk = next((risk for risk in self.project.risks if risk.id == id), None)
        if risk is None:
            return Cell()
        if column:
            title = risk_title(risk, id in self.idle)
            return Cell(title, tip=f"{title}: {chance_text(risk.chance)}")
        if risk.response is None:
            return Cell(tip="It has no response yet. Type one in the register above.")
        return Cell(tip=response_text(self.project, risk), ticked=risk.response.adopted)


class Tornado(Plot):
    """P80 to the left and cost to the right. Row `n` of the table runs from `n` to `n + 1`."""

    def __init__(self, table: RiskRanking) -> None:
        super().__init__("What would be saved without each risk")
        self._table = table
        self.setMinimumWidth(240)
        self._wings = label(role="muted"), label(role="muted")
        for wing in self._wings:
            wing.setParent(self)
        self.box.invertY()
        self.box.setMouseEnabled(x=False)
        self.frame(-_REACH, _REACH)
        self.box.sigResized.connect(self._align)
        table.arranged.connect(self.redraw)
        table.picked.connect(self.redraw)
        table.verticalScrollBar().valueChanged.connect(self.redraw)

    def draw(self) -> None:
        table, colours, project = self._table, theme(), self._table.project
        self._wings[0].setText(f"P80, {time_unit(project)}s")
        self._wings[1].setText("Stability cost")
        # An item for each figure is slow, so only the rows that can be in view get theirs.
        first = max(0, table.rowAt(0))
        rows = list(enumerate(table.keys))[first : first + 80]
        for place, id in rows:
            if id in table.selection or place % 2:
                shade = colours.selection if id in table.selection else colours.stripe
                self._bar(-_REACH, _REACH, place, 1, shade)
        every = [*table.before.values(), *table.after.values()]
        for side, field, fill in ((-1, "p80", colours.series[2]), (1, "cost", colours.series[0])):
            most = max([1e-3, *(getattr(effect, field) for effect in every)])
            for place, id in rows:
                was, now = (
                    getattr(each[id], field) if id in each else 0.0
                    for each in (table.before, table.after)
                )
                self._bar(0, side * max(0, was) / most, place, 0.62, faded(fill, 0.3))
                self._bar(0, side * max(0, now) / most, place, 0.62, fill)
                text = f"{days(project, now):z,.1f}" if side < 0 else daily_cost_text(project, now)
                figure = pg.TextItem(text, colours.text, anchor=(side < 0, 0.5))
                self.add(figure).setPos(side * max(0, was, now) / most, place + 0.5)
        self.rule(0, pen(colours.muted))
        self._align()

    def read(self, point: QPointF) -> str:
        table, place = self._table, math.floor(self.value_at(point).y())
        if not 0 <= place < len(table.keys):
            return ""
        was, now = table.before[table.keys[place]], table.after.get(table.keys[place])
        lines = [risk_title(was.risk)]
        if now is not None:
            lines.append(f"Without it: {saving_text(table.project, now.p80, now.cost)}")
        if now is None or (now.p80, now.cost) != (was.p80, was.cost):
            lines.append(f"Before any response: {saving_text(table.project, was.p80, was.cost)}")
        return "\n".join(lines)

    def _bar(self, start: float, end: float, place: int, height: float, fill: object) -> None:
        shape = {"x0": [min(start, end)], "x1": [max(start, end)], "y": [place + 0.5]}
        self.add(pg.BarGraphItem(**shape, height=height, brush=fill, pen=pg.mkPen(None)))

    def _align(self) -> None:
        table, top = self._table, self._table.horizontalHeader().sizeHint().height()
        first, row = table.verticalScrollBar().value(), table.verticalHeader().defaultSectionSize()
        self.inset(0, top, 0, 0)
        self.box.setYRange(first / row, (first + self.height() - top) / row)
        left, right = self._wings
        for wing in self._wings:
            wing.resize(wing.sizeHint().width(), top)
        left.move(self.width() // 2 - left.width() - 8, 0)
        right.move(self.width() // 2 + 8, 0)
