"""A whole plan simulated once, from which its parts are cut."""

import numpy as np

from robust_core.annealing.objective import Objective
from robust_core.annealing.surroundings import RARELY_FELT, raise_floors, trace_drives
from robust_core.kernels.vector_lanes import LANES
from robust_core.model import POOL, Allocation
from robust_core.model.arrays import NOT_PINNED, group_starts
from robust_core.simulation.early import as_early_as_possible
from robust_core.simulation.loops import strong_components
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import event_delays

_HUB = 40
"""Links beyond which a node keeps its start, so that a part need not hold all of its neighbours."""
_BLUR = 0.5
"""Of a typical overrun: how close an arc must come to holding an event to share its drive."""
_NO_FLOOR = -1e9


class Survey:
    """Arcs are the network's: links, hand-offs, and those into the finish, which is the last node.

    Columns of `overruns` and `delays` are scenarios, in whole lanes.
    """

    def __init__(
        self, allocation: Allocation, objective: Objective, overruns: np.ndarray, movable: bool
    ) -> None:
        self.allocation, self.objective, self.overruns = allocation, objective, overruns
        self.schedule = schedule = allocation.schedule
        self.arrays = arrays = schedule.project.arrays
        self.size = size = len(arrays.durations)
        self.starts = np.append(schedule.start_array, schedule.horizon)
        self.durations = np.append(arrays.durations, 0)
        network = build_network(schedule, allocation.arcs)
        network.weights[:] = objective.weights
        self.network = network if objective.is_railway else as_early_as_possible(schedule, network)
        self.targets = np.repeat(np.arange(2 * size + 2), network.last - network.first)
        """By arc, the event that it holds."""
        self.befores, self.afters = network.sources // 2, self.targets // 2
        self.delays = event_delays(self.network, overruns)
        self.drives = self._drives()
        """By arc, what one more period of delay in its source costs through it."""
        self.arc_of_row = self._arcs_of_rows()
        """By row of the allocation's table; -1 for the pool's."""
        self.rows_on_arc = np.bincount(self.arc_of_row + 1, minlength=len(self.targets) + 1)[1:]
        loops = self._loops()
        self.ranks = loops * (size + 1) + np.append(arrays.rank, size)
        """Rising along every link, and along every hand-off that is not looped."""
        self.is_looped = (self.rows_on_arc > 0) & (loops[self.befores] == loops[self.afters])
        """By arc, whether it is a hand-off against the direction of the links."""
        ends = np.append(arrays.predecessors, arrays.successors)
        self.is_hub = np.bincount(ends, minlength=size) > _HUB
        self.may_move = (arrays.pinned == NOT_PINNED) & ~self.is_hub & movable
        # The network lacks the leads that pass no delay on, which still limit the starts.
        befores = np.append(self.befores, arrays.predecessors)
        afters = np.append(self.afters, arrays.successors)
        self._first_out = group_starts(befores, size + 1)
        self._followers = afters[np.argsort(befores, kind="stable")]

    def followers(self, node: int) -> list[int]:
        found: list[int] = self._followers[slice(*self._first_out[node : node + 2])].tolist()
        return found

    def carrying_only(self, rows: np.ndarray) -> np.ndarray:
        """By arc, whether it is a hand-off whose flows are all among these rows."""
        arcs = self.arc_of_row[rows]
        arcs, counts = np.unique(arcs[arcs >= 0], return_counts=True)
        found = np.zeros(len(self.targets), np.bool_)
        found[arcs] = counts == self.rows_on_arc[arcs]
        return found

    def floors(self, arcs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The events that these arcs hold, and by scenario the delay that they pass on to each."""
        events, rows = np.unique(self.targets[arcs], return_inverse=True)
        floors = np.full((len(events), self.delays.shape[1]), _NO_FLOOR, np.float32)
        raise_floors(self.network, self.delays, arcs, rows, floors)
        return events, floors

    def _drives(self) -> np.ndarray:
        network, work = self.network, self.overruns[: self.arrays.activities, :LANES]
        blur = _BLUR * float(np.abs(work).sum() / max(1, np.count_nonzero(work))) + 0.01
        totals = np.zeros(len(self.targets))
        scratch = np.zeros((len(self.delays), LANES), np.float32)
        trace_drives(network, self.overruns, self.delays, blur, scratch, totals)
        late = (self.delays[::2, :LANES] > network.releases[:, None]).sum(axis=1)
        drives: np.ndarray = totals / (late + RARELY_FELT * (LANES - late))[self.befores]
        return drives

    def _arcs_of_rows(self) -> np.ndarray:
        """A start's hand-offs are the last of its arcs, in the order of their suppliers."""
        size, table, pairs = self.size, self.allocation.table, self.allocation.arcs
        keys = np.sort(pairs[:, 1] * size + pairs[:, 0])
        is_real = (table[:, :2] != POOL).all(axis=1)
        suppliers, receivers = table[is_real, :2].T
        behind = np.searchsorted(keys, (receivers + 1) * size)
        behind -= np.searchsorted(keys, receivers * size + suppliers)
        arcs = np.full(len(table), -1)
        arcs[is_real] = self.network.last[2 * receivers] - behind
        return arcs

    def _loops(self) -> np.ndarray:
        """By node, its component in the graph of links and hand-offs. The finish's is the last."""
        arrays, (suppliers, receivers) = self.arrays, self.allocation.arcs.T
        befores = np.append(arrays.predecessors, suppliers)
        loops = strong_components(self.size, befores, np.append(arrays.successors, receivers))
        return np.append(loops, self.size)
