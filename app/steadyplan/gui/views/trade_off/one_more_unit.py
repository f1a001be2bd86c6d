"""One more unit: what an extra person or machine of each resource would save."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSpinBox, QWidget

from robust_core import Options, Plan
from robust_core.wording.amounts import daily_cost_text, people
from steadyplan.gui.views.common.searches import Series
from steadyplan.gui.widgets.basics import column, label, tooltip
from steadyplan.gui.widgets.controls import captioned
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.optimization.extra_units import Saving

_HEADINGS = (
    Heading("Resource", is_text=True),
    Heading("Now", "How many people or machines there are.", 6),
    Heading(
        "Saves",
        "The stability cost that one more would save for the present due date, against a plan "
        "optimized as long without it. The ± is the simulation's; the search's luck comes on top.",
        17,
        descending=True,
    ),
    Heading("", "", 6, True),
)


class ExtraUnits(QWidget):
    def __init__(self, bench: Workbench, seconds: QSpinBox) -> None:
        super().__init__()
        self._document = bench.document
        self._savings: dict[str, Saving] = {}
        self._units: dict[str, float] = {}
        self.search: Series[Saving] = Series(bench, "Try each", _search, seconds, self.refresh)
        self.search.button.setProperty("role", "")
        self.search.button.setToolTip(
            tooltip("", "Optimize again with one more of each resource, for the lowest cost alone.")
        )
        self.table = Sheet("Savings from one more unit", self._cell)
        self.table.set_headings(_HEADINGS)
        self.table.sort_by(2)
        self.table.triggered.connect(self._add)
        caption = captioned("One more unit", label(role="muted"), self.table, self.search.button)
        self.setLayout(column(caption))

    def refresh(self) -> None:
        resources = [each for each in self._document.plan.project.resources if not each.unlimited]
        self._savings = {saving.resource: saving for saving in self.search.items}
        self._units = {resource.id: people(resource, resource.capacity) for resource in resources}
        self.table.fill(list(self._units))
        self.search.button.setEnabled(bool(resources))

    def _cell(self, id: str, place: int) -> Cell:
        found = self._savings.get(id)
        if place == 0:
            return Cell(id, id, id)
        if place == 1:
            units = self._units.get(id, 0)
            return Cell(f"{units:,g}", units)
        if found is None:
            return Cell("…" if place == 2 and self.search.job else "", colour="muted")
        if place == 3:
            return Cell("Add", tip="Add the unit, and adopt the plan made for it.", is_link=True)
        costs = (daily_cost_text(found.plan.project, x) for x in (found.saving, found.margin))
        figure = " ± ".join(costs)
        if found.saving <= found.margin:
            return Cell("no clear saving", found.saving, figure, "muted")
        most = max(saving.saving for saving in self._savings.values())
        return Cell(figure, found.saving, bar=found.saving / most, bar_colour="good")

    def _add(self, id: str) -> None:
        self._document.apply(f"One more {id}", self._savings[id].plan)


def _search(plan: Plan, options: Options) -> Iterator["Saving"]:
    from robust_core.optimization.extra_units import one_more_unit

    return one_more_unit(plan, options)
