"""Which nodes and flows of a large plan are annealed together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robust_core.annealing.survey import Survey
from robust_core.model import POOL, Schedule
from robust_core.simulation.loops import strong_components

_COUPLED = 0.25
"""The share of a resource's users that must need another too, for the two to go together."""


class Part(NamedTuple):
    nodes: np.ndarray
    """Those whose hand-offs and starts may change."""
    rows: np.ndarray
    """The flows that it may change: all of its nodes', and some of units that lie idle."""


def coupled_resources(schedule: Schedule) -> np.ndarray:
    """By resource, a number that it shares with those that are often needed along with it."""
    arrays = schedule.project.arrays
    uses = (arrays.demands[: arrays.activities] > 0).astype(np.float32)
    together = uses.T @ uses
    ones, others = np.nonzero(together > _COUPLED * together.diagonal()[:, None])
    return strong_components(len(together), np.append(ones, others), np.append(others, ones))


def cut(
    schedule: Schedule, groups: np.ndarray, size: int, random: np.random.Generator
) -> list[np.ndarray]:
    """The activities that use resources, by group of resources and then by time, in runs of `size`.

    The borders, and the group of an activity that has several, differ from call to call.
    """
    arrays = schedule.project.arrays
    nodes, resources = np.nonzero(arrays.demands[: arrays.activities])
    homes = np.full(arrays.activities, -1)
    np.maximum.at(homes, nodes, random.permutation(len(groups))[groups[resources]])
    users = np.flatnonzero(homes >= 0)
    users = users[np.lexsort((schedule.start_array[users], homes[users]))]
    if len(users) <= size:
        return [users]
    return np.split(users, range(int(random.integers(1, size + 1)), len(users), size))


def side_by_side(survey: Survey, runs: Sequence[np.ndarray], size: int) -> list[Part]:
    """Parts whose changes fit together: no flow joins two, and no link if both ends may move."""
    table, arrays = survey.allocation.table, survey.arrays
    suppliers, receivers = table[:, 0].copy(), table[:, 1].copy()
    befores = np.append(arrays.predecessors, arrays.successors)
    afters = np.append(arrays.successors, arrays.predecessors)
    both_move = survey.may_move[befores] & survey.may_move[afters]
    befores, afters = befores[both_move], afters[both_move]
    is_blocked = np.zeros(survey.size + 1, np.bool_)
    is_spare = np.ones(len(table), np.bool_)
    parts = []
    for run in runs:
        is_in = np.zeros_like(is_blocked)
        is_in[run] = ~is_blocked[run]
        if not is_in.any():
            continue
        rows = np.flatnonzero(is_in[suppliers] | is_in[receivers])
        is_spare[rows] = False
        is_blocked |= is_in
        is_blocked[table[rows, :2]] = is_blocked[afters[is_in[befores]]] = True
        parts.append(Part(np.flatnonzero(is_in), rows))
    return [_with_idle_units(survey, part, is_spare, size // 2) for part in parts]


def _with_idle_units(survey: Survey, part: Part, is_spare: np.ndarray, most: int) -> Part:
    """Takes the spare flows that lie idle the longest while the part's nodes need their kind."""
    schedule, table = survey.schedule, survey.allocation.table
    needs = survey.arrays.demands[part.nodes] > 0
    starts, finishes = (a[part.nodes, None] for a in (schedule.start_array, schedule.finish_array))
    first = np.where(needs, starts, schedule.horizon).min(axis=0)
    last = np.where(needs, finishes, 0).max(axis=0)
    rows = np.flatnonzero(is_spare & needs.any(axis=0)[table[:, 2]])
    suppliers, receivers, resources, _ = table[rows].T
    since = np.where(suppliers == POOL, 0, schedule.finish_array[suppliers])
    until = np.where(receivers == POOL, schedule.horizon, schedule.start_array[receivers])
    idle = np.minimum(until, last[resources]) - np.maximum(since, first[resources])
    rows = rows[np.argsort(-idle, kind="stable")[: min(most, np.count_nonzero(idle > 0))]]
    is_spare[rows] = False
    return Part(part.nodes, np.append(part.rows, rows))
