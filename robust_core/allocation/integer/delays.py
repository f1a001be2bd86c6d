"""The delays that MaxPF and MinED must track: those that the choice of hand-offs can change."""

import numpy as np

from robust_core.allocation.integer.statement import NO_VARIABLE, Delays
from robust_core.measures.shocks import Shocks
from robust_core.simulation.network import Network, build_network


def delay_rules(
    shocks: Shocks, unavoidable: np.ndarray, optional: np.ndarray
) -> tuple[np.ndarray, Delays]:
    """The `optional` hand-offs that can delay anything, and the rules of the delays.

    Each delay lies between its values with none of them and with all. A rule that cannot raise
    its target above the former is left out, and so is a delay for which the two agree.
    """
    schedule = shocks.schedule
    fixed = build_network(schedule, unavoidable)
    least = _all_delays(shocks, fixed)
    most = _all_delays(shocks, build_network(schedule, np.concatenate((unavoidable, optional))))
    size = len(shocks.sizes)

    # A finish that no link holds is its start plus the overrun, and needs no variable.
    held = fixed.last > fixed.first
    own = (np.arange(len(least)) % 2 == 0) | held
    varies = (most > least) & own[:, None]
    numbers = np.where(varies, varies.cumsum().reshape(varies.shape) - 1, NO_VARIABLE)
    stands_for = np.where(own[:, None], numbers, np.roll(numbers, 1, axis=0))
    base = np.where(own[:, None], least, np.roll(least, 1, axis=0))
    offsets = np.where(stands_for == NO_VARIABLE, least, least - base)

    def rules(sources: np.ndarray, targets: np.ndarray, gains: np.ndarray) -> np.ndarray:
        arcs, late = np.nonzero((most[sources] + gains > least[targets]) & varies[targets])
        origins = sources[arcs], late
        gain = offsets[origins] + np.broadcast_to(gains, (len(sources), size))[arcs, late]
        return np.column_stack((numbers[targets[arcs], late], stands_for[origins], gain, arcs))

    targets = np.repeat(np.arange(len(least)), fixed.last - fixed.first)
    stretched = np.flatnonzero(held[1::2])
    overruns = (stretched[:, None] == np.arange(size)) * shocks.sizes.astype(np.int64)
    always = np.concatenate(
        (
            rules(fixed.sources, targets, -fixed.slacks.astype(np.int64)[:, None]),
            rules(2 * stretched, 2 * stretched + 1, overruns),
        )
    )
    always[:, 3] = NO_VARIABLE
    sources, targets = 2 * optional[:, 0] + 1, 2 * optional[:, 1]
    if_used = rules(sources, targets, (fixed.planned[sources] - fixed.planned[targets])[:, None])
    binding, if_used[:, 3] = np.unique(if_used[:, 3], return_inverse=True)

    prices = np.zeros(least.shape)
    prices[::2] = shocks.prices(np.arange(size))
    delays = Delays(least[varies], most[varies], prices[varies], np.concatenate((always, if_used)))
    return optional[binding], delays


def _all_delays(shocks: Shocks, network: Network) -> np.ndarray:
    none = np.zeros((len(network.planned), 0))
    return np.hstack([none, *(delays for _, delays in shocks.delays(network))]).astype(np.int64)
