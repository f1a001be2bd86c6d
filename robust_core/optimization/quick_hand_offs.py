"""Greedy hand-offs for a schedule, quick enough to judge every promising child of a population.

An activity takes units from its predecessors, then from the holders that will be done first. The
last of those gives all it can, which leaves early units to others.
"""

from typing import NamedTuple

import numpy as np

from robust_core.baseline.serial import Scheme
from robust_core.kernels.compiling import inline_kernel, inner_kernel
from robust_core.model.arrays import NOT_PINNED, ProjectArrays


class Dealer(NamedTuple):
    """Units are packed into words, in fields of one width with a guard bit on top.

    The last node is the pool.
    """

    demands: np.ndarray
    spans: np.ndarray
    """By node, the first word that it needs and the end of them."""
    bits: int
    guards: int
    pins: np.ndarray
    held: np.ndarray
    need: np.ndarray
    """What the node being served lacks; in the second row, what the holders have."""
    line: np.ndarray
    """The holders, by `expected`."""
    expected: np.ndarray
    """When each node will really end."""
    free_at: np.ndarray
    sources: np.ndarray
    """The result: what the nodes wait for, in the order of their starts, as a node and a lag."""
    firsts: np.ndarray
    """Where each node's sources begin."""


def build_dealer(arrays: ProjectArrays) -> Dealer:
    size = len(arrays.durations)
    bits = int(arrays.capacities.max()).bit_length()
    fields = 63 // (bits + 1)
    amounts = np.vstack((arrays.demands * (arrays.durations > 0)[:, None], arrays.capacities))
    amounts = np.pad(amounts, ((0, 0), (0, -amounts.shape[1] % fields)))
    shifts = (bits + 1) * np.arange(fields)
    demands = (amounts.reshape(size + 1, -1, fields) << shifts).sum(axis=2)
    used, words = demands > 0, demands.shape[1]
    ends = (words - used[:, ::-1].argmax(axis=1)) * used.any(axis=1)
    # Each hand-off empties a field of its supplier or fills one of its receiver.
    arcs = len(arrays.predecessors) + 2 * np.count_nonzero(amounts) + 1
    return Dealer(
        demands=demands,
        spans=np.column_stack((used.argmax(axis=1), ends)).astype(np.uint32),
        bits=bits,
        guards=int((1 << (shifts + bits)).sum()),
        pins=arrays.pinned.copy(),
        held=demands.copy(),
        need=np.zeros((2, words), np.int64),
        line=np.zeros(size + 2, np.uint32),
        expected=np.zeros(size + 1),
        free_at=np.zeros(size + 1, np.int64),
        sources=np.zeros((arcs, 2), np.int64),
        firsts=np.zeros(size + 1, np.uint32),
    )


@inner_kernel
def deal(
    scheme: Scheme, dealer: Dealer, starts: np.ndarray, order: np.ndarray, growth: float
) -> None:
    """Work is expected to last `growth` times as long as planned."""
    # With one word the loops over the words compile to nothing.
    if dealer.held.shape[1] == 1:
        _deal(scheme, dealer, starts, order, growth, 1)
    else:
        _deal(scheme, dealer, starts, order, growth, dealer.held.shape[1])


@inline_kernel
def _deal(
    scheme: Scheme, dealer: Dealer, starts: np.ndarray, order: np.ndarray, growth: float, words: int
) -> None:
    held, need, line, expected = dealer.held, dealer.need, dealer.line, dealer.expected
    sources, free_at, guards, pool = dealer.sources, dealer.free_at, dealer.guards, len(starts)
    for word in range(words):
        held[pool, word] = dealer.demands[pool, word]
    line[0], expected[pool], count, arcs = pool, -1e18, np.uint64(1), np.uint64(0)
    for position in range(pool):
        node = order[position]
        dealer.firsts[position], start = arcs, starts[node]
        low, high = dealer.spans[node, 0], dealer.spans[node, 1]
        if words == 1:
            low, high = np.uint32(0), np.uint32(1)
        ready = float(scheme.releases[node] if dealer.pins[node] == NOT_PINNED else start)
        for word in range(words):
            need[0, word], need[1, word] = dealer.demands[node, word], 0
            held[node, word] = dealer.demands[node, word]
        for link in range(scheme.first[node], scheme.first[node + np.uint32(1)]):
            before, lag = scheme.predecessors[link], scheme.lags[link]
            if starts[before] <= start:  # Else it is a lead, from work that is yet to be served.
                sources[arcs, 0], sources[arcs, 1] = before, lag
                arcs += np.uint64(1)
                ready = max(ready, expected[before] + lag)
                if lag >= 0:
                    _give(dealer, before, low, high)

        top = np.uint64(0)
        while top < count and _is_short(need, guards, low, high):
            holder = line[top]
            for word in range(low, high):
                need[1, word] += held[holder, word] * (free_at[holder] <= start)
            top += np.uint64(1)
        while top:
            top -= np.uint64(1)
            holder = line[top]
            for word in range(low, high):
                need[1, word] -= held[holder, word] * (free_at[holder] <= start)
            if _is_short(need, guards, low, high):
                _give(dealer, holder, low, high)
                sources[arcs, 0], sources[arcs, 1] = holder, 0
                arcs += np.uint64(holder != pool)
                ready = max(ready, expected[holder])

        expected[node] = ready + growth * scheme.durations[node]
        free_at[node] = start + scheme.durations[node]
        if dealer.spans[node, 1]:
            count = _queue(dealer, count, node, words)
    dealer.firsts[pool] = arcs


@inline_kernel
def _is_short(need: np.ndarray, guards: int, low: int, high: int) -> bool:
    covered = guards
    for word in range(low, high):
        covered &= (need[1, word] | guards) - need[0, word]
    return covered != guards


@inline_kernel
def _give(dealer: Dealer, holder: int, low: int, high: int) -> None:
    """Hand over all that is needed and held."""
    for word in range(low, high):
        held, need = dealer.held[holder, word], dealer.need[0, word]
        enough = ((held | dealer.guards) - need) & dealer.guards
        enough -= enough >> dealer.bits
        units = need & enough | held & ~enough
        dealer.held[holder, word], dealer.need[0, word] = held - units, need - units


@inline_kernel
def _queue(dealer: Dealer, count: np.uint64, node: int, words: int) -> np.uint64:
    """Drop the holders that have nothing left, add the node, and give their number."""
    line, kept = dealer.line, np.uint64(0)
    for place in range(count):
        holder, units = line[place], 0
        for word in range(words):
            units |= dealer.held[holder, word]
        line[kept] = holder
        kept += np.uint64(units != 0)
    slot = kept
    while slot and dealer.expected[line[slot - np.uint64(1)]] > dealer.expected[node]:
        line[slot] = line[slot - np.uint64(1)]
        slot -= np.uint64(1)
    line[slot] = node
    return kept + np.uint64(1)
