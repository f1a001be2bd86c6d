"""A genetic search for short schedules, with forward-backward justification.

A child replaces the member most like it, which keeps the population varied.
"""

from typing import NamedTuple

import numpy as np

from robust_core.baseline.crossover import busy_stretch, cross, mutate
from robust_core.baseline.serial import LATE, Scheme, Scratch, build_scheme, new_scratch, place
from robust_core.kernels.compiling import kernel, random_below, random_fraction, random_state
from robust_core.model import Project


class _Population(NamedTuple):
    starts: np.ndarray
    by_start: np.ndarray
    """Each member's activities by rising start of the right-justified schedule."""
    by_finish: np.ndarray
    """Each member's activities by falling finish."""
    makespans: np.ndarray


class GeneticSearch:
    """One population. Its first members come from the latest-start rule with growing noise."""

    def __init__(self, project: Project, members: int, seed: int, attempt: int = 0) -> None:
        arrays = project.arrays
        size = len(arrays.durations)
        self._schemes = build_scheme(project), build_scheme(project, mirrored=True)
        self._scratch = new_scratch(self._schemes[0])
        self._state = random_state(seed, attempt)
        self._latest = arrays.latest_starts(arrays.critical_path).astype(np.float64)
        self._loads = (arrays.demands / np.maximum(arrays.capacities, 1)).sum(axis=1)
        self._population = _Population(
            np.zeros((members, size), np.int32),
            np.zeros((members, size), np.uint32),
            np.zeros((members, size), np.uint32),
            np.full(members, np.iinfo(np.int64).max),
        )
        self._best = np.zeros(size, np.int64)
        self.makespan = np.iinfo(np.int64).max
        """Of the best schedule so far; `LATE` or more while that misses a pinned start."""
        self.children = 0

    def run(self, children: int, bound: int) -> None:
        """Breed that many more, unless one reaches the lower bound."""
        self.makespan = _breed(
            *self._schemes,
            self._scratch,
            self._population,
            self._latest,
            self._loads,
            self._state,
            np.array([self.children, self.children + children, bound, self.makespan]),
            self._best,
        )
        self.children += children

    @property
    def best(self) -> np.ndarray | None:
        return self._best.copy() if self.makespan < LATE else None


@kernel
def _breed(
    forward: Scheme,
    backward: Scheme,
    scratch: Scratch,
    population: _Population,
    latest: np.ndarray,
    loads: np.ndarray,
    state: np.ndarray,
    limits: np.ndarray,
    best: np.ndarray,
) -> int:
    first_child, last_child, bound, shortest = limits
    members, size = population.starts.shape
    makespans = population.makespans
    child = np.empty(size, np.uint32)
    by_start = np.empty(size, np.uint32)
    by_finish = np.empty(size, np.uint32)
    taken = np.empty(size, np.bool_)
    for number in range(first_child, last_child):
        if shortest <= bound:
            break
        if number < members:
            noise = (latest.max() + 1) * 0.6 * np.sqrt(number / members)
            keys = latest.copy()
            for activity in range(size):
                keys[activity] += noise * random_fraction(state)
            for position, activity in enumerate(np.argsort(keys)):
                child[position] = activity
            horizon = place(forward, scratch, child, by_finish, 0) % LATE
        else:
            father, mother = _tournament(makespans, state), random_below(state, members)
            lists = population.by_start if number % 2 else population.by_finish
            starts = population.starts[father]
            low, high = busy_stretch(lists[father], starts, forward.durations, loads, state)
            cross(lists[father], lists[mother], low, high, taken, child)
            mutate(child, state)
            if number % 2:
                horizon = place(forward, scratch, child, by_finish, 0) % LATE
            else:
                horizon = makespans[father] % LATE
                by_finish, child = child, by_finish
        place(backward, scratch, by_finish, by_start, max(1, horizon))
        makespan = place(forward, scratch, by_start, by_finish, 0)
        if makespan < shortest:
            shortest = makespan
            for activity in range(size):
                best[activity] = scratch.starts[activity]
        member = number if number < members else _replaced(population, scratch.starts, makespan)
        if member >= 0:
            makespans[member] = makespan
            for position in range(size):
                population.starts[member, position] = scratch.starts[position]
                population.by_start[member, position] = by_start[position]
                population.by_finish[member, position] = by_finish[position]
    return shortest


@kernel
def _tournament(makespans: np.ndarray, state: np.ndarray) -> int:
    one, other = random_below(state, len(makespans)), random_below(state, len(makespans))
    return one if makespans[one] <= makespans[other] else other


@kernel
def _replaced(population: _Population, starts: np.ndarray, makespan: int) -> int:
    """Whom a child replaces: a member close to it if it is no worse, else the worst; or -1."""
    makespans = population.makespans
    worst = np.argmax(makespans)
    if makespan > makespans[worst]:
        return -1
    nearest, least = 0, 1 << 62
    for member in range(len(makespans)):
        distance = 0
        for activity in range(len(starts)):
            distance += abs(population.starts[member, activity] - starts[activity])
        if distance < least:
            nearest, least = member, distance
    if least < 0.015 * len(starts) * (makespan % LATE):
        return nearest if makespan <= makespans[nearest] else -1
    return int(worst)
