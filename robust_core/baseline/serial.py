"""The serial generation scheme: each activity of a list in turn starts as early as it can.

The free capacity is a linked list of segments, one for each time at which it changes, and all
resources of a segment are packed into a few 64-bit words. Neither the length of the horizon nor
the size of the capacities costs anything. A large project also keeps an index of the gaps.
"""

from typing import NamedTuple

import numpy as np

from robust_core.baseline.gaps import Gaps, build_gaps, clear, first_fit, no_gaps, note_taken
from robust_core.kernels.compiling import inline_kernel, lean_kernel
from robust_core.model import Project
from robust_core.model.arrays import NOT_PINNED, group_starts

LATE = 1 << 40
"""Added to the makespan for each link that a pinned start breaks."""

_NEVER = 1 << 60
_INDEXED_FROM = 2500
"""Activities. With fewer, scanning the profile is quicker than keeping an index of it."""


class Scheme(NamedTuple):
    """A project as the scheme reads it, forward or mirrored in time."""

    durations: np.ndarray
    releases: np.ndarray
    pins: np.ndarray
    """Rows of activity and start. Mirrored, the second is the activity's finish."""
    first: np.ndarray
    """The links into activity j are `first[j]` up to `first[j + 1]`."""
    predecessors: np.ndarray
    lags: np.ndarray
    """From the predecessor's finish to the successor's start."""
    demands: np.ndarray
    """By activity, packed."""
    capacities: np.ndarray
    """Packed, with a guard bit set above each resource; taking too much borrows that bit."""
    guards: np.ndarray
    activities: int
    """The nodes from here on are absences, which do not count toward the makespan."""


class Scratch(NamedTuple):
    """Working memory for `place`, and the starts that it leaves."""

    starts: np.ndarray
    times: np.ndarray
    following: np.ndarray
    preceding: np.ndarray
    free: np.ndarray
    end_segment: np.ndarray
    last_ending: np.ndarray
    also_ending: np.ndarray
    waiting: np.ndarray
    gaps: Gaps


def build_scheme(
    project: Project, mirrored: bool = False, capacities: np.ndarray | None = None
) -> Scheme:
    """`capacities` may stand in for the project's, if every demand fits them."""
    arrays = project.arrays
    before, after = arrays.predecessors, arrays.successors
    lags = arrays.offsets - arrays.durations[before]
    if mirrored:
        before, after = after, before
    by_successor = np.argsort(after, kind="stable")
    pinned = np.flatnonzero(arrays.pinned != NOT_PINNED)
    pinned = pinned[np.argsort(arrays.pinned[pinned], kind="stable")][:: -1 if mirrored else 1]
    return Scheme(
        arrays.durations.copy(),
        np.zeros_like(arrays.earliest) if mirrored else arrays.earliest.copy(),
        np.column_stack((pinned, arrays.pinned[pinned] + mirrored * arrays.durations[pinned])),
        group_starts(after, len(arrays.durations)).astype(np.uint32),
        before[by_successor].astype(np.uint32),
        lags[by_successor],
        *_pack(arrays.demands, arrays.capacities if capacities is None else capacities),
        arrays.activities,
    )


def new_scratch(scheme: Scheme) -> Scratch:
    size = len(scheme.durations)
    segments = 2 * size + 2
    return Scratch(
        starts=np.zeros(size, np.int64),
        times=np.zeros(segments, np.int64),
        following=np.zeros(segments, np.uint32),
        preceding=np.zeros(segments, np.uint32),
        free=np.zeros((len(scheme.guards), segments), np.int64),
        end_segment=np.zeros(size, np.uint32),
        last_ending=np.zeros(segments, np.int32),
        also_ending=np.zeros(size, np.int32),
        waiting=np.zeros(size, np.uint32),
        gaps=_index(scheme) if size >= _INDEXED_FROM else no_gaps(),
    )


def _index(scheme: Scheme) -> Gaps:
    latest = max(scheme.releases.max(), scheme.pins[:, 1].max(initial=0))
    work = scheme.durations[: scheme.activities].sum()
    # Neither a far pin nor an absence without end may thin out the points among the work.
    span = int(work + min(work, latest + scheme.lags.clip(0).sum()))
    return build_gaps(scheme.durations, scheme.demands, scheme.guards, span)


def serial_starts(scheme: Scheme, order: np.ndarray) -> np.ndarray | None:
    """The starts for one list, or None if some predecessor then misses a pinned start."""
    scratch = new_scratch(scheme)
    order = order.astype(np.uint32)
    return scratch.starts if place(scheme, scratch, order, order.copy(), 0) < LATE else None


