"""What it costs to move any set of starts one step later.

In a scenario, each real start is the latest of a few planned starts plus the work in between. Its
causes are those that would have to move less than a step to delay it. The cost is thus a sum over
sets of causes, each of which is paid for as soon as any of its members moves.
"""

from typing import NamedTuple

import numpy as np

from robust_core.buffers.timing import Timing
from robust_core.kernels.compiling import lean_kernel, scrambled
from robust_core.methods import Watch
from robust_core.simulation.network import Network

_RUNS = 32
"""Scenarios that go through the network together."""
_EFFORT = 300_000
"""Causes between looks at the clock."""
_MOST_CAUSES = 1 << 25
_MOST_SETS = 1 << 22
"""Where thousands of starts each have thousands of causes, memory would run out."""


class Sets(NamedTuple):
    """A set is its parent and one more member. The first are the nodes, each on its own."""

    costs: np.ndarray
    """For each period of the move, summed over the scenarios."""
    members: np.ndarray
    parents: np.ndarray
    keys: np.ndarray
    table: np.ndarray
    """An open hash table of the sets' numbers, with 0 for none."""


class _Causes(NamedTuple):
    latest: np.ndarray
    """By event and scenario, the real time against the unshifted plan."""
    spans: np.ndarray
    """By event and scenario, where its causes begin and end in the next two, the nearest first."""
    nodes: np.ndarray
    """Twice the node, and 1 if moving it always moves the event's own activity."""
    margins: np.ndarray
    """How far it can move without delaying the event."""
    marks: np.ndarray
    """By node, where the last list that took it begins."""
    near: np.ndarray
    """The arcs that bring causes to the event in hand."""
    counts: np.ndarray
    """Of the steps done, the causes listed and the sets found."""


