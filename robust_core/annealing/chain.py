"""One annealing run on a board, a slice at a time."""

import math
from typing import NamedTuple

import numpy as np

from robust_core.annealing import moves
from robust_core.annealing.board import (
    ARCS,
    DURATION,
    IN_END,
    IN_FIRST,
    ORDER,
    OTHER,
    POSITION,
    RELEASE,
    ROW,
    ROWS,
    START,
    WEIGHT,
    Board,
    build_board,
    flow_table,
)
from robust_core.annealing.journal import change_flow, keep, mark_stale, undo
from robust_core.annealing.objective import Objective
from robust_core.annealing.pricing import NEVER, rerun, update_drives
from robust_core.kernels.by_reference import by_reference
from robust_core.kernels.compiling import kernel, lean_kernel, random_below, random_fraction
from robust_core.kernels.vector_lanes import lane_rows
from robust_core.model import POOL, Allocation, Schedule

_NOISE = 0.1
"""What a new arc seems to cost beyond its price, as a share of the temperature."""
_NEIGHBOURS = 12
"""How many places apart in the order two activities may be to change places."""
_PAYING = np.array([0.1, 0.02])
"""`relocate` and `exchange` get their full share if they change the cost this often."""
_LEAST_SHARE = 0.12
_MEMORY = 0.9
_PRIOR = np.array([[1.0, 1.0], _PAYING])


class Mix(NamedTuple):
    """How often each move is tried, the rest being `reroute`, and how many periods moves reach."""

    relocate: float
    shift: float = 0.0
    exchange: float = 0.0
    stride: int = 0
    """The longest shift. With 0 the starts stay as they are."""
    padding: int = 0
    reach: int = 0


class Chain:
    """A board, with the allocation that it began from."""

    def __init__(
        self, start: Allocation, objective: Objective, mix: Mix, seed: tuple[int, ...]
    ) -> None:
        self.schedule = schedule = start.schedule
        self.mix = mix
        self._tally = _PRIOR.copy()
        """For `relocate` and `exchange`, how often each was tried, then how often it mattered."""
        self.board = build_board(start, objective.weights, mix.stride > 0, seed, objective.promises)
        if not objective.is_railway:
            arrays = schedule.project.arrays
            self.board.nodes[:, RELEASE] = np.append(np.maximum(arrays.earliest, arrays.pinned), 0)
        _lay_flows(
            self.board, np.where(start.table == POOL, len(schedule.start_array), start.table)
        )

    def simulate(self, overruns: np.ndarray) -> float:
        """Take these scenarios, in whole lanes, and give the cost of the delays in them."""
        if overruns.shape[1] != self.board.times.shape[1]:
            times = lane_rows(len(self.board.times), overruns.shape[1])
            self.board = self.board._replace(times=times)
        nodes, order = self.board.nodes, self.board.lists[ORDER]
        durations = nodes[:, DURATION, None].astype(np.float32)
        np.add(overruns, durations, out=self.board.times[ROWS - 1 :: ROWS])
        keys = _times_in_order(nodes, self.board.neighbours, order)
        keys[-1] = keys.max()  # An absence may begin after the due date.
        order[:] = order[np.argsort(keys, kind="stable")]
        nodes[order, POSITION] = np.arange(len(order))
        return _simulate_all(self.board)

    def anneal(self, count: int, temperature: float) -> float:
        """Try `count` moves on the scenarios of the last `simulate`; give the change in cost."""
        mix, tally = self.mix, self._tally
        if mix.stride:
            # Among busy resources these two are slow, and seldom find room.
            shares = np.clip(tally[1] / tally[0] / _PAYING, _LEAST_SHARE, 1).tolist()
            mix = mix._replace(relocate=mix.relocate * shares[0], exchange=mix.exchange * shares[1])
            tally *= _MEMORY
            tally += _PRIOR
        return _anneal(self.board, count, temperature, mix, tally)

    def allocation(self) -> Allocation:
        schedule, starts = self.schedule, self.board.nodes[:-1, START]
        if (starts != schedule.start_array).any():
            schedule = Schedule(schedule.project, starts.tolist(), schedule.due)
        arcs = self.board.arcs[: self.board.counts[ARCS]]
        return Allocation.from_table(schedule, flow_table(arcs, len(starts)))


def compile_moves(start: Allocation) -> None:
    """Only the kernel that tries moves, so that another process can compile the rest meanwhile."""
    board = build_board(start, start.schedule.project.node_weights(), False, (0,))
    _anneal(board, 0, 1.0, Mix(relocate=0.1), _PRIOR.copy())


@lean_kernel
def _lay_flows(board: Board, table: np.ndarray) -> None:
    board = by_reference(board)
    for row in range(len(table)):
        if not change_flow(board, table[row, 0], table[row, 1], table[row, 2], table[row, 3]):
            raise ValueError("the allocation uses a forbidden hand-off")
    keep(board)


@lean_kernel
def _simulate_all(board: Board) -> float:
    board = by_reference(board)
    nodes = board.nodes
    for node in range(len(nodes)):
        mark_stale(board, node)
    rerun(board, NEVER)
    keep(board)
    update_drives(board)
    cost = 0.0
    for node in range(len(nodes)):
        delay = np.float32(0)
        for start in board.times[nodes[node, ROW]]:
            delay += start - np.float32(nodes[node, START])
        cost += board.values[node, WEIGHT] * delay
    return cost / board.times.shape[1]


@kernel
def _times_in_order(nodes: np.ndarray, neighbours: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Moves leave the order valid but shuffled. In order of time, a change is local in it."""
    keys = np.empty(len(nodes), np.int64)
    for position in range(len(order)):
        node = order[position]
        keys[position] = nodes[node, START]
        for place in range(nodes[node, IN_FIRST], nodes[node, IN_END]):
            earlier = nodes[neighbours[place, OTHER], POSITION]
            keys[position] = max(keys[position], keys[earlier])
    return keys


@lean_kernel
def _anneal(board: Board, count: int, temperature: float, mix: Mix, tally: np.ndarray) -> float:
    board = by_reference(board)
    noise = _NOISE * temperature + 1e-9
    change = 0.0
    for _ in range(count):
        draw = random_fraction(board.random)
        padding = random_below(board.random, mix.padding + 1)
        kind = -1
        if draw < mix.shift:
            is_made = moves.shift(board, mix.stride, padding)
        elif draw < mix.shift + mix.relocate:
            reach = int(mix.reach * random_fraction(board.random) ** 2)
            is_made, kind = moves.relocate(board, reach, padding, noise), 0
        elif draw < mix.shift + mix.relocate + mix.exchange:
            is_made, kind = moves.exchange(board, _NEIGHBOURS, padding, noise), 1
        else:
            overlap = mix.stride * max(0, random_below(board.random, 6) - 2)
            is_made = board.counts[ARCS] > 0 and moves.reroute(board, overlap, padding, noise)
        allowance = -temperature * math.log1p(-random_fraction(board.random))
        rise = rerun(board, allowance) if is_made else NEVER
        if kind >= 0:
            tally[0, kind] += 1
            tally[1, kind] += rise <= allowance and abs(rise) > noise / 100
        if rise <= allowance:
            change += rise
            keep(board)
        else:
            undo(board)
    return change
