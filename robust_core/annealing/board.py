"""A plan as the annealing kernels see it.

The last node is the finish in the network, and the pool in the flows. Simulated times are absolute,
because the planned starts move.
"""

from typing import NamedTuple

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.kernels.compiling import kernel, random_state
from robust_core.kernels.vector_lanes import LANES, lane_rows
from robust_core.model import POOL, Allocation, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.simulation.loops import strong_components

# The columns of `Board.nodes`.
(
    START,
    OLD_START,
    DURATION,
    EARLIEST,
    LATEST,
    POSITION,
    IN_FIRST,
    IN_LINKS_END,
    IN_END,
    OUT_FIRST,
    OUT_LINKS_END,
    OUT_END,
    ROW,
    HAS_HELD_FINISH,
    IS_PLACED_ANEW,
    RELEASE,
    PROMISE,
    MARK,
) = range(18)
ON_SCHEDULE = -1
"""As a `RELEASE`: the node waits for its planned start."""
# The columns of `Board.neighbours`.
OTHER, OFFSET, ENDS, LAG = range(4)
FROM_FINISH, TO_FINISH = 1, 2
# The columns of `Board.arcs`; the units of each resource follow.
SUPPLIER, RECEIVER, UNITS = range(3)
# The bits of `Board.pairs`.
FREE, FORBIDDEN, LOCKED, IN_USE = 1, 2, 4, 8
# The columns of `Board.values`.
WEIGHT, DRIVE, MOVE_PRICE = range(3)
# The rows of `Board.lists`, whose lengths are in `Board.counts`.
ORDER, MOVED, STALE, SEEDS, RERUN, SCRATCH = range(6)
ARCS, JOURNAL = 6, 7
# The rows of `Board.flags`.
TO_RERUN, TO_SETTLE, HAS_MOVED = range(3)

ROWS = 5
"""Rows of `Board.times` for a node: start and finish twice over, then its real duration."""
_SPARE_ROOM = 24


class Board(NamedTuple):
    """Few, wide arrays: every call between kernels copies the header of each."""

    nodes: np.ndarray
    neighbours: np.ndarray
    """Each node's incoming and outgoing links, each followed by the hand-offs that are not free."""
    arcs: np.ndarray
    """The pairs that carry flow, in the first `counts[ARCS]` rows."""
    arc_at: np.ndarray
    """By supplier and receiver, the row in `arcs`, where the pair is `IN_USE`."""
    pairs: np.ndarray
    demands: np.ndarray
    values: np.ndarray
    times: np.ndarray
    """By row and scenario. A node's kept start is at its `ROW`, and its finish right after."""
    lists: np.ndarray
    counts: np.ndarray
    flags: np.ndarray
    journal: np.ndarray
    """The flow changes of the move being tried: supplier, receiver, resource and units."""
    loose: np.ndarray
    """Links that loop with the hand-offs, and so only limit the starts: two nodes and an offset."""
    offers: np.ndarray
    """Scratch for the arcs that a move may take units from, and their two prices."""
    wanted: np.ndarray
    """Scratch for the units that a move still has to place."""
    random: np.ndarray


def build_board(
    allocation: Allocation,
    weights: np.ndarray,
    movable: bool,
    seed: tuple[int, ...],
    promises: Promises | None = None,
) -> Board:
    """A board with no scenarios yet. `weights` has one for each activity and the finish."""
    schedule = allocation.schedule
    arrays = schedule.project.arrays
    size, resources = arrays.demands.shape
    nodes = np.zeros((size + 1, MARK + 1), np.int64)
    nodes[:, START] = nodes[:, OLD_START] = np.append(schedule.start_array, schedule.due)
    nodes[:-1, DURATION] = arrays.durations
    nodes[:, EARLIEST] = nodes[:, LATEST] = nodes[:, START]
    values = np.column_stack((weights, weights, 0 * weights)).astype(np.float64)
    horizon = schedule.horizon
    if promises is not None:
        nodes[:-1, PROMISE], values[:-1, MOVE_PRICE], horizon = promises
    if movable:
        free = np.flatnonzero(arrays.pinned == NOT_PINNED)
        nodes[free, EARLIEST] = arrays.earliest_starts[free]
        nodes[free, LATEST] = arrays.latest_starts(horizon)[free]
    nodes[:, RELEASE] = ON_SCHEDULE
    nodes[:, ROW] = ROWS * np.arange(size + 1)

    order, is_loose = _order(allocation)
    nodes[order, POSITION] = np.arange(size + 1)
    lists = np.zeros((SCRATCH + 1, size + 1), np.int64)
    lists[ORDER] = order
    pairs = _pairs(schedule, is_loose)
    degrees = [np.bincount(ends, minlength=size) for ends in allocation.arcs.T]
    room = np.minimum(arrays.demands.sum(axis=1), np.maximum(*degrees) + _SPARE_ROOM)
    neighbours = _neighbours(schedule, nodes, is_loose, np.append(room, 0), horizon)
    most_arcs = int(room.sum()) + 2 * size + 2
    links = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
    return Board(
        nodes=nodes,
        neighbours=neighbours,
        arcs=np.zeros((2 * most_arcs, UNITS + resources), np.int64),
        arc_at=np.empty((size + 1, size + 1), np.int32),
        pairs=pairs,
        demands=arrays.demands.copy(),
        values=values,
        times=lane_rows(ROWS * (size + 1), LANES),
        lists=lists,
        counts=np.zeros(JOURNAL + 1, np.int64),
        flags=np.zeros((HAS_MOVED + 1, size + 1), np.bool_),
        journal=np.zeros((4096, 4), np.int64),
        loose=links[is_loose],
        offers=np.zeros((512, 4)),
        wanted=np.zeros(resources, np.int64),
        random=random_state(*seed),
    )


