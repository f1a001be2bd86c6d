"""Keeps the figures of the shown plan up to date: at once if that is quick, else behind."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from robust_core import Options, Plan
from steadyplan.gui.state.jobs import Job, Jobs
from steadyplan.gui.state.open_plan import Document

if TYPE_CHECKING:
    from robust_core.editing.gauge import Gauge
    from robust_core.measures.outside import OutsideView
    from robust_core.measures.overstays import Overstay
    from robust_core.measures.stability import Measures

_QUICK_FINDINGS = 300
"""Up to this many activities, the findings on a plan take a few milliseconds."""

_CUT_SHORT = "The simulation was stopped, so the figures rest on fewer executions than usual."


@dataclass(frozen=True)
class Reading:
    """What is known of a plan. A drag's previews have measures only."""

    plan: Plan
    measures: "Measures | None" = None
    """None unless the plan is measurable."""
    unavoidable: frozenset[tuple[str, str]] = field(default_factory=frozenset)
    cautions: tuple[str, ...] = ()
    overstays: "tuple[Overstay, ...]" = ()
    outside: "OutsideView | None" = None


def is_measurable(plan: Plan) -> bool:
    """Under breakdowns any unit may stand in, so starts that work are enough."""
    if plan.conditions.breakdowns and plan.schedule is not None:
        return plan.schedule.is_feasible
    return plan.allocation is not None


class Meter(QObject):
    measured = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document, self._jobs = document, jobs
        self._gauge: Gauge | None = None
        self._job: Job | None = None
        self.reading = Reading(document.plan)
        """The latest one, which may lag behind the shown plan."""
        self.settled = self.reading
        """The latest one that was not of a preview."""
        document.shown_changed.connect(self._refresh)

    @property
    def is_current(self) -> bool:
        return self.reading.plan is self._document.shown

    def _refresh(self) -> None:
        plan, preview = self._document.shown, self._document.previewing
        if self._job is not None and not self._job.quiet and not preview:
            self._job.cancel()
        # A preview that has become the plan still lacks its findings.
        if self.is_current and (preview or plan is self.settled.plan):
            return
        if plan is self.settled.plan:
            self._publish(self.settled, preview)
        elif not is_measurable(plan):
            self._publish(Reading(plan), preview)
        elif self._job is not None or (preview and plan.conditions.breakdowns):
            self.measured.emit()  # The end of the job or of the drag comes back here.
        elif (
            self._gauge is not None
            and self._gauge.is_quick(plan)
            and (preview or len(plan.project.activities) <= _QUICK_FINDINGS)
        ):
            self._publish(self._read(plan, preview), preview)
        else:
            self._read_behind(plan, preview)

    def _read_behind(self, plan: Plan, preview: bool) -> None:
        def done(reading: Reading) -> None:
            # While a drag runs ahead of the simulation, late figures are better than none.
            if plan is self._document.shown or (preview and self._document.previewing):
                self._publish(reading, preview)

        def ended() -> None:
            self._job = None
            self._refresh()

        def failed(error: Exception) -> None:
            self._jobs.failed.emit(error)
            done(Reading(plan))

        self._job = self._jobs.start(
            "Simulating",
            lambda options: self._read(plan, preview, options),
            done,
            options=Options(seed=plan.seed),
            quiet=not plan.conditions.breakdowns,
            failed=failed,
            ended=ended,
        )
        self.measured.emit()

    def _read(self, plan: Plan, preview: bool, options: Options | None = None) -> Reading:
        from robust_core.allocation.unavoidable import unavoidable_hand_offs
        from robust_core.editing.gauge import Gauge
        from robust_core.measures.outside import outside_view, shows_outside_view
        from robust_core.measures.overstays import overstays
        from robust_core.planning import cautions, scenarios_of

        self._gauge = self._gauge or Gauge()
        measures = self._gauge.measure(plan, options)
        if preview:
            return Reading(plan, measures)
        ids = list(plan.project.node_index)
        arcs = unavoidable_hand_offs(plan.require_schedule()).tolist()
        unavoidable = frozenset((ids[supplier], ids[receiver]) for supplier, receiver in arcs)
        cut_short = options is not None and options.stop is not None and options.stop()
        notes = (*cautions(plan), *[_CUT_SHORT] * cut_short)
        has_absences = len(ids) > len(plan.project.activities)
        allocation = plan.allocation if has_absences else None
        stays = overstays(allocation, scenarios_of(plan)) if allocation else ()
        outside = outside_view(plan) if shows_outside_view(plan.project) else None
        return Reading(plan, measures, unavoidable, notes, tuple(stays), outside)

    def _publish(self, reading: Reading, preview: bool) -> None:
        self.reading = reading
        if not preview:
            self.settled = reading
        self.measured.emit()
