"""The best whole-period starts for a fixed allocation, on sampled scenarios.

A relaxation comes close, and steepest descent over sets of starts does the rest and proves it. The
proof takes ever more and ever longer cuts as a plan grows, so a large one descends by parts.
"""

from collections.abc import Sequence

import numpy as np

from robust_core.annealing.promises import Promises
from robust_core.buffers.descent import Descent
from robust_core.buffers.relaxation import relaxed
from robust_core.buffers.shifting import step_sizes
from robust_core.buffers.timing import Timing, build_timing
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import Allocation, Status
from robust_core.simulation.scenario_sets import training_overruns

_DRAWS = 130_000
"""Scenarios times activities, within the bounds of `scenario_count`."""
_PROVEN_UP_TO = 2000
"""Nodes."""
_RELAXED_FROM = 50
_RELAXED_NEARBY_FROM = 300
_RELAXING = 0.7
"""The share of a time limit that the relaxation may take."""
_ROUGH = 32
"""Scenarios for the first, long moves of a small plan."""
_FAR = 16
"""Steps to spare, from which on the descent begins at stretched starts."""
_MOST_STRETCH = 1.3


def optimal(allocation: Allocation, options: Options) -> AllocationResult:
    """The status is `optimal` where the starts are proven best for the training scenarios.

    A large plan gets its proof only within a time limit that leaves room for it.
    """
    watch, size = Watch(options), len(allocation.schedule.project.nodes)
    overruns = training_overruns(allocation.schedule, scenario_count(size), options.seed)
    buffered, is_proven = best_starts(allocation, overruns, watch)
    if not is_proven and watch.expired():
        return AllocationResult(buffered, Status.STOPPED)
    if not is_proven and watch.limit is not None:
        timing = build_timing(buffered, overruns, None)
        descent = Descent(timing, np.zeros_like(timing.planned), watch)
        is_proven = all(descent.settle(step, overruns.shape[1]) for step in step_sizes(buffered))
        buffered = timing.shifted(descent.shifts)
    detail = f"on {overruns.shape[1]:,} training scenarios"
    if is_proven:
        return AllocationResult(buffered, Status.OPTIMAL, detail=detail)
    status = Status.STOPPED if watch.stopped() else Status.FEASIBLE
    return AllocationResult(buffered, status, detail=f"by parts, {detail}")


def scenario_count(activities: int) -> int:
    return min(2048, max(128, 2 ** (_DRAWS // max(1, activities)).bit_length() // 2))


def best_starts(
    allocation: Allocation,
    overruns: np.ndarray,
    watch: Watch,
    nearby: bool = False,
    promises: Promises | None = None,
    steps: Sequence[int] = (),
) -> tuple[Allocation, bool]:
    """The best starts found for these scenarios, and whether they are proven optimal.

    They are never worse than the given ones, which `nearby` says are good already. With `steps`
    of its own that do not end in 1, it is the optimum to within the last of them.
    """
    if watch.expired():
        return allocation, False
    timing, (size, runs) = build_timing(allocation, overruns, promises), overruns.shape
    steps = steps or step_sizes(allocation)
    moves = [(step, runs) for step in steps]
    given = shifts = np.zeros_like(timing.planned)
    spare = allocation.schedule.due + timing.leeway - allocation.schedule.makespan
    if not nearby and not promises and spare > _FAR * steps[0]:
        shifts = min(shifts, _stretched(timing), key=timing.cost)
    if size >= (_RELAXED_NEARBY_FROM if nearby else _RELAXED_FROM):
        near = relaxed(timing, shifts, watch, _RELAXING * watch.remaining, 0.5 if nearby else 1)
        shifts = min(shifts, near, key=timing.cost)
    elif not nearby:
        long_steps = [steps[0] << power for power in (2, 1) if steps[0] << power < spare]
        moves = [(step, min(runs, _ROUGH)) for step in (*long_steps, *steps)] + moves
    if watch.expired():
        return timing.shifted(shifts), False

    descent = Descent(timing, shifts, watch)
    if size > _PROVEN_UP_TO:
        descent.settle_by_parts(steps[-1], runs)
        return timing.shifted(descent.shifts), False
    if all(descent.settle(*move) for move in moves):
        return timing.shifted(descent.shifts), True
    # A move that gains in a few scenarios may lose in all.
    return timing.shifted(min(given, descent.shifts, key=timing.cost)), False


def _stretched(timing: Timing) -> np.ndarray:
    """The shifts that spread the starts evenly towards the due date."""
    schedule = timing.allocation.schedule
    factor = min(_MOST_STRETCH, schedule.due / max(1, schedule.makespan))
    starts = timing.planned[:-1]
    return timing.feasible(np.append((starts * factor).astype(np.int64) - starts, 0))
