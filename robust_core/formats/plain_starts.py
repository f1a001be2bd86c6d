"""The schedule of a plain CSV, to which a planner may have added rows without a start."""

from collections.abc import Mapping, Sequence

import numpy as np

from robust_core.errors import listing
from robust_core.model import Project, Schedule
from robust_core.model.arrays import NOT_PINNED
from robust_core.model.checks import whole


def plain_schedule(
    project: Project, starts: Sequence[int | None], resumes: Mapping[str, int], notes: list[str]
) -> Schedule | None:
    """None if no row has a start. The rows that have one stay where they are."""
    if all(start is None for start in starts):
        return None
    pairs = list(zip(project.activities, starts, strict=True))
    known = [(activity.actual_start or 0) if start is None else start for activity, start in pairs]
    schedule = Schedule(project, known, resumes=tuple(resumes.items()))
    added = [p for p, (a, start) in enumerate(pairs) if start is None and not a.is_started]
    if not added:
        return schedule
    ids = listing([project.activities[place].id for place in added], 20)
    notes.append(f"Rows without a start are placed as early as they fit ({len(added):,}): {ids}.")
    return schedule.with_starts(_placed(project, schedule.start_array.copy(), added))


def _placed(project: Project, times: np.ndarray, added: Sequence[int]) -> np.ndarray:
    arrays = project.arrays
    is_placed = np.ones(len(times), np.bool_)
    is_placed[added] = False
    for place in sorted(added, key=lambda place: arrays.rank[place]):
        links = arrays.successors == place
        allowed = times[arrays.predecessors[links]] + arrays.offsets[links]
        start = int(allowed.max(initial=arrays.earliest[place]))
        if arrays.pinned[place] != NOT_PINNED:
            start = int(arrays.pinned[place])
        elif arrays.demands[place].any():
            start = _first_room(project, times, is_placed, place, start)
        times[place], is_placed[place] = whole(start, "start", "schedule"), True
    return times


def _first_room(
    project: Project, times: np.ndarray, is_placed: np.ndarray, place: int, start: int
) -> int:
    arrays = project.arrays
    needed = np.flatnonzero(arrays.demands[place])
    ends = times + arrays.durations
    rivals = is_placed & (ends > start) & arrays.demands[:, needed].any(axis=1)
    events, slots = np.unique(np.append(times[rivals], ends[rivals]), return_inverse=True)
    units = arrays.demands[rivals][:, needed]
    changes = np.zeros((len(events), len(needed)), np.int64)
    np.add.at(changes, slots, np.concatenate((units, -units)))
    room = (arrays.capacities - arrays.demands[place])[needed]
    for slot in np.flatnonzero((changes.cumsum(axis=0) > room).any(axis=1)).tolist():
        if events[slot] >= start + arrays.durations[place]:
            break
        start = max(start, int(events[slot + 1]))
    return start
