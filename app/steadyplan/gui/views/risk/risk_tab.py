"""The Risk tab: when the project ends, how far starts may slip, and who is behind it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QCheckBox

from robust_core import Options, Plan, Project
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.figures import chance_text, counted
from robust_core.wording.outside_phrases import outside_text
from robust_core.wording.phrases import title_of
from steadyplan.gui.charts.overview import Overview
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.forecast_basis import ForecastBasis, outside_of
from steadyplan.gui.views.common.least_chance import confidence
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.common.naming_columns import HEADINGS, activity_cell, telling_columns
from steadyplan.gui.views.register.register_files import load_register, sample_register
from steadyplan.gui.views.risk.deadline_list import DeadlineList
from steadyplan.gui.views.risk.finish_plot import FinishChart
from steadyplan.gui.widgets.basics import column, holder, label, tooltip
from steadyplan.gui.widgets.controls import Rule, button, captioned, split
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.measures.outside import OutsideView
    from robust_core.measures.risk import Risk
    from robust_core.playback.finishes import DeadlineOutlook

_FIGURES = {
    "Causes": "The part of the stability cost that goes back to this activity running long, "
    "through all that then waits for it. Shorten or de-risk these.",
    "Suffers": "The cost of this activity's own late starts. Put slack in front of these.",
    "Critical": "How often it lies on the chain that decides when the project ends.",
}


@dataclass(frozen=True)
class _Assessment:
    risk: "Risk"
    outside: "OutsideView | None"
    deadlines: "list[DeadlineOutlook]"


class RiskView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.risk: Risk | None = None
        """Of the current plan; None while that is being simulated."""
        self._figures = self._bars = np.zeros((3, 0))
        self.conditions = ConditionsBox(bench)
        self.basis = label(role="muted")
        self.basis.setMinimumWidth(1)
        tip = "Name the events that may delay the work, and see which to fight."
        self.register = button("", self._open_register, "alert-outline", tip)
        self.range = button("Range…", bench.commands.range.trigger, "chart-bell-curve")
        self.range.setToolTip(bench.commands.range.toolTip())
        self.on_plan = QCheckBox("On the Plan tab too")
        tip = "Show the start ranges there. They follow each change that you make."
        self.on_plan.setToolTip(tooltip("", tip))
        self._is_drawn = False
        """Whether the chart of the finish is of this `risk`."""
        self._outside: OutsideView | None = None
        self.forecast = ForecastBasis(bench)
        self.finish, self.subject = FinishChart(), label(role="muted")
        self.of_selected = QCheckBox("Of the selected activity")
        self.deadlines = DeadlineList()
        self._deadline_pane = captioned(
            "Deadlines", label("click one to see its finish", "muted"), self.deadlines
        )
        self.ranking = Sheet("Activities by risk", self._cell)
        figures = (Heading(*each, 9, descending=True) for each in _FIGURES.items())
        self.ranking.set_headings((*HEADINGS, *figures))
        self.ranking.sort_by(len(HEADINGS))
        self.gantt = Overview(self.document)
        self.finish_cost = label(role="muted")
        finish = captioned("Finish", self.subject, self.finish, self.of_selected)
        ranking = captioned("Cost by activity", self.finish_cost, self.ranking)
        hint = label("four in five fall within the whisker", "muted")
        left = split(bench, "risk/rows", {finish: 5, ranking: 5}, upright=True)
        starts = captioned("Starts", hint, self.gantt, self.on_plan)
        right = split(bench, "risk/deadlines", {self._deadline_pane: 1, starts: 2}, upright=True)
        body = split(bench, "risk/columns", {left: 7, right: 5})
        content = column(self.forecast, Rule(), body, spacing=0)
        content.setStretchFactor(body, 1)
        self.lay_out(
            [label("Under"), self.conditions, self.basis, None, self.range, self.register],
            holder(content),
        )
        self.document.filter.changed.connect(self._list)
        self.on_plan.toggled.connect(self._share_whiskers)
        self.ranking.picked.connect(lambda: self.document.select(self.ranking.selection))
        self.document.selection_changed.connect(self._show_selection)
        self.document.selection_changed.connect(self._show_finish)
        self.of_selected.toggled.connect(self._show_finish)
        self.deadlines.picked.connect(self._pick_deadline)
        self.deadlines.clicked.connect(self._pick_deadline)

    def is_needed(self) -> bool:
        return self.isVisible() or self.on_plan.isChecked()

    def forget(self) -> None:
        self.risk = None

    def refresh(self) -> None:
        plan = self.document.plan
        self.basis.clear()
        if count := len(plan.project.risks):
            self.register.setText(counted(count, "named risk"))
        else:
            is_sample = sample_register(self.document) is not None
            self.register.setText("Load this sample's risks" if is_sample else "Add named risks")
        if self.is_ready(plan, "see where the risk lies"):
            self.basis.setText("simulating…")
            self.work_out("Assessing risk", lambda o: _assess(plan, o), self._show)

    def _show(self, found: _Assessment) -> None:
        plan, risk = self.document.plan, found.risk
        self.risk, self._outside = risk, found.outside
        basis = counted(len(risk.finishes), "simulated run")
        traced = f"; by activity, {risk.traced:,}" * (risk.traced < len(risk.finishes))
        self.basis.setText(basis + traced)
        project, cost = plan.project, daily_cost_text(plan.project, risk.finish_cost)
        self.finish_cost.setText(f"the late finish suffers another {cost}")
        words = found.outside and outside_text(project, found.outside, risk.finish_by(0.8))
        self.forecast.display(found.outside, words or "")
        self.deadlines.display(project, found.deadlines, confidence(self.bench))
        self._deadline_pane.setVisible(bool(found.deadlines))
        self._is_drawn = False
        self._show_finish()
        self.gantt.whiskers = _whiskers(risk, project)
        self.gantt.set_plan(plan)
        self.gantt.axis.set_horizon(max(self.gantt.picture.horizon, self.gantt.whiskers.max()))
        self._figures = np.array([risk.caused, risk.suffered, risk.criticality])
        self._bars = self._figures / np.maximum(self._figures.max(axis=1, keepdims=True), 1e-9)
        self._bars[2] = risk.criticality
        for place, is_telling in enumerate(telling_columns(project)):
            self.ranking.setColumnHidden(place, not is_telling)
        widest = max(map(self.fontMetrics().horizontalAdvance, project.index))
        self.ranking.setColumnWidth(0, min(max(widest + 14, 40), 110))
        self._list()
        self._share_whiskers()
        self.show_content()

    def _open_register(self) -> None:
        if not self.document.plan.project.risks and (path := sample_register(self.document)):
            load_register(self.bench, path)
        else:
            self.bench.show_view("register")

    def _pick_deadline(self) -> None:
        self.document.select(self.deadlines.selection)
        self.of_selected.setChecked(True)

    def _show_finish(self) -> None:
        if self.risk is None:
            return
        plan, is_wanted = self.document.plan, self.of_selected.isChecked()
        project, schedule = plan.project, plan.require_schedule()
        chosen = (id for id in self.document.selection if id in project.index and is_wanted)
        id = next((id for id in chosen if not project.activity(id).is_finished), None)

        def show(finishes: np.ndarray) -> None:
            if id is None:
                self.subject.setText("of the project" + "; select unfinished work" * is_wanted)
            else:
                self.subject.setText(f"of {title_of(project.activity(id))}")
            if self._is_drawn and id == self.finish.activity:
                return  # The planner may have zoomed in.
            self._is_drawn = True
            if id is None:
                self.finish.show_project(schedule, finishes, self._outside)
            else:
                self.finish.show_activity(schedule, id, finishes)

        if id is None:
            self.drop_work()
            show(self.risk.finishes)
        else:
            self.work_out("Simulating its finish", lambda _: _finishes(plan, id), show)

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
        for sheet in (self.ranking, self.deadlines):
            if set(sheet.selection) != set(self.document.selection):
                sheet.select(self.document.selection)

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


def _assess(plan: Plan, options: Options) -> _Assessment:
    from robust_core.playback.finishes import deadline_outlooks
    from robust_core.playback.player import Player

    return _Assessment(Player(plan, options).risk(), outside_of(plan), deadline_outlooks(plan))


def _finishes(plan: Plan, id: str) -> np.ndarray:
    from robust_core.playback.finishes import activity_finishes

    finishes: np.ndarray = activity_finishes(plan, [id])[0]
    return finishes
