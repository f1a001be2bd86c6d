"""Optimize under overruns: a race among orders, then annealing of hand-offs and starts."""

from dataclasses import replace

from robust_core.annealing.chain import Mix
from robust_core.annealing.objective import stability
from robust_core.annealing.risk_objective import facing_risks
from robust_core.annealing.rounds import Annealing, Recipe
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.methods import Watch
from robust_core.model import Allocation, Project
from robust_core.optimization.order_race import race
from robust_core.simulation.scenario_sets import fitting_sample

_EFFORT = 5000
_MOST_MOVES = 700_000
_WINDOW_STAGES = 3
_ROUGH = 64
"""Scenarios for the buffers from which annealing starts."""


def recipe_for(project: Project, effort: float = 1.0) -> Recipe:
    """Moves reach in proportion to the typical duration, so a finer period changes nothing."""
    durations = project.arrays.work
    typical = durations.sum() / max(1, (durations > 0).sum())
    mix = Mix(
        relocate=0.25,
        shift=0.3,
        exchange=0.2,
        stride=max(1, round(typical / 5)),
        padding=max(1, round(typical / 2.5)),
        reach=max(1, round(typical * 5.5)),
    )
    effort *= min(_EFFORT, _MOST_MOVES / len(durations))
    return Recipe(
        "Optimizing",
        mix,
        hottest=0.9,
        coldest=0.05,
        effort=effort,
        most_effort=400_000,
    )


def search_under_overruns(start: Allocation, watch: Watch, effort: float) -> Allocation:
    """A search takes the risks' windows as they fall at its start, so they call for several."""
    if not start.schedule.project.has_risk_windows:
        return _anneal_once(start, watch, effort)
    for done in range(_WINDOW_STAGES):
        if done and watch.expired():
            break
        stage = watch.part(1 / (_WINDOW_STAGES - done), done / _WINDOW_STAGES, 1 / _WINDOW_STAGES)
        start = _anneal_once(start, stage, effort / _WINDOW_STAGES)
    return start


def _anneal_once(start: Allocation, watch: Watch, effort: float) -> Allocation:
    project, seed = start.schedule.project, watch.options.seed
    size = len(project.activities)
    if not size:
        return start
    sample = fitting_sample(project, scenario_count(size), seed)
    overruns = sample.overruns(start.schedule)

    def buffered(allocation: Allocation, watch: Watch) -> Allocation:
        return best_starts(allocation, sample.overruns(allocation.schedule)[:, :_ROUGH], watch)[0]

    def polish(allocation: Allocation, watch: Watch) -> Allocation:
        return best_starts(allocation, sample.overruns(allocation.schedule), watch, nearby=True)[0]

    recipe = replace(recipe_for(project, effort), polish=polish)
    objective = facing_risks(stability(project, seed), start.schedule, seed)
    annealing = Annealing(start, objective, recipe, watch)
    watch.report(recipe.message, 0, annealing.cost)
    if not project.arrays.demands[project.arrays.work > 0].any():
        annealing.offer(best_starts(start, overruns, watch.quiet())[0])
        return annealing.best
    annealing.offer(best_starts(start, overruns, watch.quiet(0.2))[0])
    watch.report(recipe.message, 0, annealing.cost)
    race(annealing, buffered)
    return annealing.run()
