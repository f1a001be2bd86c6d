"""Policella's chaining, ISH and ISH², with iterative sampling (Deblaere et al. 2006, §3.1.3)."""

from collections.abc import Callable

import numpy as np

from robust_core.kernels.compiling import inline_kernel, kernel, random_below, random_state
from robust_core.measures import floats, shocks, structure
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import POOL, Allocation, Schedule, Status
from robust_core.model.arrays import group_starts

_SAMPLES = 100
_LOTS = 32
"""A larger demand is dealt in this many lots, so that the work does not grow with the capacity."""
_ANY, _COMMON, _ORDERED = range(3)

_SCORES: dict[str, Callable[[structure.FlowNetwork], float]] = {
    "flexibility": structure.flexibility,
    "fluidity": floats.fluidity,
    "arc-flexibility": structure.arc_flexibility,
    "f1": lambda flow: -shocks.f1(flow),
    "f2": lambda flow: -shocks.f2(flow),
}


def chaining(schedule: Schedule, options: Options) -> AllocationResult:
    """Give each activity free units at random (Algorithm 2): once, unless there is a criterion."""
    return _sample(schedule, _ANY, options.criterion or "none", options)


def ish(schedule: Schedule, options: Options) -> AllocationResult:
    """Pick a free unit at random, and take the others that its holder has before any more."""
    return _sample(schedule, _COMMON, options.criterion or "flexibility", options)


def ish2(schedule: Schedule, options: Options) -> AllocationResult:
    """As `ish`, but pick the first unit from an activity that comes first anyway, if any."""
    return _sample(schedule, _ORDERED, options.criterion or "flexibility", options)


def _sample(schedule: Schedule, rule: int, criterion: str, options: Options) -> AllocationResult:
    schedule.require_feasible()
    watch = Watch(options)
    arrays = schedule.project.arrays
    first_link = group_starts(arrays.successors[arrays.strict], len(schedule.start_array))
    subject = (
        schedule.start_order(),
        schedule.start_array,
        schedule.finish_array,
        np.vstack((arrays.demands, arrays.capacities)),
        first_link,
        arrays.predecessors[arrays.strict],
        rule,
        random_state(options.seed, rule),
    )
    if criterion == "none":
        return AllocationResult(Allocation.from_table(schedule, _chain(*subject)))

    def scored() -> tuple[float, np.ndarray]:
        flows = _chain(*subject)
        return _SCORES[criterion](structure.FlowNetwork(schedule, flows[:, :2])), flows

    best, drawn = scored(), 1
    while drawn < _SAMPLES and not watch.expired():
        watch.report("Sampling chains", drawn / _SAMPLES, abs(best[0]))
        best = max(best, scored(), key=lambda sample: sample[0])
        drawn += 1
    return AllocationResult(
        Allocation.from_table(schedule, best[1]),
        Status.FEASIBLE if drawn == _SAMPLES else Status.STOPPED,
        detail=f"best of {drawn} by {criterion}",
    )


@kernel
def _chain(
    order: np.ndarray,
    starts: np.ndarray,
    finishes: np.ndarray,
    amounts: np.ndarray,
    first_link: np.ndarray,
    predecessors: np.ndarray,
    rule: int,
    state: np.ndarray,
) -> np.ndarray:
    """One random allocation, as rows of `Allocation.table`. `amounts` ends with the pool's."""
    size, resources = len(order), amounts.shape[1]
    held = amounts.copy()
    # For each resource, the pool and the started activities that have units left.
    holders = np.full((resources, size + 1), POOL)
    counts = np.ones(resources, np.int64)
    ancestors = np.zeros((size + 1, size // 64 + 1), np.int64)
    offered = np.empty(size + 1, np.int64)
    preferred = np.empty(size + 1, np.int64)
    flows = [(0, 0, 0, 0)][:0]
    for receiver in order:
        for link in range(first_link[receiver], first_link[receiver + 1]):
            _inherit(ancestors, predecessors[link], receiver)
        for resource in range(resources):
            needed, count = amounts[receiver, resource], counts[resource]
            if not needed:
                continue
            free = in_order = 0
            for place in range(count):
                holder = holders[resource, place]
                is_free = holder == POOL or finishes[holder] <= starts[receiver]
                is_first = holder == POOL or ancestors[receiver, holder // 64] >> holder % 64 & 1
                offered[place] = held[holder, resource] if is_free else 0
                preferred[place] = offered[place] if is_first else 0
                free += offered[place]
                in_order += preferred[place]

            lot = (needed + _LOTS - 1) // _LOTS
            whole = rule != _ANY
            while needed:
                if whole and rule == _ORDERED and in_order:
                    place = _draw(preferred, in_order, state)
                else:
                    place = _draw(offered, free, state)
                units = min(offered[place], needed if whole else min(lot, needed))
                offered[place] -= units
                free -= units
                needed -= units
                whole = False

            kept = 0
            for place in range(count):
                holder = holders[resource, place]
                if holder == POOL or finishes[holder] <= starts[receiver]:
                    taken = held[holder, resource] - offered[place]
                    if taken:
                        flows.append((holder, receiver, resource, taken))
                        _inherit(ancestors, holder, receiver)
                    held[holder, resource] = offered[place]
                if held[holder, resource]:
                    holders[resource, kept] = holder
                    kept += 1
            holders[resource, kept] = receiver
            counts[resource] = kept + 1

    for resource in range(resources):
        for holder in holders[resource, : counts[resource]]:
            flows.append((holder, POOL, resource, held[holder, resource]))
    table = np.empty((len(flows), 4), np.int64)
    for row, flow in enumerate(flows):
        table[row, 0], table[row, 1], table[row, 2], table[row, 3] = flow
    return table


@inline_kernel
def _inherit(ancestors: np.ndarray, before: int, after: int) -> None:
    if before != POOL:
        for word in range(ancestors.shape[1]):
            ancestors[after, word] |= ancestors[before, word]
        ancestors[after, before // 64] |= 1 << before % 64


@inline_kernel
def _draw(units: np.ndarray, total: int, state: np.ndarray) -> int:
    """The place that holds a unit picked at random among `total`."""
    unit, place = random_below(state, total), 0
    while unit >= units[place]:
        unit -= units[place]
        place += 1
    return place
