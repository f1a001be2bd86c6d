"""Carry a plan over to a changed project: the same order and hand-offs, later where need be."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robust_core.editing import settling
from robust_core.errors import InputError
from robust_core.model import POOL, BrokenLink, Flow, Plan, Project, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.work_left import FOREVER


class Layout(NamedTuple):
    """A plan's decisions by id, which need not fit the project that they are carried to."""

    starts: Mapping[str, int]
    """Of the work that was left. They give the order."""
    wanted: Mapping[str, int]
    """Nothing starts before these."""
    unbuffered: Mapping[str, int] | None
    flows: Sequence[Flow] | None
    due: int
    levelled: bool
    """Otherwise the overloads stay, for the planner to repair or replan."""


def layout_of(plan: Plan) -> Layout:
    """Work that was only pushed past its promise goes back to it when the way clears."""
    project, schedule = plan.project, plan.require_schedule()
    starts = dict(zip(project.index, schedule.start_array.tolist(), strict=False))
    wanted = dict(starts)
    for activity, is_held in zip(project.activities, _held(plan).tolist(), strict=False):
        if is_held and activity.is_started:
            wanted[activity.id] = 0
        elif is_held and activity.promised_start is not None:
            wanted[activity.id] = min(activity.promised_start, starts[activity.id])
    unbuffered = plan.unbuffered and dict(zip(project.index, plan.unbuffered, strict=True))
    flows = plan.allocation.flows if plan.allocation else None
    return Layout(starts, wanted, unbuffered or None, flows, schedule.due, schedule.is_feasible)


def push(plan: Plan, project: Project, layout: Layout, free_pins: bool = True) -> Plan:
    """The plan for `project`. With `free_pins`, a pin that can no longer hold is lifted.

    Locks lapse once their hand-off is over. The result is overloaded where no room was found.
    """
    project = _without_past_locks(project)
    schedule = _schedule(project, layout)
    while free_pins and (lost := _lost_pins(schedule, layout.levelled)):
        freed = (replace(project.activity(id), pinned_start=None) for id in lost)
        project = project.with_activities(*freed)
        schedule = _schedule(project, layout)
    allocation = None
    if layout.flows is not None and schedule.is_feasible:
        from robust_core.editing.mending import mend_flows

        table = flow_rows(project, layout.flows)
        try:
            allocation = settling.reallocate(schedule, table, (), ())
        except InputError:
            # What has happened may leave no way round a ban. The plan's cautions then say so.
            allocation = mend_flows(schedule, table)
    unbuffered = None if layout.unbuffered is None else _by_node(project, layout.unbuffered)
    return settling.rebuild(plan, schedule, allocation, unbuffered, plan.reserved)


def flow_rows(project: Project, flows: Sequence[Flow]) -> np.ndarray:
    """The flows that still have both ends, as rows of `Allocation.table`."""
    places: dict[str | None, int] = {None: POOL}
    places.update(project.node_index.items())
    rows = [
        (places[supplier], places[receiver], project.resource_index[resource], units)
        for supplier, receiver, resource, units in flows
        if supplier in places and receiver in places and resource in project.resource_index
    ]
    return np.array(rows, np.int64).reshape(-1, 4)


def _held(plan: Plan) -> np.ndarray:
    """By node, whether it starts the moment that a link, a supplier or a date lets it."""
    schedule, arrays = plan.require_schedule(), plan.project.arrays
    starts, finishes = schedule.start_array, schedule.finish_array
    held: np.ndarray = starts <= arrays.earliest
    is_tight = starts[arrays.predecessors] + arrays.offsets >= starts[arrays.successors]
    held[arrays.successors[is_tight]] = True
    if plan.allocation is not None:
        suppliers, receivers = plan.allocation.arcs.T
        held[receivers[finishes[suppliers] == starts[receivers]]] = True
    else:
        for uses in (arrays.demands > 0).T:
            held |= uses & np.isin(starts, finishes[uses])
    return held


def _without_past_locks(project: Project) -> Project:
    def is_open(supplier: str, receiver: str) -> bool:
        shared = project.node(supplier).demands.keys() & project.node(receiver).demands.keys()
        return bool(shared) and not project.activity(receiver).is_started

    locked = tuple(lock for lock in project.locked if is_open(*lock))
    return project if locked == project.locked else replace(project, locked=locked)


def _by_node(project: Project, times: Mapping[str, int]) -> np.ndarray:
    arrays = project.arrays
    given = np.array([times.get(id, 0) for id in project.node_index], np.int64)
    return np.where(arrays.pinned == NOT_PINNED, np.maximum(given, arrays.earliest), arrays.pinned)


