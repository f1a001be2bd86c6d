"""Annealing of a large plan a part at a time, so that a move costs no more than in a small one."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robust_core.annealing.chain import Chain
from robust_core.annealing.excerpt import Excerpt
from robust_core.annealing.objective import Objective
from robust_core.annealing.partition import Part, coupled_resources, cut, side_by_side
from robust_core.annealing.rounds import Annealing, Recipe
from robust_core.annealing.survey import Survey
from robust_core.kernels.threads import usable_cores
from robust_core.kernels.vector_lanes import LANES
from robust_core.methods import Watch
from robust_core.model import Allocation, Schedule

LARGE = 1000
"""Nodes above which a plan is annealed by parts."""
_PART = 120
"""Activities with resources in a part."""
_FOLLOWERS = 40
_WIDTH = 4 * LANES
"""Scenarios that a part is annealed on, and again as many that judge the result."""
_SLICE = 1200
"""Moves at one temperature."""
_SHORTEST, _LONGEST = 20, 300
"""Moves for each node of a part in one pass. A shorter one would be mostly setting up."""
_PASSES = 5
"""At least, if there is time: each moves the borders, and learns what the last one changed."""
_POLISHING = 0.25
"""The share of the time left that a pass leaves to the polish."""
_COOLER = 0.3
"""Than the recipe's: a pass is too short to win back what more heat would undo."""
_SECONDS_A_NODE = 6e-5


def is_large(schedule: Schedule) -> bool:
    return len(schedule.start_array) > LARGE


def is_too_late(schedule: Schedule, watch: Watch) -> bool:
    """Whether the time would be up before the scenarios are drawn, which cannot be cut short."""
    setting_up = _SECONDS_A_NODE * len(schedule.start_array) * is_large(schedule)
    return watch.remaining <= setting_up or watch.stopped()


def annealing_for(
    start: Allocation, objective: Objective, recipe: Recipe, watch: Watch
) -> Annealing:
    """By parts where that pays. Scenarios that define the measure must all fit into a part."""
    fits = objective.is_sampled or objective.training.shape[1] <= _WIDTH
    kind = AnnealingByParts if fits and is_large(start.schedule) else Annealing
    return kind(start, objective, recipe, watch)


class _Change(NamedTuple):
    part: Part
    starts: np.ndarray
    flows: np.ndarray


