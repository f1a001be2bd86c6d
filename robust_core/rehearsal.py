"""Load or compile a method's kernels ahead of its real run, by running it on a tiny project."""

import functools
from typing import Any

from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES
from robust_core.methods import Method, Options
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


def tiny_schedule() -> Schedule:
    """Small enough to be instant, with a choice of suppliers so that every kernel has work."""
    durations = (2, 3, 3, 2, 1)
    activities = [
        Activity(id, duration, demands={"Crew": 1})
        for id, duration in zip("ABCDE", durations, strict=True)
    ]
    project = Project(activities, [Link("A", "E")], [Resource("Crew", 3, mttf=9, mttr=1)])
    return Schedule(project, (0, 0, 0, 3, 3), 7)
