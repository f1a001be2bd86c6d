"""Random projects and schedules, made without the library's schedulers."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from robust_core import Activity, Link, LinkType, Project, Resource, Schedule


def random_project(seed, size, resources=2, general=True, longest=5, capacity=4):
    """With `general`: all link types, signed lags, milestones and earliest starts."""
    rng = random.Random(seed)
    pool = [
        Resource(f"R{k}", rng.randint(max(1, capacity // 2), capacity)) for k in range(resources)
    ]
    activities, links = [], []
    for place in range(size):
        duration = 0 if general and rng.random() < 0.12 else rng.randint(1, longest)
        demands = {r.id: rng.randint(0, r.capacity * 3 // 4 + 1 - (r.capacity == 0)) for r in pool}
        activities.append(
            Activity(
                f"a{place}",
                duration,
                weight=rng.randint(1, 9),
                demands={r.id: min(demands[r.id], r.capacity) for r in pool} if duration else {},
                earliest_start=rng.randint(0, 6) if general and rng.random() < 0.15 else 0,
            )
        )
        for _ in range(rng.choice((0, 1, 1, 2)) if place else 0):
            link = Link(f"a{rng.randrange(max(0, place - 30), place)}", f"a{place}")
            if general and rng.random() < 0.6:
                lag = rng.choice((0, 0, 1, 3, -1, -2, -2 * longest))
                link = replace(link, type=rng.choice(list(LinkType)), lag=lag)
            links.append(link)
    rng.shuffle(activities)
    return Project(activities, links, pool)


def benchmark_like(seed, size):
    """A project in the manner of PSPLIB: four resources, plain links, durations up to 10."""
    return random_project(seed, size, resources=4, general=False, longest=10, capacity=24)


def offset(project, link):
    """The least time from the predecessor's start to the successor's."""
    before, after = project.activity(link.predecessor), project.activity(link.successor)
    return (
        link.lag + (link.type[0] == "F") * before.duration - (link.type[1] == "F") * after.duration
    )


def fits(project, starts, activity, start):
    """Whether `activity` has room from `start` beside those in `starts`, period by period."""
    others = [(project.activity(id), begun) for id, begun in starts.items()]
    return all(
        units + sum(a.demands.get(resource, 0) for a, s in others if s <= t < s + a.duration)
        <= project.resources[project.resource_index[resource]].capacity
        for resource, units in activity.demands.items()
        for t in range(start, start + activity.duration)
    )


def plain_serial(project, order, wait=lambda: 0):
    """The serial scheme on a list of ids that has predecessors first."""
    starts = {}
    for activity in map(project.activity, order):
        links = [link for link in project.links if link.successor == activity.id]
        allowed = (starts[link.predecessor] + offset(project, link) for link in links)
        start = max([activity.earliest_start, *allowed]) + wait()
        while not fits(project, starts, activity, start):
            start += 1
        starts[activity.id] = start
    return Schedule(project, [starts[activity.id] for activity in project.activities])


def random_order(project, rng):
    order, left = [], [activity.id for activity in project.activities]
    while left:
        blocked = {link.successor for link in project.links if link.predecessor in left}
        order.append(rng.choice([id for id in left if id not in blocked]))
        left.remove(order[-1])
    return order


def random_schedule(project, seed):
    """A feasible schedule with a little idle time."""
    rng = random.Random(seed)
    return plain_serial(project, random_order(project, rng), lambda: rng.choice((0, 0, 0, 1)))


seeds = st.integers(0, 2**32)


def projects(most=10, general=True):
    return st.builds(
        random_project, seeds, st.integers(1, most), st.integers(0, 3), st.just(general)
    )


def schedules(most=10, general=True):
    return st.builds(random_schedule, projects(most, general), seeds)
