"""What one more person or machine of each resource would save."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.measures.stability import margin
from robust_core.methods import Options, Watch
from robust_core.model import Allocation, Plan, Resource
from robust_core.optimization.joint import improve
from robust_core.planning import runs

_EFFORT = 0.3


@dataclass(frozen=True)
class Saving:
    resource: str
    plan: Plan
    """Optimised with the extra unit, for the same due date."""
    saving: float
    """In stability cost, against a plan optimised as long without it."""
    margin: float
    """Half the saving's 95% interval. The search's own luck comes on top."""


def one_more_unit(plan: Plan, options: Options | None = None) -> Iterator[Saving]:
    """Optimise the plan, then go on from there once as it is and once for each extra unit."""
    options = options or Options(seed=plan.seed)
    watch = Watch(options)
    resources = [resource for resource in plan.project.resources if not resource.unlimited]
    searches = len(resources) + 2

    def improved(start: Plan, done: int, message: str) -> Plan:
        watch.report(message, done / searches)
        return improve(start, watch.quiet(1 / (searches - done)).rest(), _EFFORT)

    start = improved(plan, 0, "Optimizing with the present units")
    present = runs(improved(start, 1, "Optimizing with the present units")).costs
    for done, resource in enumerate(resources, 2):
        richer = improved(_with_one_more(start, resource), done, f"Trying one more {resource.id}")
        if watch.stopped():
            return
        savings = present - runs(richer).costs
        yield Saving(resource.id, richer, float(savings.mean()), margin(savings))


def _with_one_more(plan: Plan, resource: Resource) -> Plan:
    # One more whenever there is any: a crane that is not on site yet does not come early.
    dated = tuple((time, n and n + resource.scale) for time, n in resource.availability)
    larger = replace(resource, capacity=resource.capacity + resource.scale, availability=dated)
    resources = [larger if other.id == resource.id else other for other in plan.project.resources]
    schedule = replace(plan.require_schedule(), project=replace(plan.project, resources=resources))
    if dated:
        return plan.with_allocation(
            respect_locks(mabo(schedule, Options(seed=plan.seed)).allocation)
        )
    return plan.with_allocation(Allocation.from_table(schedule, plan.require_allocation().table))