class AnnealingByParts(Annealing):
    """Each pass cuts the plan anew, and takes every other part at once, then those in between.

    The recipe's efforts count for the nodes of the parts. What the parts find is kept only if the
    whole plan gains by it. Slack cannot cross a border, so the polish follows every pass.
    """

    def __init__(
        self, start: Allocation, objective: Objective, recipe: Recipe, watch: Watch
    ) -> None:
        began = watch.elapsed
        super().__init__(start, objective, recipe, watch)
        self.reserve = 4 * (watch.elapsed - began)
        """Seconds kept back to put the parts together and judge the whole."""
        self._latest, self._latest_cost = start, self.cost
        """What the passes go on from: it may be better than the start by no more than noise."""
        self._random = np.random.default_rng(watch.options.seed)
        self._budget = recipe.effort if watch.limit is None else recipe.most_effort
        self._spent, self._waves, self._is_abandoned = 0.0, 0, False

    def run(self) -> Allocation:
        """Spend the effort or the time. The result is the start unless it is clearly better."""
        if self.cost < self._latest_cost:
            self._latest, self._latest_cost = self.best, self.cost
        schedule, polish = self.best.schedule, self.recipe.polish
        if not schedule.project.arrays.demands[: len(schedule.starts)].any():
            return self.best
        groups, passes, seconds_each = coupled_resources(schedule), 0, math.inf
        while self._latest_cost > 0 and self._budget - self._spent > 1e-6:
            watch = self.allowed(1 - _POLISHING * bool(polish))
            if not self._has_time(watch):
                break
            effort = self._next_effort(passes, watch, seconds_each)
            runs = cut(self._latest.schedule, groups, _PART, self._random)
            for wave in (runs[0::2], runs[1::2]):
                if wave and self._has_time(watch):
                    self._run_wave(wave, effort, len(wave) / len(runs), watch)
            if polish and self._has_time(rest := self.allowed(1)):
                # For no longer than the pass, unless no other can follow.
                if rest.limit and rest.limit > 2 * watch.elapsed:
                    rest = rest.quiet(watch.elapsed / rest.limit)
                self._consider(polish(self._latest, rest))
                self._report()
            passes, seconds_each = passes + 1, watch.elapsed / effort
        return self.best

    def allowed(self, share: float) -> Watch:
        """That share of the time that is left beyond the reserve. Its reports become ours."""
        watch = self.watch
        limit = watch.limit and share * max(0.0, watch.remaining - self.reserve)
        return Watch(replace(watch.options, time_limit=limit, progress=lambda _: self._report()))

    def _has_time(self, watch: Watch) -> bool:
        """For a step whose setting up alone takes about as long as the reserve."""
        return watch.remaining > self.reserve and not watch.stopped()

    def _next_effort(self, passes: int, watch: Watch, seconds_each: float) -> float:
        """With a time limit the first pass is the shortest, and tells what the others may take."""
        effort = left = self._budget - self._spent
        if watch.limit is not None:
            effort = min(left, watch.remaining / seconds_each)
        count = max(1, min(_PASSES - passes, effort // _SHORTEST), math.ceil(effort / _LONGEST))
        return min(left, max(_SHORTEST, effort / count))

    def _run_wave(self, runs: list[np.ndarray], effort: float, share: float, watch: Watch) -> None:
        survey = Survey(self._latest, self.objective, self._overruns(), self.recipe.mix.stride > 0)
        parts, spent = side_by_side(survey, runs, _PART), self._spent
        heat = _COOLER * self.objective.heat(self._latest_cost)
        self._waves += 1
        with ThreadPoolExecutor(usable_cores()) as pool:
            running = [
                pool.submit(self._anneal, survey, part, effort, heat, number, watch)
                for number, part in enumerate(parts)
            ]
            try:
                while left := wait(running, 0.05).not_done:
                    self._spent = spent + effort * share * (1 - len(left) / len(parts))
                    self._report()
            except BaseException:
                self._is_abandoned = True
                raise
        self._spent = spent + effort * share
        if changes := [change for future in running if (change := future.result())]:
            self._consider(_merged(self._latest, changes))

    def _consider(self, allocation: Allocation) -> None:
        costs = self.objective.costs(allocation)
        if costs.mean() < self._latest_cost:
            self._latest, self._latest_cost = allocation, float(costs.mean())
            self.offer(allocation, costs)

    def _report(self) -> None:
        fraction = min(1.0, self._spent / self._budget) if self.watch.limit is None else None
        self.watch.report(self.recipe.message, fraction, self.cost)

    def _overruns(self) -> np.ndarray:
        """Training scenarios, followed by validation scenarios; others from pass to pass."""
        objective = self.objective
        if not objective.is_sampled:
            return objective.training
        tables = objective.training, objective.validation
        firsts = [self._waves // 2 % (table.shape[1] // _WIDTH) * _WIDTH for table in tables]
        return np.hstack([t[:, at : at + _WIDTH] for t, at in zip(tables, firsts, strict=True)])

    def _anneal(
        self, survey: Survey, part: Part, effort: float, heat: float, number: int, watch: Watch
    ) -> _Change | None:
        """None unless the part ends better than it began."""
        if self._is_abandoned or watch.expired():
            return None
        recipe, seed = self.recipe, (watch.options.seed, self._waves, number)
        excerpt = Excerpt(survey, part, _FOLLOWERS, recipe.mix.reach)
        promises, overruns = excerpt.objective.promises, excerpt.objective.training
        chain = Chain(excerpt.start, excerpt.objective, recipe.mix, seed)

        def cost(allocation: Allocation) -> float:
            moves = promises.costs(allocation.schedule.start_array).sum() if promises else 0
            return float(chain.simulate(overruns[:, -_WIDTH:]) + moves)

        before = cost(excerpt.start)
        hottest = heat * recipe.hottest * max(0.1, math.sqrt(effort / 1000))
        coldest = min(hottest, heat * recipe.coldest)
        moves = effort * len(part.nodes)
        slices, began, seconds = max(3, round(moves / _SLICE)), watch.elapsed, watch.remaining
        for turn in range(slices):
            if self._is_abandoned or watch.expired():
                break
            progress = max(turn / slices, (watch.elapsed - began) / seconds)
            chain.simulate(overruns[:, :_WIDTH])
            chain.anneal(math.ceil(moves / slices), hottest ** (1 - progress) * coldest**progress)
        found = chain.allocation()
        return _Change(part, *excerpt.starts_and_flows(found)) if cost(found) < before else None


def _merged(whole: Allocation, changes: list[_Change]) -> Allocation:
    schedule = whole.schedule
    starts, is_kept = schedule.start_array.copy(), np.ones(len(whole.table), np.bool_)
    for change in changes:
        starts[change.part.nodes], is_kept[change.part.rows] = change.starts, False
    if (starts != schedule.start_array).any():
        schedule = Schedule(schedule.project, starts.tolist(), schedule.due)
    flows = [whole.table[is_kept], *(change.flows for change in changes)]
    return Allocation.from_table(schedule, np.concatenate(flows))
