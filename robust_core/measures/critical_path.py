"""Total float, the critical path, and what holds each activity where it is.

A plan with no starts counts at its earliest ones. Nothing here needs a compiled kernel.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from robust_core.model import Link, Plan

Cause = Literal[
    "link", "hand-off", "pin", "not before", "resume", "status date", "first day", "started"
]


class Floats(NamedTuple):
    """By the activities' places."""

    total: np.ndarray
    """How many periods later it may end before the planned finish moves. 0 once it is finished."""
    critical: np.ndarray
    """It is unfinished, and has no float or lies on the longest chain, where buffers may pad it."""


class Driver(NamedTuple):
    """Something that keeps an activity from starting, or from going on, any sooner."""

    activity: str
    cause: Cause
    source: str | None = None
    """The predecessor, or the supplier of a hand-off, which may be an absence of units."""
    link: Link | None = None
    gap: int = 0
    """How much later the activity is planned than this demands, as behind a buffer."""


def floats(plan: Plan, hand_offs: bool = False) -> Floats:
    """Through the links alone, or through the allocation's hand-offs too if there is one."""
    project, arrays = plan.project, plan.project.arrays
    size, starts = len(project.activities), _starts(plan)
    arcs = np.column_stack((arrays.predecessors, arrays.successors, arrays.offsets))
    order = np.argsort(arrays.rank[arcs[:, 1]])
    if hand_offs and plan.allocation is not None:
        # Units leave on their date whatever happens, so no delay passes through an absence.
        pairs = plan.allocation.arcs[plan.allocation.arcs[:, 1] < size]
        arcs = np.vstack((arcs, np.column_stack((pairs, arrays.durations[pairs[:, 0]]))))
        order = np.lexsort((arrays.rank[arcs[:, 1]], starts[arcs[:, 1]]))
    arcs = arcs[order]
    earliest = _longest(np.maximum(arrays.earliest, arrays.pinned), arcs)
    to_the_end = _longest(arrays.work, arcs[::-1, [1, 0, 2]])[:size]
    is_open = np.array([not activity.is_finished for activity in project.activities], np.bool_)
    total = np.where(is_open, arrays.makespan(starts) - to_the_end - starts[:size], 0)
    is_longest = earliest[:size] + to_the_end == arrays.makespan(earliest)
    return Floats(total, is_open & ((total <= 0) | is_longest))


def drivers(plan: Plan, id: str, hand_offs: bool = True) -> list[Driver]:
    """What holds an activity most tightly; several if they tie."""
    return Holds(plan, hand_offs).tightest(id)


def driving_chain(plan: Plan, ids: Iterable[str], hand_offs: bool = True) -> list[Driver]:
    """The drivers of these activities, then those of their sources, and so on, nearest first."""
    holds, chain = Holds(plan, hand_offs), list[Driver]()
    queue = list(dict.fromkeys(ids))
    seen = set(queue)
    for id in queue:
        for driver in holds.tightest(id):
            chain.append(driver)
            if (source := driver.source) and source in plan.project.index and source not in seen:
                seen.add(source)
                queue.append(source)
    return chain


def _starts(plan: Plan) -> np.ndarray:
    return plan.schedule.start_array if plan.schedule else plan.project.arrays.earliest_starts


def _longest(least: np.ndarray, arcs: np.ndarray) -> np.ndarray:
    """Leads let links and hand-offs form circles, though none that gains time; so passes repeat."""
    lengths, (tails, heads, offsets) = least, arcs.T
    while (lengths[tails] + offsets > lengths[heads]).any():
        known = lengths.tolist()
        for tail, head, offset in zip(*arcs.T.tolist(), strict=True):
            if (length := known[tail] + offset) > known[head]:
                known[head] = length
        lengths = np.array(known, np.int64)
    return lengths


class Holds:
    """For asking about many activities of one plan."""

    def __init__(self, plan: Plan, hand_offs: bool = True) -> None:
        self._project, self._starts = plan.project, _starts(plan)
        self._finishes = self._starts + plan.project.arrays.durations
        has_arcs = hand_offs and plan.allocation is not None
        self._arcs = plan.require_allocation().arcs if has_arcs else np.zeros((0, 2), np.int64)

    @cached_property
    def _links(self) -> dict[str, list[Link]]:
        links: dict[str, list[Link]] = {}
        for link in self._project.links:
            links.setdefault(link.successor, []).append(link)
        return links

    def tightest(self, id: str) -> list[Driver]:
        project = self._project
        activity, node = project.activity(id), project.node(id)
        start = int(self._starts[project.index[id]])
        if activity.is_finished:
            return [Driver(id, "started")]
        if not activity.is_started and node.pinned_start is not None:
            return [Driver(id, "pin", gap=start - node.pinned_start)]
        held = [*self._by_links(id, start), *self._by_hand_offs(id, start)]
        if activity.resume is not None:
            held.append(Driver(id, "resume", gap=start - activity.resume))
        elif activity.earliest_start and not activity.is_started:
            held.append(Driver(id, "not before", gap=start - activity.earliest_start))
        gap = start - (project.status_date or 0)
        if all(gap < driver.gap for driver in held):
            if activity.is_started and not gap:
                return [Driver(id, "started")]
            return [Driver(id, "status date" if project.status_date else "first day", gap=gap)]
        least = min(driver.gap for driver in held)
        tight = [driver for driver in held if driver.gap == least]
        linked = {driver.source for driver in tight if driver.link}
        return [d for d in tight if d.cause != "hand-off" or d.source not in linked]

    def _by_links(self, id: str, start: int) -> Iterable[Driver]:
        project = self._project
        for link in self._links.get(id, ()):
            before, place = project.activity(link.predecessor), project.index[link.predecessor]
            time = before.actual_finish if link.type.from_finish else before.actual_start
            has_begun = project.activity(id).is_started and not link.type.to_finish
            if has_begun and (time is not None or not project.retained_logic):
                continue
            if time is None:
                time = int((self._finishes if link.type.from_finish else self._starts)[place])
            allowed = time + link.lag - link.type.to_finish * project.node(id).duration
            yield Driver(id, "link", before.id, link, start - allowed)

    def _by_hand_offs(self, id: str, start: int) -> Iterable[Driver]:
        for place in self._arcs[self._arcs[:, 1] == self._project.index[id], 0].tolist():
            gap = start - int(self._finishes[place])
            yield Driver(id, "hand-off", self._project.nodes[place].id, gap=gap)
