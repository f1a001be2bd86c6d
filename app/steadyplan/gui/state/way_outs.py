"""Works out, in the background, what the ways out of the plan's overloads would come to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

import robust_core
from robust_core import Options, Plan
from robust_core.optimization.overloads import Outcome, Remedy, delay_text, resolve
from robust_core.wording.figures import counted
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.state.workspace import Workspace

_REFINED = 6
"""Only this many of the wanted ways get the solver, which may take seconds for each."""
_SEARCHED = 300
"""Beyond this many activities the default allocator would keep the planner waiting."""


def with_hand_offs(plan: Plan, options: Options) -> Plan:
    """Allocated, so that a way out brings its figures with it. Loads the compiler."""
    is_large = len(plan.project.activities) > _SEARCHED
    return robust_core.allocate(plan, "mabo" if is_large else None, options)


def _is_worse(outcome: Outcome, shown: Outcome) -> bool:
    """The planner may be about to click on what is shown, and must not get less."""
    if shown.plan is None or outcome.plan is None:
        return shown.plan is not None
    return (len(outcome.unpinned), outcome.delay) > (len(shown.unpinned), shown.delay)


class Way(NamedTuple):
    """The remedies other than levelling, by resource, and whether links give way to dates."""

    remedies: frozenset[tuple[str, Remedy]] = frozenset()
    keep_dates: bool = False

    @classmethod
    def of(cls, remedies: Mapping[str, Remedy], keep_dates: bool = False) -> "Way":
        return cls(frozenset(p for p in remedies.items() if p[1] is not Remedy.LEVEL), keep_dates)


class WayOuts(QObject):
    """Each way has the priority rules' answer at once, and the solver's a little later."""

    found = Signal()

    def __init__(self, bench: Workspace) -> None:
        super().__init__(bench)
        self._bench = bench
        self.outcomes: dict[Way, Outcome] = {}
        self._final: set[Way] = set()
        self._wanted: Sequence[Way] = ()
        self._job: Job | None = None
        self._is_refining = False

    def forget(self) -> None:
        """For when the plan has changed."""
        self.outcomes, self._final, self._wanted = {}, set(), ()
        if self._job is not None:
            self._job.cancel()

    def want(self, ways: Sequence[Way]) -> None:
        """The most pressing first."""
        self._wanted = ways
        if self._job is None:
            self._next()
        elif self._is_refining and any(way not in self.outcomes for way in ways):
            self._job.cancel()

    def effect(self, way: Way) -> str:
        """In a few words."""
        outcome = self.outcomes.get(way)
        if outcome is None or (outcome.plan is None and way not in self._final):
            return "working it out…"
        if outcome.plan is None:
            return "not possible"
        lifted = f", {counted(len(outcome.unpinned), 'pin')} lifted" * bool(outcome.unpinned)
        return delay_text(outcome.plan.project, outcome.delay) + lifted

    def _next(self) -> None:
        self._job, plan = None, self._bench.document.plan
        rough = [way for way in self._wanted if way not in self.outcomes]
        unsure = [
            way
            for rank, way in enumerate(self._wanted)
            if not rough
            and way not in self._final
            and (rank < _REFINED or self.outcomes[way].plan is None)
        ]
        if not (rough or unsure):
            return
        way, self._is_refining = (rough or unsure)[0], not rough

        def work(options: Options) -> Outcome:
            options = replace(options, time_limit=0 if rough else None)
            return resolve(plan, dict(way.remedies), options, keep_dates=way.keep_dates)

        def done(outcome: Outcome) -> None:
            shown = self.outcomes.get(way)
            if shown is None or not _is_worse(outcome, shown):
                self.outcomes[way] = outcome
            if not rough:
                self._final.add(way)
            self.found.emit()

        def failed(error: Exception) -> None:
            self._wanted = ()
            self._bench.complain(error)

        self._job = self._bench.jobs.start(
            "Levelling",
            work,
            done,
            options=Options(seed=plan.seed),
            quiet=True,
            failed=failed,
            ended=self._next,
        )
