"""Edits of how many units a resource has, and when."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from robust_core.editing.rescaling import with_finer_units
from robust_core.editing.revision import Draft
from robust_core.errors import InputError
from robust_core.model import Plan, Resource
from robust_core.model.spells import Spell, with_spells


def set_spells(
    plan: Plan,
    id: str,
    usual: Fraction,
    spells: Sequence[tuple[int, int | None, Fraction]],
    unlimited: bool,
) -> Plan:
    """Give a resource a dated capacity, in units that may be finer than its present ones."""
    factor = math.lcm(usual.denominator, *(units.denominator for _, _, units in spells))
    plan = with_finer_units(plan, id, factor)
    whole = [Spell(start, stop, int(units * factor)) for start, stop, units in spells]
    resource = with_spells(plan.project.resource(id), int(usual * factor), whole)
    return swap_resource(plan, replace(resource, unlimited=unlimited))


def swap_resource(plan: Plan, resource: Resource) -> Plan:
    """Put `resource` in the place of its namesake, and move no work.

    What no longer fits is left as an overload, as levelling it may cost more than was meant.
    """
    resources = [resource if other.id == resource.id else other for other in plan.project.resources]
    project = replace(plan.project, resources=resources)
    schedule = plan.schedule and replace(plan.schedule, project=project)
    if schedule is not None and not schedule.is_feasible:
        bare = replace(plan, allocation=None, allocator=None, buffers=None, unbuffered=None)
        return replace(bare, project=project, schedule=schedule, reserved={})
    draft = Draft(plan)
    draft.resources = resources
    return draft.finish()


def resize_resource(plan: Plan, resource: Resource) -> Plan:
    """Like `swap_resource`, but work gives way at once where that makes the plan no later."""
    draft = Draft(plan)
    draft.resources[plan.project.resource_index[resource.id]] = resource
    with contextlib.suppress(InputError):
        pushed = draft.finish()
        if plan.schedule is None or pushed.require_schedule().makespan <= plan.schedule.horizon:
            return pushed
    return swap_resource(plan, resource)


def with_capacity(resource: Resource, capacity: int) -> Resource:
    """Dated capacities rise or fall by as much, but for the times when there are none at all."""
    rise = capacity - resource.capacity
    steps = tuple((time, units and max(0, units + rise)) for time, units in resource.availability)
    return replace(resource, capacity=capacity, availability=steps)
