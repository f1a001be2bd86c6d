"""A `Statement` as a PuLP model, solved by HiGHS. This runs in the solver's own process."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pulp

from robust_core.allocation.integer.statement import NO_VARIABLE, News, Statement

_Terms = Iterable[tuple[Any, float]]

_FEW_ARCS = 150
_FEW_ROWS = 8000
"""With more, the relaxation alone takes from seconds to a minute."""
_WINDOW = 80
_WINDOW_NODES = 30
_STRONG_BRANCHINGS = 8
"""HiGHS's default."""


def solve(statement: Statement, tell: Callable[[News], None]) -> None:
    """Tell every better answer and bound as it is found, then that the search is over."""
    programme = _Programme(statement)
    solver = _Highs(programme.used, statement, tell)
    programme.problem.solve(solver)
    solver.conclude(programme.problem.solverModel)


class _Programme:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.problem = pulp.LpProblem("allocation", pulp.LpMinimize)
        self._numbers = itertools.count()
        delays = statement.delays
        self.used = [self._variable(1, pulp.LpInteger) for _ in statement.arcs]
        # Each delay counts from its least value, so that the objective needs no constant.
        self.rises = [self._variable(most) for most in (delays.most - delays.least).tolist()]

        self._arc_at = np.full(statement.limits.shape[1:], NO_VARIABLE)
        self._arc_at[tuple(statement.arcs.T)] = np.arange(len(statement.arcs))
        for resource in range(len(statement.capacities)):
            self._conserve(resource)
        for arcs, units, shortage in statement.covers:
            self.problem += _sum(zip((self.used[a] for a in arcs), units, strict=True)) >= shortage
        for rule in delays.rules.tolist():
            self._pass_delay(*rule)

        prices = [statement.arc_price] * len(self.used) + delays.prices.tolist()
        self.problem.setObjective(_sum(zip(self.used + self.rises, prices, strict=True)))

    def _variable(self, most: float, kind: str = pulp.LpContinuous) -> Any:
        return self.problem.add_variable(f"v{next(self._numbers)}", 0, most, kind)

    def _conserve(self, resource: int) -> None:
        """Eq. 11–13 for one resource, with continuous flows.

        Once a supplier has no priced arc to any later start, its units join a common stock. That
        stands for all of its later flows, which are most of a large model's.
        """
        statement = self.statement
        demands = statement.demands[:, resource].tolist()
        capacity, limits = int(statement.capacities[resource]), statement.limits[resource]
        users = np.flatnonzero(statement.demands[:, resource])
        times = np.unique(statement.starts[users])
        inflows: dict[int, list[Any]] = {user: [] for user in users.tolist()}
        stock_changes: list[list[tuple[Any, float]]] = [[] for _ in range(len(times) + 1)]

        for supplier in users.tolist():
            receivers = np.flatnonzero(limits[supplier])
            priced = receivers[self._arc_at[supplier, receivers] != NO_VARIABLE]
            rested = (statement.starts[priced] + 1).max(initial=statement.finishes[supplier])
            outflows = [self._variable(demands[supplier])]
            stock_changes[np.searchsorted(times, rested)].append((outflows[0], 1))
            for receiver in receivers[statement.starts[receivers] < rested].tolist():
                limit, arc = int(limits[supplier, receiver]), self._arc_at[supplier, receiver]
                flow = self._variable(limit)
                outflows.append(flow)
                inflows[receiver].append(flow)
                if arc != NO_VARIABLE:
                    self.problem += _sum(((flow, 1), (self.used[arc], -limit))) <= 0
            self.problem += pulp.lpSum(outflows) == demands[supplier]

        for receiver, flows in inflows.items():
            drawn = self._variable(demands[receiver])
            stock_changes[np.searchsorted(times, statement.starts[receiver])].append((drawn, -1))
            self.problem += pulp.lpSum([*flows, drawn]) == demands[receiver]

        for moment, changes in enumerate(stock_changes[:-1]):
            stock = self._variable(capacity)
            self.problem += _sum([*changes, (stock, -1)]) == (0 if moment else -capacity)
            stock_changes[moment + 1].append((stock, 1))

    def _pass_delay(self, target: int, source: int, gain: int, arc: int) -> None:
        """Eq. 20–21 and 32–35, each with the smallest M that its scenario allows."""
        delays = self.statement.delays
        terms: list[tuple[Any, float]] = [(self.rises[target], 1)]
        # What the source passes on beyond the target's least delay, at its own least and most.
        surely = at_worst = gain - float(delays.least[target])
        if source != NO_VARIABLE:
            surely += float(delays.least[source])
            at_worst += float(delays.most[source])
        if arc != NO_VARIABLE and surely > 0:
            self.problem += _sum([*terms, (self.used[arc], -surely)]) >= 0
        if source != NO_VARIABLE:
            terms.append((self.rises[source], -1))
            if arc == NO_VARIABLE:
                self.problem += _sum(terms) >= surely
            else:
                self.problem += _sum([*terms, (self.used[arc], -at_worst)]) >= surely - at_worst


