"""Annealing in rounds on all cores: each round starts every chain from the best plan so far."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from robust_core.annealing.chain import Chain, Mix
from robust_core.annealing.objective import Objective
from robust_core.kernels.threads import usable_cores
from robust_core.methods import Watch
from robust_core.model import Allocation

_CHAINS = 2
"""Without a time limit, so that the result does not depend on the computer."""
_SLICE = 1200
"""Moves on one set of scenarios."""
_LONGEST = 25_000
"""Moves for each activity beyond which another round is worth more than a longer one."""
_RATE = 1e5
"""Moves a second, until a round has shown better."""
_FINE_FROM = 0.75
_MELTING = 3.5
_SLICES_BETWEEN_LOOKS = 25


@dataclass(frozen=True)
class Recipe:
    """How to anneal. Efforts are moves for each activity in each chain."""

    message: str
    mix: Mix
    hottest: float
    """The starting temperature of a round of 1,000 moves an activity, in `Objective.heat`."""
    coldest: float
    effort: float
    """Without a time limit."""
    most_effort: float
    """With one."""
    opening: float = 1.0
    """The share of a short first round, which soon gives something to show and to stop at."""
    polish: Callable[[Allocation, Watch], Allocation] | None = None
    """Applied to what each chain ends a round with."""


class Stint(NamedTuple):
    """How long a chain runs: until either is used up."""

    moves: float
    seconds: float

    def part(self, share: float) -> "Stint":
        return Stint(self.moves * share, self.seconds * share)


class Outcome(NamedTuple):
    allocation: Allocation
    costs: np.ndarray
    """For each validation scenario."""
    moves: int = 0

    @property
    def cost(self) -> float:
        return float(self.costs.mean())


_Result = TypeVar("_Result")


class Annealing:
    """The best allocation so far, by the validation scenarios."""

    def __init__(
        self, start: Allocation, objective: Objective, recipe: Recipe, watch: Watch
    ) -> None:
        self.objective, self.recipe, self.watch = objective, recipe, watch
        self.best = start
        self._start_costs = objective.costs(start)
        self.cost = float(self._start_costs.mean())
        self.moves = 0
        self.chains = _CHAINS if watch.limit is None else usable_cores()
        self._size = len(start.schedule.start_array)
        self._all_moves = self._size * (
            recipe.effort if watch.limit is None else recipe.most_effort
        )
        self._used = 0.0
        """Of `_all_moves`, and in `_using` by the work under way."""
        self._using = [0.0] * self.chains
        self._lock = threading.Lock()
        self._abandoned = False

    @property
    def left(self) -> Stint:
        """For each chain."""
        return Stint(self._all_moves - self._used, self.watch.remaining)

    def is_over(self) -> bool:
        return self._abandoned or self.cost <= 0 or self.watch.expired()

    def run(self) -> Allocation:
        """Spend the effort or the time. The result is the start unless it is clearly better."""
        rate, number = _RATE, 0
        while self.left.moves > 0 and not self.is_over():
            left, began = self.left, self.watch.elapsed
            moves = min(left.moves, rate * left.seconds)
            share = 1 / max(1, round(moves / self._size / _LONGEST))
            share = share if number else min(share, self.recipe.opening)
            work = partial(self.anneal, self.best, self.cost, left.part(share), number, rate=rate)
            outcomes = self.side_by_side(work)
            # In the chains' order, so that which thread ends first does not matter.
            for outcome in outcomes:
                self.offer(outcome.allocation, outcome.costs)
            done, number = min(outcome.moves for outcome in outcomes), number + 1
            rate = max(1, done) / max(1e-3, self.watch.elapsed - began)
            if share == 1:
                break
        return self.best

    def offer(self, allocation: Allocation, costs: np.ndarray | None = None) -> None:
        """Keep the allocation if it is the best so far and beats the start by more than noise."""
        costs = self.objective.costs(allocation) if costs is None else costs
        gains = self._start_costs - costs
        noise = 2 * gains.std() / len(gains) ** 0.5 if self.objective.is_sampled else 0
        with self._lock:
            if gains.mean() > noise and costs.mean() < self.cost:
                self.best, self.cost = allocation, float(costs.mean())

    def side_by_side(self, work: Callable[[int], _Result]) -> list[_Result]:
        """`work(chain)` for each chain, with progress reported on the calling thread."""
        with ThreadPoolExecutor(self.chains) as pool:
            running = [pool.submit(work, chain) for chain in range(self.chains)]
            try:
                while wait(running, 0.05, FIRST_EXCEPTION).not_done and not self._abandoned:
                    self._abandoned = any(f.done() and f.exception() for f in running)
                    done = min(1.0, (self._used + max(self._using)) / self._all_moves)
                    fraction = done if self.watch.limit is None else None
                    self.watch.report(self.recipe.message, fraction, self.cost)
            except BaseException:
                self._abandoned = True
                raise
        self._used += max(self._using)
        self._using = [0.0] * self.chains
        return [future.result() for future in running]

    def charge(self, chain: int, moves: float) -> None:
        """Count work of a chain against the effort."""
        self._using[chain] += moves

    def anneal(
        self,
        start: Allocation,
        cost: float,
        stint: Stint,
        number: int,
        chain: int,
        *,
        rate: float = _RATE,
        melts: bool = False,
    ) -> Outcome:
        """Heat a plan of that cost and cool it again. `number` tells a chain's runs apart.

        The longer the stint is at `rate` moves a second, the hotter it begins. One that `melts`
        begins hot enough to lose the order, where the resources leave room for that.
        """
        watch, objective, recipe = self.watch, self.objective, self.recipe
        if cost <= 0:
            return Outcome(start, objective.costs(start))
        began, heat = watch.elapsed, objective.heat(cost)
        length = min(stint.moves, rate * stint.seconds) / self._size / 1000
        hottest = heat * recipe.hottest * (_MELTING if melts else min(5, max(0.1, length**0.5)))
        coldest = min(hottest, heat * recipe.coldest)
        state = Chain(start, objective, recipe.mix, (watch.options.seed, number, chain))
        # Leave time to polish and to judge the result, which takes a few times the setting up.
        seconds = max(0.5 * stint.seconds, 0.95 * stint.seconds - 4 * (watch.elapsed - began), 1e-6)
        moves = turn = 0
        while not self.is_over():
            progress = max(moves / stint.moves, (watch.elapsed - began) / seconds)
            if progress >= 1:
                break
            turn += 1
            state.simulate(objective.scenarios(turn + 7 * chain, progress > _FINE_FROM))
            count = int(min(max(_SLICE, self._size // 2), stint.moves / 12 + 1))
            state.anneal(count, hottest * (coldest / hottest) ** progress)
            moves += count
            self.charge(chain, count)
            if watch.limit is not None and progress > 0.5 and turn % _SLICES_BETWEEN_LOOKS == 0:
                self.offer(state.allocation())
        result = state.allocation()
        if recipe.polish is not None:
            share = min(1.0, stint.seconds / 4 / max(1e-6, watch.remaining)) if watch.limit else 1
            result = recipe.polish(result, watch.quiet(share))
        with self._lock:
            self.moves += moves
        return Outcome(result, objective.costs(result), moves)
