"""Optimize for a large plan: buffers for the whole, order and hand-offs a part at a time."""

from dataclasses import replace

import numpy as np

from robust_core.annealing.objective import stability
from robust_core.annealing.parts import AnnealingByParts
from robust_core.annealing.risk_objective import facing_risks
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.methods import Watch
from robust_core.model import Allocation
from robust_core.optimization.overrun_search import recipe_for, repacked_baseline
from robust_core.simulation.scenario_sets import fitting_sample

_MOVES = 500_000
"""Without a time limit, shared among the activities that use resources, within `_EFFORTS`."""
_EFFORTS = (50, 1000)
_WORTH_REPACKING = 40
"""Times the reserve: what must be left for a new baseline, its hand-offs and its buffers."""


def search_by_parts(start: Allocation, watch: Watch, effort: float) -> Allocation:
    """The best allocation found. It is `start` unless another is clearly better."""
    if watch.expired():
        return start
    project, seed = start.schedule.project, watch.options.seed
    sample = fitting_sample(project, scenario_count(len(project.nodes)), seed)

    def buffered(allocation: Allocation, watch: Watch, nearby: bool = True) -> Allocation:
        return best_starts(allocation, sample.overruns(allocation.schedule), watch, nearby)[0]

    users = int(np.count_nonzero(project.arrays.demands.any(axis=1)))
    effort *= float(np.clip(_MOVES / max(1, users), *_EFFORTS))
    recipe = replace(recipe_for(project), effort=effort, polish=buffered)
    objective = facing_risks(stability(project, seed), start.schedule, seed)
    annealing = AnnealingByParts(start, objective, recipe, watch)
    watch.report(recipe.message, 0, annealing.cost)
    annealing.offer(buffered(start, annealing.allowed(0.3 if users else 1), False))
    watch.report(recipe.message, 0, annealing.cost)
    # The moves are local, so they would hardly find a much tighter packing by themselves.
    has_time = watch.remaining > _WORTH_REPACKING * annealing.reserve and not watch.stopped()
    if users and has_time and (repacked := repacked_baseline(start, annealing.allowed(0.3))):
        annealing.offer(buffered(repacked, annealing.allowed(0.4), False))
    return annealing.run()