def _sum(terms: _Terms) -> Any:
    return pulp.lpSum(variable * factor for variable, factor in terms)


def _status(highs: Any) -> str:
    return str(highs.modelStatusToString(highs.getModelStatus())).lower()


class _Highs(pulp.HiGHS):
    """Adds a known start, which PuLP 3.3 cannot pass on, and news from within the search."""

    def __init__(self, used: list[Any], statement: Statement, tell: Callable[[News], None]) -> None:
        super().__init__(msg=False, gapRel=0, gapAbs=statement.tolerance, threads=1)
        self.used, self.statement, self.tell = used, statement, tell
        self.bound = -math.inf

    def callSolver(self, lp: Any, **_: Any) -> None:
        # PuLP 4 numbers a variable by `id`, PuLP 3.3 by `index`.
        self.columns = np.array(
            [v.id if hasattr(v, "id") else v.index for v in self.used], np.int32
        )
        highs, chosen = lp.solverModel, self.statement.start
        highs.cbMipImprovingSolution.subscribe(self._improved)
        if len(chosen) > _FEW_ARCS:
            if highs.getNumRow() <= _FEW_ROWS:
                self._relax(highs)
            chosen = self._improve_by_windows(highs, chosen)
        highs.cbMipInterrupt.subscribe(self._bounded)
        self._run(highs, chosen, np.arange(len(chosen)))

    def _relax(self, highs: Any) -> None:
        """A first bound, in case the time runs out before the whole model is searched."""
        highs.setOptionValue("solve_relaxation", True)
        highs.run()
        highs.setOptionValue("solve_relaxation", False)
        if _status(highs) == "optimal":
            self.bound = highs.getInfo().objective_function_value
            self.tell(News(self.bound))

    def _improve_by_windows(self, highs: Any, chosen: np.ndarray) -> np.ndarray:
        """Solve for a few neighbouring arcs at a time, until a sweep through time gains nothing.

        On a large model HiGHS can spend the whole limit on its root and improve nothing.
        """
        by_time = np.argsort(self.statement.starts[self.statement.arcs[:, 1]], kind="stable")
        cost = math.inf
        for sweep in itertools.count():
            before = cost
            for first in range(-(sweep % 2) * _WINDOW // 2, len(chosen), _WINDOW):
                self._run(highs, chosen, by_time[max(0, first) : first + _WINDOW], _WINDOW_NODES)
                found = highs.getInfo().objective_function_value
                if highs.getSolution().value_valid and found < cost:
                    cost, chosen = found, self._chosen(highs.getSolution().col_value)
            if cost >= before - self.statement.tolerance:
                break
        return chosen

    def _run(self, highs: Any, known: np.ndarray, free: np.ndarray, nodes: int = 2**31 - 1) -> None:
        """Search from the `known` choice, of which only the `free` arcs may change."""
        values = known.astype(np.float64)
        least, most = values.copy(), values.copy()
        least[free], most[free] = 0, 1
        highs.changeColsBounds(len(values), self.columns, least, most)
        # With few arcs a proof takes some hundred nodes, and HiGHS's preparations take longer.
        prepare = len(free) > _FEW_ARCS
        for heuristic in "rins", "rens", "root_reduced_cost":
            highs.setOptionValue(f"mip_heuristic_run_{heuristic}", prepare)
        highs.setOptionValue("mip_pscost_minreliable", _STRONG_BRANCHINGS * prepare)
        highs.setOptionValue("mip_max_nodes", nodes)
        highs.setSolution(len(values), self.columns, values)
        highs.run()

    def conclude(self, highs: Any) -> None:
        if (status := _status(highs)) == "optimal":
            chosen = self._chosen(highs.getSolution().col_value)
            self.tell(News(highs.getInfo().mip_dual_bound, chosen, final=True))
        else:
            self.tell(News(self.bound, final=True, failure=f"HiGHS ended with {status}"))

    def _improved(self, event: Any) -> None:
        self.tell(News(self.bound, self._chosen(event.data_out.mip_solution)))

    def _bounded(self, event: Any) -> None:
        if self.bound < event.data_out.mip_dual_bound < math.inf:
            self.bound = event.data_out.mip_dual_bound
            self.tell(News(self.bound))

    def _chosen(self, values: Any) -> np.ndarray:
        return np.asarray(values)[self.columns] > 0.5