class Pricer:
    """Keeps its working memory from one call to the next."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        network = timing.network
        nodes = len(network.weights)
        self._causes = _Causes(
            np.zeros((2 * nodes, _RUNS)),
            np.zeros((2 * nodes, _RUNS, 2), np.uint32),
            np.zeros(3 * _RUNS * nodes, np.uint32),
            np.zeros(3 * _RUNS * nodes),
            np.zeros(nodes, np.uint32),
            np.zeros(len(network.sources), np.uint32),
            np.zeros(3, np.int64),
        )
        self._sets = _room_for(8 * nodes)

    def sets(self, shifts: np.ndarray, step: int, runs: int, watch: Watch) -> Sets | None:
        """For the first `runs` scenarios. None once time is up, or if they are too many."""
        network, leeway, counts = self._timing.network, self._timing.leeway, self._causes.counts
        self._sets.costs[:], self._sets.table[:], counts[2] = 0, 0, len(shifts)
        for run in range(0, runs, _RUNS):
            overruns = self._timing.overruns[:, run : min(runs, run + _RUNS)].copy()
            counts[:2] = 0
            while counts[0] < len(network.steps):
                if watch.expired():
                    return None
                if most := _trace(
                    network, overruns, shifts, step, leeway, self._causes, self._sets
                ):
                    if counts[1] + most > _MOST_CAUSES or counts[2] + most >= _MOST_SETS:
                        return None
                    self._make_room(most)
        return Sets(*(column[: counts[2]] for column in self._sets))

    def _make_room(self, most: int) -> None:
        causes, sets = self._causes, self._sets
        _, listed, found = causes.counts.tolist()
        if listed + most > len(causes.nodes):
            more = min(2 * (listed + most), _MOST_CAUSES) - len(causes.nodes)
            nodes, margins = (np.pad(each, (0, more)) for each in causes[2:4])
            self._causes = causes._replace(nodes=nodes, margins=margins)
        if found + most > len(sets.costs):
            self._sets = _room_for(found + most)
            for new, old in zip(self._sets[:-1], sets, strict=False):
                new[:found] = old[:found]
            # Few sets meet in a row, so this takes few rounds.
            table, waiting = self._sets.table, np.arange(len(causes.marks), found)
            rows = sets.keys[waiting].view(np.int64)
            while len(waiting):
                rows = rows & (len(table) - 1)
                is_free = table[rows] == 0
                table[rows[is_free]] = waiting[is_free]
                is_left = table[rows] != waiting
                waiting, rows = waiting[is_left], rows[is_left] + 1


def _room_for(sets: int) -> Sets:
    size = 1 << sets.bit_length()
    members, parents, table = (np.zeros(each, np.uint32) for each in (size, size, 2 * size))
    return Sets(np.zeros(size), members, parents, np.zeros(size, np.uint64), table)


@lean_kernel
def _trace(
    network: Network,
    overruns: np.ndarray,
    shifts: np.ndarray,
    step: int,
    leeway: int,
    causes: _Causes,
    sets: Sets,
) -> int:
    """Go on through the steps for a while. Returns the room that the next lacks, or 0."""
    latest, spans, nodes, margins, marks, near, counts = causes
    costs, members, parents, keys, table = sets
    sources, slacks = network.sources, network.slacks
    runs, mask = overruns.shape[1], np.uint64(len(table) - 1)
    used, found = np.uint64(counts[1]), counts[2]
    one, enough = np.uint64(1), counts[1] + _EFFORT
    while counts[0] < len(network.steps) and counts[1] < enough:
        event = np.uint64(network.steps[counts[0]])
        node, is_start = event >> one, not event & one
        shift, now = float(shifts[node]), latest[event]
        if is_start:
            for run in range(runs):
                now[run] = shift
        for arc in range(network.first[event], network.last[event]):
            before, slack = latest[sources[arc]], slacks[arc]
            for run in range(runs):
                now[run] = max(now[run], before[run] - slack)
        arcs, most = 0, runs
        for run in range(0 if is_start else runs):
            most += np.int64(spans[event, run, 1] - spans[event, run, 0])
        for arc in range(network.first[event], network.last[event]):
            source, slack, brought = np.uint64(sources[arc]), slacks[arc], 0
            for run in range(runs):
                is_near = now[run] - (latest[source, run] - slack) < step
                brought += is_near * np.int64(spans[source, run, 1] - spans[source, run, 0])
            near[arcs] = arc
            arcs, most = arcs + (brought > 0), most + brought
        if counts[1] + most > len(nodes) or found + most > len(costs):
            return most

        weight, lenience = network.weights[node] / step, leeway * (node == len(shifts) - 1)
        for run in range(runs):
            head = used
            if is_start:
                own = now[run] - shift
                nodes[used], margins[used] = node << one | one, own
                marks[node] = head
                used += np.uint64(own < step)
            else:
                own = now[run] - (latest[event - one, run] + overruns[node, run])
                for cause in range(spans[event, run, 0], spans[event, run, 1]):
                    nodes[used], margins[used] = nodes[cause], margins[cause] + own
                    marks[nodes[cause] >> one] = head
                    used += np.uint64(margins[used] < step)
                own = float(step)
            for index in range(arcs):
                source, slack = np.uint64(sources[near[index]]), slacks[near[index]]
                gap = now[run] - (latest[source, run] - slack)
                if gap >= step:
                    continue
                is_tight = slack + shift - shifts[source >> one] + lenience < step
                for cause in range(spans[source, run, 0], spans[source, run, 1]):
                    margin = margins[cause] + gap
                    if margin >= step:
                        break
                    entry = np.uint64(nodes[cause]) & ~np.uint64(not is_tight)
                    if entry & one and margin >= own:
                        continue
                    place = head if marks[entry >> one] == head else used
                    marks[entry >> one] = head
                    while place < used and (nodes[place] ^ entry) > one:
                        place += one
                    if place == used:
                        used += one
                    elif margin >= margins[place]:
                        continue
                    while place > head and margins[place - one] > margin:
                        nodes[place], margins[place] = nodes[place - one], margins[place - one]
                        place -= one
                    nodes[place], margins[place] = entry, margin
            spans[event, run, 0], spans[event, run, 1] = head, used
            if not is_start:
                continue

            spans[event + one, run, 0], spans[event + one, run, 1] = head, used
            latest[event + one, run] = now[run] + overruns[node, run]
            number = np.uint64(nodes[head]) >> one
            key = scrambled(number)
            for cause in range(head + one, used):
                costs[number] += weight * (margins[cause] - margins[np.uint64(cause) - one])
                # A sum, so that a set has one key whatever the order of its members.
                key += scrambled(np.uint64(nodes[cause]) >> one)
                row = key & mask
                while table[row] and keys[table[row]] != key:
                    row = (row + one) & mask
                if not table[row]:
                    table[row], keys[found] = found, key
                    members[found], parents[found] = nodes[cause] >> one, number
                    found += 1
                number = np.uint64(table[row])
            costs[number] += weight * (step - margins[used - one])
        counts[0], counts[1], counts[2] = counts[0] + 1, used, found
    return 0
