"""What a tight schedule would cost once it had hand-offs and buffers, in microseconds.

`rough_cost` is smooth in the order, and sees the float that better hand-offs could use.
`simulated_cost` sees where delays meet. Both take every link as running from a finish to a start.
"""

from typing import NamedTuple

import numpy as np

from robust_core.annealing.objective import Objective
from robust_core.baseline.serial import Scheme
from robust_core.kernels.compiling import inline_kernel, inner_kernel
from robust_core.kernels.vector_lanes import (
    LANES,
    lane_rows,
    larger,
    load,
    minus,
    plus,
    splat,
    store,
    times,
    total,
)
from robust_core.model import Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.optimization.quick_hand_offs import Dealer, build_dealer, deal

# The columns of `Estimator.values`.
_WEIGHT, _PIN, _LATEST, _UNHURRIED = range(4)
_FAR = 1e15
_MERGING = 0.35
"""The delay that work gathers where paths meet, in standard deviations of its overrun."""
_SCATTERING = 0.38
"""The delay that grows with the root of the work done, in the same unit."""
_USABLE = 0.8
"""The share of an activity's float that is taken to shield it."""
_AHEAD = 0.3
"""The share of its float that is planned in front of an activity."""


class Estimator(NamedTuple):
    """The last node is the finish."""

    dealer: Dealer
    values: np.ndarray
    durations: np.ndarray
    """The real ones, by node and scenario."""
    finishes: np.ndarray
    origin: int
    """When the first work can start."""
    due: int
    """Or the planned finish, if the plan is late."""
    typical: float
    """The mean duration."""
    bias: float
    """The mean overrun, and in `spread` its standard deviation, for each period of work."""
    spread: float


def build_estimator(schedule: Schedule, objective: Objective, turn: int) -> Estimator:
    """For the due date and a project that has work. `turn` picks the scenarios."""
    arrays = schedule.project.arrays
    size = len(arrays.durations)
    overruns = objective.scenarios(turn, False)[:size]
    durations = lane_rows(size, LANES)
    values = np.zeros((size + 1, _UNHURRIED + 1))
    values[:, _WEIGHT] = objective.weights
    values[:-1, _PIN] = np.where(arrays.pinned == NOT_PINNED, _FAR, arrays.pinned)
    work, real = int(arrays.work.sum()), overruns[: arrays.activities]
    durations[: len(real)] = real + arrays.work[: len(real), None]
    return Estimator(
        dealer=build_dealer(arrays),
        values=values,
        durations=durations,
        finishes=lane_rows(size, LANES),
        origin=int(arrays.earliest_starts[arrays.work > 0].min()),
        due=schedule.horizon,
        typical=work / int(np.count_nonzero(arrays.work)),
        bias=float(real.mean(axis=1).sum()) / work,
        spread=max(0.02, float(real.std(axis=1).sum()) / work),
    )


@inner_kernel
def rough_cost(
    scheme: Scheme, guide: Estimator, starts: np.ndarray, mirrored: np.ndarray, makespan: int
) -> float:
    """Delay grows with the time that has passed, and float takes some of it away.

    `mirrored` has the starts of the same order when it is placed from the end.
    """
    rate = max(0.0, guide.bias) + _MERGING * guide.spread
    scatter = guide.spread * guide.typical
    span = makespan - guide.origin
    room = guide.due - makespan
    cost = guide.values[len(starts), _WEIGHT] * _softened(rate * span + scatter - room, scatter)
    for node in range(len(starts)):
        passed = max(0, starts[node] - guide.origin)
        slack = max(0, makespan - mirrored[node] - scheme.durations[node] - starts[node])
        delay = rate * passed + _SCATTERING * scatter * np.sqrt(passed / guide.typical)
        delay -= _USABLE * slack + min(room, guide.values[node, _PIN] - starts[node])
        cost += guide.values[node, _WEIGHT] * _softened(delay, scatter)
    return cost


@inline_kernel
def _softened(delay: float, scatter: float) -> float:
    return float(0.5 * (delay + np.sqrt(delay * delay + 1.7 * scatter * scatter)))


@inner_kernel
def simulated_cost(
    scheme: Scheme, guide: Estimator, starts: np.ndarray, order: np.ndarray, makespan: int
) -> float:
    """With greedy hand-offs and stretched starts. `order` keeps the links and the hand-offs."""
    values, sources, firsts = guide.values, guide.dealer.sources, guide.dealer.firsts
    size, span = len(starts), max(1, makespan - guide.origin)
    growth = 1 + guide.bias + _MERGING * guide.spread
    deal(scheme, guide.dealer, starts, order, growth)
    for node in range(size):
        pin = values[node, _PIN]
        values[node, _LATEST] = pin if pin < _FAR else guide.due - scheme.durations[node]
    for position in range(size - 1, -1, -1):
        latest = values[order[position], _LATEST]
        for arc in range(firsts[position], firsts[position + 1]):
            before = np.uint32(sources[arc, 0])
            allowed = latest - sources[arc, 1] - scheme.durations[before]
            values[before, _LATEST] = min(values[before, _LATEST], allowed)
    stretch = max(growth, (guide.due - guide.origin) / span)
    cost, end = splat(0), splat(guide.due)
    for position in range(size):
        node = order[position]
        unhurried, ready = float(scheme.releases[node]), splat(scheme.releases[node])
        for arc in range(firsts[position], firsts[position + 1]):
            before, lag = np.uint32(sources[arc, 0]), sources[arc, 1]
            unhurried = max(unhurried, values[before, _UNHURRIED] + lag)
            ready = larger(ready, plus(load(guide.finishes, before, 0), splat(lag)))
        latest, is_pinned = values[node, _LATEST], values[node, _PIN] < _FAR
        slack = max(0.0, latest - (guide.due - makespan) - starts[node])
        planned = min(latest, unhurried + _AHEAD * stretch * slack)
        planned = values[node, _PIN] if is_pinned else planned
        is_work = node < scheme.activities
        length = scheme.durations[node] * (stretch if is_work else 1)
        values[node, _UNHURRIED] = (planned if is_pinned else unhurried) + length
        ready = larger(ready, splat(planned))
        cost = plus(cost, times(minus(ready, splat(planned)), splat(values[node, _WEIGHT])))
        finish = plus(ready, load(guide.durations, node, 0))
        store(guide.finishes, node, 0, finish)
        end = larger(end, finish) if is_work else end
    late = times(minus(end, splat(guide.due)), splat(values[size, _WEIGHT]))
    return float(total(plus(cost, late))) / LANES
