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
from robust_core.model import Schedule
from robust_core.simulation.network import Network

_UNBOUNDED = np.float32(-1e30)
NO_PROMISE = np.float32(1e30)
_ROUNDING = 1e-3
_NO_GRACES = np.zeros(0, np.float32)
_SHARP = np.float32(1e6)
"""Turns a difference into a step from 0 to 1, for the lanes have no comparison."""


class Runs(NamedTuple):
    """What each scenario came to."""

    costs: np.ndarray
    """Weighted start delays, the finish's included."""
    delays: np.ndarray
    """The same with every weight 1."""
    finishes: np.ndarray
    """When the last activity ended, which may be before the due date."""
    late_starts: np.ndarray
    """How many starts were delayed by their grace or more."""


def execute(network: Network, overruns: np.ndarray, graces: np.ndarray = _NO_GRACES) -> Runs:
    """Run every scenario and keep only its totals. Without `graces` no start counts as late."""
    overruns = np.ascontiguousarray(overruns, np.float32)
    blocks, rest = divmod(overruns.shape[1], LANES)
    totals = np.empty((4, overruns.shape[1]), np.float32)
    releases = network.releases.copy()
    releases[-1] = _UNBOUNDED if len(releases) > 1 else 0
    unbounded = network._replace(releases=releases)
    share_out(
        lambda first, end: run_blocks(unbounded, overruns, graces, first, end, totals),
        blocks,
        LANES * len(releases),
    )
    if rest:
        last = np.empty((4, LANES), np.float32)
        run_blocks(unbounded, _in_whole_lanes(overruns[:, -rest:]), graces, 0, 1, last)
        totals[:, -rest:] = last[:, :rest]
    costs, delays, lateness, late_starts = totals.astype(np.float64)
    late = np.maximum(lateness - network.releases[-1], 0)
    finishes = network.planned[-1] + lateness
    return Runs(costs + network.weights[-1] * late, delays + late, finishes, late_starts.round())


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
    network: Network,
    overruns: np.ndarray,
    graces: np.ndarray,
    first: int,
    end: int,
    totals: np.ndarray,
) -> None:
    """For these blocks of scenarios: weighted delay, plain delay, the finish's, and late starts."""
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
        missed = splat(0)
        for activity in range(len(graces)):
            over = larger(splat(0), minus(load(delays, 2 * activity, 0), splat(graces[activity])))
            missed = minus(missed, larger(splat(-1), times(over, splat(-_SHARP))))
        store(totals, 3, run, missed)


def graces_of(schedule: Schedule) -> np.ndarray:
    """By node, the delay that takes its start into another day; huge where none is promised."""
    project, arrays = schedule.project, schedule.project.arrays
    day = float(project.periods_per_day)
    graces = day - (schedule.start_array % day if day > 1 else 0) - _ROUNDING
    return np.where(project.is_waiting & (arrays.work > 0), graces, NO_PROMISE).astype(np.float32)
