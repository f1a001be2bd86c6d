"""Annealing on the list of the serial scheme, for the least weighted movement."""

import math

import numpy as np

from robust_core.baseline.serial import Scheme, Scratch, place
from robust_core.kernels.compiling import kernel, random_below, random_fraction


@kernel
def anneal_order(
    scheme: Scheme,
    scratch: Scratch,
    order: np.ndarray,
    promised: np.ndarray,
    prices: np.ndarray,
    due: int,
    count: int,
    reach: int,
    temperature: float,
    state: np.ndarray,
) -> float:
    """Try `count` changes to `order`, and give its cost. The last price is that of the finish."""
    size, trial, unused = len(order), order.copy(), order.copy()
    cost = math.inf
    for move in range(count + 1):
        for position in range(size):
            trial[position] = order[position]
        if move:
            one = random_below(state, size)
            step = 2 * random_below(state, 2) - 1
            other = max(0, min(size - 1, one + step * (1 + random_below(state, reach))))
            if random_below(state, 3):
                for position in range(one, other, step):
                    trial[position] = order[position + step]
            else:
                trial[one] = order[other]
            trial[other] = order[one]
        makespan = place(scheme, scratch, trial, unused, 0)
        new = prices[size] * max(0, makespan - due)
        for node in range(size):
            new += prices[node] * abs(scratch.starts[node] - promised[node])
        if new <= cost - temperature * math.log1p(-random_fraction(state)):
            cost = new
            for position in range(size):
                order[position] = trial[position]
    return cost
