"""A part of a large plan as a small plan of its own, which a chain can anneal.

Beside the part's nodes it holds, at fixed starts, those that they delay first. These also weigh
what they drive further on. Stand-ins bring in the rest: a milestone at time 0 whose overrun is the
time at which outside work lets an event happen; and for each outside supplier and receiver an
activity that holds the units from the beginning, or until the end, so that it takes no other role.
"""

from collections import deque

import numpy as np

from robust_core.annealing.objective import Objective
from robust_core.annealing.partition import Part
from robust_core.annealing.promises import Promises
from robust_core.annealing.sketch import Sketch
from robust_core.annealing.survey import Survey
from robust_core.model import POOL, Allocation

_ABSENT = POOL - 1
_FIRST, _LAST = -1, 2**62
"""Ranks for the stand-ins."""


class Excerpt:
    """`start` and `objective` are the small plan's. Its overruns have the survey's columns."""

    def __init__(self, survey: Survey, part: Part, followers: int, reach: int) -> None:
        """No start can go back by more than `reach`."""
        self._survey, self.part, self._sketch = survey, part, Sketch()
        self._flows = survey.allocation.table[part.rows]
        self._is_free = np.zeros(survey.size + 1, np.bool_)
        self._is_free[part.nodes] = True
        self._shown = shown = self._with_followers(followers)
        self._places = np.full(survey.size + 1, _ABSENT)
        self._places[shown] = np.arange(len(shown))
        self._is_railway = survey.objective.is_railway
        self._origin = self._is_railway * max(0, int(survey.starts[shown].min()) - reach) - 1
        """Time 0 of the excerpt, which is before any of its work can start."""
        self._starts = survey.starts - self._origin

        leaves, enters = self._places[survey.befores] >= 0, self._places[survey.afters] >= 0
        is_flow = survey.carrying_only(part.rows)
        is_link = leaves & enters & ~is_flow & ~survey.is_looped
        is_simulated = is_link | (is_flow & self._is_free[survey.befores])
        least = self._add_shown(np.flatnonzero(leaves & ~is_simulated), reach)
        self._add_links(np.flatnonzero(is_link))
        self._add_floors(np.flatnonzero(enters & ~is_link & ~is_flow), least)
        self._ends = self._add_suppliers(), self._add_receivers()
        """By node of the whole plan, the place that supplies for it, and the one that receives."""
        self.start = self._allocation()
        self.objective = self._objective()

    def starts_and_flows(self, found: Allocation) -> tuple[np.ndarray, np.ndarray]:
        """The starts of the part's nodes, and the rows that replace its flows in the whole plan."""
        rows = found.table.copy()
        for side, places in enumerate(self._ends):
            nodes = np.append(np.full(self._sketch.size, _ABSENT), POOL)
            nodes[places[places >= 0]] = np.flatnonzero(places >= 0)
            rows[:, side] = nodes[rows[:, side]]
        rows[:, 2] = np.unique(self._flows[:, 2])[rows[:, 2]]
        starts = found.schedule.start_array[: len(self.part.nodes)] + self._origin
        return starts, rows[(rows[:, :2] != _ABSENT).all(axis=1)]

    def _with_followers(self, count: int) -> np.ndarray:
        """The part, its receivers, all that its moves may push, and `count` more, nearest first."""
        survey, nodes = self._survey, self.part.nodes
        shown = dict.fromkeys(nodes.tolist())
        for node in nodes[~survey.is_hub[nodes]].tolist():
            shown.update(dict.fromkeys(survey.followers(node)))
        shown.update(dict.fromkeys(self._flows[self._flows[:, 1] != POOL, 1].tolist()))
        queue, most = deque(list(shown)[len(nodes) :]), len(shown) + count
        while queue and len(shown) < most:
            if (node := queue.popleft()) < survey.size and not survey.is_hub[node]:
                new = dict.fromkeys(n for n in survey.followers(node) if n not in shown)
                shown.update(new)
                queue.extend(new)
        return np.array(list(shown))

    def _add_shown(self, leaving: np.ndarray, reach: int) -> np.ndarray:
        """Gives the earliest that each of them can start."""
        survey, shown, arrays = self._survey, self._shown, self._survey.arrays
        network, starts = survey.network, self._starts[shown]
        earliest = np.append(np.maximum(arrays.earliest, arrays.pinned), 0)[shown] - self._origin
        pinned = self._is_railway & ~(self._is_free & np.append(survey.may_move, False))[shown]
        if self._is_railway:
            links = self._is_free[arrays.successors] & ~self._is_free[arrays.predecessors]
            allowed = self._starts[arrays.predecessors[links]] + arrays.offsets[links]
            np.maximum.at(earliest, self._places[arrays.successors[links]], allowed)
            earliest = np.where(pinned, starts, np.maximum(earliest, starts - reach))
        sources = network.sources[leaving]
        driven = np.zeros((len(shown), 2))
        np.add.at(driven, (self._places[sources // 2], sources % 2), survey.drives[leaving])
        # A finish that a link holds may be late though its start is not, and gets a marker.
        is_held = (driven[:, 1] > 0) & (network.last > network.first)[2 * shown + 1]
        self._sketch.add(
            starts,
            survey.durations[shown],
            survey.overruns[shown],
            ranks=survey.ranks[shown],
            weights=survey.objective.weights[shown] + driven[:, 0] + driven[:, 1] * ~is_held,
            earliest=earliest,
            pinned=pinned,
        )
        markers = self._sketch.add(
            (starts + survey.durations[shown])[is_held],
            0,
            self._no_overruns(int(is_held.sum())),
            ranks=_LAST,
            weights=driven[is_held, 1],
            pinned=self._is_railway,
        )
        self._sketch.link(np.flatnonzero(is_held), markers)
        least: np.ndarray = earliest
        return least

    def _add_links(self, arcs: np.ndarray) -> None:
        """The project's own, and plain ones for other flows and for the ways into the finish."""
        survey, arrays, places = self._survey, self._survey.arrays, self._places
        arcs = arcs[(survey.rows_on_arc[arcs] > 0) | (survey.afters[arcs] == survey.size)]
        self._sketch.link(places[survey.befores[arcs]], places[survey.afters[arcs]])
        ends = places[arrays.predecessors], places[arrays.successors]
        own = np.minimum(*ends) >= 0
        details = arrays.from_finish, arrays.to_finish, arrays.lags
        self._sketch.link(*(column[own] for column in (*ends, *details)))

    def _add_floors(self, arcs: np.ndarray, least: np.ndarray) -> None:
        events, floors = self._survey.floors(arcs)
        floors += (self._survey.network.planned[events, None] - self._origin).astype(np.float32)
        places = self._places[events // 2]
        matters = floors.max(axis=1) > least[places]
        stand_ins = self._sketch.add(0, 0, floors[matters], ranks=_FIRST)
        self._sketch.link(stand_ins, places[matters], 1, events[matters] % 2)

    def _add_suppliers(self) -> np.ndarray:
        places, nodes = self._flow_ends(0)
        finishes = self._starts[nodes] + self._survey.durations[nodes]
        durations = np.maximum(finishes, 1)
        overruns = self._survey.delays[2 * nodes + 1]
        overruns += (finishes - durations).astype(np.float32)[:, None]
        places[nodes] = self._sketch.add(0, durations, overruns, ranks=_FIRST)
        return places

    def _add_receivers(self) -> np.ndarray:
        places, nodes = self._flow_ends(1)
        end = max(self._starts[-1], self._starts[self._shown].max()) + 1
        starts, overruns = self._starts[nodes], self._no_overruns(len(nodes))
        places[nodes] = self._sketch.add(
            starts, end - starts, overruns, ranks=_FIRST, pinned=self._is_railway
        )
        self._sketch.link(places[nodes], self._places[nodes], 0)
        return places

    def _flow_ends(self, side: int) -> tuple[np.ndarray, np.ndarray]:
        """The places of the part's nodes and the pool, and the others at this side of its flows."""
        places = np.where(self._is_free, self._places, _ABSENT)
        places[POOL] = POOL
        nodes = np.unique(self._flows[:, side])
        return places, nodes[places[nodes] == _ABSENT]

    def _no_overruns(self, count: int) -> np.ndarray:
        return np.zeros((count, self._survey.overruns.shape[1]), np.float32)

    def _allocation(self) -> Allocation:
        whole, count = self._survey.schedule.project, len(self.part.nodes)
        suppliers, receivers = (self._ends[side][self._flows[:, side]] for side in (0, 1))
        used, resources = np.unique(self._flows[:, 2], return_inverse=True)
        table = np.column_stack((suppliers, receivers, resources, self._flows[:, 3]))
        brought = table[suppliers >= count]
        brought[:, 1], brought[:, 0] = suppliers[suppliers >= count], POOL
        table = np.concatenate((table, brought))
        received, capacities = np.zeros((self._sketch.size + 1, len(used)), np.int64), 0 * used
        np.add.at(received, (table[:, 1], table[:, 2]), table[:, 3])
        np.add.at(capacities, table[:, 2], table[:, 3] * (table[:, 0] == POOL))
        locked, forbidden = (
            [
                (str(supplier), str(receiver))
                for a, b in pairs
                if (supplier := self._ends[0][whole.index[a]]) >= 0
                and (receiver := self._ends[1][whole.index[b]]) >= 0
            ]
            for pairs in (whole.locked, whole.forbidden)
        )
        schedule = self._sketch.schedule(count, received[:-1], capacities, locked, forbidden)
        return Allocation.from_table(schedule, table)

    def _objective(self) -> Objective:
        whole, nodes, schedule = self._survey.objective, self.part.nodes, self.start.schedule
        promises = None
        if whole.promises is not None:
            starts, prices = schedule.start_array.copy(), np.zeros(self._sketch.size)
            starts[: len(nodes)] = whole.promises.starts[nodes] - self._origin
            prices[: len(nodes)] = whole.promises.prices[nodes]
            promises = Promises(starts, prices, schedule.due)
        overruns = self._sketch.overruns()
        return Objective(
            self._sketch.weights(),
            overruns,
            overruns,
            is_sampled=whole.is_sampled,
            is_railway=whole.is_railway,
            promises=promises,
        )
