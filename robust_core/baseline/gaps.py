"""An index that lets the serial scheme leap over the full stretches of a long profile.

Time is sampled at evenly spaced points. For each resource and level of demand, a row of bits marks
the points at which less than that is free, so one word rules out 64 points. The index only ever
rules out: the profile has the last word, and the starts are the same without it.
"""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import inner_kernel
from robust_core.model.arrays import group_starts

_LEVELS = 32
_POINTS_EACH = 16
"""At most this many points for each activity."""
_MOST_WORDS = 2_000_000
_BLOCK = 64
"""Words that are searched at once."""
_HINT_EVERY = 8
"""Points."""


class Gaps(NamedTuple):
    spacing: int
    """Periods between points; 0 where no index is kept."""
    levels: np.ndarray
    """By row: its resource's word, the packed amount, the guard bit, the resource's top row."""
    first: np.ndarray
    """The rows that activity j needs are `needs[first[j]]` up to `needs[first[j + 1]]`."""
    needs: np.ndarray
    closed: np.ndarray
    """The bits, by row. One more row is working memory, and each ends in a block left open."""
    hints: np.ndarray
    """By stretch of time, a segment that begins in it, or 0."""


def no_gaps() -> Gaps:
    none, hints = np.zeros(0, np.int64), np.zeros(0, np.uint32)
    return Gaps(0, np.zeros((0, 4), np.int64), none, none, np.zeros((0, 0), np.uint64), hints)


def build_gaps(durations: np.ndarray, demands: np.ndarray, guards: np.ndarray, span: int) -> Gaps:
    """For packed `demands`. Beyond `span`, or what memory allows of it, nothing is ruled out."""
    levels: list[tuple[int, int, int, int]] = []
    users, needs = [], []
    for word, guard in enumerate(guards.tolist()):
        low, column = 1, demands[:, word].copy()
        while guard:
            bit = guard & -guard
            amounts = column & (bit - low)
            users.append(np.flatnonzero(amounts))
            distinct = np.unique(amounts[users[-1]])
            kept = distinct[:: len(distinct) // _LEVELS + 1]
            needs.append(len(levels) + np.searchsorted(kept, amounts[users[-1]], "right") - 1)
            top = len(levels) + len(kept) - 1
            levels += [(word, amount, bit, top) for amount in kept.tolist()]
            low, guard = 2 * bit, guard - bit
    if not levels:
        return no_gaps()
    user = np.concatenate(users)
    short = int(np.quantile(durations[user], 0.05, method="lower"))
    spacing = max(1, short, span // (_POINTS_EACH * len(durations)))
    words = min(span // spacing // 64, _MOST_WORDS // len(levels)) + 1
    return Gaps(
        spacing,
        np.array(levels, np.int64),
        group_starts(user, len(durations)),
        np.concatenate(needs)[np.argsort(user, kind="stable")],
        np.zeros((len(levels) + 1, words + _BLOCK + 2), np.uint64),
        np.zeros(span // spacing // _HINT_EVERY + 1, np.uint32),
    )


@inner_kernel
def clear(gaps: Gaps) -> None:
    for row in range(len(gaps.closed)):
        for word in range(gaps.closed.shape[1]):
            gaps.closed[row, word] = 0
    for stretch in range(len(gaps.hints)):
        gaps.hints[stretch] = 0


@inner_kernel
def first_fit(
    gaps: Gaps,
    times: np.ndarray,
    following: np.ndarray,
    preceding: np.ndarray,
    free: np.ndarray,
    guards: np.ndarray,
    demands: np.ndarray,
    activity: np.uint32,
    ready: int,
    duration: int,
) -> tuple[int, np.uint32]:
    """The earliest time from `ready` on at which the activity has room, and its segment."""
    segment = np.uint32(0)
    while True:
        if times[following[segment]] <= ready:
            stretch = min(ready // (gaps.spacing * _HINT_EVERY), len(gaps.hints) - 1)
            while stretch and not gaps.hints[stretch]:
                stretch -= 1
            segment = gaps.hints[stretch]
            while times[segment] > ready:
                segment = preceding[segment]
            while times[following[segment]] <= ready:
                segment = following[segment]
        probe, short = segment, False
        while times[probe] < ready + duration and not short:
            for word in range(len(guards)):
                left = free[word, probe] - demands[activity, word]
                short |= left & guards[word] != guards[word]
            probe = following[probe]
        if not short:
            return ready, segment
        segment, ready = probe, _first_opening(gaps, activity, times[probe], duration)


@inner_kernel
def _first_opening(gaps: Gaps, activity: np.uint32, ready: int, duration: int) -> int:
    """The earliest time from `ready` on that the bits do not rule out."""
    closed, spacing = gaps.closed, gaps.spacing
    point, run = -(-ready // spacing), min(64, duration // spacing)
    barred, begin = closed[-1], point >> 6
    passed = (np.uint64(1) << np.uint64(point & 63)) - np.uint64(1)
    while run and begin + _BLOCK + 2 <= len(barred):
        for word in range(_BLOCK + 2):
            barred[word] = 0
        for need in range(gaps.first[activity], gaps.first[activity + 1]):
            row = closed[gaps.needs[need]][begin:]
            for word in range(_BLOCK + 1):
                barred[word] |= row[word]
        barred[0] |= passed
        # A closed point also bars the starts just before it.
        reach = 1
        while reach < run:
            shift = min(reach, run - reach)
            down, up = np.uint64(shift), np.uint64(64 - shift)
            for word in range(_BLOCK + 1):
                barred[word] |= barred[word] >> down | barred[word + 1] << up
            reach += shift
        everywhere = ~np.uint64(0)
        for word in range(_BLOCK):
            everywhere &= barred[word]
        for word in range(_BLOCK if ~everywhere else 0):
            if ~barred[word]:
                point = 64 * (begin + word)
                while barred[word] >> np.uint64(point & 63) & np.uint64(1):
                    point += 1
                return max(ready, (point - 1) * spacing + 1)
        begin, passed = begin + _BLOCK, np.uint64(0)
        point = 64 * begin
    return max(ready, (point - 1) * spacing + 1)


@inner_kernel
def note_taken(
    gaps: Gaps,
    times: np.ndarray,
    following: np.ndarray,
    free: np.ndarray,
    activity: np.uint32,
    segment: np.uint32,
    start: int,
    finish: int,
) -> None:
    """Enter the activity, which has taken its units. `segment` begins no later than it."""
    levels, spacing = gaps.levels, gaps.spacing
    points = 64 * (gaps.closed.shape[1] - _BLOCK - 2)
    while times[segment] < finish:
        if times[segment] < start or gaps.first[activity] == gaps.first[activity + 1]:
            segment = following[segment]
            continue
        low = -(-times[segment] // spacing)
        end = min(points, -(-times[following[segment]] // spacing))
        while low < end:
            high = min(end, (low | 63) + 1)
            bits = ~np.uint64(0) >> np.uint64(64 - high + low) << np.uint64(low & 63)
            for need in range(gaps.first[activity], gaps.first[activity + 1]):
                row = top = levels[gaps.needs[need], 3]
                left = free[levels[top, 0], segment]
                while row >= 0 and levels[row, 3] == top:
                    if (left - levels[row, 1]) & levels[row, 2]:
                        break
                    gaps.closed[row, low >> 6] |= bits
                    row -= 1
            low = high
        segment = following[segment]
    gaps.hints[min(finish // (spacing * _HINT_EVERY), len(gaps.hints) - 1)] = segment
