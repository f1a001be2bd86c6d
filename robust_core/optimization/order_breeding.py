"""A genetic search for the order whose tight schedule promises the lowest stability cost.

Members may end after the due date, at a price, so the population can cross between orders that
meet it. A child replaces the member most like it, or else the worst.
"""

from typing import NamedTuple

import numpy as np

from robust_core.annealing.objective import Objective
from robust_core.baseline.crossover import busy_stretch, cross, mutate
from robust_core.baseline.period_grid import Grid, new_grid, place_on_grid
from robust_core.baseline.serial import (
    LATE,
    Scheme,
    Scratch,
    build_scheme,
    new_scratch,
    place,
    serial_starts,
)
from robust_core.kernels.compiling import (
    inline_kernel,
    inner_kernel,
    lean_kernel,
    random_below,
    random_state,
)
from robust_core.model import Schedule
from robust_core.optimization.order_estimates import (
    Estimator,
    build_estimator,
    rough_cost,
    simulated_cost,
)

# The columns of `_Population.scores`. The first two are logarithms of a cost.
_SCORE, _ROUGH, _MAKESPAN = range(3)
# The rows of `_Population.lists`, for each member and for the child.
_BY_START, _BY_FINISH, _SPARE = range(3)
_UNBORN = 1e30
_PRICE = 6.0
"""On the score, for ending late by the whole length of the plan."""
_ALIKE = 0.015
"""Members are alike if their starts differ, on average, by less than this share of the length."""
_NOISE, _FAVOUR = 0.2, 0.5
"""How far, at most, chance and a high weight move a start in the first members' lists."""


class _Population(NamedTuple):
    """The last row of each array is the child's."""

    starts: np.ndarray
    lists: np.ndarray
    """By rising start of the right-justified schedule, by falling finish, and a spare one."""
    scores: np.ndarray
    mirrored: np.ndarray
    """The child's starts when it is placed from the end."""
    taken: np.ndarray
    loads: np.ndarray
    ranks: np.ndarray
    random: np.ndarray
    trust: float
    """The share of the simulated cost in the score; the rest is the rough cost's."""


class Breeding:
    """One population."""

    def __init__(
        self, given: Schedule, objective: Objective, members: int, key: tuple[int, ...], keeps: bool
    ) -> None:
        """If it `keeps` the given order, that is among the first members."""
        project, arrays = given.project, given.project.arrays
        size = len(arrays.durations)
        self._given = given
        self._schemes = build_scheme(project), build_scheme(project, mirrored=True)
        self._memory = new_grid(self._schemes[0]), new_scratch(self._schemes[0])
        self._estimator = build_estimator(given, objective, sum(key))
        self._population = _Population(
            starts=np.zeros((members + 1, size), np.int32),
            lists=np.zeros((members + 1, _SPARE + 1, size), np.uint32),
            scores=np.full((members + 1, _MAKESPAN + 1), _UNBORN),
            mirrored=np.zeros(size, np.int64),
            taken=np.zeros(size, np.bool_),
            loads=(arrays.demands / np.maximum(arrays.capacities, 1)).sum(axis=1),
            ranks=arrays.rank.copy(),
            random=random_state(*key),
            trust=_trust(given, self._estimator.origin),
        )
        keys = _first_keys(given, objective, self._population.loads, members, key)
        if keeps:
            keys[1] = given.start_array
        self._population.lists[:-1, _BY_START] = np.argsort(keys, axis=1, kind="stable")
        self.children = 0

    def run(self, children: int) -> None:
        end = self.children + children
        _breed(*self._schemes, *self._memory, self._estimator, self._population, self.children, end)
        self.children = end

    def shrink(self, members: int) -> None:
        """Keep only the best, once all have been born."""
        whole = self._population
        if members < len(whole.scores) - 1 <= self.children:
            kept = np.append(np.argsort(whole.scores[:-1, _SCORE], kind="stable")[:members], -1)
            self._population = whole._replace(
                starts=whole.starts[kept], lists=whole.lists[kept], scores=whole.scores[kept]
            )

    def best(self, count: int) -> list[Schedule]:
        """Up to that many members that can be used, the most promising first."""
        scores, given = self._population.scores[:-1], self._given
        ranking = np.argsort(scores[:, _SCORE], kind="stable")
        usable = ranking[scores[ranking, _MAKESPAN] <= given.horizon][:count]
        starts = self._population.starts[usable, : len(given.starts)]
        return [Schedule(given.project, row, given.due) for row in starts.tolist()]


def _trust(given: Schedule, origin: int) -> float:
    """With much slack few scenarios are late at all, and the simulation sees mostly noise."""
    tight = serial_starts(build_scheme(given.project), given.start_order())
    length = given.makespan if tight is None else given.project.arrays.makespan(tight)
    return float(np.interp((given.due - length) / max(1, length - origin), (0, 0.25), (0.5, 0.25)))


