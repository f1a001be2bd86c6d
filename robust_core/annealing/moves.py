"""The changes that annealing tries. Each gives false if it cannot be made, and is then undone."""

from robust_core.annealing.board import (
    ARCS,
    DURATION,
    EARLIEST,
    FREE,
    IN_FIRST,
    IN_LINKS_END,
    IN_USE,
    IS_PLACED_ANEW,
    LATEST,
    OFFSET,
    ORDER,
    OTHER,
    OUT_FIRST,
    OUT_LINKS_END,
    POSITION,
    RECEIVER,
    ROW,
    START,
    SUPPLIER,
    UNITS,
    Board,
)
from robust_core.annealing.journal import mark_stale, send, set_start, settle
from robust_core.annealing.pricing import NEVER, preview, price
from robust_core.kernels.compiling import inline_kernel, inner_kernel, random_below, random_fraction

# The columns of `Board.offers`.
_FROM, _TO, _PRICE_IN, _PRICE_OUT = range(4)


@inline_kernel
def _between(board: Board, low: int, high: int) -> int:
    return low + random_below(board.random, high - low + 1)


@inline_kernel
def _clamped(board: Board, node: int, start: int) -> int:
    return int(max(board.nodes[node, EARLIEST], min(start, board.nodes[node, LATEST])))


@inner_kernel
def shift(board: Board, stride: int, padding: int) -> bool:
    """Start one activity a little earlier or later, with whatever that pushes."""
    node = random_below(board.random, len(board.nodes) - 1)
    step = _between(board, 1, stride) * (2 * random_below(board.random, 2) - 1)
    start = _clamped(board, node, board.nodes[node, START] + step)
    if start == board.nodes[node, START]:
        return False
    set_start(board, node, start)
    return settle(board, padding, step < 0)


@inner_kernel
def reroute(board: Board, overlap: int, padding: int, noise: float) -> bool:
    """Drop one hand-off, by trading suppliers with other arcs that span the same time.

    A new hand-off may be up to `overlap` too tight, and then shifts the starts.
    """
    nodes, arcs, pool = board.nodes, board.arcs, len(board.nodes) - 1
    arc = random_below(board.random, board.counts[ARCS])
    supplier, receiver = arcs[arc, SUPPLIER], arcs[arc, RECEIVER]
    if board.pairs[supplier, receiver] & FREE and random_below(board.random, 8):
        return False
    for resource in range(len(board.wanted)):
        board.wanted[resource] = arcs[arc, UNITS + resource]
    for resource in range(len(board.wanted)):
        if board.wanted[resource]:
            send(board, supplier, receiver, resource, -board.wanted[resource])
    start_row, finish_row = preview(board, receiver), nodes[supplier, ROW] + 1
    needed = nodes[receiver, START] + overlap
    released = (
        0 if supplier == pool else nodes[supplier, START] + nodes[supplier, DURATION] - overlap
    )
    count = 0
    for arc in range(board.counts[ARCS]):
        before, after = arcs[arc, SUPPLIER], arcs[arc, RECEIVER]
        # The pool takes units back at any time, also after the due date of a late plan.
        is_free_by_then = (nodes[before, START] + nodes[before, DURATION] <= needed) | (
            (before == pool) | (receiver == pool)
        )
        if is_free_by_then & ((nodes[after, START] >= released) | (after == pool)):
            is_other = before != supplier and after != receiver
            loops = (before == receiver != pool) or (after == supplier != pool)
            if is_other and not loops:
                count = _offer(board, count, arc, receiver, start_row, supplier, finish_row)
    if not _take_offers(board, count, receiver, supplier, noise):
        return False
    return settle(board, padding, random_below(board.random, 2) == 0)


@inner_kernel
def relocate(board: Board, reach: int, padding: int, noise: float) -> bool:
    """Take an activity out of the flows and put it back at another time that its links allow."""
    node = random_below(board.random, len(board.nodes) - 1)
    low, high = _window(board, node, padding)
    start = board.nodes[node, START]
    low, high = max(low, start - reach), min(high, start + reach)
    if not _detach(board, node, noise):
        return False
    return _attach(board, node, _between(board, low, high), noise) and settle(
        board, padding, random_below(board.random, 2) == 0
    )


