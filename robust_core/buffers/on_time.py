"""A least chance of meeting the due date, as a constraint on buffers.

A heavier finish buys chance at the least cost in steady starts, so its weight is searched. What
that leaves short, as it must where few scenarios train the buffers, is made up by cutting back
the buffers that make runs late. All is judged on validation runs, which neither train the buffers
nor measure the plan.
"""

import itertools
import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.buffers.shifting import (
    build_rules,
    earliest_starts,
    held_back,
    node_starts,
    with_starts,
)
from robust_core.errors import InputError
from robust_core.measures.stability import on_time
from robust_core.methods import Options, Watch
from robust_core.model import DEFAULT_SCENARIOS, Allocation, Plan, Project
from robust_core.model.checks import LARGEST
from robust_core.simulation.backward import latest_delays
from robust_core.simulation.breakdowns import BreakdownSimulator
from robust_core.simulation.early import Execution
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import Runs
from robust_core.simulation.sampling import Stream
from robust_core.simulation.scenario_sets import Sample, fitting_sample

_DRAWS = 16_000_000
_HEAVIEST = 256
"""Times the planner's finish weight."""
_REFINEMENTS = 3
_LARGE = 500
"""Activities from which on buffers move in whole days, and the weight is found roughly."""
_FINEST_SHARE = 64
_REMEMBERED = 16
_NEGLIGIBLE = 0.003
"""A chance that is not worth giving up every buffer for."""

Rebuffer = Callable[[Allocation, Watch, bool], Allocation]
"""Gives the best starts for the allocation's own finish weight; sooner, if told they are near."""


class Held(NamedTuple):
    allocation: Allocation
    finish_weight: float
    """The weight under which its buffers were placed."""


