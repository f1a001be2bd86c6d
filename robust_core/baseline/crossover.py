"""How the genetic searches make a new list of activities from two others.

The crossover keeps a busy stretch of one parent and takes the rest from the other, after Valls,
Ballestín and Quintanilla's peak crossover.
"""

import numpy as np

from robust_core.kernels.compiling import inner_kernel, random_below, random_fraction


@inner_kernel
def busy_stretch(
    order: np.ndarray,
    starts: np.ndarray,
    durations: np.ndarray,
    loads: np.ndarray,
    state: np.ndarray,
) -> tuple[int, int]:
    """Of a few stretches of the list, the one that does the most work for the time it spans."""
    length = max(1, int(len(order) * (0.25 + 0.5 * random_fraction(state))))
    best, best_rate = 0, -1.0
    for _ in range(3):
        low = random_below(state, len(order) - length + 1)
        work = 0.0
        for position in range(low, low + length):
            work += loads[order[position]] * durations[order[position]]
        rate = work / (1 + abs(starts[order[low + length - 1]] - starts[order[low]]))
        if rate > best_rate:
            best, best_rate = low, rate
    return best, best + length


@inner_kernel
def cross(
    father: np.ndarray,
    mother: np.ndarray,
    low: int,
    high: int,
    taken: np.ndarray,
    child: np.ndarray,
) -> None:
    """The father's stretch, with what he has before and after it in the mother's order."""
    for position in range(len(father)):
        taken[father[position]] = position >= low
        child[position] = father[position]
    position = 0
    for activity in mother:
        if not taken[activity]:
            child[position] = activity
            position += 1
    for position in range(len(father)):
        taken[father[position]] = position < high
    position = high
    for activity in mother:
        if not taken[activity]:
            child[position] = activity
            position += 1


@inner_kernel
def mutate(child: np.ndarray, state: np.ndarray) -> None:
    """Move a few activities up the list."""
    for _ in range(random_below(state, 4)):
        source = random_below(state, len(child))
        target = max(0, source - 1 - random_below(state, 30))
        activity = child[source]
        for position in range(source, target, -1):
            child[position] = child[position - 1]
        child[target] = activity
