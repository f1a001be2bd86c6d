"""Large projects in the manner of real programmes: wide, and mostly without resources."""

import random

from robust_core import Activity, Link, LinkType, Project, Resource


def programme(seed, size, staffed=0.2, package=250):
    """Work packages side by side and after one another, between two milestones.

    Every four packages share three crews, and the share `staffed` of the activities needs one.
    """
    rng = random.Random(seed)
    packages = -(-size // package)
    crews = [Resource(f"Crew {k}", rng.randint(3, 6)) for k in range(3 * -(-packages // 4))]
    activities, links = [Activity("start", 0), Activity("end", 0)], []
    for place in range(size - 2):
        number, within = divmod(place, package)
        demands = {}
        if rng.random() < staffed:
            demands[crews[number // 4 * 3 + rng.randrange(3)].id] = rng.randint(1, 3)
            if rng.random() < 0.05:
                demands[rng.choice(crews).id] = 1
        id = f"a{place}"
        activities.append(Activity(id, rng.randint(1, 20), demands=demands))
        before = {place - rng.randint(1, min(12, within)) for _ in range(2) if within}
        if number and rng.random() < (0.02 if within else 0.5):
            before.add(rng.randrange(number) * package + rng.randint(0, max(within, package // 2)))
        for other in sorted(before):
            kind = rng.choices(list(LinkType)[:3], (85, 10, 5))[0]
            links.append(Link(f"a{other}", id, kind, rng.choice((0, 0, 0, 0, 0, 2, 5))))
        links += [Link("start", id)] * (within == 0) + [Link(id, "end")] * (rng.random() < 0.3)
    return Project(activities, links, crews)