class Assurance:
    """The chance that a plan must keep, and the runs on which candidates are held to it."""

    def __init__(
        self, plan: Plan, chance: float, seed: int, promises: Promises | None = None
    ) -> None:
        if not 0 < chance < 1:
            raise InputError("chance on time", f"{chance:g} is not between 0 and 1", "Try 0.8")
        self.plan, self.chance, self._seed, self._promises = plan, chance, seed, promises
        self._recent: deque[tuple[Allocation, Runs]] = deque(maxlen=_REMEMBERED)
        size = max(1, len(plan.project.nodes))
        self._count = min(16_384, max(1024, _DRAWS // size // 64 * 64))
        if plan.conditions.breakdowns:
            self._count = DEFAULT_SCENARIOS
        spread = math.sqrt(chance * (1 - chance) * (1 / self._count + 1 / DEFAULT_SCENARIOS))
        self.aim = min(chance + 1.5 * spread, (1 + chance) / 2)
        """A little above the chance, so that fresh runs confirm it."""

    @cached_property
    def _sample(self) -> Sample:
        return Sample(self.plan.project, self._count, self._seed, Stream.VALIDATION)

    def runs(self, allocation: Allocation) -> Runs:
        """The allocation may be for the project with other weights or capacities."""
        for known, runs in self._recent:
            if known is allocation:
                return runs
        runs = self._simulated(allocation)
        self._recent.append((allocation, runs))
        return runs

    def _simulated(self, allocation: Allocation) -> Runs:
        project, conditions = self.plan.project, self.plan.conditions
        schedule = allocation.schedule
        if conditions.breakdowns:
            starts = schedule.start_array[: len(project.activities)]
            schedule = replace(
                self.plan.require_schedule().with_starts(starts), due_date=schedule.due
            )
            in_order = replace(conditions, reaction="order")
            simulator = BreakdownSimulator(schedule, in_order, self._count, self.plan.seed + 1)
            return simulator.runs(Watch(Options()))
        execution = Execution(allocation, conditions.starts_early)
        execution.network.weights[:] = project.node_weights()
        overruns = self._sample.overruns(schedule)
        return execution.runs(overruns if conditions.overruns else np.zeros_like(overruns))

    def cost(self, allocation: Allocation) -> float:
        """The stability cost, and that of the moves away from any promises."""
        starts = allocation.schedule.start_array
        moves = self._promises.costs(starts).sum() if self._promises else 0
        return float(self.runs(allocation).costs.mean() + moves)

    def holds(self, allocation: Allocation) -> bool:
        return self._share(self.runs(allocation), allocation.schedule.due) >= self.chance

    def earliest_due(self, allocation: Allocation) -> int:
        """The end of the first day that these hand-offs meet with the chance, unbuffered."""
        tight = without_slack(allocation)
        day = max(1, int(self.plan.project.periods_per_day))
        quantiles = np.quantile(self.runs(tight).finishes, (self.chance, self.aim))
        bare, sure = (day * math.ceil(time / day - 1e-4) for time in quantiles)
        # On a long project the margin for fresh runs would cost days that nobody asked for.
        return max(min(sure, bare + day), day * -(-tight.schedule.makespan // day))

    def choose(self, candidates: Sequence[Allocation]) -> Allocation:
        """The steadiest of those that keep the chance; if none does, of those that come closest."""
        due, runs = candidates[0].schedule.due, [self.runs(each) for each in candidates]
        shares = np.array([self._share(each, due) for each in runs])
        dates = np.array([np.quantile(each.finishes, self.chance) for each in runs])
        if shares.max() >= self.chance:
            fit = shares >= min(self.aim, max(self.chance, shares.max() - 2 * _NEGLIGIBLE))
        else:
            fit = shares >= shares.max() - 2 * _NEGLIGIBLE
            fit &= dates <= dates[fit].min() + 2 * max(
                1.0, float(self.plan.project.periods_per_day)
            )
        return min(itertools.compress(candidates, fit), key=self.cost)

    def hold(self, buffered: Allocation, rebuffer: Rebuffer | None, watch: Watch) -> Held:
        """The steadiest starts found for these hand-offs that keep the chance, or all there is."""
        project, tight = self.plan.project, without_slack(buffered)
        wanted = self._wanted(tight)
        if self._suffices(buffered, wanted):
            return Held(buffered, project.due_weight)
        own = max(project.due_weight, 1e-3 * project.arrays.weights.sum(), 1e-3)
        best = Held(self._cut_back(buffered, tight, wanted, watch), own)
        least = self.cost(best.allocation)
        light, heavy, latest = 1.0, math.inf, buffered
        refinements = _REFINEMENTS if len(project.nodes) <= _LARGE else 0
        while rebuffer and light < _HEAVIEST and not watch.expired():
            if heavy < math.inf and (refinements := refinements - 1) < 0:
                break
            watch.report("Keeping the chance on time")
            factor = 4 * light if heavy == math.inf else math.sqrt(light * heavy)
            weight = min(LARGEST, factor * own)
            latest = rebuffer(with_finish_weight(latest, weight), watch.quiet(0.5), True)
            candidate = with_starts(buffered, node_starts(latest))
            if self._suffices(candidate, wanted):
                heavy = factor
            else:
                light, candidate = factor, self._cut_back(candidate, tight, wanted, watch)
            if (cost := self.cost(candidate)) < least:
                best, least = Held(candidate, weight), cost
            elif len(project.nodes) > _LARGE:
                break
        return best

    def _wanted(self, tight: Allocation) -> dict[int, float]:
        """By time. Out of reach, the due date keeps what it has, and a later one holds."""
        due, runs = tight.schedule.due, self.runs(tight)
        most = self._share(runs, due)
        if most >= self.chance:
            return {due: min(self.aim, max(self.chance, most - _NEGLIGIBLE))}
        earliest = self.earliest_due(tight)
        return {due: most - _NEGLIGIBLE, earliest: min(self.chance, self._share(runs, earliest))}

    def _suffices(self, allocation: Allocation, wanted: Mapping[int, float]) -> bool:
        runs = self.runs(allocation)
        return all(self._share(runs, time) >= share for time, share in wanted.items())

    def _cut_back(
        self, buffered: Allocation, tight: Allocation, wanted: Mapping[int, float], watch: Watch
    ) -> Allocation:
        """The most of the buffers that suffices, by halving along a path that ends in `tight`."""
        first, last = node_starts(tight), node_starts(buffered)
        if self.plan.conditions.breakdowns:
            length = _FINEST_SHARE

            def starts_at(step: int) -> np.ndarray:
                # Rounded down, a mix of feasible starts is feasible.
                return first + (last - first) * step // length
        else:
            rules, limits = build_rules(buffered), self._limits(buffered, tight, wanted)
            limits = np.clip(limits, first, last + (last - limits).max(initial=0))
            lowest = int((limits - first).max())
            length = lowest + int((last - limits).max()) + 1

            def starts_at(step: int) -> np.ndarray:
                return held_back(rules, last, np.clip(limits - lowest + step, first, last))

        best, low, high, is_large = tight, 0, length, len(first) > _LARGE
        while high - low > 1:
            # Stop ends a large plan's halving only once it has some buffers to keep.
            if is_large and low and watch.stopped():
                break
            middle = (low + high) // 2
            candidate = with_starts(buffered, starts_at(middle))
            if self._suffices(candidate, wanted):
                best, low = candidate, middle
            else:
                high = middle
        return best

    def _limits(
        self, buffered: Allocation, tight: Allocation, wanted: Mapping[int, float]
    ) -> np.ndarray:
        """The latest node starts that keep enough runs on time: those that the buffers harm least.

        Only a part of the runs sets them, so that the others can tell whether they hold.
        """
        schedule, part = tight.schedule, self._count // 3
        overruns = self._sample.overruns(schedule)[:, :part]
        rooms = latest_delays(build_network(schedule, tight.arcs), overruns)
        soonest, finishes = (self.runs(each).finishes[:part] for each in (tight, buffered))
        limits = np.full(len(rooms), float(LARGEST))
        for time, share in wanted.items():
            possible = np.flatnonzero(soonest <= time)
            kept = possible[np.argsort(finishes[possible])[: max(0, math.ceil(share * part))]]
            room = rooms[:, kept].min(axis=1, initial=LARGEST) + (time - schedule.due)
            limits = np.minimum(limits, room)
        return node_starts(tight) + np.floor(limits).astype(np.int64)

    @staticmethod
    def _share(runs: Runs, time: int) -> float:
        return float(on_time(runs, time).mean())


def aim_text(chance: float) -> str:
    return f"aiming at {100 * chance:g}% on time"


def rebuffering(project: Project, seed: int, promises: Promises | None = None) -> Rebuffer:
    """Optimal buffers, on the scenarios that the method `optimal` trains on."""
    sample = fitting_sample(project, scenario_count(len(project.nodes)), seed)
    day = max(1, int(project.periods_per_day))
    steps = (4 * day, 2 * day, day) if len(project.nodes) > _LARGE else ()

    def rebuffer(start: Allocation, watch: Watch, nearby: bool) -> Allocation:
        return best_starts(start, sample.overruns(start.schedule), watch, nearby, promises, steps)[
            0
        ]

    return rebuffer


def with_finish_weight(allocation: Allocation, weight: float | None) -> Allocation:
    schedule = allocation.schedule
    project = replace(schedule.project, finish_weight=weight)
    return allocation.with_schedule(replace(schedule, project=project))


def without_slack(allocation: Allocation) -> Allocation:
    return with_starts(allocation, np.append(earliest_starts(allocation), allocation.schedule.due))
