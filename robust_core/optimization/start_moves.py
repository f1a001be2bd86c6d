"""Annealing the planned starts, and with them the order, on replayed breakdowns: the kernels."""

import math
from typing import NamedTuple

import numpy as np

from robust_core.baseline.serial import Scheme, Scratch, place
from robust_core.kernels.compiling import inner_kernel, kernel, random_below, random_fraction
from robust_core.simulation.histories import Histories, Prices, replay
from robust_core.simulation.site import Site, Works

BATCH = 8
"""Runs between two looks at whether a move is losing."""


class Frame(NamedTuple):
    """The rules that starts must keep, and room to work. Only activities have starts here."""

    forward: Scheme
    backward: Scheme
    scratch: Scratch
    earliest: np.ndarray
    horizon: int
    movable: np.ndarray
    ranks: np.ndarray
    """Among equal starts, the lower is first in the list."""
    keys: np.ndarray
    listed: np.ndarray
    by_finish: np.ndarray


class Walk(NamedTuple):
    """Where a chain stands."""

    starts: np.ndarray
    order: np.ndarray
    outcomes: np.ndarray
    """As `replay` gives them, for the runs that judge."""
    trial: np.ndarray
    trial_outcomes: np.ndarray
    state: np.ndarray


class Pace(NamedTuple):
    temperature: float
    first: int
    runs: int
    """Those from `first` on judge a move: a multiple of `BATCH`."""
    doubt: float
    """By how many standard errors a move must be losing to be dropped early."""
    stride: int
    reach: int
    mix: tuple[float, float, float]
    """The chances of a shift, of that or a jump, and of those or an exchange."""


@kernel
def anneal(
    frame: Frame,
    walk: Walk,
    works: Works,
    site: Site,
    histories: Histories,
    overruns: np.ndarray,
    prices: Prices,
    pace: Pace,
    budget: int,
) -> int:
    """Try moves until about `budget` runs are spent, and say how many were."""
    starts, trial, state = walk.starts, walk.trial, walk.state
    spent, batches = 0, pace.runs // BATCH
    while spent < budget:
        spent += 1
        moved, pulls = _propose(frame, walk, pace)
        if not settle(frame, walk.order, trial, moved, pulls):
            continue
        differs = False
        for activity in range(len(starts)):
            differs |= trial[activity] != starts[activity]
            works.planned[activity] = trial[activity]
            frame.keys[activity] = trial[activity] * len(frame.ranks) + frame.ranks[activity]
            site.queue[activity] = walk.order[activity]
        if not differs:
            continue
        _sort(site.queue, frame.keys)
        allowed = -pace.temperature * math.log1p(-random_fraction(state))
        total = squares = 0.0
        opening, wins = random_below(state, batches), True
        for batch in range(batches):
            first = pace.first + (opening + batch) % batches * BATCH
            replay(
                works, site, histories, overruns, prices, first, first + BATCH, walk.trial_outcomes
            )
            spent += BATCH
            for run in range(first, first + BATCH):
                loss = walk.trial_outcomes[0, run] - walk.outcomes[0, run]
                total, squares = total + loss, squares + loss * loss
            seen = (batch + 1) * BATCH
            spread = max(0.0, squares - total * total / seen) * (1 - seen / pace.runs)
            if total - pace.doubt * math.sqrt(spread) > allowed * seen:
                wins = False
                break
        if wins:
            for activity in range(len(starts)):
                starts[activity], walk.order[activity] = trial[activity], site.queue[activity]
            for run in range(pace.first, pace.first + pace.runs):
                walk.outcomes[0, run] = walk.trial_outcomes[0, run]
    return spent


@inner_kernel
def _propose(frame: Frame, walk: Walk, pace: Pace) -> tuple[int, bool]:
    """Write wanted starts into the trial. Gives the activity, and whether others give way early."""
    starts, trial, state = walk.starts, walk.trial, walk.state
    for activity in range(len(starts)):
        trial[activity] = starts[activity]
    moved = frame.movable[random_below(state, len(frame.movable))]
    kind, sign = random_fraction(state), 2 * random_below(state, 2) - 1
    step = sign * (1 + random_below(state, pace.stride) * random_below(state, 2))
    if kind < pace.mix[0]:
        trial[moved] += step
    elif kind < pace.mix[1]:
        trial[moved] += sign * (1 + random_below(state, pace.reach))
    elif kind < pace.mix[2]:
        at = 0
        while walk.order[at] != moved:
            at += 1
        other = walk.order[min(len(starts) - 1, max(0, at + sign * (1 + random_below(state, 5))))]
        trial[moved], trial[other] = starts[other], starts[moved]
    else:
        # All from here on, or those of a stretch of time.
        end = starts[moved] + 1 + random_below(state, pace.reach)
        end = end if random_below(state, 2) else frame.horizon + 1
        for activity in frame.movable:
            trial[activity] += step * (starts[moved] <= starts[activity] < end)
    return moved, random_fraction(state) < (0.5 if sign < 0 else 0.15)


@kernel
def settle(frame: Frame, order: np.ndarray, starts: np.ndarray, moved: int, pulls: bool) -> bool:
    """Make wanted `starts` feasible within the horizon; false if that fails.

    The serial scheme takes them as releases. It runs backwards first if `pulls`, or if forwards
    passes the horizon or a pin. `moved` wins ties, and `order` is nearly by start.
    """
    forward, backward, scratch, size = frame.forward, frame.backward, frame.scratch, len(starts)
    keys, listed, horizon = frame.keys, frame.listed, frame.horizon
    for attempt in range(int(pulls), 2):
        if attempt:
            for activity in range(size):
                before_end = horizon - starts[activity] - forward.durations[activity]
                backward.releases[activity] = max(0, before_end)
                keys[activity] = 2 * before_end - (activity == moved)
                listed[activity] = order[size - 1 - activity]
            _sort(listed, keys)
            place(backward, scratch, listed, frame.by_finish, horizon)
            for activity in range(size):
                starts[activity] = horizon - scratch.starts[activity] - forward.durations[activity]
        for activity in range(size):
            forward.releases[activity] = max(frame.earliest[activity], starts[activity])
            keys[activity] = 2 * starts[activity] - (activity == moved)
            listed[activity] = order[activity]
        _sort(listed, keys)
        # Not a literal 0, for which the scheme would be compiled once more.
        makespan = place(forward, scratch, listed, frame.by_finish, np.int64(0))  # type: ignore[arg-type]
        for activity in range(size):
            starts[activity] = scratch.starts[activity]
        if makespan <= horizon:
            return True
    return False


@inner_kernel
def _sort(items: np.ndarray, keys: np.ndarray) -> None:
    """By insertion, as they are nearly in order."""
    for end in range(1, len(items)):
        item, at = items[end], end
        while at and keys[items[at - 1]] > keys[item]:
            items[at] = items[at - 1]
            at -= 1
        items[at] = item
