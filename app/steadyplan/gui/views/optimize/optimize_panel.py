"""The Optimize panel: the order, the hand-offs and the buffers, searched together."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import robust_core
from robust_core import Options, Plan, Progress
from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.common import searches
from steadyplan.gui.views.common.forecast_basis import deadline_warning, outside_of
from steadyplan.gui.views.common.least_chance import LeastChanceBox, Shortfall, date_that_works
from steadyplan.gui.views.common.live_page import LivePage
from steadyplan.gui.views.optimize.descent import Descent
from steadyplan.gui.widgets.basics import column, label, row, tooltip
from steadyplan.gui.widgets.before_after import Outcome
from steadyplan.gui.widgets.controls import Rule, button, side_panel
from steadyplan.gui.widgets.due_field import DueField
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core import Measures
    from robust_core.measures.outside import OutsideView

_PURPOSE = "Searches the order of the work, the hand-offs and the buffers together. Pins stay."


@dataclass(frozen=True)
class _Findings:
    before: "Measures"
    after: "Measures"
    outside: "list[OutsideView | None]"
    wanted: float | None
    date_that_works: int | None
    deadlines: str


class OptimizePanel(LivePage):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.job: Job | None = None
        self._result: Plan | None = None
        self.due = DueField(self.document, 0)
        self.chance = LeastChanceBox(bench)
        self.shortfall = Shortfall("Optimize for", self._start_for)
        self.seconds = searches.seconds_box(
            bench, "optimize", 10, "More time finds a steadier plan."
        )
        self.start = button("Optimize", self._start_or_stop, primary=True)
        self.descent = Descent()
        self.outcome = Outcome()
        self.remark = label(role="muted", wrap=True)
        self.switch = button("Switch to overruns", lambda: searches.switch_to_overruns(bench))
        self.trade_off = button("Which date can I promise?", lambda: bench.show_view("trade_off"))
        panel = side_panel(
            *(label("Due date", "heading"), self.due, self.chance, 2),
            *(label("Time to spend", "heading"), row(self.seconds, self.start), 4),
            *(self.descent, 2, self.outcome, self.shortfall, self.remark, self.switch),
            *(Rule(), self.trade_off),
        )
        self.setLayout(column(panel))
        self.setFocusProxy(self.start)

    def summon(self) -> None:
        self.setFocus()
        if self.job is None and self.start.isEnabled():
            self._start_or_stop()

    def refresh(self) -> None:
        plan = self.document.plan
        self.due.follow()
        obstacle = searches.obstacle(plan)
        self.start.setEnabled(not obstacle)
        self.switch.setVisible(searches.is_undisturbed(plan))
        sides = "Both for this due date, on runs that the search has not seen."
        self.outcome.setToolTip(tooltip("", sides, assumption_text(plan.conditions)))
        if plan is not self._result:
            self.shortfall.hide()
            self.descent.clear()
            self.outcome.clear()
            self.outcome.explain_outside(None)
            self.remark.setText(obstacle or _PURPOSE)

    def _start_for(self, due: int) -> None:
        self.due.put(due)
        self._start_or_stop()

    def _start_or_stop(self) -> None:
        if self.job is not None:
            self.job.stop()
            return
        if not self.due.commit():
            return
        self.seconds.interpretText()
        due, wanted = self.due.due, self.chance.commit()
        found: list[_Findings] = []

        def work(plan: Plan, options: Options) -> Plan:
            from robust_core.optimization.joint import fitted, optimize, prepared

            quietly = replace(options, time_limit=None, progress=None)
            start = prepared(due.set_on(fitted(plan, due.period, quietly)), quietly)
            before = robust_core.measure(start)
            if options.progress is not None:
                options.progress(Progress("Optimizing", 0, before.stability))
            best = optimize(start, options, on_time=wanted)
            after, outside = robust_core.measure(best), [outside_of(start), outside_of(best)]
            later = date_that_works(best, wanted, after.on_time)
            deadlines = deadline_warning(best, wanted)
            found.append(_Findings(before, after, outside, wanted, later, deadlines))
            self._result = best
            return best

        self.descent.clear(is_starting=True)
        self.outcome.clear()
        self.shortfall.hide()
        self.remark.setText("Stop keeps the best plan so far.")
        self.start.setText("Stop")
        self.job = self.bench.run(
            "Optimize",
            work,
            Options(time_limit=self.seconds.value()),
            done=lambda _: self._show(*found),
            progress=self._follow,
            ended=self._ended,
        )

    def _follow(self, progress: Progress) -> None:
        """Most reports of a search that keeps a chance have no cost: the line then runs on."""
        share, cost = self.descent.costs[-1] if self.descent.costs else (0, math.inf)
        if progress.best is not None:
            # Its stages judge on different runs, so a rise on the way would be only noise.
            cost = min(cost, days(self.document.plan.project, progress.best))
        if cost < math.inf:
            self.descent.note(max(share, progress.fraction or 0), cost)

    def _show(self, found: _Findings) -> None:
        plan, before, after = self.document.plan, found.before, found.after
        self.outcome.display(plan.project, before, after, found.outside)
        self.shortfall.display(plan.project, found.wanted, after.on_time, found.date_that_works)
        self.descent.finish(days(plan.project, after.stability))
        saved = before.stability - after.stability
        if saved > 0:
            fall = f"{daily_cost_text(plan.project, saved)} ({saved / before.stability:.0%})"
            text = f"The stability cost fell by {fall}."
        elif found.wanted is not None and after.on_time > before.on_time:
            text = "It gave up steadiness for a better chance on time."
        else:
            text = "It found no steadier plan in this time."
        if late := lateness_text(plan.require_schedule()):
            text += f" The plan is {late}."
        self.remark.setText(f"{text} {found.deadlines}".rstrip())
        self.bench.tell(text)

    def _ended(self) -> None:
        if self.outcome.is_empty:
            self.descent.clear()
            self.remark.setText(searches.obstacle(self.document.plan) or _PURPOSE)
        self.job = None
        self.start.setText("Optimize")
