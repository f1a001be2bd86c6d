"""The Risk tab: when the project ends, how far starts may slip, and who is behind it."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QCheckBox

from robust_core import Options, Plan, Project
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.figures import chance_text, counted
from steadyplan.gui.charts.overview import Overview
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.common.naming_columns import HEADINGS, activity_cell, telling_columns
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
        figures = (Heading(*each, 9, descending=True) for each in _FIGURES.items())
        self.ranking.set_headings((*HEADINGS, *figures))
        self.ranking.sort_by(len(HEADINGS))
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
            split(bench, "risk/columns", {left: 7, captioned("Starts", hint, self.gantt): 5}),
        )
        self.document.filter.changed.connect(self._list)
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
        project, cost = plan.project, daily_cost_text(plan.project, risk.finish_cost)
        self.finish_cost.setText(f"the late finish suffers another {cost}")
        self.finish.set_risk(plan.require_schedule(), risk)
        self.gantt.whiskers = _whiskers(risk, project)
        self.gantt.set_plan(plan)
        self.gantt.axis.set_horizon(max(self.gantt.picture.horizon, self.gantt.whiskers.max()))
        self._figures = np.array([risk.caused, risk.suffered, risk.criticality])
        self._bars = self._figures / np.maximum(self._figures.max(axis=1, keepdims=True), 1e-9)
        self._bars[2] = risk.criticality
        for column, is_telling in enumerate(telling_columns(project)):
            self.ranking.setColumnHidden(column, not is_telling)
        widest = max(map(self.fontMetrics().horizontalAdvance, project.index))
        self.ranking.setColumnWidth(0, min(max(widest + 14, 40), 110))
        self._list()
        self._share_whiskers()
        self.show_content()

    def _list(self) -> None:
        """Finished work is no risk."""
        left = (each.id for each in self.gantt.project.activities if not each.is_finished)
        passing = self.document.filter.ids
        self.ranking.fill([id for id in left if passing is None or id in passing])
        self._show_selection()

    def _cell(self, id: str, column: int) -> Cell:
        project, figure = self.gantt.project, column - len(HEADINGS)
        if figure < 0:
            return activity_cell(project, id, column)
        place = project.index[id]
        value = float(self._figures[figure, place])
        return Cell(
            chance_text(value) if figure == 2 else daily_cost_text(project, value),
            value,
            colour="text" if value else "muted",
            bar=float(self._bars[figure, place]),
            bar_colour=("bad", "warning", "accent")[figure],
        )

    def _show_selection(self) -> None:
        if set(self.ranking.selection) != set(self.document.selection):
            self.ranking.select(self.document.selection)

    def _share_whiskers(self) -> None:
        risk = self.risk if self.on_plan.isChecked() else None
        self.bench.set_whiskers(self.gantt.whiskers if risk else None)


def _whiskers(risk: "Risk", project: Project) -> np.ndarray:
    """By activity. A start that has happened has no range."""
    count = len(project.activities)
    ranges: np.ndarray = risk.start_ranges[:count].copy()
    for place, activity in enumerate(project.activities):
        if activity.actual_start is not None:
            ranges[place] = activity.actual_start
    return ranges


def _assess(plan: Plan, options: Options) -> "Risk":
    from robust_core.playback.player import Player

    return Player(plan, options).risk()
