"""The cost's gradient in the planned starts, from one block of scenarios.

A pass forward notes which arc sets each delay. A pass back lets each weight flow along those arcs
to the planned start that caused its delay.
"""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import lean_kernel
from robust_core.kernels.lane_masks import exceeds, only
from robust_core.kernels.vector_lanes import (
    LANES,
    lane_rows,
    larger,
    load,
    minus,
    plus,
    splat,
    store,
    total,
)
from robust_core.simulation.network import Network


class Tape(NamedTuple):
    rows: np.ndarray
    """By event, its row of `table`. Events take turns, so that a large plan stays in the cache."""
    table: np.ndarray
    """Delays on the way forward, and weights on the way back."""
    raised: np.ndarray
    """By arc, the scenarios in which it brought more delay than the arcs before it."""


def new_tape(network: Network) -> Tape:
    steps, events = network.steps, len(network.first)
    turns = np.zeros(events, np.int64)
    turns[steps] = np.arange(len(steps))
    needed_until = np.maximum(turns, np.repeat(turns[::2], 2))
    np.maximum.at(needed_until, network.sources, np.repeat(turns, network.last - network.first))
    starts = steps[steps % 2 == 0]
    begun = np.column_stack((starts, starts + 1)).ravel()
    ended = np.argsort(needed_until, kind="stable")
    over = np.searchsorted(needed_until[ended], turns[begun - begun % 2]).tolist()
    rows, spare, count, freed, endings = [0] * events, list[int](), 0, 0, ended.tolist()
    for event, done in zip(begun.tolist(), over, strict=True):
        while freed < done:
            spare.append(rows[endings[freed]])
            freed += 1
        rows[event], count = (spare.pop(), count) if spare else (count, count + 1)
    raised = np.zeros(len(network.sources), np.uint64)
    return Tape(np.array(rows, np.uint32), lane_rows(count, LANES), raised)


@lean_kernel
def find_slopes(
    network: Network,
    overruns: np.ndarray,
    shifts: np.ndarray,
    tape: Tape,
    slopes: np.ndarray,
    loads: np.ndarray,
) -> None:
    """Also adds to `loads` the weight that waits for each node, or with it for others."""
    steps, first, last, sources, slacks = network[:5]
    weights, (rows, table, raised) = network.weights, tape
    for event in steps:
        node, is_start = event >> 1, event & 1 == 0
        delay = splat(0) if is_start else load(table, rows[event], 0)
        for arc in range(np.uint64(first[event]), np.uint64(last[event])):
            source = sources[arc]
            slack = slacks[arc] + shifts[node] - shifts[source >> 1]
            passed = minus(load(table, rows[source], 0), splat(slack))
            raised[arc], delay = exceeds(passed, delay), larger(passed, delay)
        store(table, rows[event], 0, delay)
        if is_start:
            store(table, rows[event + 1], 0, plus(delay, load(overruns, node, 0)))
    for row in range(len(table)):
        store(table, row, 0, splat(0))
    for back in range(len(steps)):
        event = steps[len(steps) - 1 - back]
        node, is_start = event >> 1, event & 1 == 0
        flow = load(table, rows[event], 0)
        if is_start:
            flow = plus(plus(flow, splat(weights[node])), load(table, rows[event + 1], 0))
            store(table, rows[event + 1], 0, splat(0))
        through, taken = total(flow) / LANES, np.uint64(0)
        for before in range(last[event] - first[event]):
            back_arc = np.uint64(last[event] - 1 - before)
            bits = raised[back_arc] & ~taken
            if bits:
                row = rows[sources[back_arc]]
                store(table, row, 0, plus(load(table, row, 0), only(bits, flow)))
                taken |= bits
        flow = only(~taken, flow)
        store(table, rows[event], 0, splat(0) if is_start else flow)
        if is_start:
            slopes[node] = total(flow) / LANES - weights[node]
            loads[node] += 2 * (through - weights[node]) - slopes[node]