def _first_keys(
    given: Schedule, objective: Objective, loads: np.ndarray, members: int, key: tuple[int, ...]
) -> np.ndarray:
    """Latest starts, with growing noise, and earlier for what weighs much and takes little."""
    arrays, random = given.project.arrays, np.random.default_rng(key)
    latest = arrays.latest_starts(arrays.critical_path).clip(max=given.horizon)
    use = loads * arrays.work
    worth = objective.weights[:-1] / (use + 0.2 * use.mean())
    urgency = np.argsort(np.argsort(worth, kind="stable")) / len(worth)
    noise = np.sqrt(np.arange(members) / members)[:, None] * random.random((members, len(worth)))
    moves = _NOISE * noise - _FAVOUR * random.random((members, 1)) * urgency
    keys: np.ndarray = latest + (np.ptp(latest) + 1) * moves
    return keys


@lean_kernel
def _breed(
    forward: Scheme,
    backward: Scheme,
    grid: Grid,
    scratch: Scratch,
    guide: Estimator,
    population: _Population,
    first: int,
    end: int,
) -> None:
    lists, scores, state = population.lists, population.scores, population.random
    members = len(scores) - 1
    by_start, by_finish = lists[members, _BY_START], lists[members, _BY_FINISH]
    spare = lists[members, _SPARE]
    starts = grid.starts if len(grid.starts) else scratch.starts
    worst, roughest = _worst(scores)
    for number in range(first, end):
        horizon = 0
        if number < members:
            _copy(lists[number, _BY_START], spare)
        else:
            one, other = random_below(state, members), random_below(state, members)
            father = one if scores[one, _SCORE] <= scores[other, _SCORE] else other
            mother, side = random_below(state, members), number % 2
            child = by_finish if side == _BY_FINISH else spare
            low, high = busy_stretch(
                lists[father, side], population.starts[father], forward.durations,
                population.loads, state,
            )  # fmt: skip
            cross(lists[father, side], lists[mother, side], low, high, population.taken, child)
            mutate(child, state)
            horizon = max(1, int(scores[father, _MAKESPAN]) % LATE) * (side == _BY_FINISH)
        if not horizon:
            horizon = max(1, _place(forward, grid, scratch, spare, by_finish, horizon) % LATE)
        _place(backward, grid, scratch, by_finish, by_start, horizon)
        _copy(starts, population.mirrored)
        makespan = _place(forward, grid, scratch, by_start, by_finish, 0 * horizon)
        length, span = makespan % LATE, max(1, guide.due - guide.origin)
        price = makespan // LATE + _PRICE * max(0, length - guide.due) / span
        rough = np.log(rough_cost(forward, guide, starts, population.mirrored, length) + 1e-9)
        # Only a child that may be good is worth the simulation.
        if number >= members and rough + price > roughest:
            continue
        _sort_by_start(by_start, starts, population.ranks, spare)
        simulated = np.log(simulated_cost(forward, guide, starts, spare, length) + 1e-9)
        score = rough + population.trust * (simulated - rough) + price
        member = number
        if number >= members:
            if score > scores[worst, _SCORE]:
                continue
            _copy(starts, population.starts[members])
            nearest, distance = _nearest(population.starts)
            member = nearest if distance < _ALIKE * len(starts) * span else worst
            if score > scores[member, _SCORE]:
                continue
        scores[member, _SCORE], scores[member, _ROUGH] = score, rough + price
        scores[member, _MAKESPAN] = makespan
        _copy(starts, population.starts[member])
        _copy(by_start, lists[member, _BY_START])
        _copy(by_finish, lists[member, _BY_FINISH])
        worst, roughest = _worst(scores)


@inner_kernel
def _place(
    scheme: Scheme,
    grid: Grid,
    scratch: Scratch,
    order: np.ndarray,
    reverse: np.ndarray,
    horizon: int,
) -> int:
    if len(grid.starts):
        return place_on_grid(scheme, grid, order, reverse, horizon)
    return place(scheme, scratch, order, reverse, horizon)


@inline_kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for node in range(len(source)):
        target[node] = source[node]


@inner_kernel
def _worst(scores: np.ndarray) -> tuple[int, float]:
    """The member with the highest score, and the highest rough score of any."""
    worst, roughest = 0, -_UNBORN
    for member in range(len(scores) - 1):
        worst = member if scores[member, _SCORE] > scores[worst, _SCORE] else worst
        roughest = max(roughest, scores[member, _ROUGH])
    return worst, roughest


@inner_kernel
def _nearest(starts: np.ndarray) -> tuple[int, int]:
    """The member whose starts differ least from the child's, and by how much in all."""
    nearest, least, child = 0, 1 << 62, len(starts) - 1
    for member in range(child):
        distance = 0
        for node in range(starts.shape[1]):
            distance += abs(starts[member, node] - starts[child, node])
        if distance < least:
            nearest, least = member, distance
    return nearest, least


@inner_kernel
def _sort_by_start(
    nearly: np.ndarray, starts: np.ndarray, ranks: np.ndarray, order: np.ndarray
) -> None:
    """By insertion, from a list that is nearly in order. At one time, predecessors go first."""
    size = len(nearly)
    for position in range(size):
        node, slot = nearly[position], np.uint64(position)
        key = starts[node] * size + ranks[node]
        while slot:
            before = order[slot - np.uint64(1)]
            if starts[before] * size + ranks[before] < key:
                break
            order[slot] = before
            slot -= np.uint64(1)
        order[slot] = node
