"""The serial scheme on a grid of periods, which tests 64 of them at once.

It gives the starts of `serial.place` several times as fast, but its time and memory grow with the
horizon, so it suits plans whose activities last a few periods.
"""

from typing import NamedTuple

import numpy as np

from robust_core.baseline.serial import LATE, Scheme, broken_pins
from robust_core.kernels.compiling import inline_kernel, inner_kernel
from robust_core.kernels.vector_words import TAKEN, TESTED, lowest_bit, shortages, take

_LONGEST = 48
"""The mean duration up to which the grid is the quicker."""
_MOST_WORDS = 2_000_000


class Grid(NamedTuple):
    """Working memory for `place_on_grid`, and the starts that it leaves."""

    starts: np.ndarray
    free: np.ndarray
    """By word and period."""
    endings: np.ndarray
    """By period, how many activities end then."""
    placed: np.ndarray
    """The activities in the order of their placing, and in `finishes` when each ends."""
    finishes: np.ndarray
    waiting: np.ndarray


def _safe_length(scheme: Scheme) -> int:
    """No list takes longer, forward or mirrored."""
    fixed = max(scheme.releases.max(), scheme.pins[:, 1].max(initial=0))
    longest = int(fixed + 2 * scheme.durations.sum() + np.maximum(scheme.lags, 0).sum())
    # Mirrored, the pins count back from the end of a forward schedule, and all else may follow.
    return longest * (2 if len(scheme.pins) else 1)


def new_grid(scheme: Scheme) -> Grid:
    """One of no size if the grid would be slower than `serial.place`, or too large."""
    size, length = len(scheme.durations), _safe_length(scheme) + 2 * TESTED
    if scheme.durations.mean() > _LONGEST or length * len(scheme.guards) > _MOST_WORDS:
        size = length = 0
    return Grid(
        starts=np.zeros(size, np.int64),
        free=np.repeat(scheme.capacities[:, None], length, axis=1),
        endings=np.zeros(length, np.uint32),
        placed=np.zeros(size, np.uint32),
        finishes=np.zeros(size, np.uint32),
        waiting=np.zeros(size, np.uint32),
    )


@inner_kernel
def place_on_grid(
    scheme: Scheme, grid: Grid, order: np.ndarray, reverse: np.ndarray, horizon: int
) -> int:
    """As `serial.place`."""
    durations, first, predecessors = scheme.durations, scheme.first, scheme.predecessors
    starts, free, endings, placed, finishes, waiting = grid
    lags, pins, size = scheme.lags, scheme.pins, len(order)
    for node in range(size):
        starts[node] = -1
    makespan = last = depth = count = 0
    position = -len(pins)
    while count < size:
        beyond = 0
        if position < 0:
            activity = np.uint32(pins[position, 0])
            ready = max(0, horizon - pins[position, 1]) if horizon else pins[position, 1]
            if horizon and activity >= scheme.activities:
                beyond = min(durations[activity], max(0, pins[position, 1] - horizon))
            position += 1
        else:
            if depth:
                depth -= 1
                activity = waiting[depth]
            else:
                activity = order[np.uint32(position)]
                position += 1
            if starts[activity] >= 0:
                continue
            ready, unplaced = scheme.releases[activity], np.int64(-1)
            for link in range(first[activity], first[activity + np.uint32(1)]):
                before = predecessors[link]
                if starts[before] < 0:
                    unplaced = np.int64(before)
                    break
                ready = max(ready, starts[before] + durations[before] + lags[link])
            if unplaced >= 0:
                waiting[depth], waiting[depth + 1] = activity, unplaced
                depth += 2
                continue
        duration = durations[activity] - beyond
        start = starts[activity] = _first_fit(scheme, free, activity, ready, duration)
        finish = start + duration
        for word in range(len(free)):
            period = start
            while period < finish:
                take(free, word, period, scheme.demands[activity, word], finish - period)
                period += TAKEN
        makespan = max(makespan, finish) if activity < scheme.activities else makespan
        last = max(last, finish)
        endings[np.uint64(finish)] += 1
        placed[count], finishes[count] = activity, finish
        count += 1
    _list_by_falling_finish(grid, last, reverse)
    for word in range(len(free)):
        for period in range(last):
            free[word, period] = scheme.capacities[word]
    return makespan if horizon else makespan + LATE * broken_pins(scheme, starts)


@inline_kernel
def _first_fit(
    scheme: Scheme, free: np.ndarray, activity: np.uint32, start: int, duration: int
) -> int:
    probe = start
    while probe < start + duration:
        short = np.uint64(0)
        for word in range(len(free)):
            short |= shortages(
                free, word, probe, scheme.demands[activity, word], scheme.guards[word]
            )
        if probe > start and lowest_bit(short) >= min(start + duration - probe, TESTED):
            probe += TESTED
            continue
        # Spread each shortage over the starts that would run into it.
        reach = min(duration, TESTED) - 1
        for power in range(6):
            step = min(reach, 1 << power)
            short |= short >> np.uint64(step)
            reach -= step
        start = probe + lowest_bit(~short)
        probe += TESTED
    return start


@inline_kernel
def _list_by_falling_finish(grid: Grid, last: int, reverse: np.ndarray) -> None:
    """A counting sort, which leaves the counts at 0."""
    endings, total = grid.endings, np.uint32(0)
    for period in range(last, -1, -1):
        total += endings[np.uint64(period)]
        endings[np.uint64(period)] = total
    for count in range(len(reverse)):
        finish = grid.finishes[count]
        endings[finish] -= np.uint32(1)
        reverse[endings[finish]] = grid.placed[count]
    for period in range(last + 1):
        endings[period] = 0