@inner_kernel
def exchange(board: Board, reach: int, padding: int, noise: float) -> bool:
    """Let two activities that follow one another change places."""
    nodes = board.nodes
    one = random_below(board.random, len(nodes) - 1)
    position = nodes[one, POSITION] + _between(board, 1, reach)
    if position >= len(nodes) - 1:
        return False
    other = board.lists[ORDER, position]
    if nodes[one, START] > nodes[other, START]:
        one, other = other, one
    longer = nodes[other, DURATION] - nodes[one, DURATION]
    early = nodes[one, START] - (random_below(board.random, 4) == 0) * longer
    late = nodes[other, START] + (random_below(board.random, 4) > 0) * longer
    if board.pairs[one, other] & FREE or early == nodes[other, START]:
        return False
    if early < _window(board, other, padding + 1)[0] or late > _window(board, one, padding + 1)[1]:
        return False
    if not (_detach(board, one, noise) and _detach(board, other, noise)):
        return False
    if not (_attach(board, other, early, noise) and _attach(board, one, late, noise)):
        return False
    return settle(board, padding, random_below(board.random, 2) == 0)


@inner_kernel
def _window(board: Board, node: int, give: int) -> tuple[int, int]:
    """The starts for which no linked activity has to move by more than `give`."""
    nodes, neighbours = board.nodes, board.neighbours
    low, high = nodes[node, EARLIEST], nodes[node, LATEST]
    for place in range(nodes[node, IN_FIRST], nodes[node, IN_LINKS_END]):
        low = max(low, nodes[neighbours[place, OTHER], START] + neighbours[place, OFFSET] - give)
    for place in range(nodes[node, OUT_FIRST], nodes[node, OUT_LINKS_END]):
        high = min(high, nodes[neighbours[place, OTHER], START] - neighbours[place, OFFSET] + give)
    return low, high


@inner_kernel
def _detach(board: Board, node: int, noise: float) -> bool:
    """Let the activity's suppliers hand their units straight to its receivers."""
    arcs, offers, nodes = board.arcs, board.offers, board.nodes
    suppliers = receivers = 0
    for arc in range(board.counts[ARCS]):
        if (arcs[arc, RECEIVER] == node) | (arcs[arc, SUPPLIER] == node):
            if max(suppliers, receivers) == len(offers):
                return False
            if arcs[arc, RECEIVER] == node:
                offers[suppliers, _FROM] = arcs[arc, SUPPLIER]
                suppliers += 1
            else:
                offers[receivers, _TO] = arcs[arc, RECEIVER]
                receivers += 1
    while True:
        best, before, after = NEVER * 2, -1, -1
        for one in range(suppliers):
            supplier = int(offers[one, _FROM])
            if not board.pairs[supplier, node] & IN_USE:
                continue
            for other in range(receivers):
                receiver = int(offers[other, _TO])
                if board.pairs[node, receiver] & IN_USE and _shared(
                    board, supplier, node, receiver
                ):
                    cost = price(
                        board, supplier, nodes[supplier, ROW] + 1, receiver, nodes[receiver, ROW]
                    )
                    cost += (
                        noise * random_fraction(board.random) * _novelty(board, supplier, receiver)
                    )
                    if cost < best:
                        best, before, after = cost, supplier, receiver
        if before < 0:
            return True
        for resource in range(len(board.wanted)):
            units = min(_flow(board, before, node, resource), _flow(board, node, after, resource))
            if units and not (
                send(board, before, node, resource, -units)
                and send(board, node, after, resource, -units)
                and send(board, before, after, resource, units)
            ):
                return False


