"""The papers' printed flows, and small schedules on which every allocation can be listed."""

import functools
import itertools
import random
from dataclasses import replace

import numpy as np

from robust_core import Activity, Allocation, Flow, Link, Project, Resource, Schedule
from robust_core.measures.structure import FlowNetwork
from tests.support.projects import benchmark_like, random_project, random_schedule
from tests.support.twins import all_allocations

DEBLAERE_FIGURE_2 = (
    "0>1:5 0>2:3 0>3:2 1>4:1 1>5:3 1>6:1 2>6:3 3>7:2 4>8:3 4>0:1 5>4:3 "
    "6>9:4 7>9:1 7>0:1 8>0:3 9>0:5"
)
DEBLAERE_FIGURE_3 = DEBLAERE_FIGURE_2.replace("4>0:1", "4>9:1").replace("7>9:1 7>0:1", "7>0:2")
KLIMEK_FIGURE_2 = (
    "0>1:9 0>3:1 1>2:4 1>3:5 2>6:4 3>4:3 3>5:2 3>6:1 4>5:1 4>7:2 6>5:5 7>8:1 5>0:8 7>0:1 8>0:1"
)
LEUS_FIGURE_2A = "0>1:1 0>2:1 0>0:1 1>3:1 2>4:1 3>4:1 4>0:2"
LEUS_FIGURE_2B = "0>1:1 0>2:1 0>4:1 1>3:1 2>4:1 3>0:1 4>0:2"


def printed(schedule, flows):
    """The allocation of one resource from `supplier>receiver:units`, with 0 for the pool."""
    resource = schedule.project.resources[0].id
    words = (word.replace(":", ">").split(">") for word in flows.split())
    return Allocation(
        schedule,
        [Flow(a.strip("0") or None, b.strip("0") or None, resource, int(n)) for a, b, n in words],
    )


def one_resource(capacity, rows, links=(), **settings):
    """A schedule of activities 1, 2… from rows of duration, demand and start."""
    activities = [
        Activity(str(id), duration, demands={"R": demand})
        for id, (duration, demand, _) in enumerate(rows, 1)
    ]
    links = [Link(*pair) for pair in links]
    project = Project(activities, links, [Resource("R", capacity)], **settings)
    return Schedule(project, [start for *_, start in rows])


def roomy(seed, size):
    """A schedule in which many activities run at once, so that there is much to choose."""
    project = benchmark_like(seed, size)
    resources = [replace(r, capacity=2 * r.capacity) for r in project.resources]
    return random_schedule(replace(project, resources=resources), seed)


def leus_figure_1(**settings):
    rows = [(1, 1, 0), (2, 1, 0), (1, 1, 1), (1, 2, 2)]
    return one_resource(3, rows, ["13", "24"], **settings)


@functools.cache
def listed(seed):
    """A small schedule with a real choice, and one flow network for each set of hand-offs."""
    rng = random.Random(seed)
    while True:
        resources = rng.choice((1, 1, 2, 2, 3))
        size = rng.randint(5, 10 - resources)
        project = random_project(rng.random(), size, resources, seed % 3 > 0, capacity=5)
        project = project.with_activities(*(_lighter(a, rng) for a in project.activities))
        schedule = random_schedule(project, seed)
        schedule = Schedule(project, schedule.starts, schedule.makespan + rng.choice((0, 0, 2)))
        choices = [_arc_sets(schedule, resource) for resource in project.resources]
        if 12 <= np.prod([len(sets) for sets in choices]) <= 400:
            unions = {frozenset().union(*sets) for sets in itertools.product(*choices)}
            pairs = (np.array(sorted(arcs), np.int64).reshape(-1, 2) for arcs in unions)
            return schedule, [FlowNetwork(schedule, arcs) for arcs in pairs]


def _lighter(activity, rng):
    demands = {id: rng.randint(1, min(units, 2)) for id, units in activity.demands.items()}
    return replace(activity, demands=demands)


def _arc_sets(schedule, resource):
    """The hand-offs of each flow of one resource; none if there are too many flows to list."""
    project = schedule.project
    activities = [
        replace(a, demands={resource.id: a.demands.get(resource.id, 0)}) for a in project.activities
    ]
    alone = Schedule(Project(activities, project.links, [resource]), schedule.starts)
    allocations = list(itertools.islice(all_allocations(alone), 300))
    if len(allocations) == 300:
        return set()
    return {frozenset(map(tuple, allocation.arcs.tolist())) for allocation in allocations}
