"""Annealing in rounds on all cores: each round starts every chain from the best plan so far."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import NamedTuple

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
_FINE_FROM = 0.75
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
    opening: tuple[float, ...] = ()
    """The shares of short first rounds, which soon give something to show and to stop at."""
    polish: Callable[[Allocation, Watch], Allocation] | None = None
    """Applied to what each chain ends a round with."""


class _Round(NamedTuple):
    number: int
    moves: float
    seconds: float
    hottest: float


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
        self._size = len(start.schedule.start_array)
        self._lock = threading.Lock()
        self._abandoned = False
        self._progress = 0.0
        """Of the round under way."""

    def run(self) -> Allocation:
        """Spend the effort or the time. The result is the start unless it is clearly better."""
        watch, recipe = self.watch, self.recipe
        chains = _CHAINS if watch.limit is None else usable_cores()
        budget = self._size * (recipe.effort if watch.limit is None else recipe.most_effort)
        spent, rate, number = 0.0, 1e5, 0
        with ThreadPoolExecutor(chains) as pool:
            while self.cost > 0 and spent < budget and not watch.expired():
                moves = min(budget - spent, rate * watch.remaining)
                rounds = max(1, round(moves / self._size / _LONGEST))
                share = min(
                    1 / rounds, recipe.opening[number] if number < len(recipe.opening) else 1
                )
                heat = self.objective.heat(self.cost)
                length = moves * share / self._size / 1000
                hottest = heat * recipe.hottest * min(5, max(0.1, length**0.5))
                plan = _Round(number, (budget - spent) * share, watch.remaining * share, hottest)
                began = watch.elapsed
                done = self._run_round(pool, chains, plan, heat, spent, budget)
                spent, number = spent + done, number + 1
                rate = done / max(1e-3, watch.elapsed - began)
                self.moves += done * chains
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

    def _run_round(
        self,
        pool: ThreadPoolExecutor,
        chains: int,
        plan: _Round,
        heat: float,
        spent: float,
        budget: float,
    ) -> int:
        """Gives the moves that the slowest chain made."""
        start = self.best
        coldest = min(plan.hottest, heat * self.recipe.coldest)
        running = [pool.submit(self._run_chain, start, plan, coldest, n) for n in range(chains)]
        try:
            while wait(running, 0.05, FIRST_EXCEPTION).not_done and not self._abandoned:
                self._abandoned = any(f.done() and f.exception() for f in running)
                done = (spent + plan.moves * self._progress) / budget
                fraction = done if self.watch.limit is None else None
                self.watch.report(self.recipe.message, fraction, self.cost)
        except BaseException:
            self._abandoned = True
            raise
        results = [future.result() for future in running]
        # In the chains' order, so that which thread ends first does not matter.
        for _, allocation, costs in results:
            self.offer(allocation, costs)
        return min(moves for moves, _, _ in results)

    def _run_chain(
        self, start: Allocation, plan: _Round, coldest: float, number: int
    ) -> tuple[int, Allocation, np.ndarray]:
        watch, objective, recipe = self.watch, self.objective, self.recipe
        began = watch.elapsed
        chain = Chain(start, objective, recipe.mix, (watch.options.seed, plan.number, number))
        # Leave time to polish and to judge the result, which takes a few times the setting up.
        seconds = max(0.5 * plan.seconds, 0.95 * plan.seconds - 4 * (watch.elapsed - began), 1e-6)
        moves = turn = 0
        while not (self._abandoned or watch.expired()):
            progress = max(moves / plan.moves, (watch.elapsed - began) / seconds)
            if progress >= 1:
                break
            turn, self._progress = turn + 1, progress
            chain.simulate(objective.scenarios(turn + 7 * number, progress > _FINE_FROM))
            count = int(min(max(_SLICE, self._size // 2), plan.moves / 12 + 1))
            chain.anneal(count, plan.hottest * (coldest / plan.hottest) ** progress)
            moves += count
            if watch.limit is not None and progress > 0.5 and turn % _SLICES_BETWEEN_LOOKS == 0:
                self.offer(chain.allocation())
        result = chain.allocation()
        if recipe.polish is not None:
            share = min(1.0, plan.seconds / 4 / max(1e-6, watch.remaining)) if watch.limit else 1
            result = recipe.polish(result, watch.quiet(share))
        return moves, result, objective.costs(result)
