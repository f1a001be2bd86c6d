"""The load of the work itself, beside the units that there are."""

from typing import NamedTuple

import numpy as np

from robust_core.model.project import Project


class WorkProfile(NamedTuple):
    """From each of the `times` on, by resource."""

    times: np.ndarray
    load: np.ndarray
    there: np.ndarray
    """The units that are not away. An unlimited resource has as many as its load."""


def work_demands(project: Project) -> np.ndarray:
    """By activity and resource, the units of the work that is left, unlimited ones included."""
    arrays = project.arrays
    demands = arrays.demands[: arrays.activities].copy()
    for place, resource in enumerate(project.resources):
        if resource.unlimited:
            demands[:, place] = [a.demands.get(resource.id, 0) for a in project.activities]
    return demands * (arrays.durations[: arrays.activities, None] > 0)


def work_profile(
    project: Project, starts: np.ndarray, demands: np.ndarray | None = None
) -> WorkProfile:
    """For the nodes' `starts`, and `work_demands` or some of them."""
    size = len(project.activities)
    demands = work_demands(project) if demands is None else demands
    starts = starts[:size]
    dated = [time for resource in project.resources for time, _ in resource.availability]
    events = starts, starts + project.arrays.durations[:size], np.array(dated, np.int64)
    times, slots = np.unique(np.concatenate(events), return_inverse=True)
    changes = np.zeros((len(times), len(project.resources)), np.int64)
    np.add.at(changes, slots[: 2 * size], np.concatenate((demands, -demands)))
    load = changes.cumsum(axis=0)
    there = np.broadcast_to(project.arrays.capacities, load.shape).copy()
    for place, resource in enumerate(project.resources):
        if resource.unlimited:
            there[:, place] = load[:, place]
        elif resource.availability:
            dates, units = np.array([(0, resource.capacity), *resource.availability]).T
            there[:, place] = units[np.searchsorted(dates, times, "right") - 1]
    return WorkProfile(times, load, there)
