"""The hand-offs that the planner has locked or forbidden."""

import numpy as np

from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.allocation.nearby_flows import NearbyFlows
from robust_core.errors import InputError, listing
from robust_core.model import Allocation, Schedule

_ATTEMPTS = 1000
"""Dead ends allowed in choosing, lock by lock, the resource that it carries."""
_ROUTED_WHOLE = 2000
"""Nodes up to which all pairs of them are considered at once."""


def broken_locks(allocation: Allocation) -> list[str]:
    """A phrase for each lock or ban that the allocation does not keep."""
    project = allocation.schedule.project
    if not (project.locked or project.forbidden):
        return []
    used = {flow[:2] for flow in allocation.flows}
    return [
        *(
            f"The hand-off {a} → {b} is locked but not used"
            for a, b in project.locked
            if (a, b) not in used
        ),
        *(
            f"The hand-off {a} → {b} is forbidden but used"
            for a, b in project.forbidden
            if (a, b) in used
        ),
    ]


def respect_locks(allocation: Allocation) -> Allocation:
    """The allocation, rerouted where it breaks a lock or a ban."""
    if not broken_locks(allocation):
        return allocation
    schedule = allocation.schedule
    project = schedule.project
    if len(project.nodes) > _ROUTED_WHOLE:
        return _respected_nearby(allocation)
    allowed = possible_arcs(schedule, project.forbidden)
    if route(schedule, allowed, allocation) is None:
        bans = listing([f"{a} → {b}" for a, b in project.forbidden])
        cause = f"these starts cannot be supplied without one of {bans}"
        raise InputError("forbidden hand-offs", cause, "Allow one again, or move the activities")
    choices = [_ways_to_carry(schedule, *lock) for lock in project.locked]
    partial: list[list[tuple[int, int, int]]] = [[]]
    for _ in range(_ATTEMPTS + len(choices)):
        if not partial:
            break
        required = partial.pop()
        if (routed := route(schedule, allowed, allocation, required)) is None:
            continue
        if len(required) == len(choices):
            return routed
        partial += [[*required, way] for way in reversed(choices[len(required)])]
    locks = listing([f"{a} → {b}" for a, b in project.locked])
    cause = f"no allocation of these starts was found that has {locks}"
    raise InputError("locked hand-offs", cause, "Unlock one, or move the activities")


def _respected_nearby(allocation: Allocation) -> Allocation:
    """One ban or lock at a time, each by changing only the flows around it."""
    schedule, project = allocation.schedule, allocation.schedule.project
    flows = NearbyFlows(allocation)
    for a, b in project.forbidden:
        if not flows.avoid(project.node_index[a], project.node_index[b]):
            cause = f"no way was found to supply these starts without {a} → {b}"
            raise InputError("forbidden hand-offs", cause, "Allow it again, or move the activities")
    for a, b in project.locked:
        if not flows.join(_ways_to_carry(schedule, a, b)):
            cause = f"no allocation of these starts was found that has {a} → {b}"
            raise InputError("locked hand-offs", cause, "Unlock it, or move the activities")
    return Allocation.from_table(schedule, flows.table)


def _ways_to_carry(schedule: Schedule, supplier: str, receiver: str) -> list[tuple[int, int, int]]:
    """The resources that could pass between the two, the most plentiful first."""
    project = schedule.project
    ends = project.node_index[supplier], project.node_index[receiver]
    shared = project.arrays.demands[list(ends)].min(axis=0)
    place = f"locked hand-off {supplier} → {receiver}"
    if not shared.any():
        raise InputError(place, "the two have no resource in common", "Unlock it")
    if schedule.finish_array[ends[0]] > schedule.start_array[ends[1]]:
        cause = f"{receiver} starts before {supplier} ends"
        raise InputError(place, cause, "Unlock it, or move the activities")
    ranked = np.argsort(-shared, kind="stable")[: np.count_nonzero(shared)]
    return [(*ends, resource) for resource in ranked.tolist()]
