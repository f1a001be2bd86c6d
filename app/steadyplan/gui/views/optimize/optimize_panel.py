"""The Optimize panel: the order, the hand-offs and the buffers, searched together."""

from dataclasses import replace
from typing import TYPE_CHECKING

import robust_core
from robust_core import Options, Plan, Progress
from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.common import searches
from steadyplan.gui.views.common.live_page import LivePage
from steadyplan.gui.views.optimize.descent import Descent
from steadyplan.gui.widgets.basics import column, label, row, tooltip
from steadyplan.gui.widgets.before_after import Outcome, caveat
from steadyplan.gui.widgets.controls import Rule, button, side_panel
from steadyplan.gui.widgets.due_field import DueField
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core import Measures

_PURPOSE = "Searches the order of the work, the hand-offs and the buffers together. Pins stay."


class OptimizePanel(LivePage):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.job: Job | None = None
        self._result: Plan | None = None
        self.due = DueField(self.document, 0)
        self.seconds = searches.seconds_box(
            bench, "optimize", 10, "More time finds a steadier plan."
        )
        self.start = button("Optimize", self._start_or_stop, primary=True)
        self.descent = Descent()
        self.outcome = Outcome()
        self.outcome.setToolTip(tooltip("", "Both for this due date, on runs it has not seen."))
        self.remark = label(role="muted", wrap=True)
        self.switch = button("Switch to overruns", lambda: searches.switch_to_overruns(bench))
        self.trade_off = button("Which date can I promise?", lambda: bench.show_view("trade_off"))
        panel = side_panel(
            *(label("Due date", "heading"), self.due, 6),
            *(label("Time to spend", "heading"), row(self.seconds, self.start), 4),
            *(self.descent, 2, self.outcome, 2, self.remark, self.switch),
            *(4, Rule(), 4, self.trade_off),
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
        self.switch.setVisible(searches.needs_overruns(plan))
        if plan is not self._result:
            self.descent.clear()
            self.outcome.clear()
            self.remark.setText(obstacle or _PURPOSE)

    def _start_or_stop(self) -> None:
        if self.job is not None:
            self.job.stop()
            return
        if not self.due.commit():
            return
        self.seconds.interpretText()
        due = self.due.due
        figures: list[Measures] = []

        def work(plan: Plan, options: Options) -> Plan:
            from robust_core.optimization.joint import fitted, optimize, prepared

            quietly = replace(options, time_limit=None, progress=None)
            start = prepared(due.set_on(fitted(plan, due.period, quietly)), quietly)
            best = optimize(start, options)
            figures.extend(map(robust_core.measure, (start, best)))
            self._result = best
            return best

        self.descent.clear(is_starting=True)
        self.outcome.clear()
        self.remark.setText("Stop keeps the best plan so far.")
        self.start.setText("Stop")
        self.job = self.bench.run(
            "Optimize",
            work,
            Options(time_limit=self.seconds.value()),
            done=lambda _: self._show(*figures),
            progress=self._follow,
            ended=self._ended,
        )

    def _follow(self, progress: Progress) -> None:
        if progress.best is not None:
            self.descent.note(
                progress.fraction or 0, days(self.document.plan.project, progress.best)
            )

    def _show(self, before: "Measures", after: "Measures") -> None:
        plan = self.document.plan
        self.outcome.display(plan.project, before, after)
        if len(self.descent.costs) < 2:  # It had time to report only where it began.
            self.descent.clear()
        saved = before.stability - after.stability
        if saved > 0:
            fall = f"{daily_cost_text(plan.project, saved)} ({saved / before.stability:.0%})"
            text = f"The stability cost fell by {fall}."
        else:
            text = "It found no steadier plan in this time."
        if late := lateness_text(plan.require_schedule()):
            text += f" The plan is {late}."
        self.remark.setText(f"{text} {caveat(before, after)}")
        self.bench.tell(text)

    def _ended(self) -> None:
        if self.outcome.is_empty:
            self.descent.clear()
            self.remark.setText(searches.obstacle(self.document.plan) or _PURPOSE)
        self.job = None
        self.start.setText("Optimize")