def _schedule(project: Project, layout: Layout) -> Schedule:
    """The first attempt that keeps every rule, or else the first that finds all work a time."""
    wanted = np.minimum(_by_node(project, layout.wanted), project.arrays.pin_deadlines)
    wanted = np.maximum(wanted, project.arrays.earliest)
    first = None
    if layout.levelled:
        for starts in _levelled(project, layout, wanted):
            if (starts[: len(project.activities)] < FOREVER).all():
                schedule = Schedule(project, starts.tolist(), layout.due)
                if schedule.is_feasible:
                    return schedule
                first = first or schedule
    starts = _along_arcs(project, wanted, project.arrays.order, [])
    return first or Schedule(project, starts.tolist(), layout.due)


def _levelled(project: Project, layout: Layout, wanted: np.ndarray) -> Iterator[np.ndarray]:
    arrays = project.arrays
    times = [layout.starts.get(id, layout.wanted.get(id, 0)) for id in project.node_index]
    order = _in_order(project, np.where(project.is_waiting, times, -1))
    positions = np.argsort(order)
    rows = flow_rows(project, layout.flows or ())
    rows = rows[(rows[:, :2] != POOL).all(axis=1)]
    suppliers, receivers, resources, _ = rows.T
    is_kept = (arrays.demands[suppliers, resources] > 0) & (
        arrays.demands[receivers, resources] > 0
    )
    is_kept &= arrays.durations[suppliers] < FOREVER // 2
    is_kept &= (positions[suppliers] < positions[receivers]) | (suppliers >= arrays.activities)
    releases = _along_arcs(project, wanted, order, rows[is_kept, :2].tolist())
    yield settling.push_later(project, releases, positions, (), project.locked)
    # A pin, or a resource that leaves for good, may be in reach only if its work goes first.
    urgency = np.minimum(arrays.pin_deadlines, _last_chances(project))
    for key in (urgency >= FOREVER, urgency):
        ranks = np.argsort(np.lexsort((positions, key)))
        yield settling.push_later(project, wanted, ranks, (), project.locked)


def _last_chances(project: Project) -> np.ndarray:
    """By node, the last start before units that it needs begin to leave for good."""
    arrays = project.arrays
    last = np.full(len(arrays.durations), FOREVER)
    for absence in np.flatnonzero(arrays.durations > FOREVER // 2):
        users = arrays.demands @ arrays.demands[absence] > 0
        last[users] = np.minimum(last, arrays.pinned[absence] - arrays.durations)[users]
    return last


def _in_order(project: Project, times: np.ndarray) -> np.ndarray:
    """The nodes by time, but each after its predecessors."""
    arrays, keys = project.arrays, times.tolist()
    waiting = np.bincount(arrays.successors, minlength=len(keys)).tolist()
    followers = defaultdict(list)
    for before, after in zip(arrays.predecessors.tolist(), arrays.successors.tolist(), strict=True):
        followers[before].append(after)
    ready = sorted((keys[node], node) for node, count in enumerate(waiting) if not count)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for after in followers[order[-1]]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, (keys[after], after))
    return np.array(order, np.int64)


def _along_arcs(
    project: Project, wanted: np.ndarray, order: np.ndarray, hand_offs: Sequence[Sequence[int]]
) -> np.ndarray:
    """The first starts from `wanted` on that keep the links and hand-offs. Pins stay."""
    arrays = project.arrays
    durations, pins = arrays.durations.tolist(), arrays.pinned.tolist()
    into = defaultdict(list)
    links = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
    for before, after, offset in links.tolist():
        into[after].append((before, offset))
    for supplier, receiver in hand_offs:
        into[receiver].append((supplier, durations[supplier]))
    starts = np.where(arrays.pinned == NOT_PINNED, wanted, arrays.pinned).tolist()
    for node in order.tolist():
        if pins[node] == NOT_PINNED:
            starts[node] = max([starts[node], *(starts[other] + gap for other, gap in into[node])])
    return np.array(starts, np.int64)


def _lost_pins(schedule: Schedule, levelled: bool) -> list[str]:
    """The pins of waiting work that break a link, or else the latest in the first overload."""
    project = schedule.project
    pins = {
        node.id: node.pinned_start
        for node in project.nodes[: len(project.activities)]
        if node.pinned_start is not None and not node.is_started
    }
    if not pins:
        return []
    late = (v.link.successor for v in schedule.violations if isinstance(v, BrokenLink))
    if lost := [id for id in dict.fromkeys(late) if id in pins]:
        return lost
    for violation in schedule.violations if levelled else ():
        if crowded := [id for id in violation.activities if id in pins]:
            return [max(crowded, key=pins.__getitem__)]
    return []
