"""Pin started work and fixed dates, as far as some feasible schedule remains.

One does if the pinned activities and all that precede them break no rule where they stand: the
rest can always go later. What stands in the way of that is relaxed here, and reported.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from robust_core.formats.drafts.draft import Draft, Progress
from robust_core.model import Activity, Link, Project, Schedule
from robust_core.model.violations import load_profile


def settle_pins(
    draft: Draft, project: Project, starts: Sequence[int], fixed: Mapping[str, int]
) -> Project:
    """`fixed` has the dates on which waiting activities must start."""
    progress = {id: task.progress for id, task in zip(project.index, draft.tasks, strict=True)}
    started = {id for id in progress if progress[id] is not Progress.WAITING}
    if not started and not fixed:
        return project
    start = dict(zip(project.index, starts, strict=True))
    if started:
        project = _trim_demands(draft, project, start, started)
    broken = _broken_links(project, starts)

    def overtaken(link: Link) -> bool:
        if link.successor not in started or link in broken:
            return link.successor in started
        still_ahead = link.type.to_finish and progress[link.successor] is Progress.STARTED
        return link.predecessor not in started and not still_ahead

    dropped = set(filter(overtaken, project.links))
    links = [link for link in project.links if link not in dropped]
    held = _reach({*started, *fixed}, ((k.successor, k.predecessor) for k in links))
    at_fault = {link.successor for link in broken} | _overloading(project, start, held)
    at_fault |= {id for id, date in fixed.items() if start[id] != date}
    at_fault |= {a.id for a in project.activities if start[a.id] < a.earliest_start}
    onward = ((k.predecessor, k.successor) for k in links if k.successor not in started)
    moving = _reach(at_fault - started, onward)
    dropped |= {k for k in links if k.predecessor in moving and k.successor in started}
    for link in project.links:
        if link in dropped:
            draft.leave_out_link("Links that work has overtaken out of sequence are left out", link)

    def settled(activity: Activity) -> Activity:
        id = activity.id
        if id in started or (id in fixed and id not in moving):
            return replace(activity, pinned_start=start[id], earliest_start=0)
        if id not in fixed:
            return activity
        why = "conflict with links or capacities, so they are now earliest starts"
        draft.report.add(f"Fixed dates {why}", id)
        return replace(activity, earliest_start=max(activity.earliest_start, fixed[id]))

    links = [link for link in links if link not in dropped]
    return replace(project, activities=list(map(settled, project.activities)), links=links)


def _broken_links(project: Project, starts: Sequence[int]) -> set[Link]:
    arrays, times = project.arrays, Schedule(project, starts).start_array
    broken = times[arrays.predecessors] + arrays.offsets > times[arrays.successors]
    return {project.links[link] for link in np.flatnonzero(broken).tolist()}


def _reach(seeds: set[str], arcs: Iterable[tuple[str, str]]) -> set[str]:
    onward = defaultdict(list)
    for source, target in arcs:
        onward[source].append(target)
    reached, open_ends = set(seeds), list(seeds)
    while open_ends:
        new = set(onward[open_ends.pop()]) - reached
        reached |= new
        open_ends += new
    return reached


def _overloading(project: Project, start: Mapping[str, int], among: Collection[str]) -> set[str]:
    """Those that take part in an overload when only `among` run."""
    part = replace(project, activities=[a for a in project.activities if a.id in among], links=())
    arrays, starts = part.arrays, np.array([start[id] for id in part.index], np.int64)
    times, load = load_profile(part, starts)
    overloads = np.cumsum(np.vstack((load[:1] * 0, load > arrays.capacities)), axis=0)
    first, last = np.searchsorted(times, (starts, starts + arrays.durations))
    involved = ((overloads[last] > overloads[first]) & (arrays.demands > 0)).any(axis=1)
    return {part.activities[place].id for place in np.flatnonzero(involved).tolist()}


def _trim_demands(
    draft: Draft, project: Project, start: Mapping[str, int], started: set[str]
) -> Project:
    """Started work cannot move, so where it overlaps too much the later gets what is left."""
    capacities = {resource.id: resource.capacity for resource in project.resources}
    holds: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    trimmed = []
    for id in sorted(started, key=lambda id: (start[id], project.index[id])):
        activity, demands = project.activity(id), {}
        for resource, units in activity.demands.items():
            running = holds[resource] = [hold for hold in holds[resource] if hold[0] > start[id]]
            demands[resource] = min(units, capacities[resource] - sum(n for _, n in running))
            if demands[resource]:
                running.append((start[id] + activity.duration, demands[resource]))
            if demands[resource] < units:
                heading = "Started work overloads a resource, so its demand is cut to what is free"
                draft.report.add(heading, f"{resource} on {id}")
        trimmed.append(replace(activity, demands=demands))
    return project.with_activities(*trimmed)
