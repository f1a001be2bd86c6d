"""Below the register: the contingency, the tornado, and what the ticked responses gain."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from robust_core import Options, Plan
from robust_core.model.register import with_responses
from robust_core.wording.risk_reach import idle_risks
from robust_core.wording.risk_savings import contingency_text, gain_text
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.register import response_plot
from steadyplan.gui.views.register.ranking import RiskRanking, Tornado
from steadyplan.gui.views.register.risk_sheet import with_register
from steadyplan.gui.widgets.basics import holder, label, row, tooltip
from steadyplan.gui.widgets.controls import captioned, split
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.playback.risk_effects import Contingency, RiskEffect

_SAVINGS = (
    "What the same plan would save if that one risk were gone. Savings do not add up, because one "
    "delay can hide another. A pale bar shows the saving before any response."
)


@dataclass(frozen=True)
class Findings:
    before: "list[RiskEffect]"
    after: "list[RiskEffect]"
    contingency: "Contingency"
    finishes: dict[str, np.ndarray]
    gain: str


class FightPane(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.findings: Findings | None = None
        """Of the current plan; None while that is being simulated."""
        self.contingency, self.gain = label(), label(role="muted")
        self.contingency.setMinimumWidth(1)
        self.ranking = RiskRanking()
        self.tornado, self.chart = Tornado(self.ranking), response_plot.ResponseChart()
        hint = label("what would be saved without each risk", "muted")
        hint.setToolTip(tooltip("", _SAVINGS))
        pair = row(self.ranking, self.tornado, spacing=0)
        pair.setStretch(0, 1)
        pair.setStretch(1, 1)
        ranking = captioned("Which to fight", hint, holder(pair))
        curves = row(self.chart, self.chart.key, spacing=0)
        curves.setStretch(0, 1)
        finish = captioned("P80 finish", self.gain, holder(curves, "surface"))
        self.lay_out(
            [self.contingency, None], split(bench, "register/columns", {ranking: 7, finish: 5})
        )
        self.ranking.ticked.connect(self._respond)

    def forget(self) -> None:
        self.findings = None
        self.contingency.setEnabled(False)

    def refresh(self) -> None:
        plan = self.document.plan
        if not any(risk.probability and not risk.closed for risk in plan.project.risks):
            self.explain(
                "A risk is an event that may happen and then lengthens some of the work. Type "
                "one above, paste rows from a spreadsheet, or load a register. Every figure then "
                "includes the risks, and Allocate, Buffers and Optimize plan against them."
            )
        elif not plan.conditions.overruns:
            counting = replace(plan, conditions=replace(plan.conditions, overruns=True))
            remedy = "Simulate overruns", lambda: self.document.apply("Simulate overruns", counting)
            self.explain("The risks do not count while overruns are left out.", remedy)
        elif self.is_ready(plan, "see which risks to fight"):
            self.work_out("Ranking the risks", lambda options: _find(plan, options), self._show)
            return
        self.contingency.clear()

    def _show(self, found: Findings) -> None:
        plan, self.findings = self.document.plan, found
        self.contingency.setEnabled(True)
        self.contingency.setText(contingency_text(plan.project, found.contingency))
        self.gain.setText(found.gain)
        self.show_content()
        self.ranking.idle = idle_risks(plan)
        self.ranking.display(plan.project, found.before, found.after)
        self.chart.display(plan.require_schedule(), found.finishes)

    def _respond(self, id: str, adopted: bool) -> None:
        def change(plan: Plan) -> Plan:
            risks = plan.project.risks
            return with_register(plan, (r.responding(adopted) if r.id == id else r for r in risks))

        if self.bench.edit(f"{'Adopt' if adopted else 'Drop'} the response to {id}", change):
            self.ranking.project = self.document.plan.project  # The tick does not wait for the job.
            self.ranking.viewport().update()


def _find(plan: Plan, options: Options) -> Findings:
    from robust_core import planning
    from robust_core.playback.risk_effects import Contingency, before_and_after, rank_risks

    risks, ranked = plan.project.risks, rank_risks(plan, options)
    finishes = {response_plot.NO_RISKS: planning.runs(with_register(plan, ()), options).finishes}
    if any(risk.response and risk.response.adopted and not risk.closed for risk in risks):
        first = rank_risks(with_responses(plan, ()), options)
        before, after = before_and_after(plan, None, options)
        finishes |= {response_plot.BEFORE: before.finishes, response_plot.AFTER: after.finishes}
        gain = gain_text(plan.project, before.measures, after.measures)
    else:
        first, finishes[response_plot.WITH_RISKS] = ranked, planning.runs(plan, options).finishes
        can_respond = any(risk.response for risk in risks)
        gain = f"{'tick' if can_respond else 'type'} a response to see before and after"
    without, *_, with_all = (float(np.quantile(each, 0.8)) for each in finishes.values())
    reserve = Contingency(0.8, plan.require_schedule().makespan, with_all, without)
    return Findings(first, ranked, reserve, finishes, gain)
