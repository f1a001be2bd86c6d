"""What-if simulation for searches: change a few arcs, rerun only what they reach, keep or drop."""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import inline_kernel, kernel
from robust_core.simulation.network import Network
from robust_core.simulation.railway import event_delays

KEPT, TRIED = 0, 1


class Trials(NamedTuple):
    """A network's simulated delays, with those of the change being tried beside them."""

    overruns: np.ndarray
    delays: np.ndarray
    """By `KEPT` or `TRIED`, event and scenario."""
    version: np.ndarray
    """For each event, which of the two holds under the change."""
    stale: np.ndarray
    """The events whose arcs or release differ from the kept ones; the search sets these."""
    position: np.ndarray
    """For each event that is a step, its place among the steps."""


def start_trials(network: Network, overruns: np.ndarray) -> Trials:
    kept = event_delays(network, overruns)
    position = np.zeros(len(kept), np.int64)
    position[network.steps] = np.arange(len(network.steps))
    flags = np.zeros((2, len(kept)), np.uint8)
    return Trials(overruns, np.stack((kept, kept)), flags[0], flags[1], position)


@inline_kernel
def push_hand_off(network: Network, supplier: int, receiver: int) -> None:
    """Add an arc into `receiver`, which must have room. Lowering `last` takes it away again."""
    arc = network.last[2 * receiver]
    network.sources[arc] = 2 * supplier + 1
    network.slacks[arc] = network.planned[2 * receiver] - network.planned[2 * supplier + 1]
    network.last[2 * receiver] += 1


@kernel
def try_change(network: Network, trials: Trials, from_step: int) -> float:
    """The rise in the mean weighted start when the stale events, from `from_step` on, rerun."""
    first, last, sources, slacks = network.first, network.last, network.sources, network.slacks
    delays, version, overruns = trials.delays, trials.version, trials.overruns
    runs = delays.shape[2]
    version[:] = KEPT
    rise = 0.0
    for event in network.steps[from_step:]:
        touched = trials.stale[event] | version[event]
        start = event - event % 2
        has_held_finish = last[start + 1] > first[start + 1]
        for arc in range(first[event], last[event]):
            touched |= version[sources[arc]]
        if not touched:
            continue
        if event == start:
            release = network.releases[event // 2]
            for run in range(runs):
                delays[TRIED, event, run] = release
        else:
            begun = version[start]
            for run in range(runs):
                delays[TRIED, event, run] = delays[begun, start, run] + overruns[event // 2, run]
        for arc in range(first[event], last[event]):
            source, slack = sources[arc], slacks[arc]
            held = version[source]
            for run in range(runs):
                passed = delays[held, source, run] - slack
                delays[TRIED, event, run] = max(delays[TRIED, event, run], passed)
        change = moved = np.float32(0)
        for run in range(runs):
            difference = delays[TRIED, event, run] - delays[KEPT, event, run]
            change += difference
            moved += abs(difference)
        version[event] = moved > 0
        if event == start and moved > 0:
            rise += network.weights[event // 2] * change
            version[event + 1] = TRIED
            if not has_held_finish:
                for run in range(runs):
                    finish = delays[TRIED, event, run] + overruns[event // 2, run]
                    delays[TRIED, event + 1, run] = finish
    return rise / runs


@kernel
def keep_change(trials: Trials) -> None:
    """Make the last change that was tried the kept state."""
    delays = trials.delays
    for event in range(len(trials.version)):
        if trials.version[event] == TRIED:
            for run in range(delays.shape[2]):
                delays[KEPT, event, run] = delays[TRIED, event, run]
    trials.version[:] = KEPT
    trials.stale[:] = 0
