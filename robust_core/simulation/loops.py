"""Strongly connected components. Compiled, because every step of a drag may need them."""

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.model.arrays import group_starts


def strong_components(nodes: int, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Each node's component, numbered so that no arc leads to a lower one (Kosaraju's method)."""
    forward = group_starts(sources, nodes), targets[np.argsort(sources)]
    backward = group_starts(targets, nodes), sources[np.argsort(targets)]
    finished, _ = _search(np.arange(nodes), *forward)
    return _search(finished[::-1].copy(), *backward)[1]


@kernel
def _search(
    roots: np.ndarray, first: np.ndarray, neighbours: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Depth first from each root: the nodes in the order they finish, and each node's tree."""
    nodes = len(roots)
    finished = np.empty(nodes, np.int64)
    tree = np.full(nodes, -1)
    path = np.empty(nodes, np.int64)
    cursor = first.copy()
    done = 0
    for number in range(nodes):
        if tree[roots[number]] >= 0:
            continue
        path[0] = roots[number]
        tree[path[0]] = number
        depth = 0
        while depth >= 0:
            node = path[depth]
            if cursor[node] == first[node + 1]:
                finished[done] = node
                done += 1
                depth -= 1
                continue
            neighbour = neighbours[cursor[node]]
            cursor[node] += 1
            if tree[neighbour] < 0:
                tree[neighbour] = number
                depth += 1
                path[depth] = neighbour
    return finished, tree
