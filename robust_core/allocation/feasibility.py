"""Whether some arcs can carry an allocation, by maximum flow (Leus and Herroelen 2001, §6.1)."""

from collections.abc import Sequence

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.model import POOL, Allocation, Schedule


def possible_arcs(schedule: Schedule, banned: Sequence[tuple[str, str]] = ()) -> np.ndarray:
    """By supplier and receiver, whether the one ends before the other starts and is not banned."""
    possible = schedule.finish_array[:, None] <= schedule.start_array
    index = schedule.project.node_index
    for supplier, receiver in banned:
        possible[index[supplier], index[receiver]] = False
    return possible


def route(
    schedule: Schedule,
    allowed: np.ndarray,
    near: Allocation | None = None,
    required: Sequence[tuple[int, int, int]] = (),
) -> Allocation | None:
    """An allocation whose hand-offs are all `allowed`, or None if there is none.

    `allowed` is laid out like `possible_arcs` and is a part of it; the pool is always allowed.
    The flows of `near` are kept as far as the augmenting paths leave them. Each supplier,
    receiver and resource in `required` gets at least one unit.
    """
    arrays = schedule.project.arrays
    tables = [np.zeros((0, 4), np.int64)]
    for resource, capacity in enumerate(arrays.capacities):
        users = np.flatnonzero(arrays.demands[:, resource])
        demands = arrays.demands[users, resource]
        usable = np.vstack((allowed[np.ix_(users, users)], np.ones(len(users), np.bool_)))
        flows = np.zeros(usable.shape, np.int64)
        if near is not None:
            rows = near.table[(near.table[:, 2] == resource) & (near.table[:, 1] != POOL)]
            suppliers = np.where(rows[:, 0] == POOL, POOL, np.searchsorted(users, rows[:, 0]))
            flows[suppliers, np.searchsorted(users, rows[:, 1])] = rows[:, 3]
            flows *= usable
        fixed = np.zeros_like(flows)
        for supplier, receiver in (row[:2] for row in required if row[2] == resource):
            row, column = np.searchsorted(users, (supplier, receiver))
            flows[row] = flows[:, column] = 0
            fixed[row, column] = 1
        spare = np.append(demands, capacity) - (flows + fixed).sum(axis=1)
        short = demands - (flows + fixed).sum(axis=0)
        if (
            (spare < 0).any()
            or (short < 0).any()
            or not fill_shortages(usable, flows, spare, short)
        ):
            return None
        flows += fixed
        suppliers, receivers = np.nonzero(flows)
        ends = np.append(users, POOL)[suppliers], users[receivers]
        units = flows[suppliers, receivers]
        tables.append(np.column_stack((*ends, np.full_like(units, resource), units)))
    return Allocation.from_table(schedule, np.concatenate(tables))


@kernel
def fill_shortages(
    usable: np.ndarray, flows: np.ndarray, spare: np.ndarray, short: np.ndarray
) -> bool:
    """Send `spare` units to the receivers that are `short`, along shortest augmenting paths."""
    suppliers, receivers = usable.shape
    serves = np.empty(suppliers, np.int64)
    gives_up = np.empty(receivers, np.int64)
    queue = np.empty(receivers, np.int64)
    for target in range(receivers):
        while short[target] > 0:
            serves[:] = -1
            gives_up[:] = -1
            gives_up[target] = suppliers
            queue[0] = target
            head, tail, source = 0, 1, -1
            while head < tail and source < 0:
                receiver = queue[head]
                head += 1
                for supplier in range(suppliers):
                    if serves[supplier] >= 0 or not usable[supplier, receiver]:
                        continue
                    serves[supplier] = receiver
                    if spare[supplier] > 0:
                        source = supplier
                        break
                    for other in range(receivers):
                        if flows[supplier, other] > 0 and gives_up[other] < 0:
                            gives_up[other] = supplier
                            queue[tail] = other
                            tail += 1
            if source < 0:
                return False
            units = min(spare[source], short[target])
            receiver = serves[source]
            while receiver != target:
                units = min(units, flows[gives_up[receiver], receiver])
                receiver = serves[gives_up[receiver]]
            spare[source] -= units
            short[target] -= units
            while source != suppliers:
                receiver = serves[source]
                flows[source, receiver] += units
                source = gives_up[receiver]
                if source != suppliers:
                    flows[source, receiver] -= units
    return True
