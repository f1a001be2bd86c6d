"""Measures that lengthen activities by fixed amounts and add up the start delays that follow."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from robust_core.measures.structure import FlowNetwork
from robust_core.model import Schedule
from robust_core.simulation.network import Network
from robust_core.simulation.railway import event_delays, execute

FLOAT_CAP = 10
"""Deblaere's C: the pairwise float of two activities that do not depend on each other."""

_BLOCK = 256


class Shocks(NamedTuple):
    """One scenario for each activity, in which it alone overruns."""

    schedule: Schedule
    sizes: np.ndarray
    """By how much each activity overruns in its scenario."""
    weights: np.ndarray
    """The cost of a start delay, for each activity and the finish."""
    later_only: bool = False
    """Count only the starts that are planned after the overrunning activity's finish."""

    def delays(self, network: Network) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Some overrunning activities at a time, with the delays by event and scenario."""
        for first in range(0, len(self.sizes), _BLOCK):
            late = np.arange(first, min(first + _BLOCK, len(self.sizes)))
            overruns = np.zeros((len(self.weights), len(late)), np.float32)
            overruns[late, late - first] = self.sizes[late]
            yield late, event_delays(network, overruns)

    def prices(self, late: np.ndarray) -> np.ndarray:
        """The cost of a start delay, by activity and by the scenarios of `late`."""
        schedule = self.schedule
        starts = np.append(schedule.start_array, schedule.due)[:, None]
        counted = (starts >= schedule.finish_array[late]) | (not self.later_only)
        return self.weights[:, None] * counted

    def cost(self, network: Network) -> float:
        blocks = self.delays(network)
        return float(sum((self.prices(late) * delays[::2]).sum() for late, delays in blocks))


def float_shocks(schedule: Schedule) -> Shocks:
    """An overrun of C delays a later start by C less their pairwise float, or not at all."""
    size = len(schedule.start_array)
    return Shocks(schedule, np.full(size, FLOAT_CAP), np.append(np.ones(size), 0), True)


def doubling_shocks(schedule: Schedule) -> Shocks:
    """MinED's scenarios: one activity takes twice its duration."""
    project = schedule.project
    weights = project.node_weights()
    return Shocks(schedule, project.arrays.work, weights)


def most_pairwise_floats(schedule: Schedule) -> int:
    """The sum of pairwise floats if no activity depended on another."""
    finished = np.searchsorted(np.sort(schedule.finish_array), schedule.start_array, "right")
    milestones = (schedule.project.arrays.durations == 0).sum()
    return FLOAT_CAP * int(finished.sum() - milestones)


def pairwise_floats(flow: FlowNetwork) -> float:
    """Over the pairs that follow each other, how late one may end before the other waits.

    This is Eq. 16 of Deblaere et al., for real activities.
    """
    return most_pairwise_floats(flow.schedule) - float_shocks(flow.schedule).cost(flow.network)


def estimated_disruption(flow: FlowNetwork) -> float:
    """The weighted start delays as each activity in turn doubles (Deblaere et al., Eq. 27)."""
    return doubling_shocks(flow.schedule).cost(flow.network)


def f1(flow: FlowNetwork) -> float:
    """The start delays when every activity lasts one period longer (Klimek, Eq. 7)."""
    return float(event_delays(flow.network, _one_longer(flow))[::2].sum(dtype=np.float64))


def lengthened_makespan(flow: FlowNetwork) -> float:
    """When the project ends if every activity lasts one period longer (Klimek, after Eq. 7)."""
    return float(execute(flow.network, _one_longer(flow)).finishes[0])


def _one_longer(flow: FlowNetwork) -> np.ndarray:
    return np.append(flow.schedule.project.arrays.work > 0, 0).astype(np.float32).reshape(-1, 1)


def f2(flow: FlowNetwork) -> float:
    """The start delays when each activity in turn lasts one period longer (Klimek, Eq. 8)."""
    takes_time = flow.schedule.project.arrays.work > 0
    return Shocks(flow.schedule, takes_time, np.ones(len(takes_time) + 1)).cost(flow.network)
