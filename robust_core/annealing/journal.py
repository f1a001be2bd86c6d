"""Changes to a board's flows and starts, which are then kept or undone together."""

from robust_core.annealing.board import (
    ARCS,
    DURATION,
    EARLIEST,
    ENDS,
    FORBIDDEN,
    FREE,
    FROM_FINISH,
    HAS_MOVED,
    IN_END,
    IN_FIRST,
    IN_LINKS_END,
    IN_USE,
    IS_PLACED_ANEW,
    JOURNAL,
    LAG,
    LATEST,
    LOCKED,
    MARK,
    MOVED,
    OFFSET,
    OLD_START,
    ORDER,
    OTHER,
    OUT_END,
    OUT_FIRST,
    OUT_LINKS_END,
    POSITION,
    RECEIVER,
    RERUN,
    ROW,
    ROWS,
    SCRATCH,
    SEEDS,
    STALE,
    START,
    SUPPLIER,
    TO_RERUN,
    TO_SETTLE,
    UNITS,
    Board,
)
from robust_core.kernels.compiling import inline_kernel, inner_kernel


@inline_kernel
def append(board: Board, which: int, node: int) -> None:
    board.lists[which, board.counts[which]] = node
    board.counts[which] += 1


@inline_kernel
def mark_stale(board: Board, node: int) -> None:
    """The node's simulated times no longer hold."""
    if not board.flags[TO_RERUN, node]:
        board.flags[TO_RERUN, node] = True
        append(board, STALE, node)


@inline_kernel
def mark_seed(board: Board, node: int) -> None:
    """The node's planned start may clash with its neighbours'."""
    if not board.flags[TO_SETTLE, node]:
        board.flags[TO_SETTLE, node] = True
        append(board, SEEDS, node)


@inline_kernel
def set_start(board: Board, node: int, start: int) -> None:
    if not board.flags[HAS_MOVED, node]:
        board.flags[HAS_MOVED, node] = True
        append(board, MOVED, node)
    board.nodes[node, START] = start
    mark_seed(board, node)


@inner_kernel
def send(board: Board, supplier: int, receiver: int, resource: int, units: int) -> bool:
    """Change a flow by `units`. False, with no change, if the arc is forbidden or closes a loop."""
    entry = board.counts[JOURNAL]
    if entry == len(board.journal) or not change_flow(board, supplier, receiver, resource, units):
        return False
    journal = board.journal
    journal[entry, 0], journal[entry, 1] = supplier, receiver
    journal[entry, 2], journal[entry, 3] = resource, units
    board.counts[JOURNAL] += 1
    return True


@inner_kernel
def change_flow(board: Board, supplier: int, receiver: int, resource: int, units: int) -> bool:
    """`send` without a way back."""
    arcs, pair = board.arcs, board.pairs[supplier, receiver]
    if not pair & IN_USE:
        if pair & FORBIDDEN or board.counts[ARCS] == len(arcs):
            return False
        if not pair & FREE and not _connect(board, supplier, receiver):
            return False
        arc = board.counts[ARCS]
        board.counts[ARCS] += 1
        board.pairs[supplier, receiver] = pair | IN_USE
        board.arc_at[supplier, receiver] = arc
        arcs[arc, SUPPLIER], arcs[arc, RECEIVER] = supplier, receiver
    arc = board.arc_at[supplier, receiver]
    arcs[arc, UNITS + resource] += units
    for column in range(UNITS, arcs.shape[1]):
        if arcs[arc, column]:
            return True
    board.pairs[supplier, receiver] ^= IN_USE
    board.counts[ARCS] -= 1
    last = board.counts[ARCS]
    board.arc_at[arcs[last, SUPPLIER], arcs[last, RECEIVER]] = arc
    for column in range(arcs.shape[1]):
        arcs[arc, column] = arcs[last, column]
        arcs[last, column] = 0
    if not pair & FREE:
        _unlist(board, receiver, IN_LINKS_END, IN_END, supplier)
        _unlist(board, supplier, OUT_LINKS_END, OUT_END, receiver)
        mark_stale(board, receiver)
    return True


@inline_kernel
def _unlist(board: Board, node: int, begin: int, end: int, other: int) -> None:
    neighbours, place = board.neighbours, board.nodes[node, begin]
    while neighbours[place, OTHER] != other:
        place += 1
    board.nodes[node, end] -= 1
    last = board.nodes[node, end]
    neighbours[place, OTHER] = neighbours[last, OTHER]
    neighbours[place, OFFSET] = neighbours[last, OFFSET]


@inner_kernel
def _connect(board: Board, supplier: int, receiver: int) -> bool:
    nodes, neighbours = board.nodes, board.neighbours
    incoming, outgoing = nodes[receiver, IN_END], nodes[supplier, OUT_END]
    if incoming == nodes[receiver, OUT_FIRST] or outgoing == nodes[supplier + 1, IN_FIRST]:
        return False
    is_ordered = nodes[supplier, POSITION] < nodes[receiver, POSITION]
    if not is_ordered and not _reorder(board, supplier, receiver):
        return False
    for place, other in ((incoming, supplier), (outgoing, receiver)):
        neighbours[place, OTHER], neighbours[place, OFFSET] = other, nodes[supplier, DURATION]
        neighbours[place, ENDS], neighbours[place, LAG] = FROM_FINISH, 0
    nodes[receiver, IN_END] += 1
    nodes[supplier, OUT_END] += 1
    mark_stale(board, receiver)
    if nodes[supplier, START] + nodes[supplier, DURATION] > nodes[receiver, START]:
        mark_seed(board, supplier)
        mark_seed(board, receiver)
    return True


