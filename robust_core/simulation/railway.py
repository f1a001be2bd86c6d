"""Execution with fixed hand-offs: an activity starts once it is released and supplied."""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import inner_kernel, kernel
from robust_core.kernels.threads import share_out
from robust_core.kernels.vector_lanes import (
    LANES,
    lane_rows,
    larger,
    load,
    minus,
    plus,
    splat,
    store,
    times,
)
from robust_core.simulation.network import Network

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
    overruns = np.ascontiguousarray(overruns, np.float32)
    blocks, rest = divmod(overruns.shape[1], LANES)
    totals = np.empty((3, overruns.shape[1]), np.float32)
    releases = network.releases.copy()
    releases[-1] = _UNBOUNDED if len(releases) > 1 else 0
    unbounded = network._replace(releases=releases)
    share_out(
        lambda first, end: run_blocks(unbounded, overruns, first, end, totals),
        blocks,
        LANES * len(releases),
    )
    if rest:
        last = np.empty((3, LANES), np.float32)
        run_blocks(unbounded, _in_whole_lanes(overruns[:, -rest:]), 0, 1, last)
        totals[:, -rest:] = last[:, :rest]
    costs, delays, lateness = totals.astype(np.float64)
    late = np.maximum(lateness - network.releases[-1], 0)
    return Runs(costs + network.weights[-1] * late, delays + late, network.planned[-1] + lateness)


def event_delays(network: Network, overruns: np.ndarray) -> np.ndarray:
    """Run every scenario and keep the delay of every event, by event and scenario."""
    padded = _in_whole_lanes(overruns)
    delays = lane_rows(len(network.planned), padded.shape[1])
    propagate(network, padded, delays)
    return np.ascontiguousarray(delays[:, : overruns.shape[1]])


def _in_whole_lanes(overruns: np.ndarray) -> np.ndarray:
    if overruns.shape[1] % LANES == 0:
        return np.ascontiguousarray(overruns, np.float32)
    padded = lane_rows(*overruns.shape)
    padded[:, : overruns.shape[1]] = overruns
    return padded


@inner_kernel
def _run_block(
    network: Network, overruns: np.ndarray, run: int, delays: np.ndarray, column: int
) -> None:
    """Simulate one block of scenarios, from `run` on, into `delays` from `column` on."""
    for event in network.steps:
        is_start = event % 2 == 0
        delay = splat(network.releases[event // 2]) if is_start else load(delays, event, column)
        for arc in range(network.first[event], network.last[event]):
            passed = minus(load(delays, network.sources[arc], column), splat(network.slacks[arc]))
            delay = larger(delay, passed)
        store(delays, event, column, delay)
        if is_start:
            store(delays, event + 1, column, plus(delay, load(overruns, event // 2, run)))


@kernel
def propagate(network: Network, overruns: np.ndarray, delays: np.ndarray) -> None:
    """`event_delays` for kernels: both tables must be in whole lanes."""
    for run in range(0, overruns.shape[1], LANES):
        _run_block(network, overruns, run, delays, run)


@kernel
def run_blocks(
    network: Network, overruns: np.ndarray, first: int, end: int, totals: np.ndarray
) -> None:
    """For these blocks of scenarios: weighted delay, plain delay, and the delay of the finish."""
    delays = np.empty((len(network.planned), LANES), np.float32)
    finish = len(network.weights) - 1
    for run in range(first * LANES, end * LANES, LANES):
        _run_block(network, overruns, run, delays, 0)
        cost = total = splat(0)
        for activity in range(finish):
            delay = minus(load(delays, 2 * activity, 0), splat(network.releases[activity]))
            cost = plus(cost, times(delay, splat(network.weights[activity])))
            total = plus(total, delay)
        store(totals, 0, run, cost)
        store(totals, 1, run, total)
        store(totals, 2, run, load(delays, 2 * finish, 0))
