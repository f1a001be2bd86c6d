"""The relaxation and the descent by parts, against the optimum of the whole plan."""

import itertools
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings

from robust_core import (
    Activity,
    Link,
    Options,
    Plan,
    Project,
    Status,
    add_buffers,
    allocate,
    make_baseline,
    measure,
    set_due,
)
from robust_core.annealing.promises import Promises
from robust_core.buffers import causes, descent, optimal
from robust_core.buffers.optimal import best_starts
from robust_core.buffers.relaxation import relaxed
from robust_core.buffers.slopes import find_slopes, new_tape
from robust_core.buffers.timing import build_timing
from robust_core.methods import Watch
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.sampling import Stream, draw_overruns
from tests.core.buffers.test_buffers import pinned_plan
from tests.support.buffer_programme import programme_optimum
from tests.support.programmes import programme
from tests.support.projects import benchmark_like, schedules, seeds

ENDLESS = Watch(Options())


@contextmanager
def by_parts(length, fewest):
    with (
        patch.multiple(optimal, _PROVEN_UP_TO=0, _RELAXED_FROM=0),
        patch.multiple(descent, _PART_LENGTH=length, _FEWEST=fewest),
    ):
        yield


def allocated(project, factor=1.2):
    return set_due(allocate(make_baseline(Plan(project), "crm"), "artigues"), factor=factor)


def scenarios(allocation, count=64):
    return draw_overruns(allocation.schedule, count, 0, Stream.TRAINING)


def cost(moved, start, overruns, promises=None):
    """On the network of the first starts, as moving them may change which leads pass delay on."""
    network = build_network(start.schedule, start.arcs)
    network.releases[:-1] = moved.schedule.start_array - start.schedule.start_array
    moves = promises.costs(moved.schedule.start_array).sum() if promises else 0
    return execute(network, overruns).costs.mean() + moves


def promises_for(allocation, seed):
    rng, starts = np.random.default_rng(seed), allocation.schedule.start_array
    promised = starts + rng.integers(-2, 6, len(starts))
    return Promises(promised, rng.random(len(starts)), allocation.schedule.horizon + 4)


@settings(max_examples=40)
@given(schedules(12), seeds)
def test_the_slopes_are_those_of_the_simulated_cost(schedule, seed):
    allocation = pinned_plan(schedule, seed).allocation
    timing = build_timing(allocation, scenarios(allocation), None)
    nodes = len(timing.places)
    shifts, slopes = np.random.default_rng(seed).random(nodes), np.zeros(nodes)
    tape = new_tape(timing.network)
    find_slopes(timing.network, timing.overruns, shifts, tape, slopes, np.zeros(nodes))
    for slope, nudge in zip(slopes, 0.02 * np.eye(nodes), strict=True):
        before, here, after = (timing.cost(shifts + way * nudge) for way in (-1, 0, 1))
        assert (here - before) / 0.02 - 0.02 <= slope <= (after - here) / 0.02 + 0.02