@inner_kernel
def _reorder(board: Board, supplier: int, receiver: int) -> bool:
    """Move the receiver and its followers behind the supplier; false if that is among them."""
    nodes, lists = board.nodes, board.lists
    low, high = nodes[receiver, POSITION], nodes[supplier, POSITION]
    nodes[receiver, MARK] = 1
    for position in range(low, high):
        node = lists[ORDER, position]
        if nodes[node, MARK]:
            for place in range(nodes[node, OUT_FIRST], nodes[node, OUT_END]):
                other = board.neighbours[place, OTHER]
                nodes[other, MARK] = nodes[other, POSITION] <= high
    loops = nodes[supplier, MARK] > 0
    staying, following = low, 0
    for position in range(low, high + 1):
        node = lists[ORDER, position]
        if nodes[node, MARK] and not loops:
            lists[SCRATCH, following] = node
            following += 1
        else:
            lists[ORDER, staying], nodes[node, POSITION] = node, staying
            staying += 1
        nodes[node, MARK] = 0
    for place in range(following):
        node = lists[SCRATCH, place]
        lists[ORDER, staying + place], nodes[node, POSITION] = node, staying + place
    return not loops


@inner_kernel
def settle(board: Board, padding: int, pull_first: bool) -> bool:
    """Shift the seeds' neighbours until every rule holds; false if the due date or a pin forbids.

    What is shifted keeps up to `padding` of the slack that it had, where there is room for that.
    """
    nodes = board.nodes
    if board.counts[SEEDS]:
        direction = -1 if pull_first else 1
        _sweep(board, direction, padding)
        if not _sweep(board, -direction, padding) and not _sweep(board, direction, 0 * padding):
            return False
        for link in range(len(board.loose)):
            before, after, offset = board.loose[link, 0], board.loose[link, 1], board.loose[link, 2]
            if nodes[before, START] + offset > nodes[after, START]:
                return False
    for entry in range(board.counts[JOURNAL]):
        pair = board.pairs[board.journal[entry, 0], board.journal[entry, 1]]
        if pair & LOCKED and not pair & IN_USE:
            return False
    for place in range(board.counts[MOVED]):
        node = board.lists[MOVED, place]
        if nodes[node, START] != nodes[node, OLD_START]:
            mark_stale(board, node)
    return True


@inner_kernel
def _sweep(board: Board, direction: int, padding: int) -> bool:
    """Push successors later (1) or pull predecessors earlier (-1); false if one hit its limit."""
    nodes, neighbours = board.nodes, board.neighbours
    first, end, limit = (
        (OUT_FIRST, OUT_END, LATEST) if direction > 0 else (IN_FIRST, IN_END, EARLIEST)
    )
    position = len(nodes) * (direction > 0)
    for place in range(board.counts[SEEDS]):
        seed = nodes[board.lists[SEEDS, place], POSITION]
        position = min(position, seed) if direction > 0 else max(position, seed)
    fits, done = True, 0
    while done < board.counts[SEEDS]:
        node = board.lists[ORDER, position]
        position += direction
        if not board.flags[TO_SETTLE, node]:
            continue
        done += 1
        is_anew = nodes[node, IS_PLACED_ANEW]
        advanced = is_anew or direction * (nodes[node, START] - nodes[node, OLD_START]) > 0
        for place in range(nodes[node, first], nodes[node, end]):
            other, offset = neighbours[place, OTHER], neighbours[place, OFFSET]
            slack = direction * (nodes[other, START] - nodes[node, START]) - offset
            if slack >= padding:
                continue
            had = direction * (nodes[other, OLD_START] - nodes[node, OLD_START]) - offset
            wanted = (padding if is_anew else min(padding, max(had, 0))) if advanced else 0
            if slack < wanted:
                shift = min(wanted - slack, direction * (nodes[other, limit] - nodes[other, START]))
                fits = fits and slack + shift >= 0
                set_start(board, other, nodes[other, START] + direction * shift)
    return fits


@inner_kernel
def keep(board: Board) -> None:
    for place in range(board.counts[MOVED]):
        node = board.lists[MOVED, place]
        board.nodes[node, OLD_START] = board.nodes[node, START]
    _forget(board)


@inner_kernel
def undo(board: Board) -> None:
    nodes, journal = board.nodes, board.journal
    for place in range(board.counts[MOVED]):
        node = board.lists[MOVED, place]
        nodes[node, START] = nodes[node, OLD_START]
    for entry in range(board.counts[JOURNAL] - 1, -1, -1):
        change_flow(
            board, journal[entry, 0], journal[entry, 1], journal[entry, 2], -journal[entry, 3]
        )
    for place in range(board.counts[RERUN]):
        node = board.lists[RERUN, place]
        nodes[node, ROW] = other_row(node, nodes[node, ROW])
    _forget(board)


@inline_kernel
def other_row(node: int, row: int) -> int:
    """Of the node's two places for its start and finish, the one that `row` is not."""
    return 2 * ROWS * node + 2 - row


@inline_kernel
def _forget(board: Board) -> None:
    for place in range(board.counts[MOVED]):
        board.flags[HAS_MOVED, board.lists[MOVED, place]] = False
        board.nodes[board.lists[MOVED, place], IS_PLACED_ANEW] = 0
    for place in range(board.counts[STALE]):
        board.flags[TO_RERUN, board.lists[STALE, place]] = False
    for place in range(board.counts[SEEDS]):
        board.flags[TO_SETTLE, board.lists[SEEDS, place]] = False
    for which in (MOVED, STALE, SEEDS, RERUN, JOURNAL):
        board.counts[which] = 0
