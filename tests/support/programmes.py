"""Large random projects in which most activities need no resource."""

import random
from dataclasses import replace

from robust_core import Activity, Link, LinkType, Project, Resource
from tests.support.projects import benchmark_like

_DAYS = (1, 2, 3, 5, 5, 5, 10, 10, 15, 20, 30, 60)


def mostly_unresourced(seed, size):
    """`benchmark_like`, with the demands of one activity in five."""
    rng, project = random.Random(seed), benchmark_like(seed, size)
    freed = [replace(a, demands={}) for a in project.activities if rng.random() < 0.8]
    return project.with_activities(*freed)


def programme(seed, size, day=1):
    """Work packages that wait for earlier ones, with overlaps, lags, milestones and ten trades."""
    rng = random.Random(seed)
    trades = [Resource(f"T{k}", 4 + size // 600) for k in range(10)]
    activities, links = [], []
    while (first := len(activities)) < size:
        release = day * rng.choice((0, 0, 0, rng.randrange(400)))
        weight = rng.choice((1, 1, 2, 5))
        for place in range(first, min(size, first + rng.randint(10, 80))):
            duration = 0 if rng.random() < 0.06 else day * rng.choice(_DAYS)
            is_staffed = duration and rng.random() < 0.15
            activities.append(
                Activity(
                    f"a{place}",
                    duration,
                    weight=weight if duration else 10,
                    demands={rng.choice(trades).id: rng.randint(1, 4)} if is_staffed else {},
                    earliest_start=release if place == first else 0,
                )
            )
            within = range(max(first, place - 6), place)
            befores = rng.sample(within, min(len(within), rng.choice((1, 1, 2))))
            if first and (place == first or rng.random() < 0.02):
                befores.append(rng.randrange(first))
            for before in befores:
                kind = rng.choices(list(map(LinkType, ("FS", "SS", "FF"))), (8, 1, 1))[0]
                lag = day * rng.choice((0, 0, 0, 0, 2, 5))
                links.append(Link(f"a{before}", f"a{place}", kind, lag))
    return Project(activities, links, trades)
