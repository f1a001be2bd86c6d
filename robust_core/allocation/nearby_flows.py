"""Taking one hand-off out of a large allocation, or putting one in, by rerouting what is near."""

from collections.abc import Sequence

import numpy as np

from robust_core.allocation.feasibility import fill_shortages
from robust_core.model import Allocation

_TRIED = (30, 200, 1500)
"""How many of the nearest flows may change, in one attempt after another."""


class NearbyFlows:
    """No change undoes a locked hand-off or brings in a forbidden one."""

    def __init__(self, allocation: Allocation) -> None:
        schedule, index = allocation.schedule, allocation.schedule.project.node_index
        self.table = allocation.table
        self._released = np.append(schedule.finish_array, 0)
        self._needed = np.append(schedule.start_array, self._released.max())
        self._locked, self._forbidden = (
            self._keys(*np.array([[index[a], index[b]] for a, b in pairs], int).reshape(-1, 2).T)
            for pairs in (schedule.project.locked, schedule.project.forbidden)
        )

    def avoid(self, supplier: int, receiver: int) -> bool:
        """Whether the hand-off could be done without."""
        resources = self._carried(supplier, receiver)
        return all(self._reroute(supplier, receiver, resource, False) for resource in resources)

    def join(self, ways: Sequence[tuple[int, int, int]]) -> bool:
        """Whether one of these resources could be made to pass between the same two nodes."""
        return bool(self._carried(*ways[0][:2])) or any(self._reroute(*way, True) for way in ways)

    def _keys(self, suppliers: np.ndarray, receivers: np.ndarray) -> np.ndarray:
        return suppliers * len(self._needed) + receivers

    def _carried(self, supplier: int, receiver: int) -> list[int]:
        table = self.table
        resources: list[int] = table[
            (table[:, 0] == supplier) & (table[:, 1] == receiver), 2
        ].tolist()
        return resources

    def _reroute(self, supplier: int, receiver: int, resource: int, is_wanted: bool) -> bool:
        rows = np.flatnonzero(self.table[:, 2] == resource)
        givers, takers = self.table[rows, :2].T
        # A flow is the nearer, the less its idle time misses the hand-off's.
        misses = np.maximum(self._released[givers] - self._needed[receiver], 0)
        misses += np.maximum(self._released[supplier] - self._needed[takers], 0)
        misses[(givers == supplier) | (takers == receiver)] = -1
        rows = rows[np.argsort(misses, kind="stable")]
        for count in _TRIED:
            near = rows[: count + np.count_nonzero(misses < 0)]
            if (found := self._routed(self.table[near], supplier, receiver, is_wanted)) is not None:
                self.table = np.concatenate((np.delete(self.table, near, axis=0), found))
                return True
        return False

    def _routed(
        self, rows: np.ndarray, supplier: int, receiver: int, is_wanted: bool
    ) -> np.ndarray | None:
        """Other rows in which everyone gives and takes as much as in these."""
        givers, giver_of = np.unique(rows[:, 0], return_inverse=True)
        takers, taker_of = np.unique(rows[:, 1], return_inverse=True)
        flows = np.zeros((len(givers), len(takers)), np.int64)
        np.add.at(flows, (giver_of, taker_of), rows[:, 3])
        supplies, demands = flows.sum(axis=1), flows.sum(axis=0)
        keys = self._keys(givers[:, None], takers)
        usable = self._released[givers, None] <= self._needed[takers]
        usable &= ~np.isin(keys, self._forbidden) | (flows > 0)
        fixed = (np.isin(keys, self._locked) & (flows > 0)).astype(np.int64)
        row, column = np.searchsorted(givers, supplier), np.searchsorted(takers, receiver)
        usable[row, column] = fixed[row, column] = is_wanted
        flows = np.maximum(flows - fixed, 0)
        flows[row] = flows[:, column] = 0
        spare, short = supplies - (flows + fixed).sum(axis=1), demands - (flows + fixed).sum(axis=0)
        if min(spare.min(), short.min()) < 0 or not fill_shortages(usable, flows, spare, short):
            return None
        flows += fixed
        ends = np.nonzero(flows)
        units = flows[ends]
        return np.column_stack((givers[ends[0]], takers[ends[1]], 0 * units + rows[0, 2], units))
