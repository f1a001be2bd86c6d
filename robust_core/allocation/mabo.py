"""Myopic activity-based optimisation."""

from bisect import bisect_right
from collections import defaultdict

import numpy as np

from robust_core.allocation.cover import cheapest_cover
from robust_core.allocation.holdings import Holdings
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.kernels.compiling import kernel
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import POOL, Allocation, Schedule, Status
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.scenario_sets import training_overruns
from robust_core.simulation.trials import (
    KEPT,
    Trials,
    keep_change,
    push_hand_off,
    start_trials,
    try_change,
)

_SCENARIOS = 128
_NODE_BUDGET = 600_000
"""Sets of suppliers to try in all, shared out equally among the activities."""
_LARGE = 1000
"""Nodes above which a choice is judged by the next events alone, so that time grows linearly."""
_SIGHT = 128
"""How many events those are."""


def mabo(schedule: Schedule, options: Options) -> AllocationResult:
    """Give each activity in turn its cheapest suppliers (Deblaere et al. 2006, Algorithm 3)."""
    watch = Watch(options)
    holdings = Holdings(schedule)
    order = holdings.users
    done = 0
    if order and not watch.expired():
        state = _Mabo(schedule, holdings, options.seed)
        order = state.activity_order()
        node_limit = min(5000, _NODE_BUDGET // len(order))
        while done < len(order) and not watch.expired():
            if watch.remaining < holdings.seconds_for(len(order) - done):
                break
            watch.report("Choosing suppliers", done / len(order))
            state.add_suppliers(order[done], node_limit)
            holdings.hand_over(order[done], state.ranked_suppliers(order[done]))
            done += 1
    holdings.serve_in_turn(order[done:])
    allocation = Allocation.from_table(schedule, holdings.flows)
    if done < len(order):
        detail = (
            f"the last {len(order) - done} activities took the units that were free the longest"
        )
        return AllocationResult(allocation, Status.STOPPED, detail=detail)
    return AllocationResult(allocation)


class _Mabo:
    """The arcs chosen so far, and the delays that they pass on."""

    def __init__(self, schedule: Schedule, holdings: Holdings, seed: int) -> None:
        self.schedule, self.holdings, self.held = schedule, holdings, holdings.held
        self.arrays = arrays = schedule.project.arrays
        size = len(arrays.durations)
        self.is_large = size > _LARGE
        self.is_user = arrays.demands.sum(axis=1) > 0
        self.fresh = 0
        """In a large plan, the steps before this one have been simulated with the arcs so far."""
        unavoidable = unavoidable_hand_offs(schedule)
        room = np.minimum(arrays.demands.sum(axis=1), size)
        self.network = build_network(schedule, unavoidable, room)
        overruns = training_overruns(schedule, _SCENARIOS, seed)
        self.trials = start_trials(self.network, overruns)
        self.variances = overruns.var(axis=1).tolist()
        self.suppliers: defaultdict[int, set[int]] = defaultdict(set)
        # For each activity and resource, the rising starts of the successors that need it.
        self.claims: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        links = np.column_stack((arrays.predecessors, arrays.successors))[arrays.strict]
        arcs = np.concatenate((links, unavoidable))
        arcs = np.unique(arcs[self.is_user[arcs].all(axis=1)], axis=0)
        for supplier, receiver in arcs[np.argsort(schedule.start_array[arcs[:, 1]])].tolist():
            self.suppliers[receiver].add(supplier)
            for resource in holdings.needs[receiver]:
                self.claims[supplier, resource].append(holdings.starts[receiver])

    def activity_order(self) -> list[int]:
        """The activities that use resources, by start, then by falling cost contribution."""
        late = self.trials.delays[KEPT, 0:-2:2].mean(axis=1) + 0.25 * self.arrays.work
        contribute = _direct_contributions if self.is_large else _contributions
        order = np.lexsort((-contribute(self.network, late), self.schedule.start_array))
        users: list[int] = order[self.is_user[order]].tolist()
        return users

    def add_suppliers(self, receiver: int, node_limit: int) -> None:
        """Steps 1 and 2: add arcs until the predecessors hold enough."""
        suppliers = self.suppliers[receiver]
        shortage = self.arrays.demands[receiver] - self.held[[POOL, *suppliers]].sum(axis=0)
        if not (short := np.flatnonzero(shortage > 0).tolist()):
            return
        candidates = np.array(sorted(self.holdings.free_for(receiver, short) - suppliers))
        network = self._in_sight(receiver)
        cover = cheapest_cover(
            network, self.trials, receiver, candidates, self.held, shortage, node_limit
        )
        cover = self._minimal(cover, shortage)
        _add_arcs(network, self.trials, cover, receiver)
        suppliers.update(cover.tolist())

    def _in_sight(self, receiver: int) -> Network:
        """The network as far as the receiver's choice is judged, simulated up to there."""
        if not self.is_large:
            return self.network
        end = self.trials.position[2 * receiver] + _SIGHT
        network = self.network._replace(steps=self.network.steps[:end])
        if end > self.fresh:
            self.trials.stale[network.steps[self.fresh :]] = 1
            try_change(network, self.trials, self.fresh)
            keep_change(self.trials)
            self.fresh = int(end)
        return network

    def _minimal(self, cover: np.ndarray, shortage: np.ndarray) -> np.ndarray:
        surplus = self.held[cover].sum(axis=0) - shortage
        needed = []
        for supplier in cover[::-1]:
            if (self.held[supplier] <= surplus).all():
                surplus -= self.held[supplier]
            else:
                needed.append(supplier)
        return np.array(needed)

    def ranked_suppliers(self, receiver: int) -> dict[int, list[int]]:
        """Step 3.1, for each resource: first the predecessors that the fewest others count on."""
        start, finishes = self.holdings.starts[receiver], self.holdings.finishes
        suppliers = sorted(
            self.suppliers[receiver], key=lambda s: (-finishes[s], -self.variances[s], s)
        )

        def ranked(resource: int) -> list[int]:
            def later_claims(supplier: int) -> int:
                claims = self.claims.get((supplier, resource), ())
                return len(claims) - bisect_right(claims, start)

            return [*sorted(suppliers, key=later_claims), POOL]

        return {resource: ranked(resource) for resource in self.holdings.needs[receiver]}


def _direct_contributions(network: Network, finish_delays: np.ndarray) -> np.ndarray:
    """`_contributions` to the direct successors alone."""
    counts = network.last - network.first
    targets = np.repeat(np.arange(len(counts)), counts)
    arcs = np.arange(len(targets)) + (network.last - counts.cumsum())[targets]
    sources = network.sources[arcs]
    passed = np.maximum(finish_delays[sources // 2] - network.slacks[arcs], 0) * (sources % 2)
    return np.bincount(sources // 2, passed * network.weights[targets // 2], len(finish_delays))


@kernel
def _add_arcs(network: Network, trials: Trials, suppliers: np.ndarray, receiver: int) -> None:
    for supplier in suppliers:
        push_hand_off(network, supplier, receiver)
    trials.stale[2 * receiver] = 1
    try_change(network, trials, trials.position[2 * receiver])
    keep_change(trials)


@kernel
def _contributions(network: Network, finish_delays: np.ndarray) -> np.ndarray:
    """For each activity, the weighted start delays that follow if it alone ends that late."""
    costs = np.zeros(len(finish_delays))
    delays = np.zeros(len(network.planned))
    for activity in range(len(finish_delays)):
        delays[:] = 0
        delays[2 * activity + 1] = finish_delays[activity]
        for event in network.steps:
            for arc in range(network.first[event], network.last[event]):
                passed = delays[network.sources[arc]] - network.slacks[arc]
                delays[event] = max(delays[event], passed)
            if event % 2 == 0:
                delays[event + 1] = max(delays[event + 1], delays[event])
                costs[activity] += network.weights[event // 2] * delays[event]
    return costs
