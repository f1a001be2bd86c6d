"""How units fail: each alternates between exponential up and down times, in use or idle.

What fails is a whole person or machine, which is `Resource.scale` units.
"""

import math

import numpy as np

from robust_core.errors import InputError
from robust_core.model import Project, Resource

_EXACT_UP_TO = 20_000


def members(resource: Resource) -> int:
    """How many people or machines the resource's units make up."""
    return -(-resource.capacity // resource.scale)


def availability(resource: Resource) -> float:
    """The long-run share of time that a unit is up (Fallah 2015, Eq. 12)."""
    if resource.mttf is None or resource.mttr is None:
        return 1.0
    return resource.mttf / (resource.mttf + resource.mttr)


def chance_of_fewer(resource: Resource, units: int, up: float) -> float:
    """That fewer than `units` are there, if each member is with chance `up` (Eq. 7 and 13)."""
    total, needed = members(resource), -(-int(units) // resource.scale)
    if not 0 < up < 1:
        return float(needed > total * up)
    if total > _EXACT_UP_TO:
        distance = (needed - 0.5 - total * up) / math.sqrt(total * up * (1 - up))
        return (1 + math.erf(distance / math.sqrt(2))) / 2
    counts = np.arange(needed)
    log_choices = np.append(0, np.cumsum(np.log((total - counts) / (counts + 1))))[:-1]
    terms = np.exp(log_choices + counts * math.log(up) + (total - counts) * math.log1p(-up))
    return min(1.0, float(terms.sum()))


def require_failures(project: Project) -> None:
    if all(resource.mttf is None for resource in project.resources):
        raise InputError(
            "breakdowns",
            "no resource has a mean time to failure",
            "Give resources an MTTF and an MTTR (--mttf, --mttr)",
        )
