"""What every edit ends with: starts pushed until they work, and the rest of the plan mended.

Kernels are imported on first use, so that a window can import the edits before the compiler.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from robust_core.errors import InputError
from robust_core.model import POOL, Allocation, Plan, Project, Schedule, Step
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.violations import load_profile

EDITED = "then edited"
_ROUTABLE = 2000
"""Up to this many activities, a maximum flow is tried where the quick mending fails."""

Pair = tuple[str, str]


def push_later(
    project: Project,
    wanted: np.ndarray,
    priorities: np.ndarray,
    held: Sequence[int] = (),
    locks: Sequence[Pair] = (),
) -> np.ndarray:
    """Each activity, lowest priority number first, starts as soon from `wanted` on as it can.

    Those that are `held` stay where they are wanted and pinned ones at their pins, even if that
    breaks a rule. The receivers of `locks` wait for their suppliers.
    """
    from robust_core.baseline.serial import build_scheme, new_scratch, place

    arrays = project.arrays
    fixed_at = arrays.pinned.copy()
    fixed_at[list(held)] = wanted[list(held)]
    fixed = np.flatnonzero(fixed_at != NOT_PINNED)
    fixed = fixed[np.argsort(fixed_at[fixed], kind="stable")]
    scheme = build_scheme(project)._replace(
        releases=np.maximum(wanted, arrays.earliest), pins=np.column_stack((fixed, fixed_at[fixed]))
    )
    order = np.argsort(priorities, kind="stable").astype(np.uint32)
    scratch = new_scratch(scheme)
    ends = np.array([[project.node_index[id] for id in pair] for pair in locks], np.int64)
    suppliers, receivers = ends.reshape(-1, 2).T
    for _ in range(2 * len(locks) + 1):
        place(scheme, scratch, order, order.copy(), 0)
        scratch.starts[fixed] = fixed_at[fixed]
        free_from = scratch.starts[suppliers] + arrays.durations[suppliers]
        if (free_from <= scratch.starts[receivers]).all():
            break
        np.maximum.at(scheme.releases, receivers, free_from)
    return scratch.starts


def schedule_of(plan: Plan, project: Project, starts: np.ndarray) -> Schedule:
    """A due date of the plan's own stays, even if the work now runs past it."""
    return Schedule(project, starts.tolist(), plan.schedule.due_date if plan.schedule else None)


def in_use(allocation: Allocation | None, pairs: Sequence[Pair]) -> list[Pair]:
    """Those of `pairs` that are hand-offs of the allocation."""
    if allocation is None or not pairs:
        return []
    used = {flow[:2] for flow in allocation.flows}
    return [pair for pair in pairs if pair in used]


def reallocate(
    schedule: Schedule, table: np.ndarray, kept: Sequence[Pair], excused: Sequence[Pair]
) -> Allocation:
    """Mend the flows so that the locks `kept` hold, and so does every ban but the `excused`."""
    from robust_core.allocation.feasibility import possible_arcs, route
    from robust_core.editing.mending import mend_flows

    project = schedule.project
    banned = [pair for pair in project.forbidden if pair not in excused]
    allocation = mend_flows(schedule, table)
    if in_use(allocation, banned) and len(project.activities) <= _ROUTABLE:
        allocation = route(schedule, possible_arcs(schedule, banned), allocation) or allocation
    for supplier, receiver in in_use(allocation, banned):
        raise InputError(
            f"hand-off {supplier} → {receiver}",
            f"{receiver} could not get its units without it",
            "Allow the hand-off, or move one of the two activities",
        )
    for supplier, receiver in sorted(set(kept) - set(in_use(allocation, kept))):
        raise InputError(
            f"hand-off {supplier} → {receiver}",
            "it is locked, and this change would undo it",
            "Unlock it first",
        )
    return allocation


def rebuild(
    plan: Plan,
    schedule: Schedule,
    allocation: Allocation | None,
    unbuffered: np.ndarray | None,
    reserved: Mapping[str, int],
) -> Plan:
    """The edited plan, whose buffers still fit it and whose methods claim no more than is true."""
    project = schedule.project
    before = None
    if unbuffered is not None and schedule.is_feasible:
        wanted = np.minimum(
            Schedule(project, unbuffered.tolist()).start_array, schedule.start_array
        )
        settled = Schedule(project, push_later(project, wanted, wanted).tolist())
        fits = settled.is_feasible and settled.makespan <= schedule.makespan
        before = (settled if fits else schedule).start_array.tolist()
    if reserved and before is not None:
        peaks = load_profile(project, schedule.start_array)[1].max(axis=0, initial=0)
        spare = dict(zip(project.resource_index, project.arrays.capacities - peaks, strict=True))
        reserved = {id: min(units, int(spare.get(id, 0))) for id, units in reserved.items()}
    same = _same_problem(plan, schedule)
    same_flows = same and allocation is not None and _same_flows(plan, allocation)
    return replace(
        plan,
        project=project,
        schedule=schedule,
        allocation=allocation,
        baseline=_edited(plan.baseline, same),
        allocator=None if allocation is None else _edited(plan.allocator, same_flows),
        buffers=None if before is None else _edited(plan.buffers, same),
        unbuffered=before,
        reserved={} if before is None else reserved,
    )


def renumber(table: np.ndarray, places: np.ndarray, resources: np.ndarray) -> np.ndarray:
    """Flows for new numbers of the activities and resources, where a negative one has gone."""
    ends = np.append(np.where(places < 0, POOL - 1, places), POOL)[table[:, :2]]
    rows = np.column_stack((ends, resources[table[:, 2]], table[:, 3]))
    return rows[(ends >= POOL).all(axis=1) & (rows[:, 2] >= 0)]


def _edited(step: Step | None, same: bool) -> Step | None:
    return step if same or step is None else Step(step.method, detail=EDITED)


def _same_problem(plan: Plan, schedule: Schedule) -> bool:
    """Whether the edit touched nothing that a method's proof or gap could rest on."""
    old, new = plan.project, schedule.project
    if plan.schedule is None or not np.array_equal(plan.schedule.start_array, schedule.start_array):
        return False
    amounts = ("durations", "weights", "demands", "capacities")
    parts = (*amounts, "earliest", "pinned", "predecessors", "successors", "offsets")
    return all(np.array_equal(getattr(old.arrays, p), getattr(new.arrays, p)) for p in parts)


def _same_flows(plan: Plan, allocation: Allocation) -> bool:
    return np.array_equal(plan.require_allocation().table, allocation.table)
