"""Pin fixed dates, as far as some feasible schedule remains.

One does if the pinned activities and all that precede them break no rule where they stand: the
rest can always go later. A fixed date in the way of that is relaxed here, and reported.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from robust_core.formats.drafts.import_report import Report
from robust_core.model import Project
from robust_core.model.arrays import NOT_PINNED


def settle_pins(
    report: Report, project: Project, starts: Sequence[int], fixed: Mapping[str, int]
) -> Project:
    """`starts` are those of the work left, and `fixed` has the dates on which some must start."""
    if not fixed:
        return project
    arrays = project.arrays
    times = np.append(np.array(starts, np.int64), arrays.pinned[len(starts) :])
    dates = {project.index[id]: date for id, date in fixed.items()}
    immovable = set(np.flatnonzero(arrays.pinned != NOT_PINNED).tolist())
    arcs = list(zip(arrays.predecessors.tolist(), arrays.successors.tolist(), strict=True))
    held = _reach({*dates, *immovable}, ((second, first) for first, second in arcs))
    broken = times[arrays.predecessors] + arrays.offsets > times[arrays.successors]
    at_fault = set(arrays.successors[broken].tolist())
    at_fault |= {place for place, date in dates.items() if times[place] != date}
    against_links = _reach(at_fault - immovable, arcs)
    moving = _reach((at_fault | _overloading(project, times, sorted(held))) - immovable, arcs)
    settled = []
    for place, date in sorted(dates.items()):
        activity = project.activities[place]
        if place not in moving:
            settled.append(replace(activity, pinned_start=date, earliest_start=0))
            continue
        rival = "links" if place in against_links else "the capacities that it is opened with"
        outcome = "so they are now earliest starts and deadlines"
        report.add(f"The file's fixed dates conflict with {rival}, {outcome}", activity.id)
        earliest, finish = max(activity.earliest_start, date), date + activity.duration
        deadline = finish if activity.deadline is None else min(finish, activity.deadline)
        settled.append(replace(activity, earliest_start=earliest, deadline=deadline))
    return project.with_activities(*settled)


def _reach(seeds: set[int], arcs: Iterable[tuple[int, int]]) -> set[int]:
    onward = defaultdict(list)
    for source, target in arcs:
        onward[source].append(target)
    reached, open_ends = set(seeds), list(seeds)
    while open_ends:
        new = set(onward[open_ends.pop()]) - reached
        reached |= new
        open_ends += new
    return reached


def _overloading(project: Project, times: np.ndarray, among: list[int]) -> set[int]:
    """The nodes that take part in an overload when only `among` run."""
    arrays = project.arrays
    starts, demands = times[among], arrays.demands[among]
    events, slots = np.unique(
        np.append(starts, starts + arrays.durations[among]), return_inverse=True
    )
    changes = np.zeros((len(events), demands.shape[1]), np.int64)
    np.add.at(changes, slots, np.concatenate((demands, -demands)))
    over = changes.cumsum(axis=0) > arrays.capacities
    overloads = np.cumsum(np.vstack((over[:1] * 0, over)), axis=0)
    first, last = slots.reshape(2, -1)
    involved = ((overloads[last] > overloads[first]) & (demands > 0)).any(axis=1)
    return {among[place] for place in np.flatnonzero(involved).tolist()}
