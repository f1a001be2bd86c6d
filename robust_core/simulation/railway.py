"""Execution with fixed hand-offs: an activity starts once it is released and supplied."""

from typing import NamedTuple

import numpy as np

from robust_core.compiled import kernel
from robust_core.simulation.network import Network

_BLOCK = 256
"""Scenarios at a time: enough for vector instructions, few enough to stay in the cache."""

_UNBOUNDED = np.float32(-1e30)


class Runs(NamedTuple):
    """What each scenario came to."""

    costs: np.ndarray
    """Weighted start delays, the finish's included."""
    delays: np.ndarray
    """The same with every weight 1."""
    finishes: np.ndarray
    """When the last activity ended, which may be before the due date."""


def execute(network: Network, overruns: np.ndarray) -> Runs:
    """Run every scenario and keep only its totals."""
    costs, delays, lateness = np.zeros((3, overruns.shape[1]), np.float32)
    releases = network.releases.copy()
    releases[-1] = _UNBOUNDED if len(releases) > 1 else 0
    _execute(network._replace(releases=releases), overruns, costs, delays, lateness)
    late = np.maximum(lateness - network.releases[-1], 0, dtype=np.float64)
    finishes = network.planned[-1] + lateness.astype(np.float64)
    return Runs(costs + network.weights[-1] * late, delays + late, finishes)


def event_delays(network: Network, overruns: np.ndarray) -> np.ndarray:
    """Run every scenario and keep the delay of every event, by event and scenario."""
    delays = np.empty((len(network.planned), overruns.shape[1]), np.float32)
    propagate(network, overruns, 0, overruns.shape[1], delays)
    return delays


@kernel
def propagate(
    network: Network, overruns: np.ndarray, offset: int, width: int, delays: np.ndarray
) -> None:
    """Fill the first `width` columns of `delays` with the scenarios from `offset` on."""
    first, last, sources, slacks = network.first, network.last, network.sources, network.slacks
    for event in network.steps:
        is_start = event % 2 == 0
        if is_start:
            release = network.releases[event // 2]
            for run in range(width):
                delays[event, run] = release
        for arc in range(first[event], last[event]):
            source, slack = sources[arc], slacks[arc]
            for run in range(width):
                delays[event, run] = max(delays[event, run], delays[source, run] - slack)
        if is_start:
            overrun = overruns[event // 2, offset : offset + width]
            for run in range(width):
                delays[event + 1, run] = delays[event, run] + overrun[run]


@kernel
def _execute(
    network: Network,
    overruns: np.ndarray,
    costs: np.ndarray,
    totals: np.ndarray,
    lateness: np.ndarray,
) -> None:
    delays = np.empty((len(network.planned), _BLOCK), np.float32)
    finish = len(network.weights) - 1
    for offset in range(0, overruns.shape[1], _BLOCK):
        width = min(_BLOCK, overruns.shape[1] - offset)
        propagate(network, overruns, offset, width, delays)
        cost, total = costs[offset : offset + width], totals[offset : offset + width]
        for activity in range(finish):
            weight, release = network.weights[activity], network.releases[activity]
            for run in range(width):
                delay = delays[2 * activity, run] - release
                cost[run] += weight * delay
                total[run] += delay
        for run in range(width):
            lateness[offset + run] = delays[2 * finish, run]
