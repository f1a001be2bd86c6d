"""Who holds which units, while activities are served in the order of their starts."""

import heapq
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from robust_core.model import POOL, Schedule

_SECONDS_A_NEED = 15e-6
"""About what `serve_in_turn` and making the allocation take for one demand."""


class Holdings:
    """The flows so far. Each step costs by the units at hand, not by the size of the plan."""

    def __init__(self, schedule: Schedule) -> None:
        schedule.require_feasible()
        arrays = schedule.project.arrays
        self.starts: list[int] = schedule.start_array.tolist()
        self.finishes: list[int] = [*schedule.finish_array.tolist(), -1]
        """The pool's comes last."""
        self.held = np.vstack((np.zeros_like(arrays.demands), arrays.capacities))
        """By node and resource, with the pool's last."""
        self.needs: dict[int, dict[int, int]] = {}
        """The units by node and resource, where there are any."""
        nodes, resources = np.nonzero(arrays.demands)
        demands = np.column_stack((nodes, resources, arrays.demands[nodes, resources]))
        for node, resource, units in demands.tolist():
            self.needs.setdefault(node, {})[resource] = units
        self.users = sorted(self.needs, key=self.starts.__getitem__)
        self.flows: list[tuple[int, int, int, int]] = []
        self._holders = [{POOL: units} if units else {} for units in arrays.capacities.tolist()]
        self._seconds_each = _SECONDS_A_NEED * len(nodes) / max(1, len(self.users))

    def free_for(self, receiver: int, resources: Iterable[int]) -> set[int]:
        """The nodes that hold any of these, and have finished by the receiver's start."""
        start, finishes = self.starts[receiver], self.finishes
        holders = (holder for resource in resources for holder in self._holders[resource])
        return {holder for holder in holders if finishes[holder] <= start} - {POOL}

    def hand_over(self, receiver: int, ranked: Mapping[int, Sequence[int]]) -> None:
        """Take each resource's units from its suppliers in their order."""
        for resource, demand in self.needs[receiver].items():
            needed = demand
            for supplier in ranked[resource]:
                if needed and supplier in self._holders[resource]:
                    units = self._take(supplier, receiver, resource, needed)
                    self.held[supplier, resource] -= units
                    needed -= units
            self._holders[resource][receiver] = self.held[receiver, resource] = demand

    def serve_in_turn(self, receivers: Sequence[int]) -> None:
        """End by giving each of these the units that have been free the longest."""
        queues = [sorted((self.finishes[node], node) for node in each) for each in self._holders]
        for receiver in receivers:
            for resource, demand in self.needs[receiver].items():
                queue, holders, needed = queues[resource], self._holders[resource], demand
                while needed:
                    needed -= self._take(queue[0][1], receiver, resource, needed)
                    if queue[0][1] not in holders:
                        heapq.heappop(queue)
                holders[receiver] = demand
                heapq.heappush(queue, (self.finishes[receiver], receiver))

    def seconds_for(self, receivers: int) -> float:
        """The time to keep back for `serve_in_turn`."""
        return receivers * self._seconds_each

    def _take(self, supplier: int, receiver: int, resource: int, most: int) -> int:
        holders = self._holders[resource]
        units = min(most, holders[supplier])
        holders[supplier] -= units
        if not holders[supplier]:
            del holders[supplier]
        self.flows.append((supplier, receiver, resource, units))
        return units
