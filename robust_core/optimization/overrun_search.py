"""Optimize under overruns: annealing of order, hand-offs and starts."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.annealing.chain import Mix
from robust_core.annealing.objective import stability
from robust_core.annealing.risk_objective import facing_risks
from robust_core.annealing.rounds import Annealing, Recipe
from robust_core.baseline.shortest import shorter_starts
from robust_core.buffers.optimal import best_starts, scenario_count
from robust_core.buffers.shifting import earliest_starts
from robust_core.errors import InputError
from robust_core.methods import Progress, Watch
from robust_core.model import Allocation, Project, Schedule
from robust_core.simulation.scenario_sets import fitting_sample

_EFFORT = 5000
_MOST_MOVES = 700_000
_WINDOW_STAGES = 3


def recipe_for(project: Project, effort: float = 1.0) -> Recipe:
    """Moves reach in proportion to the typical duration, so a finer period changes nothing."""
    durations = project.arrays.work
    typical = durations.sum() / max(1, (durations > 0).sum())
    mix = Mix(
        relocate=0.2,
        shift=0.35,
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
        opening=(0.04, 0.12),
    )


def search_under_overruns(start: Allocation, watch: Watch, effort: float) -> Allocation:
    """A search takes the risks' windows as they fall at its start, so they call for several."""
    if not start.schedule.project.has_risk_windows:
        return _anneal_once(start, watch, effort)
    for done in range(_WINDOW_STAGES):
        if done and watch.expired():
            break
        options = watch.quiet(1 / (_WINDOW_STAGES - done)).rest()
        stage = Watch(replace(options, progress=_as_stage(watch, done)))
        start = _anneal_once(start, stage, effort / _WINDOW_STAGES)
    return start


def _as_stage(watch: Watch, done: int) -> Callable[[Progress], None]:
    def report(progress: Progress) -> None:
        fraction = (done + (progress.fraction or 0)) / _WINDOW_STAGES
        watch.report(progress.message, fraction, progress.best)

    return report


def _anneal_once(start: Allocation, watch: Watch, effort: float) -> Allocation:
    project, seed = start.schedule.project, watch.options.seed
    size = len(project.activities)
    if not size:
        return start
    sample = fitting_sample(project, scenario_count(size), seed)
    overruns = sample.overruns(start.schedule)

    def polish(allocation: Allocation, watch: Watch) -> Allocation:
        return best_starts(allocation, sample.overruns(allocation.schedule), watch, nearby=True)[0]

    recipe = replace(recipe_for(project, effort), polish=polish)
    objective = facing_risks(stability(project, seed), start.schedule, seed)
    annealing = Annealing(start, objective, recipe, watch)
    watch.report(recipe.message, 0, annealing.cost)
    if not project.arrays.demands.any():
        annealing.offer(best_starts(start, overruns, watch.quiet())[0])
        return annealing.best
    # The moves are local, so they would hardly find a much tighter packing by themselves.
    with ThreadPoolExecutor(1) as pool:
        repacking = pool.submit(repacked_baseline, start, watch.quiet(0.2))
        annealing.offer(best_starts(start, overruns, watch.quiet(0.3))[0])
        watch.report(recipe.message, 0, annealing.cost)
        if (repacked := repacking.result()) is not None:
            rough = sample.overruns(repacked.schedule)[:, :128]
            annealing.offer(best_starts(repacked, rough, watch.quiet(0.2))[0])
    return annealing.run()


def repacked_baseline(start: Allocation, watch: Watch) -> Allocation | None:
    """An allocation of a shorter baseline, if the genetic search finds one that suits the locks."""
    project, due = start.schedule.project, start.schedule.due
    makespan = project.arrays.makespan(earliest_starts(start))
    starts = shorter_starts(project, makespan, watch.quiet(0.6))
    if starts is None:
        return None
    try:
        return respect_locks(mabo(Schedule(project, starts.tolist(), due), watch.rest()).allocation)
    except InputError:
        return None
