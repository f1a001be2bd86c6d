"""The most profitable closed set of a graph, by Picard's reduction to a cut and Dinic's flow."""

import numpy as np

from robust_core.kernels.compiling import kernel

_UNLIMITED = 1 << 60


@kernel
def best_closure(profits: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """The smallest set with the highest total of whole `profits` that holds each tail's head."""
    nodes = len(profits)
    first = np.zeros(nodes + 1, np.int32)
    for arc in range(len(tails)):
        first[tails[arc] + 1] += 1
        first[heads[arc] + 1] += 1
    for node in range(nodes):
        first[node + 1] += first[node]
    cursor = first.copy()
    target = np.empty(2 * len(tails), np.int32)
    twin = np.empty(2 * len(tails), np.int32)
    room = np.zeros(2 * len(tails), np.int64)
    for arc in range(len(tails)):
        along, back = cursor[tails[arc]], cursor[heads[arc]]
        cursor[tails[arc]] += 1
        cursor[heads[arc]] += 1
        target[along], target[back] = heads[arc], tails[arc]
        twin[along], twin[back] = back, along
        room[along] = _UNLIMITED

    excess = profits.copy()
    level = np.empty(nodes, np.int32)
    queue = np.empty(nodes, np.int32)
    path = np.empty(nodes, np.int32)
    while True:
        sources = 0
        for node in range(nodes):
            cursor[node] = first[node]
            level[node] = 0 if excess[node] > 0 else -1
            if excess[node] > 0:
                queue[sources] = node
                sources += 1
        done, count, can_drain = 0, sources, False
        while done < count:
            node = queue[done]
            done += 1
            can_drain = can_drain or excess[node] < 0
            for arc in range(first[node], first[node + 1]):
                if room[arc] > 0 and level[target[arc]] < 0:
                    level[target[arc]] = level[node] + 1
                    queue[count] = target[arc]
                    count += 1
        if not can_drain:
            return level >= 0
        for source in queue[:sources]:
            _drain(source, first, cursor, target, twin, room, level, excess, path)


@kernel
def _drain(
    source: int,
    first: np.ndarray,
    cursor: np.ndarray,
    target: np.ndarray,
    twin: np.ndarray,
    room: np.ndarray,
    level: np.ndarray,
    excess: np.ndarray,
    path: np.ndarray,
) -> None:
    """Send the source's excess down rising levels to any nodes with a deficit."""
    node, depth = source, 0
    while excess[source] > 0:
        if excess[node] < 0:
            sent = min(excess[source], -excess[node])
            for step in range(depth):
                sent = min(sent, room[path[step]])
            excess[source] -= sent
            excess[node] += sent
            for step in range(depth - 1, -1, -1):
                room[path[step]] -= sent
                room[twin[path[step]]] += sent
                if room[path[step]] == 0:
                    node, depth = target[twin[path[step]]], step
            continue
        arc = cursor[node]
        while arc < first[node + 1] and (room[arc] == 0 or level[target[arc]] != level[node] + 1):
            arc += 1
        cursor[node] = arc
        if arc < first[node + 1]:
            path[depth] = arc
            node, depth = target[arc], depth + 1
        elif depth == 0:
            return
        else:
            depth -= 1
            node = target[twin[path[depth]]]
            cursor[node] += 1
