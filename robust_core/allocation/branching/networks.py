"""The two tests of a node, and the choice of its branching arc (Leus and Herroelen 2001, §6)."""

import numpy as np

from robust_core.allocation.feasibility import fill_shortages
from robust_core.kernels.compiling import kernel


@kernel
def carry(
    amounts: np.ndarray, usable: np.ndarray, least: np.ndarray, flows: np.ndarray
) -> tuple[bool, np.ndarray]:
    """Mend one resource's `flows` to use only `usable` arcs, each with its `least` flow or more.

    Returns whether that supplies every activity, and what each still lacks. The pool is last,
    and the units that return to it are left out.
    """
    pool = len(amounts) - 1
    spare, short = amounts.copy(), amounts.copy()
    for supplier in range(pool + 1):
        for receiver in range(pool):
            spare[supplier] -= least[supplier, receiver]
            short[receiver] -= least[supplier, receiver]
    short[pool] = 0
    if spare.min() < 0 or short.min() < 0:
        return False, short
    for supplier in range(pool + 1):
        for receiver in range(pool):
            if flows[supplier, receiver]:
                above = flows[supplier, receiver] - least[supplier, receiver]
                units = max(0, min(above, spare[supplier], short[receiver]))
                units *= usable[supplier, receiver]
                flows[supplier, receiver] = units
                spare[supplier] -= units
                short[receiver] -= units
    supplied = fill_shortages(usable, flows, spare, short)
    for supplier in range(pool + 1):
        for receiver in range(pool):
            flows[supplier, receiver] += least[supplier, receiver]
    return supplied, short


@kernel
def mark_crossing(
    usable: np.ndarray,
    partial: np.ndarray,
    short: np.ndarray,
    residual: np.ndarray,
    crossing: np.ndarray,
) -> None:
    """Mark the arcs with `residual` flow that cross the cut at which the `partial` flow ends.

    The labelling starts from the activity that the maximum flow failed to supply.
    """
    nodes = len(short)
    labelled = np.zeros(nodes, np.bool_)
    exhausted = np.zeros(nodes, np.bool_)
    queue = np.zeros(nodes, np.int64)
    while short[queue[0]] == 0:
        queue[0] += 1
    labelled[queue[0]] = True
    head, tail = 0, 1
    while head < tail:
        for supplier in range(nodes):
            if usable[supplier, queue[head]] and not exhausted[supplier]:
                exhausted[supplier] = True
                for other in range(nodes):
                    if partial[supplier, other] and not labelled[other]:
                        labelled[other] = True
                        queue[tail] = other
                        tail += 1
        head += 1
    for receiver in queue[:tail]:
        for supplier in range(nodes):
            if residual[supplier, receiver] and not exhausted[supplier]:
                crossing[supplier, receiver] = True


@kernel
def most_useful(
    crossing: np.ndarray, residual: np.ndarray, implicit: np.ndarray, free: np.ndarray
) -> tuple[int, int]:
    """The crossing arc that makes the most residual flow implicit: the best rule of Table 2."""
    nodes = len(crossing) - 1
    waiting = np.empty((nodes * nodes, 3), np.int64)
    count = 0
    for supplier in range(nodes):
        for receiver in range(nodes):
            units = 0
            for resource in range(len(residual)):
                units += residual[resource, supplier, receiver]
            if units and not free[supplier, receiver]:
                waiting[count, 0], waiting[count, 1], waiting[count, 2] = supplier, receiver, units
                count += 1
    best, most = 0, 0
    for arc in range(count):
        supplier, receiver = waiting[arc, 0], waiting[arc, 1]
        if crossing[supplier, receiver]:
            benefit = 0
            for other in range(count):
                before, after = waiting[other, 0], waiting[other, 1]
                if implicit[before, supplier] and implicit[receiver, after]:
                    benefit += waiting[other, 2]
            if benefit > most:
                best, most = arc, benefit
    return waiting[best, 0], waiting[best, 1]
