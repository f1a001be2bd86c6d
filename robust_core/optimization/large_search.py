"""Optimize for a large plan: buffers for the whole, order and hand-offs a part at a time."""

from dataclasses import replace

import numpy as np

from robust_core.annealing.objective import stability
from robust_core.annealing.parts import AnnealingByParts, is_too_late
from robust_core.annealing.risk_objective import facing_risks
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.methods import Watch
from robust_core.model import Allocation
from robust_core.optimization.overrun_search import recipe_for
from robust_core.optimization.repacking import repacked_baseline
from robust_core.simulation.scenario_sets import fitting_sample

_MOVES = 300_000
"""Without a time limit, shared among the activities that use resources, within `_EFFORTS`."""
_EFFORTS = (40, 500)
_DRAWS = 4_000_000
"""Scenarios times nodes that the buffers may be refined on, if that is more than at first."""
_TO_REFINE, _TO_REPACK, _FOR_BOTH = 2, 6, 40
"""The time that must be left, in reserves: for finer buffers; for a new baseline with its hand-offs
and buffers; and for buffering the given baseline as well."""


def search_by_parts(start: Allocation, watch: Watch, effort: float) -> Allocation:
    """The best allocation found. It is `start` unless another is clearly better."""
    if is_too_late(start.schedule, watch):
        return start
    project, seed = start.schedule.project, watch.options.seed
    rough = scenario_count(len(project.nodes))
    count = rough * min(4, max(1, _DRAWS // (rough * len(project.nodes))))
    sample = fitting_sample(project, count, seed, cube=rough)

    def buffered(allocation: Allocation, watch: Watch, nearby: bool = True) -> Allocation:
        overruns = sample.overruns(allocation.schedule)
        if not nearby and not project.live_risks:
            overruns = overruns[:, :rough]
        return best_starts(allocation, overruns, watch, nearby)[0]

    users = int(np.count_nonzero(project.arrays.demands.any(axis=1)))
    effort *= float(np.clip(_MOVES / max(1, users), *_EFFORTS))
    recipe = replace(recipe_for(project), effort=effort, polish=buffered)
    objective = facing_risks(stability(project, seed), start.schedule, seed)
    annealing = AnnealingByParts(start, objective, recipe, watch)
    watch.report(recipe.message, 0, annealing.cost)

    def offer(allocation: Allocation, share: float, nearby: bool = False) -> None:
        annealing.offer(buffered(allocation, annealing.allowed(share), nearby))
        watch.report(recipe.message, None if watch.limit else 0, annealing.cost)

    def has_time(reserves: int) -> bool:
        return watch.remaining > reserves * annealing.reserve and not watch.stopped()

    if not users:
        offer(start, 0.7)
        if has_time(_TO_REFINE):
            offer(annealing.best, 1, nearby=True)
        return annealing.best
    if is_buffered := has_time(_FOR_BOTH):
        offer(start, 0.2)
    # The moves are local, so they would hardly find a much tighter packing by themselves.
    if has_time(_TO_REPACK) and (repacked := repacked_baseline(start, annealing.allowed(0.5))):
        offer(repacked, 0.6)
    elif not is_buffered:
        offer(start, 0.6)
    return annealing.run()
