"""Anneal the hand-offs of fixed starts on the simulated measure itself."""

from dataclasses import replace

import numpy as np

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.annealing import objective
from robust_core.annealing.chain import Mix
from robust_core.annealing.parts import annealing_for, is_large, is_too_late
from robust_core.annealing.risk_objective import facing_risks
from robust_core.annealing.rounds import Recipe
from robust_core.errors import InputError
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Schedule, Status

_OBJECTIVES = {
    "stability": objective.stability,
    "makespan": objective.expected_makespan,
    "f1": objective.f1,
    "f2": objective.f2,
}
_MOST_FOR_F2 = 1000
"""F2 has a scenario for each activity, so a move's cost grows with the square of their number."""
_MOST_MOVES = 100_000
_LEAST_EFFORT = 40
"""Two passes over the parts of a large plan, which find most of what there is."""
_RECIPE = Recipe(
    "Improving the hand-offs",
    Mix(relocate=0.1),
    hottest=0.2,
    coldest=0.015,
    effort=400,
    most_effort=8000,
)


def search(schedule: Schedule, options: Options) -> AllocationResult:
    """Start from MABO, keep locked and forbidden hand-offs, and never return worse."""
    watch = Watch(options)
    size = len(schedule.start_array)
    if options.criterion == "f2" and size > _MOST_FOR_F2:
        cause = f"it handles up to {_MOST_FOR_F2:,} activities, not {size:,}"
        raise InputError("criterion f2", cause, "Use f1 or stability")
    start = respect_locks(mabo(schedule, watch.rest()).allocation)
    if is_too_late(schedule, watch):
        return AllocationResult(start, Status.STOPPED, detail="nothing improved on its start, MABO")
    if not len(start.arcs):
        return AllocationResult(start, Status.OPTIMAL)
    aim = _OBJECTIVES[options.criterion or "stability"](schedule.project, options.seed)
    aim = facing_risks(aim, schedule, options.seed)
    users = np.count_nonzero(schedule.project.arrays.demands.any(axis=1))
    effort = max(_LEAST_EFFORT, _MOST_MOVES / users) if is_large(schedule) else _MOST_MOVES / size
    recipe = replace(_RECIPE, effort=min(_RECIPE.effort, effort))
    best = annealing_for(start, aim, recipe, watch).run()
    detail = "" if options.criterion in (None, "stability") else f"aimed at {options.criterion}"
    return AllocationResult(
        best, Status.STOPPED if watch.stopped() else Status.FEASIBLE, None, detail
    )