def _pack(demands: np.ndarray, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    amounts = np.vstack((demands, capacities))
    words, guards, used = [np.zeros(len(amounts), np.int64)], [0], 0
    for resource, capacity in enumerate(capacities.tolist()):
        bits = capacity.bit_length() + 1
        if used + bits > 62:
            words.append(np.zeros(len(amounts), np.int64))
            guards.append(0)
            used = 0
        words[-1] |= amounts[:, resource] << used
        used += bits
        guards[-1] |= 1 << (used - 1)
    packed = np.column_stack(words)
    return packed[:-1], packed[-1] | guards, np.array(guards, np.int64)


@lean_kernel
def place(
    scheme: Scheme, scratch: Scratch, order: np.ndarray, reverse: np.ndarray, horizon: int
) -> int:
    """Schedule the pinned activities, then `order`, and return the makespan.

    An activity listed ahead of a predecessor pulls it forward. `reverse` receives the activities
    by falling finish, the list that justifies the schedule in the other direction. A mirrored
    scheme counts its pins back from `horizon`; a forward one takes 0.
    """
    durations, first, predecessors, lags = (
        scheme.durations, scheme.first, scheme.predecessors, scheme.lags
    )  # fmt: skip
    starts, times, following, preceding, free = scratch[:5]
    end_segment, last_ending, also_ending, waiting, gaps = scratch[5:]
    demands, guards, pins = scheme.demands, scheme.guards, scheme.pins
    words, size = len(guards), len(order)
    guard = guards[0]
    for node in range(len(starts)):
        starts[node] = -1
    clear(gaps)
    times[0], times[1] = 0, _NEVER
    following[0], preceding[1] = 1, 0
    last_ending[0] = -1
    for word in range(words):
        free[word, 0] = scheme.capacities[word]
    segments = np.uint32(2)
    segment = np.uint32(0)
    makespan = 0
    position = -len(pins)
    depth = 0
    while position < size:
        # Choose the activity, the time it is ready, and a segment near that time.
        beyond = 0
        if position < 0:
            activity = np.uint32(pins[position, 0])
            ready = max(0, horizon - pins[position, 1]) if horizon else pins[position, 1]
            if horizon and activity >= scheme.activities:
                beyond = min(durations[activity], max(0, pins[position, 1] - horizon))
            position += 1
        else:
            activity = waiting[depth - 1] if depth else order[position]
            if starts[activity] >= 0:
                if depth:
                    depth -= 1
                else:
                    position += 1
                continue
            ready = scheme.releases[activity]
            segment = np.uint32(0)
            unplaced = np.int64(-1)
            for link in range(first[activity], first[activity + 1]):
                predecessor = predecessors[link]
                if starts[predecessor] < 0:
                    unplaced = np.int64(predecessor)
                    break
                allowed = starts[predecessor] + durations[predecessor] + lags[link]
                segment = end_segment[predecessor] if allowed > ready else segment
                ready = max(ready, allowed)
            if unplaced >= 0:
                waiting[depth] = unplaced
                depth += 1
                continue
            if depth:
                depth -= 1
            else:
                position += 1
        duration, demand = durations[activity] - beyond, demands[activity, 0]
        if gaps.spacing:
            ready, segment = first_fit(
                gaps, times, following, preceding, free, guards, demands, activity, ready, duration
            )
        while times[segment] > ready:
            segment = preceding[segment]
        while times[following[segment]] <= ready:
            segment = following[segment]

        # Move on past every segment that is short of something.
        probe = segment
        while times[probe] < ready + duration:
            short = (free[0, probe] - demand) & guard != guard
            for word in range(1, words):
                short |= (free[word, probe] - demands[activity, word]) & guards[word] != guards[
                    word
                ]
            probe = following[probe]
            segment = probe if short else segment
            ready = times[probe] if short else ready
        starts[activity] = ready
        finish = ready + duration
        makespan = max(makespan, finish) if activity < scheme.activities else makespan

        # Split the segments at the start and at the finish, and take the units in between.
        holding, opening = False, segment
        while times[segment] != finish:
            holding = holding or times[segment] == ready
            edge = finish if holding else ready
            onward = following[segment]
            if times[onward] > edge:
                times[segments], last_ending[segments] = edge, -1
                following[segments], preceding[segments] = onward, segment
                following[segment] = preceding[onward] = segments
                for word in range(words):
                    free[word, segments] = free[word, segment]
                onward = segments
                segments = np.uint32(segments + 1)
            if holding:
                free[0, segment] -= demand
                for word in range(1, words):
                    free[word, segment] -= demands[activity, word]
            segment = onward
        if gaps.spacing:
            note_taken(gaps, times, following, free, activity, opening, ready, finish)
        end_segment[activity] = segment
        also_ending[activity] = last_ending[segment]
        last_ending[segment] = activity

    position = 0
    segment = np.uint32(1)
    while segment != 0:
        segment = preceding[segment]
        ending = last_ending[segment]
        while ending >= 0:
            reverse[position] = ending
            position += 1
            ending = also_ending[ending]
    return makespan if horizon else makespan + LATE * broken_pins(scheme, starts)


@inline_kernel
def broken_pins(scheme: Scheme, starts: np.ndarray) -> int:
    """How many pinned starts, and links into them, a forward schedule misses."""
    durations, first, predecessors = scheme.durations, scheme.first, scheme.predecessors
    lags, pins = scheme.lags, scheme.pins
    broken = 0
    for pin in range(len(pins)):
        pinned = pins[pin, 0]
        broken += starts[pinned] != pins[pin, 1]
        for link in range(first[pinned], first[pinned + 1]):
            predecessor = predecessors[link]
            broken += starts[predecessor] + durations[predecessor] + lags[link] > starts[pinned]
    return broken
