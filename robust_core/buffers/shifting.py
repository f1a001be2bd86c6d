"""The rules that planned starts must keep while the hand-offs stay, and moves that keep them."""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import kernel
from robust_core.model import Allocation, Schedule
from robust_core.model.arrays import NOT_PINNED, group_starts

_NO_CAP = 1 << 62


class Rules(NamedTuple):
    """Rule r keeps `afters[r]` at least `offsets[r]` behind `befores[r]`.

    The last node is the finish, which starts at the due date. Pins and earliest starts are rules
    against it, and a late plan may stay as late as it is. The rules that leave node j are
    `first[j]` up to `first[j + 1]`.
    """

    first: np.ndarray
    befores: np.ndarray
    afters: np.ndarray
    offsets: np.ndarray


def build_rules(allocation: Allocation, horizon: int | None = None) -> Rules:
    """All work ends by `horizon`, which by default is the schedule's."""
    schedule = allocation.schedule
    arrays = schedule.project.arrays
    finish, due = len(schedule.start_array), schedule.due
    leeway = (schedule.horizon if horizon is None else horizon) - due
    suppliers, receivers = allocation.arcs.T
    everyone, finishes = np.arange(finish), np.full(finish, finish)
    pinned = arrays.pinned != NOT_PINNED
    parts = (
        (arrays.predecessors, arrays.successors, arrays.offsets),
        (suppliers, receivers, arrays.durations[suppliers]),
        (everyone, finishes, np.where(pinned, due - arrays.pinned, arrays.durations - leeway)),
        (finishes, everyone, np.maximum(arrays.earliest, arrays.pinned) - due),
    )
    befores, afters, offsets = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(befores, kind="stable")
    return Rules(group_starts(befores, finish + 1), befores[order], afters[order], offsets[order])


def node_starts(allocation: Allocation) -> np.ndarray:
    """The planned starts, with the finish's last."""
    return np.append(allocation.schedule.start_array, allocation.schedule.due)


def with_starts(allocation: Allocation, starts: np.ndarray) -> Allocation:
    """The allocation at other `node_starts`, with the same due date."""
    schedule = Schedule(allocation.schedule.project, starts[:-1].tolist(), int(starts[-1]))
    return allocation.with_schedule(schedule)


def earliest_starts(allocation: Allocation) -> np.ndarray:
    """The starts with every buffer taken out."""
    limits = np.append(np.zeros_like(allocation.schedule.start_array), allocation.schedule.due)
    return pushed_on(build_rules(allocation), node_starts(allocation), limits)[:-1]


def pushed_on(
    rules: Rules, starts: np.ndarray, limits: np.ndarray, caps: np.ndarray | None = None
) -> np.ndarray:
    """The earliest node starts from `limits` on that keep the rules, or else reach their `caps`.

    `starts` only give the order of the work.
    """
    settled, order = limits.copy(), np.argsort(starts[:-1], kind="stable")
    caps = np.full(len(starts), _NO_CAP) if caps is None else caps
    _settle(rules, np.append(len(order), order), settled, caps)
    return settled


def held_back(rules: Rules, starts: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """The latest node starts up to `limits` that keep the rules. `starts` order the work."""
    order = np.argsort(rules.afters, kind="stable")
    first = group_starts(rules.afters, len(starts))
    mirrored = Rules(first, rules.afters[order], rules.befores[order], rules.offsets[order])
    ranks = np.argsort(np.argsort(starts, kind="stable"))  # So that ties are reversed too.
    return -pushed_on(mirrored, -ranks, -limits)


def step_sizes(allocation: Allocation) -> list[int]:
    """Falling powers of two down to 1, so that a finer period does not mean more moves."""
    durations = allocation.schedule.project.arrays.work
    coarse = max(1, int(durations.sum()) // max(1, len(durations)) // 6)
    return [1 << power for power in reversed(range(coarse.bit_length()))]


@kernel
def _settle(rules: Rules, order: np.ndarray, starts: np.ndarray, caps: np.ndarray) -> None:
    moved = True
    while moved:
        moved = False
        for node in order:
            for rule in range(rules.first[node], rules.first[node + 1]):
                after = rules.afters[rule]
                least = min(starts[node] + rules.offsets[rule], caps[after])
                if starts[after] < least:
                    starts[after], moved = least, True


@kernel
def pushed_along(
    rules: Rules, starts: np.ndarray, kept: np.ndarray, activity: int, step: int, moving: np.ndarray
) -> np.ndarray:
    """The activity and all that must go `step` later with it; nothing if that is not allowed.

    `kept` is the slack to preserve in front of each node. `moving` is set for the result.
    """
    finish = len(starts) - 1
    found = np.empty(finish, np.int64)
    moving[:] = False
    found[0], moving[activity] = activity, True
    count, done = 1, 0
    while done < count:
        node = found[done]
        done += 1
        for rule in range(rules.first[node], rules.first[node + 1]):
            after = rules.afters[rule]
            slack = starts[after] - starts[node] - rules.offsets[rule] - kept[after]
            if slack < step and not moving[after]:
                if after == finish:
                    return found[:0]
                found[count], moving[after] = after, True
                count += 1
    return found[:count]
