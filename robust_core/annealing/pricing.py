"""What a change costs, by simulating only what it reaches, and what a new arc might cost."""

from robust_core.annealing.board import (
    DRIVE,
    ENDS,
    FORBIDDEN,
    FREE,
    FROM_FINISH,
    HAS_HELD_FINISH,
    IN_END,
    IN_FIRST,
    IN_LINKS_END,
    IN_USE,
    LAG,
    MOVE_PRICE,
    MOVED,
    OLD_START,
    ON_SCHEDULE,
    ORDER,
    OTHER,
    OUT_END,
    OUT_FIRST,
    POSITION,
    PROMISE,
    RELEASE,
    RERUN,
    ROW,
    ROWS,
    STALE,
    START,
    TO_FINISH,
    TO_RERUN,
    WEIGHT,
    Board,
)
from robust_core.annealing.journal import append, mark_stale, other_row
from robust_core.kernels.compiling import inline_kernel, inner_kernel
from robust_core.kernels.vector_lanes import LANES, larger, load, minus, plus, splat, store, total

NEVER = 1e30
_DURATIONS = ROWS - 1


@inner_kernel
def rerun(board: Board, give_up: float) -> float:
    """The rise in the cost once the stale nodes, and all that they delay, have been simulated.

    It stops at `give_up` if what is left is unlikely to bring the cost down again.
    """
    nodes, neighbours, table = board.nodes, board.neighbours, board.times
    position, last_changed = len(nodes), 0
    for place in range(board.counts[STALE]):
        seed = nodes[board.lists[STALE, place], POSITION]
        position, last_changed = min(position, seed), max(last_changed, seed)
    width = table.shape[1]
    rise = hope = 0.0
    for place in range(board.counts[MOVED]):
        node = board.lists[MOVED, place]
        promise = nodes[node, PROMISE]
        further = abs(nodes[node, START] - promise) - abs(nodes[node, OLD_START] - promise)
        rise += board.values[node, MOVE_PRICE] * further
    while board.counts[RERUN] < board.counts[STALE]:
        node = board.lists[ORDER, position]
        position += 1
        if not board.flags[TO_RERUN, node]:
            continue
        old = nodes[node, ROW]
        new = nodes[node, ROW] = other_row(node, old)
        append(board, RERUN, node)
        change = unrest = splat(0)
        for column in range(0, width, LANES):
            start = splat(_release(board, node))
            for place in range(nodes[node, IN_FIRST], nodes[node, IN_LINKS_END]):
                if not neighbours[place, ENDS] & TO_FINISH:
                    start = larger(start, _allowed(board, place, column))
            for place in range(nodes[node, IN_LINKS_END], nodes[node, IN_END]):
                start = larger(start, load(table, nodes[neighbours[place, OTHER], ROW] + 1, column))
            finish = plus(start, load(table, ROWS * node + _DURATIONS, column))
            difference = minus(start, load(table, old, column))
            change = plus(change, difference)
            unrest = larger(unrest, larger(difference, minus(splat(0), difference)))
            if nodes[node, HAS_HELD_FINISH]:
                unrest = splat(1)
                for place in range(nodes[node, IN_FIRST], nodes[node, IN_LINKS_END]):
                    if neighbours[place, ENDS] & TO_FINISH:
                        finish = larger(finish, _allowed(board, place, column))
            store(table, new, column, start)
            store(table, new + 1, column, finish)
        later = total(change) / width
        rise += board.values[node, WEIGHT] * (later - nodes[node, START] + nodes[node, OLD_START])
        if total(unrest) > 0:
            for place in range(nodes[node, OUT_FIRST], nodes[node, OUT_END]):
                mark_stale(board, neighbours[place, OTHER])
        hope = 0.9 * hope + max(0.0, -later) * (
            board.values[node, DRIVE] - board.values[node, WEIGHT]
        )
        if position > last_changed and rise - 2 * hope > give_up:
            return NEVER
    return rise


@inline_kernel
def _release(board: Board, node: int) -> int:
    release = board.nodes[node, RELEASE]
    return int(board.nodes[node, START] if release == ON_SCHEDULE else release)


@inline_kernel
def _allowed(board: Board, link: int, column: int) -> object:
    """When an incoming link lets its event take place."""
    neighbours = board.neighbours
    row = board.nodes[neighbours[link, OTHER], ROW] + (neighbours[link, ENDS] & FROM_FINISH)
    return plus(load(board.times, row, column), splat(neighbours[link, LAG]))


@inline_kernel
def price(board: Board, supplier: int, finish_row: int, receiver: int, start_row: int) -> float:
    """A first-order guess at the cost of a hand-off, with the two ends' times in the given rows."""
    pair = board.pairs[supplier, receiver]
    if pair & FORBIDDEN:
        return NEVER
    if pair & (FREE | IN_USE):
        return 0.0
    wait = minus(load(board.times, finish_row, 0), load(board.times, start_row, 0))
    return float(board.values[receiver, DRIVE] * total(larger(wait, splat(0))) / LANES)


@inner_kernel
def preview(board: Board, node: int) -> int:
    """Simulate the node alone into its spare rows, and give the first of them."""
    nodes, table = board.nodes, board.times
    start = splat(_release(board, node))
    for place in range(nodes[node, IN_FIRST], nodes[node, IN_END]):
        if not board.neighbours[place, ENDS] & TO_FINISH:
            start = larger(start, _allowed(board, place, 0))
    row = other_row(node, nodes[node, ROW])
    store(table, row, 0, start)
    store(table, row + 1, 0, plus(start, load(table, ROWS * node + _DURATIONS, 0)))
    return row


@inner_kernel
def update_drives(board: Board) -> None:
    """For each node, the weight that its start drives: its own, and a share of what it holds up."""
    nodes, neighbours, table = board.nodes, board.neighbours, board.times
    for position in range(len(nodes) - 1, -1, -1):
        node = board.lists[ORDER, position]
        drive = board.values[node, WEIGHT]
        for place in range(nodes[node, OUT_FIRST], nodes[node, OUT_END]):
            if not neighbours[place, ENDS] & TO_FINISH:
                other = neighbours[place, OTHER]
                row = nodes[node, ROW] + (neighbours[place, ENDS] & FROM_FINISH)
                binding = 0
                for run in range(LANES):
                    allowed = table[row, run] + neighbours[place, LAG]
                    binding += allowed >= table[nodes[other, ROW], run] > _release(board, other)
                drive += board.values[other, DRIVE] * binding / LANES
        # Ties count a delay more than once, and would make the drives grow without bound.
        board.values[node, DRIVE] = min(drive, 1e4 * (1 + board.values[node, WEIGHT]))
