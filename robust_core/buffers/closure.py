"""The most profitable closed set of a graph, by Picard's reduction to a minimum cut.

The flow is Goldberg and Tarjan's push-relabel, in rounds that each begin with exact distances.
"""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import lean_kernel
from robust_core.methods import Watch
from robust_core.model.arrays import group_starts

UNLIMITED = 1 << 60


class _Graph(NamedTuple):
    first: np.ndarray
    target: np.ndarray
    twin: np.ndarray
    room: np.ndarray
    excess: np.ndarray
    distance: np.ndarray
    """At most that to the nearest deficit; the number of nodes where none can be reached."""
    queue: np.ndarray


def best_closure(
    profits: np.ndarray, tails: np.ndarray, heads: np.ndarray, fines: np.ndarray, watch: Watch
) -> tuple[np.ndarray, int] | None:
    """The smallest set with the highest total of whole `profits`, and that total.

    A set pays the fine of each arc whose tail it holds without the head. None once time is up.
    """
    nodes, arcs = len(profits), 2 * len(tails)
    first, queue = np.zeros(nodes + 1, np.uint32), np.zeros(nodes + 1, np.uint32)
    distance = np.zeros(nodes + 1, np.int32)
    target, twin = np.empty(arcs, np.uint32), np.empty(arcs, np.uint32)
    graph = _Graph(first, target, twin, np.zeros(arcs, np.int64), profits.copy(), distance, queue)
    _connect(graph, tails, heads, fines)
    while True:
        if watch.expired():
            return None
        _measure(graph, -1)
        if not _push(graph, arcs + 1):
            break
    _measure(graph, 1)
    return distance[:-1] < nodes, int(graph.excess.clip(0).sum())


def closure_by_parts(
    profits: np.ndarray,
    tails: np.ndarray,
    heads: np.ndarray,
    fines: np.ndarray,
    parts: np.ndarray,
    watch: Watch,
) -> tuple[np.ndarray, int] | None:
    """A good set and the least that it earns: each part chooses as if no other chose anything.

    `parts` numbers the nodes' parts, and nothing of part 0 is chosen.
    """
    count, own = int(parts.max()) + 1, parts[tails]
    leaving = np.flatnonzero(own != parts[heads])
    owed = np.bincount(tails[leaving], fines[leaving], len(profits))
    profits = profits - np.ceil(owed.clip(max=UNLIMITED)).astype(np.int64)
    own[leaving] = 0
    nodes, arcs = np.argsort(parts, kind="stable"), np.argsort(own, kind="stable")
    first_node, first_arc = group_starts(parts, count), group_starts(own, count)
    numbers, chosen, total = np.zeros_like(nodes), np.zeros(len(nodes), np.bool_), 0
    for part in range(1, count):
        members = nodes[first_node[part] : first_node[part + 1]]
        inner = arcs[first_arc[part] : first_arc[part + 1]]
        numbers[members] = np.arange(len(members))
        ends = numbers[tails[inner]], numbers[heads[inner]]
        found = best_closure(profits[members], *ends, fines[inner], watch)
        if found is None:
            return None
        chosen[members], total = found[0], total + found[1]
    return chosen, total


@lean_kernel
def _connect(graph: _Graph, tails: np.ndarray, heads: np.ndarray, fines: np.ndarray) -> None:
    first = graph.first
    for arc in range(len(tails)):
        first[tails[arc]] += 1
        first[heads[arc]] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for arc in range(len(tails)):
        first[tails[arc]] -= 1
        along = first[tails[arc]]
        first[heads[arc]] -= 1
        back = first[heads[arc]]
        graph.target[along], graph.target[back] = heads[arc], tails[arc]
        graph.twin[along], graph.twin[back] = back, along
        graph.room[along] = fines[arc]


@lean_kernel
def _measure(graph: _Graph, sign: int) -> None:
    """The distances along arcs with room: to a deficit (-1), or from an excess (1)."""
    first, target, twin, room, excess, distance, queue = graph
    nodes, done, count = len(excess), 0, 0
    for node in range(nodes):
        distance[node] = nodes
        if sign * excess[node] > 0:
            distance[node], queue[count] = 0, node
            count += 1
    while done < count:
        near = queue[done]
        done += 1
        for arc in range(first[near], first[near + 1]):
            if distance[target[arc]] == nodes and room[arc if sign > 0 else twin[arc]] > 0:
                distance[target[arc]], queue[count] = distance[near] + 1, target[arc]
                count += 1


@lean_kernel
def _push(graph: _Graph, effort: int) -> bool:
    """Push excess towards deficits, first in first out; false once no more can get there."""
    first, target, twin, room, excess, distance, queue = graph
    nodes, head, tail = len(excess), 0, 0
    for start in range(nodes):
        if excess[start] > 0 and distance[start] < nodes:
            queue[tail] = start
            tail += 1
    while head != tail and effort > 0:
        node = queue[head]
        head = head + 1 if head < nodes else 0
        left, own = excess[node], distance[node]
        while left > 0 and own < nodes:
            nearest = nodes - 1
            for arc in range(first[node], first[node + 1]):
                effort -= 1
                if room[arc] == 0:
                    continue
                other = target[arc]
                if distance[other] >= own:
                    nearest = min(nearest, distance[other])
                    continue
                sent = min(left, room[arc])
                if -sent < excess[other] <= 0:
                    queue[tail] = other
                    tail = tail + 1 if tail < nodes else 0
                excess[other] += sent
                room[arc] -= sent
                room[twin[arc]] += sent
                left -= sent
                if left == 0:
                    break
            own = nearest + 1 if left else own
            distance[node] = own
        excess[node] = left
    return head != tail
