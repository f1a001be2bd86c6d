"""Where a plan's risk lies: who causes the cost, who suffers it, and who decides the finish.

Events are numbered as in `simulation.network`: activity j starts at 2j and finishes at 2j + 1,
and the last event is the project's end, planned at the due date.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robust_core.model import Project, Schedule
from robust_core.simulation.network import Network
from robust_core.simulation.railway import event_delays

NOBODY = -1
TOLERANCE = 1e-4
"""Periods; less than this is the rounding of single precision."""
START_RANGE = (0.1, 0.9)


class Traces(NamedTuple):
    """What happened in some runs, and why. The last axis is the run."""

    delays: np.ndarray
    """By event; negative for a finish ahead of the plan."""
    drivers: np.ndarray
    """By event, the one that decided its time, or `NOBODY`."""
    critical: np.ndarray
    """By activity, whether it lay on a chain that decided the project's end."""


@dataclass(frozen=True, eq=False)
class Risk:
    """Arrays go by the activities' places, but for `finishes`, which has one entry a run."""

    finishes: np.ndarray
    traced: int
    """How many runs the figures by activity come from."""
    start_ranges: np.ndarray
    """Rows of the starts at the quantiles `START_RANGE`."""
    caused: np.ndarray
    """Shares of the whole stability cost."""
    suffered: np.ndarray
    """The cost of each activity's own late starts."""
    finish_cost: float
    """The rest of the stability cost: that of missing the due date."""
    criticality: np.ndarray

    def finish_by(self, confidence: float) -> float:
        return float(np.quantile(self.finishes, confidence))

    def chance_by(self, time: float) -> float:
        return float((self.finishes <= time + TOLERANCE).mean())


def planned_times(schedule: Schedule) -> np.ndarray:
    return np.append(np.column_stack((schedule.start_array, schedule.finish_array)), schedule.due)


def event_weights(project: Project) -> np.ndarray:
    """What a period of delay costs at each event."""
    weights = np.zeros(2 * len(project.nodes) + 1)
    weights[0::2] = project.node_weights()
    return weights


def trace(network: Network, overruns: np.ndarray) -> Traces:
    """Execute with fixed hand-offs. Of chains that tie, one drives and all are critical."""
    releases = np.append(network.releases[:-1], np.float32(-1e30))
    delays = event_delays(network._replace(releases=releases), overruns)[:-1]
    unheld = np.empty_like(delays)
    unheld[0::2] = releases[:, None]
    unheld[1::2] = delays[:-1:2] + overruns[:-1]
    is_held = delays > unheld + TOLERANCE
    drivers = np.full(delays.shape, NOBODY, np.int32)
    drivers[1::2] = np.arange(0, len(delays) - 1, 2)[:, None]
    deciding = np.zeros(delays.shape, np.bool_)
    deciding[-1] = True
    for event in network.steps[::-1].tolist():
        if event % 2 == 0 and event + 1 < len(delays):
            deciding[event] |= deciding[event + 1] & ~is_held[event + 1]
        arcs = slice(network.first[event], network.last[event])
        sources = network.sources[arcs]
        if len(sources):
            pushes = delays[sources] - network.slacks[arcs, None]
            np.copyto(drivers[event], sources[pushes.argmax(axis=0)], where=is_held[event])
            tight = deciding[event] & (pushes >= delays[event] - TOLERANCE)
            for source, decides in zip(sources, tight, strict=True):
                deciding[source] |= decides
    return Traces(delays, drivers, deciding[:-1:2] | deciding[1::2])


def assess(schedule: Schedule, traces: Traces, finishes: np.ndarray) -> Risk:
    late = np.maximum(traces.delays, 0, dtype=np.float64)
    costs = event_weights(schedule.project)[:, None] * late
    blame = _blame(late, traces.drivers, costs).mean(axis=1)
    # Under early execution work may start ahead of its plan, but units never leave ahead of it.
    size = len(schedule.project.activities)
    starts = np.vstack((traces.delays[: 2 * size : 2], late[2 * size : -1 : 2]))
    ranges = np.quantile(starts, START_RANGE, axis=1).T
    return Risk(
        finishes=finishes,
        traced=late.shape[1],
        start_ranges=schedule.start_array[:, None] + ranges,
        caused=blame[:-1:2] + blame[1::2],
        suffered=costs[:-1:2].mean(axis=1),
        finish_cost=float(costs[-1].mean()),
        criticality=traces.critical.mean(axis=1),
    )


def _blame(late: np.ndarray, drivers: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Share each event's cost among the events on its chain, by the delay that each added.

    The chains of all runs form one forest. Sums along it take a few rounds of pointer doubling,
    whatever order the events had in each run.
    """
    runs, ground = late.shape[1], late.size
    parents = np.where(drivers == NOBODY, ground, drivers * runs + np.arange(runs))
    jumps = [np.append(parents, ground)]
    while len(jumps) < len(late).bit_length() and (jumps[-1] != ground).any():
        jumps.append(jumps[-1][jumps[-1]])
    delays = np.append(late, 0)
    added = np.maximum(delays - delays[jumps[0]], 0)
    along_chain = added.copy()
    for jump in jumps:
        along_chain += along_chain[jump]
    rates = np.append(costs, 0) / np.maximum(along_chain, 1e-12)
    for jump in jumps:
        rates += np.bincount(jump, rates, len(rates))
    blame: np.ndarray = (added * rates)[:-1].reshape(late.shape)
    return blame
