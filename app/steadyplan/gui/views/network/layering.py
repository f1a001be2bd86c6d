"""A layered drawing of an acyclic graph with few crossings, after Sugiyama, Tagawa and Toda."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

_MOST_BENDS = 40_000
"""Beyond this, the longest arcs go straight through the layers instead of round the nodes."""
_WORK = 4000
"""Layers times sweeps that the ordering may spend."""


@dataclass(frozen=True)
class Layout:
    """Points are the nodes, followed by the places where long arcs pass through a layer."""

    layers: np.ndarray
    heights: np.ndarray
    routes: list[list[int]]
    """For each arc, its points."""


def lay_out(
    nodes: int, arcs: Sequence[tuple[int, int]], node_room: float, arc_room: float
) -> Layout:
    """Every arc leads to a later layer. A node or a passing arc takes that much room in its own."""
    layers, routes = _layers(nodes, arcs), []
    spans = np.sort([layers[head] - layers[tail] - 1 for tail, head in arcs])
    longest = spans[spans.cumsum() <= _MOST_BENDS].max(initial=0)
    hops: list[tuple[int, int]] = []
    for tail, head in arcs:
        between = range(layers[tail] + 1, layers[head])
        if len(between) > longest:
            routes.append([tail, head])
            continue
        routes.append([tail, *range(len(layers), len(layers) + len(between)), head])
        layers.extend(between)
        hops.extend(pairwise(routes[-1]))
    layer_of, ends = np.array(layers), np.array(hops, np.int64).reshape(-1, 2)
    count = int(layer_of.max()) + 1
    members = _split(np.arange(len(layers)), layer_of, count)
    entering = _split(ends, layer_of[ends[:, 1]], count)
    sweeps = min(max(_WORK // count, 2), 24)
    _order(members, entering, len(layers), sweeps)
    room = np.where(np.arange(len(layers)) < nodes, node_room, arc_room)
    return Layout(layer_of, _spread(members, entering, room, sweeps), routes)


def crossings(hops: np.ndarray, place: np.ndarray) -> int:
    """Among the hops between two layers."""
    tails, heads = place[hops[:, 0]], place[hops[:, 1]]
    return int(((tails[:, None] < tails) & (heads[:, None] > heads)).sum())


def _layers(nodes: int, arcs: Sequence[tuple[int, int]]) -> list[int]:
    import networkx

    graph, layers = networkx.DiGraph(list(arcs)), [0] * nodes
    order = list(networkx.topological_sort(graph))
    for node in order:
        layers[node] = max((layers[tail] + 1 for tail in graph.pred[node]), default=0)
    for node in reversed(order):
        # Moving it on shortens more arcs than it stretches.
        if len(graph.succ[node]) > len(graph.pred[node]) > 0:
            layers[node] = min(layers[head] for head in graph.succ[node]) - 1
    return layers


def _split(items: np.ndarray, layers: np.ndarray, count: int) -> list[np.ndarray]:
    bounds = np.bincount(layers, minlength=count).cumsum()[:-1]
    return np.split(items[np.argsort(layers, kind="stable")], bounds)


def _pull(points: np.ndarray, hops: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each point the mean value of its neighbours, by hops of (neighbour, point)."""
    by_number = np.argsort(points)
    slots = by_number[np.searchsorted(points, hops[:, 1], sorter=by_number)]
    counts = np.bincount(slots, minlength=len(points))
    sums = np.bincount(slots, values[hops[:, 0]], len(points))
    return np.where(counts > 0, sums / np.maximum(counts, 1), values[points])


def _sweep(entering: list[np.ndarray], number: int) -> list[tuple[int, np.ndarray]]:
    """The layers from left to right or back, each with the hops from the one before it."""
    if number % 2 == 0:
        return list(enumerate(entering))[1:]
    return [(layer, hops[:, ::-1]) for layer, hops in enumerate(entering[1:])][::-1]


def _order(members: list[np.ndarray], entering: list[np.ndarray], size: int, sweeps: int) -> None:
    """Sort each layer by the mean place of its neighbours, and keep the best sweep."""
    place = np.zeros(size)
    for points in members:
        place[points] = np.arange(len(points))
    best, fewest = members.copy(), np.inf
    for number in range(sweeps):
        for layer, hops in _sweep(entering, number):
            points = members[layer]
            members[layer] = points[np.argsort(_pull(points, hops, place), kind="stable")]
            place[members[layer]] = np.arange(len(points))
        if (found := sum(crossings(hops[:1000], place) for hops in entering)) < fewest:
            best, fewest = members.copy(), found
    members[:] = best


def _spread(
    members: list[np.ndarray], entering: list[np.ndarray], room: np.ndarray, sweeps: int
) -> np.ndarray:
    """Draw each point towards its neighbours, keeping the order and the room between them."""
    heights = np.zeros(len(room))
    packed = [
        room[points].cumsum() - room[points] / 2 - room[points].sum() / 2 for points in members
    ]
    for points, offsets in zip(members, packed, strict=True):
        heights[points] = offsets
    for number in range(min(sweeps, 6)):
        for layer, hops in _sweep(entering, number):
            points = members[layer]
            wish = (3 * _pull(points, hops, heights) + heights[points]) / 4 - packed[layer]
            down, up = np.maximum.accumulate(wish), np.minimum.accumulate(wish[::-1])[::-1]
            heights[points] = packed[layer] + (down + up) / 2
    return heights
