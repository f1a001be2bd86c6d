"""A least chance of meeting the due date, as a constraint on buffers.

A heavier finish buys chance at the least cost in steady starts, so its weight is searched. What
that leaves short, as it must where few scenarios train the buffers, is made up by shrinking them.
All is judged on validation runs, which neither train the buffers nor measure the plan.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.buffers.shifting import earliest_starts, with_starts
from robust_core.errors import InputError
from robust_core.measures.stability import on_time
from robust_core.methods import Options, Watch
from robust_core.model import DEFAULT_SCENARIOS, Allocation, Plan, Project
from robust_core.model.checks import LARGEST
from robust_core.simulation.breakdowns import BreakdownSimulator
from robust_core.simulation.early import Execution
from robust_core.simulation.railway import Runs
from robust_core.simulation.sampling import Stream
from robust_core.simulation.scenario_sets import Sample, fitting_sample

_DRAWS = 16_000_000
_HEAVIEST = 256
"""Times the planner's finish weight."""
_REFINEMENTS = 3
_HALVINGS = 6
_NEGLIGIBLE = 0.003
"""A chance that is not worth giving up every buffer for."""

Rebuffer = Callable[[Allocation, Watch], Allocation]
"""Gives the best starts for the allocation's own finish weight, from its starts on."""


class Held(NamedTuple):
    allocation: Allocation
    finish_weight: float
    """The weight under which its buffers were placed."""


class Assurance:
    """The chance that a plan must keep, and the runs on which candidates are held to it."""

    def __init__(self, plan: Plan, chance: float, seed: int) -> None:
        if not 0 < chance < 1:
            raise InputError("chance on time", f"{chance:g} is not between 0 and 1", "Try 0.8")
        self.plan, self.chance, self._seed = plan, chance, seed
        size = max(1, len(plan.project.nodes))
        self._count = min(16_384, max(1024, _DRAWS // size // 64 * 64))
        if plan.conditions.breakdowns:
            self._count = DEFAULT_SCENARIOS
        spread = math.sqrt(chance * (1 - chance) * (1 / self._count + 1 / DEFAULT_SCENARIOS))
        self.aim = min(chance + 2 * spread, (1 + chance) / 2)
        """A little above the chance, so that fresh runs confirm it."""

    @cached_property
    def _sample(self) -> Sample:
        return Sample(self.plan.project, self._count, self._seed, Stream.VALIDATION)

    def runs(self, allocation: Allocation) -> Runs:
        """The allocation may be for the project with other weights or capacities."""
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

    def rank(self, allocation: Allocation) -> tuple[float, float, float]:
        """Lower is better: first the chance that is lacking, then how late that makes the date."""
        runs, due = self.runs(allocation), allocation.schedule.due
        lacking = max(0.0, self.aim - self._share(runs, due))
        late = max(0.0, float(np.quantile(runs.finishes, self.chance)) - due)
        return math.ceil(lacking / _NEGLIGIBLE), late, float(runs.costs.mean())

    def hold(self, buffered: Allocation, rebuffer: Rebuffer | None, watch: Watch) -> Held:
        """The steadiest starts found for these hand-offs that keep the chance, or all there is."""
        own = max(self.plan.project.due_weight, 1e-3 * self.plan.project.arrays.weights.sum(), 1e-3)
        tight = without_slack(buffered)
        suffices = self._test(tight)
        if suffices(buffered):
            return Held(buffered, self.plan.project.due_weight)
        found = [Held(_shrunk(buffered, tight, suffices), own)]
        light, heavy, refinements, latest = 1.0, math.inf, 0, buffered
        while rebuffer and light < _HEAVIEST and refinements < _REFINEMENTS and not watch.expired():
            watch.report("Keeping the chance on time")
            refinements += heavy < math.inf
            factor = 4 * light if heavy == math.inf else math.sqrt(light * heavy)
            weight = min(LARGEST, factor * own)
            latest = rebuffer(with_finish_weight(latest, weight), watch.quiet(0.5))
            candidate = with_starts(
                buffered, np.append(latest.schedule.start_array, buffered.schedule.due)
            )
            if suffices(candidate):
                heavy = factor
            else:
                light, candidate = factor, _shrunk(candidate, tight, suffices)
            found.append(Held(candidate, weight))
        return min(found, key=lambda held: self.runs(held.allocation).costs.mean())

    def _test(self, tight: Allocation) -> Callable[[Allocation], bool]:
        """Out of reach, the chance stays what it can be, and the earliest date keeps holding."""
        due, runs = tight.schedule.due, self.runs(tight)
        most = self._share(runs, due)
        wanted = {due: min(self.aim, most)}
        if most < self.chance:
            wanted[due] -= _NEGLIGIBLE
            earliest = self.earliest_due(tight)
            wanted[earliest] = min(self.chance, self._share(runs, earliest))

        def suffices(allocation: Allocation) -> bool:
            runs = self.runs(allocation)
            return all(self._share(runs, time) >= share for time, share in wanted.items())

        return suffices

    @staticmethod
    def _share(runs: Runs, time: int) -> float:
        return float(on_time(runs, time).mean())


def aim_text(chance: float) -> str:
    return f"aiming at {100 * chance:g}% on time"


def rebuffering(project: Project, seed: int) -> Rebuffer:
    """Optimal buffers, on the scenarios that the method `optimal` trains on."""
    sample = fitting_sample(project, scenario_count(len(project.nodes)), seed)
    return lambda start, watch: best_starts(start, sample.overruns(start.schedule), watch)[0]


def with_finish_weight(allocation: Allocation, weight: float | None) -> Allocation:
    schedule = allocation.schedule
    project = replace(schedule.project, finish_weight=weight)
    return allocation.with_schedule(replace(schedule, project=project))


def without_slack(allocation: Allocation) -> Allocation:
    return with_starts(allocation, np.append(earliest_starts(allocation), allocation.schedule.due))


def _shrunk(
    buffered: Allocation, tight: Allocation, suffices: Callable[[Allocation], bool]
) -> Allocation:
    """The most of the buffers that suffices. Rounded down, a mix of feasible starts is feasible."""
    first, due = tight.schedule.start_array, tight.schedule.due
    gains = buffered.schedule.start_array - first
    best, low, high = tight, 0, 1 << _HALVINGS
    while high - low > 1:
        middle = (low + high) // 2
        candidate = with_starts(tight, np.append(first + (gains * middle >> _HALVINGS), due))
        if suffices(candidate):
            best, low = candidate, middle
        else:
            high = middle
    return best
