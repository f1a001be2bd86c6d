"""What a search under breakdowns works with: runs to judge starts on, and rules to keep."""

import graphlib

import numpy as np

from robust_core.baseline.serial import Scheme, build_scheme, new_scratch
from robust_core.errors import InputError
from robust_core.measures.deadline_guards import open_deadlines
from robust_core.model import Plan, Schedule
from robust_core.model.arrays import NOT_PINNED, group_starts
from robust_core.optimization.start_moves import BATCH, Frame
from robust_core.simulation.breakdowns import works_of
from robust_core.simulation.histories import Prices, changes_in, draw_histories, replay
from robust_core.simulation.sampling import Stream, stream_key
from robust_core.simulation.scenario_sets import Sample
from robust_core.simulation.site import Site, Works, new_site

_MOST_CHANGES = 200_000
_FEWEST_RUNS = 4 * BATCH
_CHANGES_TO_A_NODE = 20
"""So many take as long to replay as one activity."""
_CUBE = 64


class Trials:
    """Runs of the plan's project, with all its units, that play no part in measuring it."""

    def __init__(self, plan: Plan, seed: int, stream: Stream, most: int, work: float) -> None:
        """Up to `most` runs, and fewer if they would have more than `work` activities in all."""
        self._schedule = schedule = plan.require_schedule()
        project, self._works = plan.project, works_of(schedule)
        self.size = len(project.activities)
        span = 3 * schedule.horizon - 2 * min(schedule.horizon, project.status_date or 0) + 1
        changes = changes_in(self._works, span)
        if changes > _MOST_CHANGES:
            cause = f"units would fail about {changes / 6:,.0f} times in a run, too often to search"
            raise InputError("optimize", cause, "Check the MTTF and MTTR, which are in periods")
        self.work = self.size + changes / _CHANGES_TO_A_NODE
        """How long a run takes, in activities."""
        self.count = max(_FEWEST_RUNS, min(most, int(work / self.work)) // BATCH * BATCH)
        random = np.random.default_rng(stream_key(seed, stream))
        streams = random.integers(2**64, size=(self.count, len(project.resources)), dtype=np.uint64)
        self.histories = draw_histories(self._works, streams, span)
        varies = plan.conditions.overruns
        self._sample = Sample(project, self.count, seed, stream, _CUBE) if varies else None
        self._overruns = self._overruns_of(schedule)
        deadlines = open_deadlines(project)
        self.prices = Prices(
            float(schedule.due),
            float(project.due_weight),
            0.0,
            np.array([project.index[id] for id in deadlines], np.int64),
            np.array(list(deadlines.values()), np.float64),
        )

    def overruns(self, starts: np.ndarray) -> np.ndarray:
        """By run and activity, with the risks' windows as they fall for these starts."""
        if not self._schedule.project.has_risk_windows:
            return self._overruns
        return self._overruns_of(self._schedule.with_starts(starts))

    def _overruns_of(self, schedule: Schedule) -> np.ndarray:
        if self._sample is None:
            return np.zeros((self.count, self.size), np.float32)
        return self._sample.overruns(schedule)[: self.size].T.copy()

    def staged(self, starts: np.ndarray) -> tuple[Works, Site]:
        """For one thread to replay these starts on."""
        works = self._works._replace(planned=starts.astype(np.float64))
        order = np.lexsort((self._schedule.project.arrays.rank[: self.size], starts))
        return works, new_site(works)._replace(queue=order)

    def outcomes(self, starts: np.ndarray) -> np.ndarray:
        """The runs' costs, with those of missed deadlines, and their finishes."""
        outcomes, overruns = np.zeros((2, self.count)), self.overruns(starts)
        replay(*self.staged(starts), self.histories, overruns, self.prices, 0, self.count, outcomes)
        return outcomes

    def extensions(self, starts: np.ndarray, count: int) -> np.ndarray:
        """By activity and run, how much longer than planned it takes, interruptions included."""
        (works, site), outcomes = self.staged(starts), np.zeros((2, self.count))
        overruns, spans = self.overruns(starts), []
        for run in range(min(count, self.count)):
            replay(works, site, self.histories, overruns, self.prices, run, run + 1, outcomes)
            spans.append((site.times[1::2] - site.times[0::2] - works.durations)[: self.size])
        return np.array(spans, np.float32).T


def frame_for(schedule: Schedule, ranks: np.ndarray, size: int, arcs: np.ndarray) -> Frame:
    """For the first `size` nodes; the others are pinned. Each of `arcs` stays in its order."""
    project = schedule.project
    arrays = project.arrays
    if not _is_acyclic(
        np.vstack((np.column_stack((arrays.predecessors, arrays.successors)), arcs))
    ):
        arcs = arcs[:0]
    forward = _with_arcs(build_scheme(project), arcs)
    return Frame(
        forward,
        _with_arcs(build_scheme(project, mirrored=True), arcs[:, ::-1]),
        new_scratch(forward),
        arrays.earliest.copy(),
        int(schedule.horizon),
        np.flatnonzero(arrays.pinned[:size] == NOT_PINNED),
        ranks.copy(),
        np.zeros(size, np.int64),
        np.zeros(size, np.uint32),
        np.zeros(len(arrays.durations), np.uint32),
    )


def _with_arcs(scheme: Scheme, arcs: np.ndarray) -> Scheme:
    size = len(scheme.durations)
    afters = np.append(np.repeat(np.arange(size), np.diff(scheme.first)), arcs[:, 1])
    order = np.argsort(afters, kind="stable")
    return scheme._replace(
        first=group_starts(afters, size).astype(np.uint32),
        predecessors=np.append(scheme.predecessors, arcs[:, 0])[order].astype(np.uint32),
        lags=np.append(scheme.lags, np.zeros(len(arcs), np.int64))[order],
    )


def _is_acyclic(arcs: np.ndarray) -> bool:
    """A hand-off can run against a link with a lead, and the serial scheme takes no loop."""
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for before, after in arcs.tolist():
        sorter.add(after, before)
    try:
        sorter.prepare()
    except graphlib.CycleError:
        return False
    return True
