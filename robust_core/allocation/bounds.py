"""Lower bounds on the stability cost of any allocation of a schedule (Deblaere et al. 2006, §4)."""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robust_core.allocation.needs import Need, need_of
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.kernels.compiling import kernel
from robust_core.measures.stability import Scenarios
from robust_core.measures.structure import ordered
from robust_core.methods import Options, Watch
from robust_core.model import Schedule
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.trials import Trials, push_hand_off, start_trials, try_change

_COMBINATIONS = 10_000
_SETS_FOR_ONE_ACTIVITY = 200
_MOST_COMBINED = 64
_MOST_ACTIVITIES = 2000
_MOST_DRAWS = 20_000_000
_SECONDS = 20
_MESSAGE = "Bounding the cost"


@dataclass(frozen=True)
class Bounds:
    """No allocation of the schedule costs less than any of these, on the same scenarios."""

    lb0: float
    """The links and the unavoidable hand-offs alone."""
    lb1: float
    """With the cheapest suppliers of the activity that is the costliest to supply."""
    lb2: float
    """With the cheapest suppliers of several such activities together."""
    complete: bool = True
    """False if size, the time limit or a stop left LB1 and LB2 lower than they could be."""

    @property
    def by_name(self) -> dict[str, float]:
        return {"lb0": self.lb0, "lb1": self.lb1, "lb2": self.lb2}

    def excess(self, cost: float) -> float:
        """The most by which `cost` can lie above the best allocation's, as a share of that."""
        if cost <= self.lb2 * (1 + 1e-5):
            return 0.0
        return cost / self.lb2 - 1 if self.lb2 else math.inf


def lb0(schedule: Schedule, scenarios: Scenarios) -> float:
    """The cost of the links and the unavoidable hand-offs alone."""
    network = build_network(schedule, unavoidable_hand_offs(schedule))
    return float(execute(network, scenarios.overruns_for(schedule)).costs.mean())


def lower_bounds(
    schedule: Schedule, scenarios: Scenarios, options: Options | None = None
) -> Bounds:
    """LB0, LB1 and LB2 (Algorithms 4 and 5). They hold wherever the search is cut short."""
    watch = Watch(options or Options(), _SECONDS)
    base = lb0(schedule, scenarios)
    size = len(schedule.start_array)
    if size > _MOST_ACTIVITIES or scenarios.overruns.size > _MOST_DRAWS:
        return Bounds(base, base, base, complete=False)
    unavoidable = unavoidable_hand_offs(schedule)
    free = ordered(schedule, unavoidable)
    network = build_network(schedule, unavoidable, np.full(size, size))
    search = _Search(network, start_trials(network, scenarios.overruns_for(schedule)), watch)

    costly = []
    for receiver in range(size):
        watch.report(_MESSAGE, receiver / size / 2)
        if watch.expired():
            break
        need = need_of(schedule, receiver, free[:, receiver])
        if need and (rise := search.least_rise([need], _SETS_FOR_ONE_ACTIVITY)) > 0:
            costly.append((rise, need))
    costly.sort(key=lambda entry: -entry[0])
    alone = together = costly[0][0] if costly else 0.0
    if len(costly) > 1:
        needs = [need for _, need in costly[:_MOST_COMBINED]]
        together = max(alone, search.least_rise(needs, _COMBINATIONS, reporting=True))
    return Bounds(base, base + alone, base + together, complete=not watch.expired())


class _Search:
    """Cheapest first over sets of extra hand-offs. Adding one never lowers the cost."""

    def __init__(self, network: Network, trials: Trials, watch: Watch) -> None:
        self.network, self.trials, self.watch = network, trials, watch
        self.alone: dict[tuple[int, int], float] = {}

    def least_rise(self, needs: Sequence[Need], budget: int, reporting: bool = False) -> float:
        """A bound on what meeting all `needs` adds to LB0: exact, unless `budget` sets run out."""
        arcs = np.array([(one, need.receiver) for need in needs for one in need.candidates])
        alone = [self._alone(*arc) for arc in arcs.tolist()]
        shortage = np.concatenate([need.shortage for need in needs])
        units = np.zeros((len(arcs), len(shortage)), np.int64)
        arc = row = 0
        for need in needs:
            rows, count = need.units.shape
            units[arc : arc + count, row : row + rows] = need.units.T
            arc, row = arc + count, row + rows
        cheapest_first = np.argsort(alone, kind="stable").tolist()
        helpers = [[(a, held[a]) for a in cheapest_first if held[a]] for held in units.T.tolist()]

        newest_first = itertools.count(0, -1)
        queue: list[tuple[float, int, bool, list[int], frozenset[int]]]
        queue = [(0.0, 0, True, [], frozenset())]
        while True:
            rise, _, simulated, chosen, settled = heapq.heappop(queue)
            if budget <= 0 or self.watch.expired():
                return rise
            if not simulated:
                budget -= 1
                if reporting:
                    self.watch.report(_MESSAGE, 1 - budget / _COMBINATIONS / 2)
                rise = max(rise, _rise(self.network, self.trials, arcs[chosen]))
                heapq.heappush(queue, (rise, next(newest_first), True, chosen, settled))
                continue
            lacking = shortage - units[chosen].sum(axis=0)
            row = int((lacking > 0).argmax())
            if lacking[row] <= 0:
                return rise
            open_arcs = [helper for helper in helpers[row] if helper[0] not in settled]
            within_reach = sum(held for _, held in open_arcs)
            for arc, held in open_arcs:
                if within_reach < lacking[row]:
                    break
                within_reach -= held
                settled |= {arc}
                entry = max(rise, alone[arc]), next(newest_first), not chosen, [*chosen, arc]
                heapq.heappush(queue, (*entry, settled))

    def _alone(self, supplier: int, receiver: int) -> float:
        arc = supplier, receiver
        if arc not in self.alone and not self.watch.expired():
            self.alone[arc] = _rise(self.network, self.trials, np.array([arc]))
        return self.alone.get(arc, 0.0)


@kernel
def _rise(network: Network, trials: Trials, arcs: np.ndarray) -> float:
    """What these hand-offs add to the cost. The network is left as it was."""
    step = len(network.steps)
    for arc in range(len(arcs)):
        push_hand_off(network, arcs[arc, 0], arcs[arc, 1])
        trials.stale[2 * arcs[arc, 1]] = 1
        step = min(step, trials.position[2 * arcs[arc, 1]])
    rise = try_change(network, trials, step)
    for arc in range(len(arcs)):
        network.last[2 * arcs[arc, 1]] -= 1
        trials.stale[2 * arcs[arc, 1]] = 0
    return rise