def flow_table(arcs: np.ndarray, size: int) -> np.ndarray:
    """Rows of `Board.arcs` as rows for `Allocation.from_table`."""
    rows, resources = np.nonzero(arcs[:, UNITS:])
    ends = np.where(arcs[rows, :UNITS] == size, POOL, arcs[rows, :UNITS])
    return np.column_stack((ends, resources, arcs[rows, UNITS + resources]))


def _order(allocation: Allocation) -> tuple[np.ndarray, np.ndarray]:
    """The nodes with each after its links and suppliers, and the links that this must ignore."""
    schedule = allocation.schedule
    arrays = schedule.project.arrays
    before, after = arrays.predecessors, arrays.successors
    order = schedule.start_order()
    position = np.argsort(order)
    if (position[before] > position[after]).any():
        suppliers, receivers = allocation.arcs.T
        loops = strong_components(
            len(order), np.append(before, suppliers), np.append(after, receivers)
        )
        order = order[np.argsort(loops[order], kind="stable")]
        position = np.argsort(order)
    return np.append(order, len(order)), position[before] > position[after]


def _pairs(schedule: Schedule, is_loose: np.ndarray) -> np.ndarray:
    project = schedule.project
    arrays = project.arrays
    pairs = np.zeros((len(schedule.start_array) + 1,) * 2, np.uint8)
    strict = np.flatnonzero(arrays.strict & ~is_loose)
    strict = strict[np.argsort(-arrays.rank[arrays.predecessors[strict]], kind="stable")]
    _close(pairs, arrays.predecessors[strict], arrays.successors[strict])
    pairs[-1] = pairs[:, -1] = FREE
    for bit, hand_offs in ((FORBIDDEN, project.forbidden), (LOCKED, project.locked)):
        for supplier, receiver in hand_offs:
            pairs[project.node_index[supplier], project.node_index[receiver]] |= bit
    return pairs


@kernel
def _close(pairs: np.ndarray, befores: np.ndarray, afters: np.ndarray) -> None:
    for link in range(len(befores)):
        before, after = pairs[befores[link]], pairs[afters[link]]
        before[afters[link]] = FREE
        for node in range(len(before)):
            before[node] |= after[node]


def _neighbours(
    schedule: Schedule, nodes: np.ndarray, is_loose: np.ndarray, room: np.ndarray, horizon: int
) -> np.ndarray:
    """Lay out the links with room behind them, and enter in `nodes` where each list lies."""
    arrays = schedule.project.arrays
    size = len(schedule.start_array)
    lasts = np.setdiff1d(np.arange(arrays.activities), arrays.predecessors[arrays.strict])
    before = np.append(arrays.predecessors[~is_loose], lasts)
    after = np.append(arrays.successors[~is_loose], np.full_like(lasts, size))
    ends = FROM_FINISH * arrays.from_finish + TO_FINISH * arrays.to_finish
    details = np.vstack(
        (
            np.column_stack((arrays.offsets, ends, arrays.lags))[~is_loose],
            np.column_stack(
                (
                    arrays.durations[lasts] - (horizon - schedule.due),
                    np.full_like(lasts, FROM_FINISH),
                    0 * lasts,
                )
            ),
        )
    )
    nodes[arrays.successors[arrays.to_finish & ~is_loose], HAS_HELD_FINISH] = 1
    counts = np.column_stack([np.bincount(owner, minlength=size + 1) for owner in (after, before)])
    spaces = counts + room[:, None]
    firsts = spaces.cumsum().reshape(spaces.shape) - spaces
    neighbours = np.zeros((spaces.sum() + 1, LAG + 1), np.int64)
    for side, (column, owner, other) in enumerate(
        ((IN_FIRST, after, before), (OUT_FIRST, before, after))
    ):
        nodes[:, column] = firsts[:, side]
        nodes[:, column + 1] = nodes[:, column + 2] = firsts[:, side] + counts[:, side]
        by_owner = np.argsort(owner, kind="stable")
        within = np.arange(len(owner)) - np.searchsorted(owner[by_owner], owner[by_owner])
        neighbours[firsts[owner[by_owner], side] + within] = np.column_stack((other, details))[
            by_owner
        ]
    return neighbours