@settings(max_examples=25)
@given(schedules(9), seeds)
def test_after_the_relaxation_the_descent_reaches_the_programmes_optimum(schedule, seed):
    start = pinned_plan(schedule, seed).allocation
    overruns = scenarios(start, 40)
    with patch.object(optimal, "_RELAXED_FROM", 0):
        best, is_proven = best_starts(start, overruns, ENDLESS)
    expected = programme_optimum(start, overruns, whole_starts=True)
    assert is_proven
    assert cost(best, start, overruns) == pytest.approx(expected, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("promised", [False, True])
@settings(max_examples=30)
@given(schedule=schedules(14), seed=seeds)
def test_each_move_by_tiny_parts_keeps_the_rules_and_saves_what_it_says(promised, schedule, seed):
    start = pinned_plan(schedule, seed).allocation
    overruns, promises = scenarios(start), promises_for(start, seed) if promised else None
    timing = build_timing(start, overruns, promises)
    moving = descent.Descent(timing, np.zeros_like(timing.planned), ENDLESS)
    rng, before = np.random.default_rng(seed), cost(start, start, overruns, promises)
    for step, earlier in itertools.product((2, 1), (False, True)):
        parts = np.append(rng.integers(1, 3, len(overruns)), 0).astype(np.uint16)
        saved = moving.move(step, 64, parts, earlier)
        moved = timing.shifted(moving.shifts)
        after = cost(moved, start, overruns, promises)
        assert moved.schedule.is_feasible
        assert after <= before - saved + 1e-3
        before = after


@pytest.mark.parametrize("promised", [False, True])
@pytest.mark.parametrize(
    ("make", "factor"), [(benchmark_like, 1.2), (benchmark_like, 1), (programme, 1.1)]
)
def test_by_parts_comes_within_a_hundredth_of_the_optimum(make, factor, promised):
    start = allocated(make(5, 400), factor).allocation
    overruns, promises = scenarios(start, 128), promises_for(start, 0) if promised else None
    whole, is_proven = best_starts(start, overruns, ENDLESS, promises=promises)
    with by_parts(24, 40):
        parted, is_claimed = best_starts(start, overruns, ENDLESS, promises=promises)
    least, found = (cost(each, start, overruns, promises) for each in (whole, parted))
    assert (is_proven, is_claimed) == (True, False)
    assert least * (1 - 1e-5) <= found <= least * 1.01


def test_slack_travels_to_the_heavy_end_of_a_long_plan():
    plan = allocated(benchmark_like(2, 1500))
    late = [a for a in plan.project.activities if plan.schedule.start(a.id) > plan.schedule.due / 2]
    heavier = plan.project.with_activities(*(replace(a, weight=30 * a.weight) for a in late))
    start = plan.allocation.with_schedule(replace(plan.schedule, project=heavier))
    overruns = scenarios(start)
    timing = build_timing(start, overruns, None)
    near = relaxed(timing, optimal._stretched(timing), ENDLESS, np.inf, 1)
    assert timing.cost(near) < 1.05 * cost(
        best_starts(start, overruns, ENDLESS)[0], start, overruns
    )


@pytest.mark.parametrize("size", [30, 80])
@pytest.mark.parametrize("looks", [0, 3, 40, 200, 330, 345])
def test_stopped_at_any_point_it_is_no_worse_than_its_start(size, looks):
    bare = allocated(benchmark_like(3, size)).allocation
    overruns = scenarios(bare, 128)
    for start in (bare, best_starts(bare, overruns, ENDLESS)[0]):
        calls = itertools.count()
        watch = Watch(Options(stop=lambda calls=calls: next(calls) >= looks))
        stopped = best_starts(start, overruns, watch)[0]
        assert stopped.schedule.is_feasible
        assert cost(stopped, start, overruns) <= cost(start, start, overruns) * (1 + 1e-6)


def test_only_a_proof_is_called_optimal():
    plan = allocated(benchmark_like(3, 60))
    with by_parts(4, 5):
        parted, proven = (add_buffers(plan, options=Options(time_limit=t)) for t in (None, 600))
    assert (parted.buffers.status, proven.buffers.status) == (Status.FEASIBLE, Status.OPTIMAL)
    assert parted.buffers.detail.startswith("by parts")


def test_work_with_float_moves_no_further_than_overruns_call_for():
    pairs = [(f"a{k}", f"b{k}") for k in range(40)]
    activities = [Activity(id, 10) for pair in pairs for id in pair]
    project = Project([*activities, Activity("long", 1000)], [Link(*pair) for pair in pairs])
    schedule = add_buffers(allocated(project, 1)).schedule
    # Ten periods take at most 22.5.
    assert all(15 < schedule.start(after) < 30 for _, after in pairs)


def test_a_time_limit_that_is_not_reached_changes_nothing():
    plan = allocated(programme(1, 200))
    limited = add_buffers(plan, options=Options(time_limit=3600))
    assert limited.schedule == add_buffers(plan).schedule


def test_short_of_memory_for_the_cuts_it_keeps_the_relaxed_starts():
    plan = allocated(benchmark_like(3, 60))
    with patch.object(causes, "_MOST_SETS", 0):
        relaxed_only = add_buffers(plan)
    assert relaxed_only.buffers.status is Status.FEASIBLE
    assert measure(relaxed_only).stability < 1.1 * measure(add_buffers(plan)).stability
