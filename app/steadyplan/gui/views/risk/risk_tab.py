"""The Risk tab: when the project ends, how far starts may slip, and who is behind it."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QCheckBox

from robust_core import Options, Plan
from robust_core.wording.figures import chance_text, cost_text, counted
from steadyplan.gui.charts.overview import Overview
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.risk.finish_plot import FinishChart
from steadyplan.gui.widgets.basics import label, tooltip
from steadyplan.gui.widgets.controls import captioned, split
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.measures.risk import Risk

_FIGURES = {
    "Causes": "The part of the stability cost that goes back to this activity running long, "
    "through all that then waits for it. Shorten or de-risk these.",
    "Suffers": "The cost of this activity's own late starts. Put slack in front of these.",
    "Critical": "How often it lies on the chain that decides when the project ends.",
}


class RiskView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.risk: Risk | None = None
        """Of the current plan; None while that is being simulated."""
        self._figures = self._bars = np.zeros((3, 0))
        self.conditions = ConditionsBox(bench)
        self.basis = label(role="muted")
        self.on_plan = QCheckBox("Show the start ranges on the Plan tab too")
        self.on_plan.setToolTip(tooltip("", "They follow each change that you make there."))
        self.finish = FinishChart()
        self.ranking = Sheet("Activities by risk", self._cell)
        figures = (Heading(*each, 13, descending=True) for each in _FIGURES.items())
        self.ranking.set_headings((Heading("Activity", is_text=True), *figures))
        self.ranking.sort_by(1)
        self.gantt = Overview(self.document)
        self.finish_cost = label(role="muted")
        finish = captioned(
            "Finish",
            label("bars: runs that end then; curve: the share that has ended", "muted"),
            self.finish,
        )
        ranking = captioned("Cost by activity", self.finish_cost, self.ranking)
        hint = label("four starts in five fall within the whisker", "muted")
        left = split(bench, "risk/rows", {finish: 5, ranking: 5}, upright=True)
        self.lay_out(
            [label("Under"), self.conditions, self.basis, None, self.on_plan],
            split(bench, "risk/columns", {left: 1, captioned("Starts", hint, self.gantt): 1}),
        )
        self.on_plan.toggled.connect(self._share_whiskers)
        self.ranking.picked.connect(lambda: self.document.select(self.ranking.selection))
        self.document.selection_changed.connect(self._show_selection)

    def is_needed(self) -> bool:
        return self.isVisible() or self.on_plan.isChecked()

    def forget(self) -> None:
        self.risk = None

    def refresh(self) -> None:
        plan = self.document.plan
        self.basis.clear()
        if self.is_ready(plan, "see where the risk lies"):
            self.basis.setText("simulating…")
            self.work_out("Assessing risk", lambda o: _assess(plan, o), self._show)

    def _show(self, risk: "Risk") -> None:
        plan, self.risk = self.document.plan, risk
        basis = counted(len(risk.finishes), "simulated run")
        traced = f"; by activity, {risk.traced:,}" * (risk.traced < len(risk.finishes))
        self.basis.setText(basis + traced)
        self.finish_cost.setText(f"the late finish suffers another {cost_text(risk.finish_cost)}")
        self.finish.set_risk(plan.require_schedule(), risk)
        self.gantt.whiskers = risk.start_ranges
        self.gantt.set_plan(plan)
        self.gantt.axis.set_horizon(max(self.finish.due, risk.start_ranges.max()))
        self._figures = np.array([risk.caused, risk.suffered, risk.criticality])
        self._bars = self._figures / np.maximum(self._figures.max(axis=1, keepdims=True), 1e-9)
        self._bars[2] = risk.criticality
        self.ranking.fill(list(plan.project.index))
        self._show_selection()
        self._share_whiskers()
        self.show_content()

    def _cell(self, id: str, column: int) -> Cell:
        project = self.gantt.project
        place, name = project.index[id], project.activity(id).label
        if column == 0:
            return Cell(name, place, tip=f"{id}  {project.activity(id).name}")
        value = float(self._figures[column - 1, place])
        return Cell(
            (chance_text if column == 3 else cost_text)(value),
            value,
            colour="text" if value else "muted",
            bar=float(self._bars[column - 1, place]),
            bar_colour=("bad", "warning", "accent")[column - 1],
        )

    def _show_selection(self) -> None:
        if set(self.ranking.selection) != set(self.document.selection):
            self.ranking.select(self.document.selection)

    def _share_whiskers(self) -> None:
        risk = self.risk if self.on_plan.isChecked() else None
        self.bench.set_whiskers(risk.start_ranges if risk else None)


def _assess(plan: Plan, options: Options) -> "Risk":
    from robust_core.playback.player import Player

    return Player(plan, options).risk()
