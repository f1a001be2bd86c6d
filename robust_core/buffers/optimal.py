"""The best whole-period starts for a fixed allocation, on sampled scenarios.

The cost is L♮-convex in the starts, so starts are optimal once no set of them gains by moving one
period. In a scenario, each real start is the latest of a few planned starts plus the work in
between. Moving a set later delays it as soon as the set holds any of those, so the best set is a
closure problem, which one minimum cut solves. The finish takes part like any other node: moving
it with a set is moving all the others earlier. A price on moves away from promised starts is convex
in each start, so it changes none of this.
"""

from collections.abc import Sequence

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.closure import best_closure
from robust_core.buffers.shifting import (
    Rules,
    build_rules,
    nearest_feasible,
    node_starts,
    step_sizes,
    with_starts,
)
from robust_core.kernels.compiling import kernel, scrambled
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Allocation, Status
from robust_core.simulation.network import Network, build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.scenario_sets import training_overruns

_DRAWS = 130_000
"""Scenarios times activities, within the bounds of `scenario_count`."""
_ROUGH = 32
"""Scenarios for the first, long moves."""
_FAR = 16
"""Steps to spare, from which on the descent begins at stretched starts."""
_MOST_STRETCH = 1.3
_UNITS = 2.0**50
"""The whole number that the sum of the weights becomes for the cut."""


def optimal(allocation: Allocation, options: Options) -> AllocationResult:
    """Steepest descent over sets of starts; proven optimal for the training scenarios."""
    project = allocation.schedule.project
    count = scenario_count(len(project.nodes))
    overruns = training_overruns(allocation.schedule, count, options.seed)
    buffered, finished = best_starts(allocation, overruns, Watch(options))
    if not finished:
        return AllocationResult(buffered, Status.STOPPED)
    detail = f"on {overruns.shape[1]:,} training scenarios"
    return AllocationResult(buffered, Status.OPTIMAL, detail=detail)


