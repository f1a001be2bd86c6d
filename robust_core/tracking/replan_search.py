"""The order, hand-offs and buffers that cost least against the promises."""

import contextlib
import functools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.annealing.objective import stability
from robust_core.annealing.parts import annealing_for
from robust_core.annealing.promises import Promises
from robust_core.annealing.risk_objective import facing_risks
from robust_core.baseline.serial import build_scheme, new_scratch, serial_starts
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.errors import InputError
from robust_core.kernels.compiling import random_state
from robust_core.methods import Options, Watch
from robust_core.model import Allocation, Link, Schedule
from robust_core.optimization.overrun_search import recipe_for
from robust_core.rehearsal import tiny_schedule
from robust_core.simulation.scenario_sets import training_overruns
from robust_core.tracking.order_moves import anneal_order

_ORDERS = 2
"""Searches for a new order, side by side."""
_ORDER_MOVES = 800
"""For each activity, without a time limit."""
_MOST_PLACINGS = 10_000_000
"""Moves times activities in such a search."""
_REORDERED = 5000
"""Nodes beyond which those moves are too few to find anything."""
_STAGES = 40
_REACH = 20
"""Places in the list by which one move takes an activity."""
_EFFORT = 0.4
"""Of Optimize's. The promises hold the starts in place, so the annealing settles sooner."""
_ROUGH = 128
"""Scenarios for buffers that the annealing will refine."""


def search(start: Allocation, promises: Promises, watch: Watch, effort: float = 1.0) -> Allocation:
    """The best allocation found. It is `start` unless another is clearly better."""
    project, seed = start.schedule.project, watch.options.seed
    count = scenario_count(len(project.nodes))
    if has_choice := project.arrays.demands.any():
        count = max(_ROUGH, count // 4)  # The rest of the time is better spent on annealing.
    overruns = training_overruns(start.schedule, count, seed)

    def roughly_buffered(allocation: Allocation) -> Allocation:
        return best_starts(allocation, overruns[:, :_ROUGH], watch.quiet(0.2), False, promises)[0]

    def polish(allocation: Allocation, watch: Watch) -> Allocation:
        return best_starts(allocation, overruns, watch, True, promises)[0]

    def reordered(number: int) -> list[Allocation]:
        found = _reordered(start, promises, watch.quiet(0.3), effort, number)
        return [roughly_buffered(allocation) for allocation in found]

    recipe = replace(recipe_for(project, _EFFORT * effort), message="Replanning", polish=polish)
    recipe = replace(recipe, hottest=0.6, opening=0.1)
    objective = replace(stability(project, seed), promises=promises)
    annealing = annealing_for(start, facing_risks(objective, start.schedule, seed), recipe, watch)
    watch.report(recipe.message, 0, annealing.cost)
    if not has_choice:
        annealing.offer(best_starts(start, overruns, watch.quiet(), False, promises)[0])
        return annealing.best
    annealing.offer(roughly_buffered(start))
    watch.report(recipe.message, 0, annealing.cost)
    # A new order pays only once all that it frees has moved up, which local moves seldom see.
    with ThreadPoolExecutor(_ORDERS) as pool:
        for found in pool.map(reordered, range(_ORDERS * (len(project.nodes) <= _REORDERED))):
            for allocation in found:
                annealing.offer(allocation)
    return annealing.run()


def _reordered(
    start: Allocation, promises: Promises, watch: Watch, effort: float, number: int
) -> Iterator[Allocation]:
    """An allocation of the order that moves least at planned durations, if it suits the locks."""
    schedule, project = start.schedule, start.schedule.project
    arrays, size = project.arrays, len(project.nodes)
    try:
        locks = [Link(*lock) for lock in project.locked]
        scheme = build_scheme(replace(project, links=[*project.links, *locks]))
    except InputError:
        return
    # Work that may be pulled forward would otherwise start as early as it can.
    scheme = scheme._replace(releases=np.maximum(scheme.releases, promises.starts))
    prices = np.append(np.maximum(promises.prices, arrays.weights / 10), project.due_weight)
    typical = arrays.work.sum() / max(1, np.count_nonzero(arrays.work))
    heat = typical * prices[:-1].mean()
    due = schedule.due
    order, scratch = schedule.start_order().astype(np.uint32), new_scratch(scheme)
    state = random_state(watch.options.seed, number)
    moves = effort * min(_ORDER_MOVES * size, _MOST_PLACINGS / size)
    count = int(min(moves / _STAGES, 200_000 / size)) + 1
    searching, done, starts = watch.quiet(0.85), 0, None
    while not searching.expired():
        # With time to spare it goes on for longer, but not for ever.
        progress = done / moves
        if searching.limit:
            progress = max(progress / 10, searching.elapsed / searching.limit)
        if progress >= 1:
            break
        temperature = 1.5 * heat * 0.05**progress
        anneal_order(
            scheme, scratch, order, promises.starts, prices, due, count, _REACH, temperature, state
        )
        done += count
        if (starts := serial_starts(scheme, order)) is not None:
            order = np.lexsort((arrays.rank, starts)).astype(np.uint32)
    if starts is not None and arrays.makespan(starts) <= promises.horizon:
        with contextlib.suppress(InputError):
            found = Schedule(project, starts.tolist(), schedule.due)
            yield respect_locks(mabo(found, watch.rest()).allocation)


@functools.cache
def rehearse_search() -> None:
    """After this, a time limit is spent on the search and not on the compiler."""
    start = mabo(tiny_schedule(), Options()).allocation
    starts = start.schedule.start_array.copy()
    search(start, Promises(starts, np.ones(len(starts)), 9), Watch(Options()), 0.01)
