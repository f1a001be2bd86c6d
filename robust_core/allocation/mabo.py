"""Myopic activity-based optimisation."""

from bisect import bisect_right

import numpy as np

from robust_core.allocation.cover import cheapest_cover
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


def mabo(schedule: Schedule, options: Options) -> AllocationResult:
    """Give each activity in turn its cheapest suppliers (Deblaere et al. 2006, Algorithm 3)."""
    watch = Watch(options)
    state = _Mabo(schedule, options.seed)
    order = state.activity_order()
    node_limit = min(5000, _NODE_BUDGET // max(1, len(order)))
    unsimulated = 0
    for done, receiver in enumerate(order):
        watch.report("Choosing suppliers", done / len(order))
        if unsimulated or watch.expired():
            unsimulated += 1
            state.hand_over(receiver, state.earliest_released(receiver))
        else:
            state.add_suppliers(receiver, node_limit)
            state.hand_over(receiver, state.ranked_suppliers(receiver))
    allocation = Allocation.from_table(schedule, state.flows)
    if unsimulated:
        detail = f"the last {unsimulated} activities took the units that were free the longest"
        return AllocationResult(allocation, Status.STOPPED, detail=detail)
    return AllocationResult(allocation)


class _Mabo:
    """The partial allocation: the arcs chosen so far, and who holds which units."""

    def __init__(self, schedule: Schedule, seed: int) -> None:
        self.schedule = schedule
        self.arrays = arrays = schedule.project.arrays
        size = len(arrays.durations)
        unavoidable = unavoidable_hand_offs(schedule)
        room = np.minimum(arrays.demands.sum(axis=1), size)
        self.network = build_network(schedule, unavoidable, room)
        overruns = training_overruns(schedule, _SCENARIOS, seed)
        self.trials = start_trials(self.network, overruns)
        self.variances = overruns.var(axis=1)
        self.held = np.vstack((np.zeros_like(arrays.demands), arrays.capacities))
        self.flows: list[tuple[int, int, int, int]] = []
        self.suppliers: list[set[int]] = [set() for _ in range(size)]
        # For each activity and resource, the rising starts of the successors that need it.
        self.claims: list[list[list[int]]] = [[[] for _ in arrays.capacities] for _ in range(size)]
        links = np.column_stack((arrays.predecessors, arrays.successors))[arrays.strict]
        arcs = np.unique(np.concatenate((links, unavoidable)), axis=0)
        demands = arrays.demands.tolist()
        for supplier, receiver in arcs[np.argsort(schedule.start_array[arcs[:, 1]])].tolist():
            self.suppliers[receiver].add(supplier)
            for claims, demand in zip(self.claims[supplier], demands[receiver], strict=True):
                if demand:
                    claims.append(int(schedule.start_array[receiver]))

    def activity_order(self) -> list[int]:
        """The activities that use resources, by start, then by falling cost contribution."""
        mean_delays = self.trials.delays[KEPT, 0:-2:2].mean(axis=1)
        contributions = _contributions(self.network, mean_delays + 0.25 * self.arrays.work)
        order = np.lexsort((-contributions, self.schedule.start_array))
        users: list[int] = order[self.arrays.demands[order].any(axis=1)].tolist()
        return users

    def add_suppliers(self, receiver: int, node_limit: int) -> None:
        """Steps 1 and 2: add arcs until the predecessors hold enough."""
        suppliers = self.suppliers[receiver]
        shortage = self.arrays.demands[receiver] - self.held[[POOL, *suppliers]].sum(axis=0)
        if (shortage <= 0).all():
            return
        eligible = self.held[:-1, shortage > 0].any(axis=1)
        eligible &= self.schedule.finish_array <= self.schedule.start_array[receiver]
        eligible[list(suppliers)] = False
        candidates = np.flatnonzero(eligible)
        cover = cheapest_cover(
            self.network, self.trials, receiver, candidates, self.held, shortage, node_limit
        )
        cover = self._minimal(cover, shortage)
        _add_arcs(self.network, self.trials, cover, receiver)
        suppliers.update(cover.tolist())

    def _minimal(self, cover: np.ndarray, shortage: np.ndarray) -> np.ndarray:
        surplus = self.held[cover].sum(axis=0) - shortage
        needed = []
        for supplier in cover[::-1]:
            if (self.held[supplier] <= surplus).all():
                surplus -= self.held[supplier]
            else:
                needed.append(supplier)
        return np.array(needed)

    def ranked_suppliers(self, receiver: int) -> list[list[int]]:
        """Step 3.1, for each resource: first the predecessors that the fewest others count on."""
        start, finishes = self.schedule.start_array[receiver], self.schedule.finish_array
        suppliers = sorted(
            self.suppliers[receiver], key=lambda s: (-finishes[s], -self.variances[s], s)
        )

        def ranked(resource: int) -> list[int]:
            def later_claims(supplier: int) -> int:
                claims = self.claims[supplier][resource]
                return len(claims) - bisect_right(claims, start)

            return [*sorted(suppliers, key=later_claims), POOL]

        demands = self.arrays.demands[receiver].tolist()
        return [ranked(resource) if demand else [] for resource, demand in enumerate(demands)]

    def earliest_released(self, receiver: int) -> list[list[int]]:
        """For each resource, whoever holds some, by finish: the choice once time has run out."""
        holders = np.flatnonzero(self.held[:-1].any(axis=1))
        by_finish = holders[np.argsort(self.schedule.finish_array[holders], kind="stable")]
        return [[POOL, *by_finish.tolist()]] * len(self.arrays.capacities)

    def hand_over(self, receiver: int, ranked: list[list[int]]) -> None:
        """Step 3.2: take each resource's units from its suppliers in their order."""
        for resource, needed in enumerate(self.arrays.demands[receiver].tolist()):
            for supplier in ranked[resource]:
                if units := min(needed, int(self.held[supplier, resource])):
                    self.flows.append((supplier, receiver, resource, units))
                    self.held[supplier, resource] -= units
                    needed -= units
        self.held[receiver] = self.arrays.demands[receiver]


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
