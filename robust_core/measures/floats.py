"""Measures of the room that a flow network leaves in time."""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.measures.structure import FlowNetwork, packed_ancestors
from robust_core.model import Disturbance, Schedule
from robust_core.simulation.early import as_early_as_possible
from robust_core.simulation.network import Network
from robust_core.simulation.railway import event_delays, execute
from robust_core.simulation.sampling import Stream, draw_overruns

_FITTING_DRAWS = 512


class Exposure(NamedTuple):
    """The terms of problem PTF (Leus and Herroelen 2001, §3.2), by activity with the finish."""

    chances: np.ndarray
    lengths: np.ndarray
    """The mean of an overrun, if there is one."""
    tolls: np.ndarray
    """The float that an activity keeps from its predecessors: γ times its expected overrun."""
    finish_float: float


def exposure_of(schedule: Schedule, gamma: float = 0.025, omega: float = 0.2) -> Exposure:
    """Floats count to the makespan plus the share `omega` of it, or to a later due date.

    Any other uncertainty counts as the disturbance with the same chance and mean of an overrun.
    `omega` shrinks with those means: the paper's share would absorb every short overrun, whatever
    the allocation.
    """
    project = schedule.project
    overruns = np.maximum(draw_overruns(schedule, _FITTING_DRAWS, 0, Stream.TRAINING), 0)
    counts = np.count_nonzero(overruns, axis=1)
    chances = counts / _FITTING_DRAWS
    lengths = np.where(counts, overruns.sum(axis=1, dtype=np.float64) / np.maximum(counts, 1), 1)
    for place, activity in enumerate(project.nodes):
        law = project.uncertainty_of(activity)
        if isinstance(law, Disturbance) and activity.duration:
            chances[place], lengths[place] = law.probability, activity.duration
    if exposed := float(chances[:-1] @ project.arrays.work):
        omega *= min(1.0, float(chances @ lengths) / exposed)
    finish_float = max(0.0, (1 + omega) * schedule.makespan - schedule.due)
    return Exposure(chances, lengths, gamma * chances * lengths, finish_float)


@kernel
def event_floats(network: Network, finish_float: float, tolls: np.ndarray) -> np.ndarray:
    """How late each event may be before the finish is more than `finish_float` late."""
    floats = np.full(len(network.planned), 1e18)
    floats[-1] = finish_float
    for event in network.steps[::-1]:
        if event % 2 == 0:
            floats[event] = min(floats[event], floats[event + 1] - tolls[event // 2])
        for arc in range(network.first[event], network.last[event]):
            source = network.sources[arc]
            floats[source] = min(floats[source], floats[event] + network.slacks[arc])
    return floats


@kernel
def absorbed(exposure: Exposure, floats: np.ndarray) -> float:
    """The expected number of overruns that fit in their activity's float."""
    total = 0.0
    for activity in range(len(exposure.chances)):
        room = max(0.0, floats[2 * activity + 1])
        total += exposure.chances[activity] * (1 - np.exp(-room / exposure.lengths[activity]))
    return total


def float_protection(flow: FlowNetwork, exposure: Exposure | None = None) -> float:
    """PTF's objective, Σ p F(TF)."""
    exposure = exposure or exposure_of(flow.schedule)
    return absorbed(exposure, event_floats(flow.network, exposure.finish_float, exposure.tolls))


def total_float(flow: FlowNetwork) -> float:
    """The sum of how late each activity may end without the project missing its due date."""
    return float(_floats_to(flow, flow.schedule.due)[1:-2:2].sum())


def fluidity(flow: FlowNetwork) -> float:
    """The mean room between two activities, in percent of the horizon (Deblaere et al., Eq. 8)."""
    schedule, network = flow.schedule, flow.network
    size = len(schedule.start_array)
    # Lags and earliest starts can make a schedule longer than all of its work.
    horizon = max(int(schedule.project.arrays.work.sum()), schedule.makespan)
    if size < 2 or not horizon:
        return 0.0
    no_overruns = np.zeros((size + 1, 1), np.float32)
    gains = event_delays(as_early_as_possible(schedule, network), no_overruns)[:, 0]
    finishes = (network.planned + gains)[1:-2:2]
    latest_starts = (network.planned + _floats_to(flow, horizon))[0:-2:2]
    room = _room(finishes, latest_starts, packed_ancestors(schedule, flow.hand_offs))
    return 100 * room / (horizon * size * (size - 1))


@kernel
def _room(finishes: np.ndarray, latest_starts: np.ndarray, ancestors: np.ndarray) -> float:
    """From each earliest finish to the latest start of every activity that may follow it."""
    total = 0.0
    for first in range(len(finishes)):
        for second in range(len(finishes)):
            if second != first and not ancestors[first, second // 8] >> second % 8 & 1:
                total += max(0.0, latest_starts[second] - finishes[first])
    return total


def early_finishes(flow: FlowNetwork, overruns: np.ndarray) -> np.ndarray:
    """Each scenario's makespan if work starts as early as it can. Its mean is PE's objective."""
    return execute(as_early_as_possible(flow.schedule, flow.network), overruns).finishes


def _floats_to(flow: FlowNetwork, deadline: int) -> np.ndarray:
    no_tolls = np.zeros(len(flow.schedule.start_array) + 1)
    return event_floats(flow.network, float(deadline - flow.schedule.due), no_tolls)