@inner_kernel
def _attach(board: Board, node: int, start: int, noise: float) -> bool:
    """Start the activity then, on units whose arcs cross its middle."""
    nodes, arcs, pool = board.nodes, board.arcs, len(board.nodes) - 1
    set_start(board, node, _clamped(board, node, start))
    nodes[node, IS_PLACED_ANEW] = 1
    mark_stale(board, node)
    for resource in range(len(board.wanted)):
        board.wanted[resource] = board.demands[node, resource]
    row = preview(board, node)
    middle = 2 * nodes[node, START] + nodes[node, DURATION] + random_below(board.random, 2)
    count = 0
    for arc in range(board.counts[ARCS]):
        before, after = arcs[arc, SUPPLIER], arcs[arc, RECEIVER]
        is_before = (2 * nodes[before, START] + nodes[before, DURATION] < middle) | (before == pool)
        if is_before & (
            (2 * nodes[after, START] + nodes[after, DURATION] >= middle) | (after == pool)
        ):
            count = _offer(board, count, arc, node, row, node, row + 1)
    return _take_offers(board, count, node, node, noise)


@inline_kernel
def _flow(board: Board, supplier: int, receiver: int, resource: int) -> int:
    if not board.pairs[supplier, receiver] & IN_USE:
        return 0
    return int(board.arcs[board.arc_at[supplier, receiver], UNITS + resource])


@inline_kernel
def _shared(board: Board, supplier: int, node: int, receiver: int) -> bool:
    into, out_of = board.arc_at[supplier, node], board.arc_at[node, receiver]
    shared = False
    for column in range(UNITS, board.arcs.shape[1]):
        shared |= (board.arcs[into, column] > 0) & (board.arcs[out_of, column] > 0)
    return shared


@inline_kernel
def _novelty(board: Board, supplier: int, receiver: int) -> float:
    """Scales the noise, so that among arcs of no cost those in use tend to win."""
    return 0.2 if board.pairs[supplier, receiver] & (FREE | IN_USE) else 1.0


@inline_kernel
def _offer(
    board: Board, count: int, arc: int, taker: int, start_row: int, giver: int, finish_row: int
) -> int:
    """List an arc whose supplier could serve `taker` while `giver` serves its receiver."""
    helps = False
    for resource in range(len(board.wanted)):
        helps |= (board.wanted[resource] > 0) & (board.arcs[arc, UNITS + resource] > 0)
    if not helps:
        return count
    offers, nodes = board.offers, board.nodes
    place = count if count < len(offers) else random_below(board.random, len(offers))
    before, after = board.arcs[arc, SUPPLIER], board.arcs[arc, RECEIVER]
    offers[place, _FROM], offers[place, _TO] = before, after
    offers[place, _PRICE_IN] = price(board, before, nodes[before, ROW] + 1, taker, start_row)
    offers[place, _PRICE_OUT] = price(board, giver, finish_row, after, nodes[after, ROW])
    return min(count + 1, len(offers))


@inner_kernel
def _take_offers(board: Board, count: int, taker: int, giver: int, noise: float) -> bool:
    """Place the wanted units, each time on the listed arc that is cheapest for what it takes."""
    offers, wanted = board.offers, board.wanted
    while True:
        lacking = 0
        for resource in range(len(wanted)):
            lacking += wanted[resource]
        if lacking == 0:
            return True
        best, before, after = NEVER / 4, -1, -1
        for place in range(count):
            supplier, receiver = int(offers[place, _FROM]), int(offers[place, _TO])
            if not board.pairs[supplier, receiver] & IN_USE:
                continue
            arc, covered = board.arc_at[supplier, receiver], 0
            for resource in range(len(wanted)):
                covered += min(wanted[resource], board.arcs[arc, UNITS + resource])
            if covered == 0:
                continue
            cost = 0.0 if board.pairs[supplier, taker] & IN_USE else offers[place, _PRICE_IN]
            cost += 0.0 if board.pairs[giver, receiver] & IN_USE else offers[place, _PRICE_OUT]
            cost += noise * (_novelty(board, supplier, taker) + _novelty(board, giver, receiver))
            cost *= (0.3 + random_fraction(board.random)) * (1 + lacking / covered)
            if cost < best:
                best, before, after = cost, supplier, receiver
        if before < 0:
            return False
        for resource in range(len(wanted)):
            units = min(wanted[resource], _flow(board, before, after, resource))
            wanted[resource] -= units
            if units and not (
                send(board, before, after, resource, -units)
                and send(board, before, taker, resource, units)
                and send(board, giver, after, resource, units)
            ):
                return False
