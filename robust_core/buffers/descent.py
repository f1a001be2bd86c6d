"""Steepest descent over sets of starts, each found by a minimum cut.

The cost is L♮-convex in the starts, so starts are optimal once no set of them gains by moving one
period. The finish takes part like any other node: moving it with a set is moving all the others
earlier. A price on moves away from promised starts is convex in each start, so it changes none of
this.
"""

import numpy as np

from robust_core.buffers.causes import Pricer, Sets
from robust_core.buffers.closure import UNLIMITED, best_closure, closure_by_parts
from robust_core.buffers.timing import Timing
from robust_core.methods import Watch

_UNITS = 2.0**50
"""The whole number that the sum of the weights and prices becomes for the cut."""
_NOISE = 1e-9 * _UNITS
_PART_LENGTH = 96
"""In mean durations. The further apart its ends, the longer a cut takes for each start."""
_FEWEST = 200
"""Starts in a part, about."""
_MOST_PASSES = 4
_WORTH_A_PASS = 1e-3
"""Of the cost."""


class Descent:
    """Its shifts keep the rules throughout, and each move lowers the cost."""

    def __init__(self, timing: Timing, shifts: np.ndarray, watch: Watch) -> None:
        self.timing, self.shifts, self.watch = timing, shifts.copy(), watch
        self._pricer = Pricer(timing)
        self._weights = timing.network.weights.astype(np.float64)
        self._scale = _UNITS / (self._weights.sum() + timing.prices.sum() or 1)

    def settle(self, step: int, runs: int) -> bool:
        """Move until no set gains by this step in the first `runs` scenarios; false if stopped."""
        while True:
            if not (gain := self.move(step, runs)):
                return gain is not None

    def settle_by_parts(self, step: int, runs: int) -> None:
        """A few moves within stretches of time, whose borders lie elsewhere for each move."""
        enough = _WORTH_A_PASS * self.timing.cost(self.shifts)
        for number in range(_MOST_PASSES):
            gained = 0.0
            for earlier in (False, True):
                # By the golden ratio, each border lies far from those before it.
                gain = self.move(step, runs, self._parts((2 * number + earlier) * 0.618), earlier)
                if gain is None:
                    return
                gained += gain
            if gained <= enough:
                return

    def _parts(self, offset: float) -> np.ndarray:
        """By node, from 1 on; the finish has 0."""
        work = self.timing.allocation.schedule.project.arrays.work
        times = (self.timing.planned + self.shifts)[:-1]
        stretches = (times / (_PART_LENGTH * max(1, work.mean())) + offset).astype(np.int64)
        ahead = np.searchsorted(np.sort(stretches), stretches)
        return np.append(1 + ahead // _FEWEST, 0).astype(np.uint16)

    def move(
        self, step: int, runs: int, parts: np.ndarray | None = None, earlier: bool = False
    ) -> float | None:
        """Move the best set, and return the least that this saves. None if time or memory is up.

        By `parts`, starts move only later or only `earlier`, as the finish belongs to none.
        """
        self.watch.report("Placing buffers")
        sets = self._pricer.sets(self.shifts, step, runs, self.watch)
        if sets is None:
            return None
        owners, values, tails, heads, fines = self._closure_problem(sets, step, runs)
        if earlier:
            values, tails, heads = -values, heads, tails
        if parts is None:
            found = best_closure(values, tails, heads, fines, self.watch)
        else:
            found = closure_by_parts(values, tails, heads, fines, parts[owners], self.watch)
        if found is None:
            return None
        chosen, gain = found
        if gain < _NOISE:
            return 0
        moving = chosen[: len(self.shifts)].astype(np.int64)
        self.shifts += (-step if earlier else step) * (moving - moving[-1])
        return float(step * gain / self._scale)

    def _closure_problem(self, sets: Sets, step: int, runs: int) -> tuple[np.ndarray, ...]:
        """For each node and set, a member and its gain by a move later; then the arcs and fines."""
        shifts, rules, nodes = self.shifts, self.timing.rules, len(self.shifts)
        costs = sets.costs * (self._scale / runs)
        members, parents = sets.members[nodes:], sets.parents[nodes:]

        # A set that is no parent needs no node: its parent pays, or else its member is fined.
        is_kept = np.arange(len(costs)) < nodes
        is_kept[parents] = True
        numbers = np.cumsum(is_kept) - 1
        inner, leaves = np.flatnonzero(is_kept[nodes:]), np.flatnonzero(~is_kept[nodes:])
        payers, leaf_costs = numbers[parents[leaves]], costs[nodes + leaves]
        gains = -costs[is_kept] - np.bincount(payers, leaf_costs, nodes + len(inner))
        gains[:nodes] += self._weights * self._scale

        # A start goes later if chosen without the finish, and earlier if the finish is without it.
        away, prices = shifts - self.timing.promised, self.timing.prices * (self._scale / step)
        later, sooner = (prices * (np.abs(away + move) - np.abs(away)) for move in (step, -step))
        near = np.flatnonzero((np.abs(away) < step) & (prices > 0))
        gains[:nodes] += sooner
        gains[nodes - 1] -= sooner.sum()

        tight = shifts[rules.afters] - shifts[rules.befores] - rules.offsets < step
        kept = nodes + np.arange(len(inner))
        tails = (
            members[leaves],
            near,
            rules.befores[tight],
            members[inner],
            numbers[parents[inner]],
        )
        heads = (payers, np.full_like(near, nodes - 1), rules.afters[tight], kept, kept)
        fines = np.full(sum(map(len, tails)), UNLIMITED)
        fines[: len(leaves) + len(near)] = np.append(leaf_costs, (later + sooner)[near]).round()
        owners, values = np.append(np.arange(nodes), members[inner]), gains.round().astype(np.int64)
        return owners, values, np.concatenate(tails), np.concatenate(heads), fines
