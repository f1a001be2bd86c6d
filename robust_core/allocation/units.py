"""Total allocation: which individual units carry each flow (Leus and Herroelen 2001, §2.2)."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass

from robust_core.model import Allocation


@dataclass(frozen=True)
class Band:
    """Units of a resource, numbered from 0, that do the same activities in the same order."""

    resource: str
    units: range
    activities: tuple[str, ...]


_Route = tuple[str, "_Route"] | None
"""A bundle's activities so far, the last first, so that bundles that split share their past."""


def assign_units(allocation: Allocation, resources: Container[str] | None = None) -> list[Band]:
    """Split the flows into bands that cover every unit, of all or some resources.

    Units travel in bundles that split only where a flow makes them, so the work does not grow
    with the capacity. Bands with a common past lie side by side, which keeps lanes tidy,
    and idle units come last.
    """
    schedule = allocation.schedule
    outflows = defaultdict(list)
    for flow in allocation.flows:
        outflows[flow.resource, flow.supplier].append(flow)

    starts = dict(zip(schedule.project.node_index, schedule.start_array.tolist(), strict=True))

    def when(activity: str | None) -> tuple[bool, int]:
        return activity is None, 0 if activity is None else starts[activity]

    by_start = sorted(schedule.project.node_index, key=when)
    bands = []
    for resource in schedule.project.resources:
        if resources is not None and resource.id not in resources:
            continue
        bundles: defaultdict[str | None, list[tuple[range, _Route]]] = defaultdict(list)
        bundles[None] = [(range(resource.capacity), None)]
        for supplier in (None, *by_start):
            if (resource.id, supplier) not in outflows:
                continue
            held = sorted(bundles.pop(supplier), key=lambda bundle: -bundle[0].start)
            for flow in sorted(outflows[resource.id, supplier], key=lambda f: when(f.receiver)):
                needed = flow.units
                while needed:
                    units, route = held.pop()
                    if len(units) > needed:
                        held.append((units[needed:], route))
                    taken = units[:needed]
                    needed -= len(taken)
                    onward = route if flow.receiver is None else (flow.receiver, route)
                    bundles[flow.receiver].append((taken, onward))
        for units, route in sorted(bundles[None], key=lambda bundle: bundle[0].start):
            if units:
                bands.append(Band(resource.id, units, _unwind(route)))
    return bands


def _unwind(route: _Route) -> tuple[str, ...]:
    activities = []
    while route is not None:
        activity, route = route
        activities.append(activity)
    return tuple(reversed(activities))