def scenario_count(activities: int) -> int:
    return min(2048, max(128, 2 ** (_DRAWS // max(1, activities)).bit_length() // 2))


def best_starts(
    allocation: Allocation,
    overruns: np.ndarray,
    watch: Watch,
    nearby: bool = False,
    promises: Promises | None = None,
    steps: Sequence[int] = (),
) -> tuple[Allocation, bool]:
    """The optimum for these scenarios, and whether it was reached. `nearby` skips rough moves.

    With `steps` of its own that do not end in 1, it is the optimum to within the last of them.
    """
    network = build_network(allocation.schedule, allocation.arcs)
    horizon = promises.horizon if promises else allocation.schedule.horizon
    leeway = horizon - allocation.schedule.due
    rules, planned = build_rules(allocation, horizon), node_starts(allocation)
    starts = planned.copy()
    weights = network.weights.astype(np.float64)
    profits = weights / (weights.sum() or 1) * _UNITS
    steps = steps or step_sizes(allocation)
    spare = horizon - allocation.schedule.makespan
    long_steps = [steps[0] << power for power in (2, 1) if steps[0] << power < spare]
    if not nearby and not promises and spare > _FAR * steps[0]:
        starts = _spread_out(allocation, rules, overruns[:, :_ROUGH])
    rough = [] if nearby else [(step, _ROUGH) for step in (*long_steps, *steps)]
    for step, count in (*rough, *((step, overruns.shape[1]) for step in steps)):
        by_run = np.ascontiguousarray(overruns[:, :count].T)
        while True:
            if watch.expired():
                return with_starts(allocation, starts), False
            watch.report("Placing buffers")
            costs, members, parents = _sets(
                network, by_run, starts - planned, step, profits, leeway
            )
            tight = starts[rules.afters] - starts[rules.befores] - rules.offsets < step
            sets = len(starts) + np.arange(len(costs))
            has_parent = parents >= 0
            tails = [rules.befores[tight], members, len(starts) + parents[has_parent]]
            heads = [rules.afters[tight], sets, sets[has_parent]]
            gains = np.append(profits, -costs / len(by_run))
            if promises:
                scaled = promises._replace(prices=promises.prices / (weights.sum() or 1) * _UNITS)
                gains, movers, bends = _with_moves(gains, scaled, starts[:-1], step)
                tails.append(movers)
                heads.append(bends)
            values = gains.round().astype(np.int64)
            chosen = best_closure(values, np.concatenate(tails), np.concatenate(heads))
            if values[chosen].sum() < 1e-9 * _UNITS:
                break
            moving = chosen[: len(starts)].astype(np.int64)
            starts += step * (moving - moving[-1])
    return with_starts(allocation, starts), True


def _with_moves(
    gains: np.ndarray, promises: Promises, starts: np.ndarray, step: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The closure problem's values with the price of moves, and the arcs that it needs besides.

    A start goes later if it is chosen without the finish, and earlier if the finish is chosen
    without it. Near its promise the two costs do not cancel: their sum goes to one more node,
    which either choice brings in.
    """
    now, finish = promises.costs(starts), len(starts)
    later, earlier = ((promises.costs(starts + move) - now) / step for move in (step, -step))
    near = np.flatnonzero(np.abs(starts - promises.starts) < step)
    bends = len(gains) + np.arange(len(near))
    gains = np.append(gains, -(later + earlier)[near])
    gains[:finish] += earlier
    gains[finish] += later.sum()
    return gains, np.append(near, np.full_like(near, finish)), np.tile(bends, 2)


def _spread_out(allocation: Allocation, rules: Rules, overruns: np.ndarray) -> np.ndarray:
    """The starts stretched evenly, if that helps. The descent takes a cut for each step."""
    schedule, planned = allocation.schedule, node_starts(allocation)
    factor = min(_MOST_STRETCH, schedule.due / max(1, schedule.makespan))
    wanted = np.append((planned[:-1] * factor).astype(np.int64), schedule.due)
    network = build_network(schedule, allocation.arcs)

    def cost(starts: np.ndarray) -> float:
        network.releases[:] = starts - planned
        return float(execute(network, overruns).costs.mean())

    return min(planned, nearest_feasible(rules, planned, wanted), key=cost)


@kernel
def _sets(
    network: Network,
    overruns: np.ndarray,
    shifts: np.ndarray,
    step: int,
    weights: np.ndarray,
    leeway: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sets of nodes, each with what it costs, per period, if any of its members moves `step` later.

    A set is its parent (or -1) and one more member. Each event keeps its causes: the nodes whose
    planned start would have to move less than `step` to delay it, with the delay they bring about.
    Work may be planned to end `leeway` after the due date.
    """
    first, last, sources, slacks = network.first, network.last, network.sources, network.slacks
    nodes = len(shifts)
    begin, end = np.zeros((2, 2 * nodes), np.int64)
    # A cause is a node, its delay, and whether moving it always moves the event's own activity.
    causes = np.empty(64 * nodes, np.int64)
    delays = np.empty(64 * nodes)
    drags = np.empty(64 * nodes, np.bool_)
    slot = np.full(nodes, -1)
    table = _new_table(1024)
    costs = np.zeros(512)
    count = 0
    for run in range(len(overruns)):
        used = 0
        for event in network.steps:
            node, is_start = event // 2, event % 2 == 0
            if used + 2 * nodes > len(causes):
                causes, delays, drags = _doubled(causes), _doubled(delays), _doubled(drags)
            own = float(shifts[node]) if is_start else delays[begin[event]]
            latest = own
            for arc in range(first[event], last[event]):
                latest = max(latest, delays[begin[sources[arc]]] - slacks[arc])
            head = used
            if not is_start or own > latest - step:
                for cause in range(begin[event], begin[event] + 1 if is_start else end[event]):
                    causes[used] = node if is_start else causes[cause]
                    delays[used] = own if is_start else delays[cause]
                    drags[used] = is_start or drags[cause]
                    slot[causes[used]] = used
                    used += 1
            for arc in range(first[event], last[event]):
                source = sources[arc]
                room = slacks[arc] + shifts[node] - shifts[source // 2]
                is_tight = room + leeway * (node == nodes - 1) < step
                for cause in range(begin[source], end[source]):
                    delay = delays[cause] - slacks[arc]
                    if delay <= latest - step:
                        break
                    dragged = is_tight and drags[cause]
                    if is_start and dragged and delay <= own:
                        continue
                    held = slot[causes[cause]]
                    if held < 0:
                        held = slot[causes[cause]] = used
                        used += 1
                    elif delay <= delays[held]:
                        continue
                    causes[held], delays[held], drags[held] = causes[cause], delay, dragged
            for cause in range(head, used):
                slot[causes[cause]] = -1
                moved = causes[cause], delays[cause], drags[cause]
                place = cause
                while place > head and delays[place - 1] < moved[1]:
                    causes[place], delays[place] = causes[place - 1], delays[place - 1]
                    drags[place] = drags[place - 1]
                    place -= 1
                causes[place], delays[place], drags[place] = moved
            begin[event], end[event] = head, used
            if not is_start:
                continue

            if 2 * (count + nodes) > len(table):
                table = _grown(table, count + nodes)
                while len(costs) < len(table) // 2:
                    costs = _doubled(costs)
            key, parent = np.uint64(0), -1
            for cause in range(head, used):
                # A sum, so that a set has one key whatever the order of its members.
                key += scrambled(np.uint64(causes[cause]))
                row = _find(table, key)
                if table[row, 1] < 0:
                    table[row, 0], table[row, 1] = np.int64(key), count
                    table[row, 2], table[row, 3] = causes[cause], parent
                    costs[count] = 0
                    count += 1
                parent = table[row, 1]
                below = delays[cause + 1] if cause + 1 < used else latest - step
                costs[parent] += weights[node] * (delays[cause] - max(below, latest - step)) / step
            begin[event + 1] = used
            for cause in range(head, end[event]):
                causes[used], drags[used] = causes[cause], drags[cause]
                delays[used] = delays[cause] + overruns[run, node]
                used += 1
            end[event + 1] = used
    members, parents = np.empty((2, count), np.int64)
    for row in range(len(table)):
        if table[row, 1] >= 0:
            members[table[row, 1]], parents[table[row, 1]] = table[row, 2], table[row, 3]
    return costs[:count], members, parents


@kernel
def _doubled(values: np.ndarray) -> np.ndarray:
    larger = np.empty(2 * len(values), values.dtype)
    for place in range(len(values)):
        larger[place] = values[place]
    return larger


@kernel
def _new_table(rows: int) -> np.ndarray:
    """An open hash table of sets: key, number (-1 if the row is free), member and parent."""
    return np.full((rows, 4), -1)


@kernel
def _find(table: np.ndarray, key: np.uint64) -> int:
    row = np.int64(key) & (len(table) - 1)
    while table[row, 1] >= 0 and table[row, 0] != np.int64(key):
        row = (row + 1) & (len(table) - 1)
    return int(row)


@kernel
def _grown(table: np.ndarray, sets: int) -> np.ndarray:
    rows = len(table)
    while rows < 4 * sets:
        rows *= 2
    larger = _new_table(rows)
    for old in range(len(table)):
        if table[old, 1] >= 0:
            row = _find(larger, np.uint64(table[old, 0]))
            for column in range(4):
                larger[row, column] = table[old, column]
    return larger
