"""The choice of starts for fixed hand-offs, as the kernels read it.

Nodes are numbered by planned start, so that neighbours lie together in memory, and the finish
stays last. The unknowns are shifts against the planned starts; the finish's is always 0.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.shifting import (
    Rules,
    build_rules,
    held_back,
    node_starts,
    pushed_on,
    with_starts,
)
from robust_core.model import Allocation
from robust_core.model.arrays import group_starts
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.railway import execute


@dataclass(frozen=True, eq=False)
class Timing:
    allocation: Allocation
    places: np.ndarray
    """By node, its place in the project."""
    network: Network
    rules: Rules
    """On the shifts."""
    overruns: np.ndarray
    leeway: int
    """How long after the due date work may be planned to end."""
    promised: np.ndarray
    """By node, the shift to its promised start."""
    prices: np.ndarray
    """By node, the cost of each period away from that."""

    @property
    def planned(self) -> np.ndarray:
        return self.network.planned[::2]

    @cached_property
    def lowest(self) -> np.ndarray:
        return pushed_on(self.rules, self.planned, np.append(-self.planned[:-1], 0))

    @cached_property
    def highest(self) -> np.ndarray:
        limits = self.planned[-1] + self.leeway - self.planned[:-1]
        return held_back(self.rules, self.planned, np.append(limits.clip(0), 0))

    def feasible(self, wanted: np.ndarray) -> np.ndarray:
        """These shifts, held back or pushed on until they keep the rules."""
        return pushed_on(self.rules, self.planned, np.minimum(wanted, self.highest))

    def network_at(self, shifts: np.ndarray) -> Network:
        network = self.network
        afters = np.repeat(np.arange(len(network.first)), network.last - network.first) // 2
        slacks = network.slacks + (shifts[afters] - shifts[network.sources // 2])
        return network._replace(slacks=slacks.astype(np.float32))

    def cost(self, shifts: np.ndarray) -> float:
        runs = execute(self.network_at(shifts), self.overruns)
        return float(runs.costs.mean() + (self.prices * np.abs(shifts - self.promised)).sum())

    def shifted(self, shifts: np.ndarray) -> Allocation:
        starts = node_starts(self.allocation)
        starts[self.places] += shifts
        return with_starts(self.allocation, starts)


def build_timing(allocation: Allocation, overruns: np.ndarray, promises: Promises | None) -> Timing:
    schedule, planned = allocation.schedule, node_starts(allocation)
    horizon = promises.horizon if promises else schedule.horizon
    by_start = np.lexsort((schedule.project.arrays.rank, schedule.start_array))
    places = np.append(by_start, len(by_start))
    nodes = np.argsort(places)

    first, befores, afters, offsets = build_rules(allocation, horizon)
    offsets = offsets + planned[befores] - planned[afters]
    first, rows = _regrouped(first[places], first[places + 1])
    promised, prices = np.zeros(len(places), np.int64), np.zeros(len(places))
    if promises:
        promised[:-1] = (promises.starts - schedule.start_array)[by_start]
        prices[:-1] = promises.prices[by_start]
    return Timing(
        allocation,
        places,
        _renumbered(build_network(schedule, allocation.arcs), places, nodes),
        Rules(first, nodes[befores[rows]], nodes[afters[rows]], offsets[rows]),
        np.concatenate((overruns[by_start], np.zeros((1, overruns.shape[1]))), dtype=np.float32),
        horizon - schedule.due,
        promised,
        prices,
    )


def _renumbered(network: Network, places: np.ndarray, nodes: np.ndarray) -> Network:
    old, new = (np.column_stack((2 * each, 2 * each + 1)).ravel() for each in (places, nodes))
    first, arcs = _regrouped(network.first[old], network.last[old])
    return Network(
        steps=new[network.steps],
        first=first[:-1],
        last=first[1:],
        sources=new[network.sources[arcs]],
        slacks=network.slacks[arcs],
        planned=network.planned[old],
        releases=network.releases,
        weights=network.weights[places],
    )


def _regrouped(begins: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each of these ranges begins once they are laid end to end, and all their items."""
    groups = np.repeat(np.arange(len(begins)), ends - begins)
    first = group_starts(groups, len(begins))
    return first, np.arange(len(groups)) + (begins - first[:-1])[groups]
