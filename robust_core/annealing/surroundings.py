"""What the rest of a plan means to a part of it: delays that come in, and weight that waits."""

import numpy as np

from robust_core.kernels.compiling import lean_kernel
from robust_core.simulation.network import Network

RARELY_FELT = 0.05
"""How much a scenario counts towards a drive if the source starts on time in it."""


@lean_kernel
def raise_floors(
    network: Network, delays: np.ndarray, arcs: np.ndarray, rows: np.ndarray, floors: np.ndarray
) -> None:
    """Raise each arc's row of `floors` to the delay that the arc passes on, by scenario."""
    for place in range(len(arcs)):
        source, slack, row = network.sources[arcs[place]], network.slacks[arcs[place]], rows[place]
        for run in range(floors.shape[1]):
            floors[row, run] = max(floors[row, run], delays[source, run] - slack)


@lean_kernel
def trace_drives(
    network: Network,
    overruns: np.ndarray,
    delays: np.ndarray,
    blur: float,
    drives: np.ndarray,
    by_arc: np.ndarray,
) -> None:
    """Add up in `by_arc` what one more period of delay in an arc's source costs through it.

    Each event passes its drive back to whatever holds it, shared with all that come within `blur`
    of holding it. Scenarios in which the source itself starts late count most, as a change
    upstream is felt only in those. `drives` is scratch, by event and scenario, and begins as 0.
    """
    for step in range(len(network.steps) - 1, -1, -1):
        event = network.steps[step]
        node, first, last = event // 2, network.first[event], network.last[event]
        for run in range(drives.shape[1]):
            drive, own = drives[event, run], network.releases[node]
            if event % 2:
                own = delays[event - 1, run] + overruns[node, run]
            else:
                drive += network.weights[node] + drives[event + 1, run]
            edge = delays[event, run] - blur
            total = kept = max(0.0, own - edge)
            for arc in range(first, last):
                total += max(0.0, delays[network.sources[arc], run] - network.slacks[arc] - edge)
            drive /= max(total, 1e-9)
            for arc in range(first, last):
                source = network.sources[arc]
                passed = drive * max(0.0, delays[source, run] - network.slacks[arc] - edge)
                drives[source, run] += passed
                is_late = delays[source - source % 2, run] > network.releases[source // 2]
                by_arc[arc] += passed * (1.0 if is_late else RARELY_FELT)
            drives[event, run] = drive * kept
