"""The depth-first search over required and forbidden arcs (Leus and Herroelen 2001, §4)."""

from typing import NamedTuple

import numpy as np

from robust_core.allocation.branching.domains import (
    LOWER,
    NODE,
    TOP,
    UPPER,
    Domains,
    assign,
    narrow,
    settle,
    undo,
)
from robust_core.allocation.branching.networks import carry, mark_crossing, most_useful
from robust_core.kernels.compiling import kernel
from robust_core.measures.floats import Exposure, absorbed, event_floats
from robust_core.simulation.network import Network
from robust_core.simulation.railway import propagate
from robust_core.simulation.trials import push_hand_off

DEPTH, REQUIRED = 0, 1
BEST, ROOT = 0, 1
_SUPPLIER, _RECEIVER, _TRAIL_TOP, _REQUIRED, _IS_RIGHT = range(5)
_SWEEPS = 16
"""Ranges can creep a unit at a time; the flow tests are exact wherever the narrowing stops."""


class Goal(NamedTuple):
    """PE if there are scenarios, else PTF. Either way lower is better, and an arc never helps."""

    network: Network
    """The links and the required arcs."""
    overruns: np.ndarray
    delays: np.ndarray
    exposure: Exposure
    tolerable: np.ndarray
    """By supplier and receiver, a float that the arc leaves its supplier whatever else is added."""
    tolerance: float


class Tree(NamedTuple):
    """A search that can be resumed. Matrices go by supplier and receiver, with the pool last."""

    amounts: np.ndarray
    """By resource and activity, with the pool's capacity last."""
    implicit: np.ndarray
    """Whether the one is the other, or precedes it through links and required arcs."""
    residual: np.ndarray
    """By resource, a flow over the arcs that are not forbidden."""
    partial: np.ndarray
    """By resource, a flow over the arcs that cost nothing more."""
    incumbent: np.ndarray
    values: np.ndarray
    """The `BEST` value so far, and the bound at the `ROOT`."""
    path: np.ndarray
    """For each level, its arc, what to undo, and whether the right branch is taken."""
    receivers: np.ndarray
    """Of the required arcs, in order."""
    counters: np.ndarray
    """The `DEPTH`, which is −1 at the end, and the number of `REQUIRED` arcs."""


@kernel
def value_of(goal: Goal) -> tuple[float, np.ndarray]:
    """The objective of the partial network, which bounds its completions, and its floats."""
    runs = goal.overruns.shape[1]
    if runs == 0:
        floats = event_floats(goal.network, goal.exposure.finish_float, goal.exposure.tolls)
        return -absorbed(goal.exposure, floats), floats
    propagate(goal.network, goal.overruns, goal.delays)
    lateness = 0.0
    for run in range(runs):
        lateness += goal.delays[-2, run]
    return goal.network.planned[-1] + lateness / runs, np.full(len(goal.delays), np.float64(1e18))


@kernel
def require(tree: Tree, domains: Domains, network: Network, supplier: int, receiver: int) -> None:
    """Add an arc to the partial network, with the orders that it implies (Appendix A)."""
    implicit, nodes = tree.implicit, len(tree.implicit)
    if implicit[supplier, receiver]:
        return
    push_hand_off(network, supplier, receiver)
    tree.receivers[tree.counters[REQUIRED]] = receiver
    tree.counters[REQUIRED] += 1
    for before in range(nodes - 1):
        if implicit[before, supplier] and not implicit[before, receiver]:
            for after in range(nodes - 1):
                if implicit[receiver, after] and not implicit[before, after]:
                    assign(domains, 2 * domains.flows + before * nodes + after, 1)


