"""The Progress tab: how the forecast has moved, and a replan to weigh before it is applied."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtWidgets import QCheckBox, QSpinBox

import robust_core
from robust_core import Options, Plan
from robust_core.model import Forecast
from robust_core.reports.notice_list import verdict
from robust_core.tracking import DEFAULT_NOTICE, is_tracked
from robust_core.tracking.announcements import notices
from robust_core.wording.dates import status_text
from robust_core.wording.figures import counted
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.common import searches
from steadyplan.gui.views.common.least_chance import LeastChanceBox, Shortfall, date_that_works
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.progress.notice_sheet import NoticeSheet
from steadyplan.gui.views.progress.side_by_side import SideBySide
from steadyplan.gui.views.progress.trend import Trend
from steadyplan.gui.views.progress.updating import updater_of
from steadyplan.gui.widgets.basics import column, holder, label, row, tooltip
from steadyplan.gui.widgets.controls import button, captioned, split
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.tracking.replanning import Outcome, Proposal

_PURPOSE = (
    "Replan reorders, reallocates and rebuffers the work that is left, so that most promises "
    "survive. The due date stays. You see it beside simply pushing everything later, and nothing "
    "changes until you apply one of the two."
)


class _Offer(NamedTuple):
    """It is shown for as long as the plan is one of these three."""

    base: Plan
    proposal: "Proposal"
    pushed: Plan
    replanned: Plan
    on_time: float | None
    date_that_works: int | None


class ProgressView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.job: Job | None = None
        self._offer: _Offer | None = None
        self.trend, self.sheet = Trend(), NoticeSheet(bench)
        self.comparison = SideBySide(self._show_offer)
        self.status, self.count = label(role="muted"), label(role="muted")
        self.remark = label(role="muted", wrap=True)
        self.apply = button("Apply", self._apply, tip="These starts become the promises.")
        self.apply.setProperty("role", "primary")
        self.switch = button("Switch to overruns", lambda: searches.switch_to_overruns(bench))
        self.export = button("Export…", self.sheet.export, "export-variant")
        self.notice = QSpinBox(maximum=100, singleStep=10, suffix="% of a surprise")
        self.notice.setValue(round(100 * DEFAULT_NOTICE))
        self.notice.setAccessibleName("What an announced move costs")
        tip = "The lower this is, the more starts move now so that fewer slip without warning."
        self.notice.setToolTip(tooltip(self.notice.accessibleName(), tip))
        self.pull = QCheckBox("Allow earlier starts")
        self.pull.setToolTip(tooltip("", "Let work start before its promise, at the same cost."))
        self.seconds = searches.seconds_box(bench, "replan", 5, "More time finds a better plan.")
        self.chance, self.shortfall = (
            LeastChanceBox(bench),
            Shortfall("Make it due on", self._set_due),
        )
        self.start = button("Replan", self._start_or_stop, primary=True)
        self.update_button = button(
            "Update from a file…", updater_of(bench).choose_file, "file-refresh-outline"
        )
        ending = row(self.remark, self.switch, self.apply)
        ending.setStretchFactor(self.remark, 1)
        choice = holder(column(self.comparison, ending, self.shortfall, None, margin=12))
        top = {captioned("Forecast finish", self.status, self.trend): 5, choice: 4}
        parts = {
            split(bench, "progress/top", top): 1,
            captioned("Who must be told what", self.count, self.sheet, self.export): 1,
        }
        terms = (
            label("A move counts"),
            self.notice,
            8,
            self.pull,
            8,
            self.chance,
            8,
            self.seconds,
            self.start,
        )
        self.lay_out([self.update_button, None, *terms], split(bench, "progress", parts, True))
        self.setFocusProxy(self.start)

    @property
    def offer(self) -> _Offer | None:
        offer, plan = self._offer, self.document.plan
        is_current = offer and any(plan is p for p in (offer.base, offer.pushed, offer.replanned))
        return offer if is_current else None

    def summon(self) -> None:
        self.setFocus()
        if self.job is None and self.start.isEnabled():
            self._start_or_stop()

    def forget(self) -> None:
        if self.job is not None and not self.job.cancelled:
            self.job.cancel()
            self.bench.tell("“Replan” was dropped, because the plan changed while it ran.")

    def refresh(self) -> None:
        plan = self.document.plan
        is_ready = is_tracked(plan) and plan.schedule is not None
        self.start.setEnabled(is_ready and not searches.needs_overruns(plan))
        if not is_ready:
            remedy = "Promise these starts", updater_of(self.bench).promise
            reason = "Promise the planned starts, or record progress, to follow the project here."
            self.explain(reason, remedy if plan.project.activities else None)
            return
        self.show_content()
        when = status_text(plan.project)
        self.status.setText(f"at each update, up to {when}" if when else "before any progress")
        self.trend.display(plan.project, plan.forecasts)
        self._show_offer()

        def work(_: Options) -> tuple[Forecast, ...]:
            from robust_core.tracking.forecasting import with_forecast

            return tuple(with_forecast(plan).forecasts)

        self.work_out("Forecasting", work, lambda found: self.trend.display(plan.project, found))

    def _chosen(self, offer: _Offer) -> tuple["Outcome", Plan]:
        if self.comparison.push.isChecked():
            return offer.proposal.pushed, offer.pushed
        return offer.proposal.replanned, offer.replanned

    def _show_offer(self) -> None:
        plan, offer = self.document.plan, self.offer
        for widget in (self.comparison, self.apply):
            widget.setVisible(offer is not None)
        self.switch.setVisible(searches.needs_overruns(plan))
        self.shortfall.hide()
        if offer is None:
            moves, source = notices(plan.require_schedule()), "as the plan stands"
            self.sheet.display(plan.project, moves)
            measured = f"Replan is for overruns, but the plan is measured under {plan.conditions}."
            idle = measured if searches.needs_overruns(plan) else _PURPOSE
            self.remark.setText("Stop shows the best plan so far." if self.job else idle)
        else:
            outcome, applied = self._chosen(offer)
            moves = list(outcome.notices)
            way = "pushing" if self.comparison.push.isChecked() else "replanning"
            source = f"after {way}"
            self.comparison.display(offer.proposal)
            kept = offer.proposal.replanned.measures.on_time
            self.shortfall.display(plan.project, offer.on_time, kept, offer.date_that_works)
            self.sheet.display(outcome.plan.project, moves)
            self.apply.setEnabled(plan is not applied)
            done = "Applied: these starts are now the promises. Export the list before you edit."
            self.remark.setText(done if plan is applied else verdict(offer.proposal))
        count = f"{counted(len(moves), 'start')} to announce" if moves else "Every promise stands"
        self.count.setText(f"{count}, {source}")
        self.export.setEnabled(bool(moves))

    def _start_or_stop(self) -> None:
        if self.job is not None:
            self.job.stop()
            return
        self.bench.finish_typing()
        for box in (self.seconds, self.notice):
            box.interpretText()
        plan, notice, pull = self.document.plan, self.notice.value() / 100, self.pull.isChecked()
        on_time = self.chance.commit()

        def work(options: Options) -> _Offer:
            from robust_core.tracking.replanning import propose

            proposal = propose(plan, options, notice=notice, pull=pull, on_time=on_time)
            pushed, best = proposal.pushed, proposal.replanned
            date = date_that_works(best.plan, on_time, best.measures.on_time)
            return _Offer(plan, proposal, pushed.applied(), best.applied(), on_time, date)

        def done(offer: _Offer) -> None:
            self._offer = offer
            self.comparison.replan.setChecked(True)

        options = Options(seed=plan.seed, time_limit=self.seconds.value())
        self.job = self.bench.jobs.start("Replan", work, done, options=options, ended=self._ended)
        self.start.setText("Stop")
        self._show_offer()

    def _set_due(self, due: int) -> None:
        if self.bench.edit(
            "Move the due date", lambda plan: robust_core.set_due(plan, due, allow_late=True)
        ):
            self.summon()

    def _ended(self) -> None:
        self.job = None
        self.start.setText("Replan")
        if self.document.plan.schedule is not None:
            self._show_offer()

    def _apply(self) -> None:
        if (offer := self.offer) is not None:
            outcome, applied = self._chosen(offer)
            self.document.apply("Push later" if applied is offer.pushed else "Replan", applied)
            self.bench.set_ghosts(
                {n.activity.id: n.promised for n in outcome.notices if n.promised is not None}
            )
