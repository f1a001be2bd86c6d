"""The two inner loops of `risk_draws`."""

import numpy as np

from robust_core.kernels.compiling import kernel, random_below, random_fraction


@kernel
def draw_effects(
    state: np.ndarray,
    cubes: np.ndarray,
    chance: float,
    quantiles: np.ndarray,
    base: float,
    spread: float,
    effects: np.ndarray,
    struck: np.ndarray,
) -> None:
    """Whether one risk strikes in each run, and how hard; 0 where it does not.

    One uniform number decides both, so a smaller risk is smaller in every run. The numbers of a
    cube are evenly spaced, and those of each further cube halve the gaps (van der Corput's
    sequence, shifted at random). So 2^k cubes of n runs hold every risk of chance 1 / (n 2^k).
    """
    shift, cells = random_fraction(state), len(quantiles) - 1
    for cube in range(len(cubes) - 1):
        first = cubes[cube]
        strata = cubes[cube + 1] - first
        offset, bits, step = shift, cube, 0.5
        while bits:
            offset += step * (bits & 1)
            bits >>= 1
            step /= 2
        offset %= 1.0
        for stratum in range(strata):
            rank = (stratum + offset) / strata
            effect, strikes = 0.0, rank < chance or chance >= 1
            if strikes:
                place = (1 - rank / chance) * cells
                cell = max(0, min(int(place), cells - 1))
                rise = (place - cell) * (quantiles[cell + 1] - quantiles[cell])
                effect = base + spread * (quantiles[cell] + rise)
            here, swapped = first + stratum, first + random_below(state, stratum + 1)
            effects[here], struck[here] = effects[swapped], struck[swapped]
            effects[swapped], struck[swapped] = effect, strikes


@kernel
def lengthen(
    overruns: np.ndarray,
    effects: np.ndarray,
    nodes: np.ndarray,
    risks: np.ndarray,
    rates: np.ndarray,
    extents: np.ndarray,
) -> None:
    """Each hit in turn adds its risk's effect times `extent + rate × the overrun so far`."""
    for hit in range(len(nodes)):
        row, effect = overruns[nodes[hit]], effects[risks[hit]]
        rate, extent = rates[hit], extents[hit]
        for run in range(len(row)):
            row[run] += effect[run] * (extent + rate * row[run])
