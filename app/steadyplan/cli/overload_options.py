"""The terminal's ways past an overload."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from robust_core.errors import InputError, listing
from robust_core.formats.notes import split_notes
from robust_core.methods import Options
from robust_core.model import Allocation, Flow, Plan
from robust_core.wording.figures import counted

_MOST_TRIED = 12


def without_limits(plan: Plan, names: Sequence[str]) -> Plan:
    """The plan with these resources unlimited, and with the hand-offs of the others."""
    ids = {id for name in names for id in _resources_called(plan, name)}
    resources = [replace(r, unlimited=True) if r.id in ids else r for r in plan.project.resources]
    project = replace(plan.project, resources=resources)
    schedule = plan.schedule and replace(plan.schedule, project=project)
    allocation = None
    if schedule and plan.allocation:
        kept = [flow for flow in plan.allocation.flows if flow.resource not in ids]
        idle = [(None, None, r.id, r.capacity) for r in resources if r.id in ids and r.capacity]
        allocation = Allocation(schedule, [*kept, *(Flow(*flow) for flow in idle)])
    reserved = {id: units for id, units in plan.reserved.items() if id not in ids}
    return replace(
        plan, project=project, schedule=schedule, allocation=allocation, reserved=reserved
    )


def _resources_called(plan: Plan, name: str) -> list[str]:
    known = list(plan.project.resource_index)
    found = [id for id in known if id == name] or [
        id for id in known if id.casefold() == name.casefold()
    ]
    if not found and name.casefold() != "all":
        remedy = f"Use all, or one of {listing(known, 20)}" if known else "Leave it out"
        raise InputError("--unlimited", f"there is no resource {name!r}", remedy)
    return found or known


def with_ways_out(error: InputError, plan: Plan, options: Options) -> InputError:
    """The refusal of overloaded starts, with what each way out does to the finish."""
    from robust_core.optimization import overloads

    project, lines = plan.project, []
    found = overloads.shortages(plan.require_schedule())
    for shortage in found[:_MOST_TRIED]:
        levelled = overloads.level_alone(plan, shortage.resource, replace(options, time_limit=0))
        effect = overloads.delay_text(project, levelled.delay) if levelled.plan else "impossible"
        lack = overloads.shortage_text(project, shortage)
        lines.append(f"{shortage.resource} {lack}. Levelled alone: {effect}")
    if len(found) > _MOST_TRIED:
        lines.append(f"{counted(len(found) - _MOST_TRIED, 'more resource')} are overloaded too")
    if found:
        lines.append(
            "--unlimited NAME, or --capacity NAME=N at the peak, keeps the finish; "
            "--repair levels the others"
        )
    notes = [
        f"Note: {textwrap.shorten(note, 300, placeholder=' …').rstrip('.')}"
        for note in split_notes(plan.notes)[0]
    ]
    return InputError(error.place, error.cause, ".\n  ".join((error.remedy, *lines, *notes)))
