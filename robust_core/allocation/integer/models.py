"""MinEA, MaxPF and MinED (Deblaere et al. 2006, §3.3), each started from MABO."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.allocation.flow_limits import flow_limits
from robust_core.allocation.integer.delays import delay_rules
from robust_core.allocation.integer.solver import solve
from robust_core.allocation.integer.statement import NO_DELAYS, NO_VARIABLE, Cover, Statement
from robust_core.allocation.mabo import mabo
from robust_core.allocation.needs import need_of
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.errors import InputError
from robust_core.measures.shocks import Shocks, doubling_shocks, float_shocks, most_pairwise_floats
from robust_core.measures.structure import FlowNetwork, extra_arcs, ordered
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Allocation, Schedule, Status
from robust_core.simulation.network import build_network

_SECONDS = 60


def minea(schedule: Schedule, options: Options) -> AllocationResult:
    """Use the fewest hand-offs whose order is not given already (Eq. 10–15)."""
    return _Model(schedule, None, Watch(options, _SECONDS)).optimise("chosen arcs", float)


def maxpf(schedule: Schedule, options: Options) -> AllocationResult:
    """Leave the largest sum of pairwise floats (Eq. 16–26), by losing the least to delays."""
    model = _Model(schedule, float_shocks(schedule), Watch(options, _SECONDS))
    most = most_pairwise_floats(schedule)
    return model.optimise("pairwise floats", lambda lost: most - lost)


def mined(schedule: Schedule, options: Options) -> AllocationResult:
    """Pass on the least delay when one activity takes twice as long (Eq. 27–38)."""
    model = _Model(schedule, doubling_shocks(schedule), Watch(options, _SECONDS))
    return model.optimise("disruption", float)


def possible_extra_arcs(schedule: Schedule) -> np.ndarray:
    """The paper's PEA, as a matrix by supplier and receiver."""
    return possible_arcs(schedule) & ~ordered(schedule, unavoidable_hand_offs(schedule))


class _Model:
    """Minimises the cost of the delays under `shocks`, or without them the extra arcs."""

    def __init__(self, schedule: Schedule, shocks: Shocks | None, watch: Watch) -> None:
        self.schedule, self.shocks, self.watch = schedule, shocks, watch
        self.limits = flow_limits(schedule)
        self.unavoidable = unavoidable_hand_offs(schedule)
        self.arcs = np.argwhere(possible_extra_arcs(schedule) & self.limits.any(axis=0))
        self.delays, self.floor, self.tolerance = NO_DELAYS, 0.0, 0.99
        if shocks is not None:
            self.arcs, self.delays = delay_rules(shocks, self.unavoidable, self.arcs)
            self.floor = shocks.cost(build_network(schedule, self.unavoidable))
            if (shocks.weights % 1).any():
                self.tolerance = 1e-6 * max(1.0, self.floor)

    def cost(self, allocation: Allocation) -> float:
        flow = FlowNetwork.of(allocation)
        if self.shocks is None:
            return extra_arcs(flow, self.unavoidable)
        return self.shocks.cost(flow.network)

    def optimise(self, aim: str, shown: Callable[[float], float]) -> AllocationResult:
        """`shown` turns the cost into the paper's objective."""
        watch = self.watch
        best = first = mabo(self.schedule, replace(watch.rest(), progress=None)).allocation
        cost, bound, ended = self.cost(best), self.floor, False

        def proven() -> bool:
            return cost - bound <= self.tolerance * (1 + 1e-3)

        def expired() -> bool:
            watch.report(f"Solving for {aim}", best=shown(cost))
            return watch.expired()

        if not proven() and not expired():
            with closing(solve(self._statement(first), expired)) as all_news:
                for news in all_news:
                    if news.failure:
                        raise InputError("allocator", news.failure, "Use mabo")
                    bound, ended = max(bound, self.floor + news.bound), news.final
                    found = None if news.chosen is None else self._allocation(news.chosen, first)
                    if found is not None and (lower := self.cost(found)) < cost:
                        best, cost = found, lower
        detail = f"{aim} {shown(cost):,.10g}"
        if proven():
            return AllocationResult(best, Status.OPTIMAL, 0, detail)
        return AllocationResult(
            best,
            Status.FEASIBLE if ended else Status.STOPPED,
            (cost - bound) / max(shown(cost), self.tolerance),
            f"{detail}, still its MABO start" if best is first else detail,
        )

    def _statement(self, known: Allocation) -> Statement:
        schedule, arrays = self.schedule, self.schedule.project.arrays
        return Statement(
            starts=schedule.start_array,
            finishes=schedule.finish_array,
            demands=arrays.demands,
            capacities=arrays.capacities,
            limits=self.limits,
            arcs=self.arcs,
            covers=list(self._covers()),
            arc_price=float(self.shocks is None),
            delays=self.delays,
            start=self._matrix(known.arcs)[tuple(self.arcs.T)],
            tolerance=self.tolerance,
        )

    def _covers(self) -> Iterator[Cover]:
        numbers = np.full(self.limits.shape[1:], NO_VARIABLE)
        numbers[tuple(self.arcs.T)] = np.arange(len(self.arcs))
        free = (numbers == NO_VARIABLE) & self.limits.any(axis=0)
        for receiver in np.unique(self.arcs[:, 1]).tolist():
            if need := need_of(self.schedule, receiver, free[:, receiver]):
                arcs = numbers[need.candidates, receiver]
                for units, shortage in zip(need.units, need.shortage.tolist(), strict=True):
                    helps = (units > 0) & (arcs != NO_VARIABLE)
                    clipped = np.minimum(units[helps], shortage)
                    yield Cover(arcs[helps].tolist(), clipped.tolist(), shortage)

    def _allocation(self, chosen: np.ndarray, near: Allocation) -> Allocation | None:
        """Whole flows over the chosen arcs and the free ones, with as few new orders as will do."""
        allowed = possible_arcs(self.schedule) & ~self._matrix(self.arcs[~chosen])
        kept = np.concatenate((self.unavoidable, near.arcs[allowed[tuple(near.arcs.T)]]))
        for arcs in (kept, np.concatenate((kept, self.arcs[chosen]))):
            if found := route(self.schedule, allowed & ordered(self.schedule, arcs), near):
                return found
        return route(self.schedule, allowed, near)

    def _matrix(self, arcs: np.ndarray) -> np.ndarray:
        matrix = np.zeros(self.limits.shape[1:], np.bool_)
        matrix[tuple(arcs.T)] = True
        return matrix
