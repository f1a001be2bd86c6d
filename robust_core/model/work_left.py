"""A project as the methods see it: the work that is left, and the times when units are away.

Each activity becomes a node at its own place. A finished one is a bare milestone at its actual
finish, and a started one is its remaining work. Absences follow as further nodes: pinned, planned
to hold their units for as long as these are away, and taking no time in a simulation. So no
method needs to know of progress or of dated capacities.
"""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from robust_core.model.activity import Activity, Link, Resource
from robust_core.model.checks import Amounts, store
from robust_core.model.uncertainty import Certain, ThreePoint

FOREVER = 500_000_000
"""When units come back that have left for good."""


class WorkLeft(NamedTuple):
    nodes: tuple[Activity, ...]
    links: tuple[Link, ...]
    """Those that still bind two nodes. The others are met, or have become earliest starts."""


def work_left(
    activities: Sequence[Activity],
    links: Sequence[Link],
    resources: Sequence[Resource],
    *,
    status_date: int | None,
    retained_logic: bool,
    absence_weight: float,
) -> WorkLeft:
    nodes = list(activities)
    if unlimited := {resource.id for resource in resources if resource.unlimited}:
        nodes = [_without(node, unlimited) for node in nodes]
    away = list(_absences(resources, status_date or 0, absence_weight))
    if status_date is not None:
        links, earliest = _open_links(activities, links, status_date, retained_logic)
        nodes = [_rest_of(node, status_date, earliest[node.id]) for node in nodes]
        _carry_on(activities, nodes, links, resources, away)
    return WorkLeft((*nodes, *away), tuple(links))


def _changed(activity: Activity, **values: Any) -> Activity:
    """`replace` without the checks, which would be most of the cost of an edit."""
    changed = copy.copy(activity)
    store(changed, **values)
    return changed


def _without(activity: Activity, resources: set[str]) -> Activity:
    if resources.isdisjoint(activity.demands):
        return activity
    kept = {id: units for id, units in activity.demands.items() if id not in resources}
    return _changed(activity, demands=Amounts(kept))


def _open_links(
    activities: Sequence[Activity], links: Sequence[Link], now: int, retained_logic: bool
) -> tuple[list[Link], defaultdict[str, int]]:
    """The links between events to come, and the earliest starts that past events set."""
    by_id = {activity.id: activity for activity in activities}
    still_open = []
    earliest: defaultdict[str, int] = defaultdict(lambda: now)
    for link in links:
        before, after = by_id[link.predecessor], by_id[link.successor]
        has_begun = after.is_started and not link.type.to_finish
        if after.is_finished or (has_begun and not retained_logic):
            continue
        past = before.actual_finish if link.type.from_finish else before.actual_start
        if past is None:
            still_open.append(link)
        elif not has_begun:
            start = past + link.lag - link.type.to_finish * after.left_at(now)
            earliest[after.id] = max(earliest[after.id], start)
    return still_open, earliest


def _rest_of(activity: Activity, now: int, earliest: int) -> Activity:
    if activity.actual_finish is not None:
        return _changed(
            activity,
            duration=0,
            weight=0.0,
            demands=Amounts(),
            uncertainty=Certain(),
            earliest_start=0,
            pinned_start=activity.actual_finish,
            deadline=None,
        )
    if activity.actual_start is None:
        pin = activity.pinned_start
        if pin is not None and pin >= now:
            return activity
        earliest = max(earliest, activity.earliest_start)
        return _changed(activity, earliest_start=earliest, pinned_start=None)
    left, law = activity.left_at(now), activity.uncertainty
    if isinstance(law, ThreePoint) and not law.relative:
        share = left / activity.duration
        low, likely, high = (share * t for t in (law.optimistic, law.likely, law.pessimistic))
        law = ThreePoint(low, likely, high, law.shape)
    return _changed(
        activity,
        duration=left,
        demands=activity.demands if left else Amounts(),
        uncertainty=law,
        earliest_start=max(earliest, activity.resume or 0),
        pinned_start=None,
    )


def _carry_on(
    activities: Sequence[Activity],
    nodes: list[Activity],
    links: Sequence[Link],
    resources: Sequence[Resource],
    away: Sequence[Activity],
) -> None:
    """Pin the running work that waits for nothing. The rest may pause, and is planned anew."""
    running = {a.id: p for p, a in enumerate(activities) if a.is_started and not a.is_finished}
    awaited = defaultdict(list)
    for link in links:
        if link.successor in running:
            awaited[link.successor].append(link)
    capacities = {resource.id: resource.capacity for resource in resources}
    holders = defaultdict(list)
    for absence in away:
        holders[next(iter(absence.demands))].append(absence)
    pinned: dict[str, Activity] = {}

    def is_met(link: Link, node: Activity) -> bool:
        if (before := pinned.get(link.predecessor)) is None:
            return False
        leaves = before.earliest_start + link.type.from_finish * before.duration
        return leaves + link.lag <= node.earliest_start + link.type.to_finish * node.duration

    # Whoever began first keeps the units. A second pass serves those that followed a later one.
    by_start = sorted(running.values(), key=lambda place: activities[place].actual_start or 0)
    for place in by_start * 2:
        node = nodes[place]
        if node.id in pinned or not all(is_met(link, node) for link in awaited[node.id]):
            continue
        if all(_peak([*holders[id], node], id) <= capacities[id] for id in node.demands):
            node = _changed(node, pinned_start=node.earliest_start, weight=0.0)
            nodes[place] = pinned[node.id] = node
            for id in node.demands:
                holders[id].append(node)


def _peak(nodes: Sequence[Activity], resource: str) -> int:
    return peak_load(
        (n.earliest_start, n.earliest_start + n.duration, n.demands[resource]) for n in nodes
    )


def peak_load(uses: Iterable[tuple[int, int, int]]) -> int:
    """The most units in use at once, given each use's start, finish and units."""
    changes: Counter[int] = Counter()
    for start, finish, units in uses:
        changes[start] += units
        changes[finish] -= units
    load = peak = 0
    for time in sorted(changes):
        load += changes[time]
        peak = max(peak, load)
    return peak


def _absences(resources: Sequence[Resource], now: int, weight: float) -> Iterator[Activity]:
    for resource in resources:
        spells = () if resource.unlimited else sorted(_spells_away(resource))
        for number, (leaves, returns, units) in enumerate(spells, 1):
            if returns > now:
                start = max(leaves, now)
                absence = Activity(
                    "away",
                    returns - start,
                    name=f"{resource.id} away",
                    weight=weight,
                    demands={resource.id: units},
                    uncertainty=Certain(),
                    earliest_start=start,
                    pinned_start=start,
                )
                # No activity's id has a semicolon.
                yield _changed(absence, id=f"{resource.id};away {number}")


def _spells_away(resource: Resource) -> Iterator[tuple[int, int, int]]:
    """When how many units leave and return. The last to leave are the first to return."""
    gone: list[tuple[int, int]] = []
    there = resource.capacity
    for time, units in (*resource.availability, (FOREVER, resource.capacity)):
        if units < there:
            gone.append((time, there - units))
            there = units
        while units > there:
            since, count = gone.pop()
            back = min(count, units - there)
            if back < count:
                gone.append((since, count - back))
            there += back
            if time > since:
                yield since, time, back
