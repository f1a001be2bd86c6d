"""Buffers by starting time criticality (Van de Vonder, Demeulemeester and Herroelen 2008)."""

from typing import NamedTuple

import numpy as np

from robust_core.buffers.shifting import (
    Rules,
    build_rules,
    node_starts,
    pushed_along,
    step_sizes,
    with_starts,
)
from robust_core.kernels.compiling import inline_kernel, kernel
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Allocation, Status
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.sampling import Stream, draw_overruns

_QUANTILES = 1024
_UNRELATED = 1 << 50
_RETRIED_UP_TO = 150
"""In a larger project, a move that failed is tried again only once all have failed."""


class _Threats(NamedTuple):
    margins: np.ndarray
    """By source and victim, the overrun that the one may have without delaying the other."""
    overruns: np.ndarray
    """Each activity's sampled overruns, rising."""
    worst: np.ndarray
    weights: np.ndarray
    criticality: np.ndarray


def stc(allocation: Allocation, options: Options) -> AllocationResult:
    """Push the most critical start later for as long as some such move lowers the total."""
    watch = Watch(options)
    schedule = allocation.schedule
    network = build_network(schedule, allocation.arcs)
    overruns = np.sort(draw_overruns(schedule, _QUANTILES, options.seed, Stream.TRAINING))
    weights = network.weights.astype(np.float64)
    threats = _Threats(_margins(network), overruns, overruns[:, -1].copy(), weights, 0 * weights)
    _rate_all(threats)
    rules, starts = build_rules(allocation), node_starts(allocation)
    for step in step_sizes(allocation):
        passed_over = np.zeros(len(starts), np.bool_)
        while True:
            is_afresh = not passed_over.any()
            has_moved = _push_most_critical(threats, rules, starts, step, passed_over)
            if is_afresh and not has_moved:
                break
            if not has_moved or len(starts) <= _RETRIED_UP_TO:
                passed_over[:] = False
            watch.report("Placing buffers", best=float(threats.criticality.sum()))
            if watch.expired():
                return AllocationResult(with_starts(allocation, starts), Status.STOPPED)
    return AllocationResult(with_starts(allocation, starts))


@kernel
def _margins(network: Network) -> np.ndarray:
    """The least total slack on any path from each finish to each start."""
    nodes = len(network.weights)
    margins = np.empty((nodes, nodes), np.int64)
    slack = np.empty(2 * nodes, np.int64)
    for source in range(nodes):
        slack[:] = _UNRELATED
        slack[2 * source + 1] = 0
        for event in network.steps:
            for arc in range(network.first[event], network.last[event]):
                slack[event] = min(
                    slack[event], slack[network.sources[arc]] + int(network.slacks[arc])
                )
            if event % 2 == 0:
                slack[event + 1] = min(slack[event + 1], slack[event])
                margins[source, event // 2] = slack[event]
    return margins


@inline_kernel
def _chance(overruns: np.ndarray, source: int, margin: int) -> float:
    """That the source overruns by more than `margin`."""
    low, high = 0, _QUANTILES
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if overruns[source, middle] > margin else (middle + 1, high)
    return 1 - low / _QUANTILES


@kernel
def _rate_all(threats: _Threats) -> None:
    for source in range(len(threats.weights)):
        for victim in range(len(threats.weights)):
            if threats.margins[source, victim] < threats.worst[source]:
                chance = _chance(threats.overruns, source, threats.margins[source, victim])
                threats.criticality[victim] += threats.weights[victim] * chance


@kernel
def _push_most_critical(
    threats: _Threats, rules: Rules, starts: np.ndarray, step: int, passed_over: np.ndarray
) -> bool:
    """Make the first move, by falling criticality, that lowers the total; false if none does."""
    margins, overruns, worst, weights, criticality = threats
    nodes = len(starts)
    moving = np.zeros(nodes, np.bool_)
    nothing_kept = np.zeros(nodes, np.int64)
    changes = np.empty(nodes)
    for activity in np.argsort(-criticality[:-1], kind="mergesort"):
        if criticality[activity] < 1e-9:
            break
        if passed_over[activity]:
            continue
        moved = pushed_along(rules, starts, nothing_kept, activity, step, moving)
        changes[:] = 0
        for mover in moved:
            for other in range(nodes):
                if moving[other]:
                    continue
                margin = margins[other, mover]
                if margin < worst[other]:
                    gain = _chance(overruns, other, margin) - _chance(
                        overruns, other, margin + step
                    )
                    changes[mover] -= weights[mover] * gain
                margin = margins[mover, other]
                if margin - step < worst[mover]:
                    loss = _chance(overruns, mover, margin - step) - _chance(
                        overruns, mover, margin
                    )
                    changes[other] += weights[other] * loss
        if changes.sum() < -1e-9:
            criticality += changes
            for mover in moved:
                starts[mover] += step
                for other in range(nodes):
                    margins[other, mover] += step
                    margins[mover, other] -= step
            return True
        passed_over[activity] = True
    return False
