"""Load or compile a method's kernels ahead of its real run, by running it on a tiny project."""

import functools
import math
from typing import Any

from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.methods import Method, Options, Watch
from robust_core.model import Activity, Link, Project, Resource, Schedule


@functools.cache
def rehearse(method: Method[Any, Any]) -> None:
    """After this, a time limit on `method` is spent on its search and not on the compiler."""
    schedule = tiny_schedule()
    if method in BASELINES.values():
        method(schedule.project, Options())
    elif method in ALLOCATORS.values():
        method(schedule, Options())
    else:
        method(ALLOCATORS["artigues"](schedule, Options()).allocation, Options())
    if method is BUFFERS["optimal"]:
        _rehearse_relaxation()


def _rehearse_relaxation() -> None:
    """Optimal buffers take this step only on larger plans."""
    from robust_core.buffers.relaxation import relaxed
    from robust_core.buffers.timing import build_timing
    from robust_core.simulation.scenario_sets import training_overruns

    allocation = ALLOCATORS["artigues"](tiny_schedule(), Options()).allocation
    timing = build_timing(allocation, training_overruns(allocation.schedule, 64, 0), None)
    relaxed(timing, 0 * timing.planned, Watch(Options()), math.inf, effort=0.01)


def rehearse_parts(project: Project) -> None:
    """Only a large project needs the kernels that cut a plan into parts."""
    from robust_core.annealing import parts

    if len(project.nodes) > parts.LARGE:
        rehearse_surveying()


@functools.cache
def rehearse_surveying() -> None:
    from robust_core.annealing.objective import stability
    from robust_core.annealing.survey import Survey

    start = ALLOCATORS["artigues"](tiny_schedule(), Options()).allocation
    objective = stability(start.schedule.project, 0)
    survey = Survey(start, objective, objective.training, movable=False)
    survey.floors(survey.arc_of_row[survey.arc_of_row >= 0])


def tiny_schedule() -> Schedule:
    """Small enough to be instant, with a choice of suppliers so that every kernel has work."""
    durations = (2, 3, 3, 2, 1)
    activities = [
        Activity(id, duration, demands={"Crew": 1})
        for id, duration in zip("ABCDE", durations, strict=True)
    ]
    project = Project(activities, [Link("A", "E")], [Resource("Crew", 3, mttf=9, mttr=1)])
    return Schedule(project, (0, 0, 0, 3, 3), 7)