@kernel
def explore(tree: Tree, domains: Domains, goal: Goal, nodes: int) -> None:
    """Visit so many nodes, or fewer if the search ends or the trail may be too short for one."""
    for _ in range(nodes):
        depth = tree.counters[DEPTH]
        if depth < 0 or domains.counters[TOP] + len(domains.cells) > len(domains.trail):
            return
        supplier, receiver = _visit(tree, domains, goal)
        if supplier >= 0:
            level = tree.path[depth]
            level[_SUPPLIER], level[_RECEIVER], level[_IS_RIGHT] = supplier, receiver, 0
            level[_TRAIL_TOP], level[_REQUIRED] = domains.counters[TOP], tree.counters[REQUIRED]
        else:
            depth -= 1
            while depth >= 0 and tree.path[depth, _IS_RIGHT]:
                depth -= 1
            if depth < 0:
                tree.counters[DEPTH] = -1
                return
            level = tree.path[depth]
            level[_IS_RIGHT] = 1
            undo(domains, level[_TRAIL_TOP])
            while tree.counters[REQUIRED] > level[_REQUIRED]:
                tree.counters[REQUIRED] -= 1
                goal.network.last[2 * tree.receivers[tree.counters[REQUIRED]]] -= 1
        tree.counters[DEPTH] = depth + 1
        domains.counters[NODE] += 1


@kernel
def _visit(tree: Tree, domains: Domains, goal: Goal) -> tuple[int, int]:
    """Take the last decision of the path. Returns the arc to branch on, or −1 to go back."""
    lower, upper = domains.ranges[LOWER], domains.ranges[UPPER]
    resources, nodes = tree.amounts.shape
    depth = tree.counters[DEPTH]
    if depth:
        _decide(tree, domains, goal.network, tree.path[depth - 1])
    if not settle(domains, _SWEEPS):
        return -1, -1
    for resource in range(resources):
        for supplier in range(nodes - 1):
            for receiver in range(nodes - 1):
                if lower[resource, supplier, receiver] and not tree.implicit[supplier, receiver]:
                    require(tree, domains, goal.network, supplier, receiver)
    value, floats = value_of(goal)
    if not depth:
        tree.values[ROOT] = value
    if value >= tree.values[BEST] - goal.tolerance:
        return -1, -1

    free = np.ones((nodes, nodes), np.bool_)
    for supplier in range(nodes - 1):
        for receiver in range(nodes - 1):
            dominated = floats[2 * supplier + 1] <= goal.tolerable[supplier, receiver]
            free[supplier, receiver] = tree.implicit[supplier, receiver] != 0 or dominated
    usable = np.empty((nodes, nodes), np.bool_)
    crossing = np.zeros((nodes, nodes), np.bool_)
    nothing = np.zeros((nodes, nodes), np.int64)
    complete = True
    for resource in range(resources):
        amounts, residual, partial = (
            tree.amounts[resource],
            tree.residual[resource],
            tree.partial[resource],
        )
        for supplier in range(nodes):
            for receiver in range(nodes):
                usable[supplier, receiver] = upper[resource, supplier, receiver] > 0
        if not carry(amounts, usable, lower[resource], residual)[0]:
            return -1, -1
        for supplier in range(nodes):
            for receiver in range(nodes):
                usable[supplier, receiver] &= free[supplier, receiver]
        supplied, short = carry(amounts, usable, nothing, partial)
        if not supplied:
            complete = False
            mark_crossing(usable, partial, short, residual, crossing)
    if not complete:
        return most_useful(crossing, tree.residual, tree.implicit, free)
    tree.values[BEST] = value
    for cell in range(tree.partial.size):
        tree.incumbent[cell] = tree.partial.ravel()[cell]
    return -1, -1


@kernel
def _decide(tree: Tree, domains: Domains, network: Network, level: np.ndarray) -> None:
    """Forbid the level's arc for every resource, or require it for at least one."""
    supplier, receiver = level[_SUPPLIER], level[_RECEIVER]
    resources, nodes = tree.amounts.shape
    carriers = carrier = 0
    for resource in range(resources):
        if domains.ranges[UPPER, resource, supplier, receiver]:
            carriers += 1
            carrier = (resource * nodes + supplier) * nodes + receiver
            if level[_IS_RIGHT]:
                narrow(domains, UPPER, carrier, 0)
    if not level[_IS_RIGHT]:
        require(tree, domains, network, supplier, receiver)
        if carriers == 1:
            narrow(domains, LOWER, carrier, 1)
