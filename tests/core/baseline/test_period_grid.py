import random
from dataclasses import replace

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from robust_core.baseline.period_grid import new_grid, place_on_grid
from robust_core.baseline.serial import LATE, build_scheme, new_scratch, place
from robust_core.kernels.compiling import lean_kernel
from tests.support.projects import plain_serial, projects, random_order, random_project, seeds
from tests.support.under_way import projects_under_way


@lean_kernel
def on_grid(scheme, grid, order, reverse, horizon):
    return place_on_grid(scheme, grid, order, reverse, horizon)


@given(projects(14), seeds)
def test_it_equals_the_scheme_period_by_period(project, seed):
    order = random_order(project, random.Random(seed))
    scheme = build_scheme(project)
    grid, places = new_grid(scheme), np.array([project.index[id] for id in order], np.uint32)
    on_grid(scheme, grid, places, places.copy(), 0)
    assert tuple(grid.starts.tolist()) == plain_serial(project, order).starts


def long_and_short(seed):
    """A few activities outlast the periods that are tested at once, and some resources are huge."""
    rng = random.Random(seed)
    project = random_project(
        seed, 14, resources=rng.choice([1, 7]), capacity=rng.choice([3, 10**8])
    )
    lengths = [63, 64, 65, 130, *rng.choices(range(1, 20), k=10)]
    rng.shuffle(lengths)
    changed = zip(project.activities, lengths, strict=True)
    return project.with_activities(*(replace(a, duration=d, pinned_start=None) for a, d in changed))


@given(st.one_of(projects(14), projects_under_way(), seeds.map(long_and_short)), seeds)
def test_both_directions_equal_the_segments_for_any_list(project, seed):
    schemes = build_scheme(project), build_scheme(project, mirrored=True)
    grid, scratch = new_grid(schemes[0]), new_scratch(schemes[0])
    assume(len(grid.starts))  # An absence without end leaves none.
    order = np.random.default_rng(seed).permutation(len(project.nodes)).astype(np.uint32)
    horizon = 0
    for scheme in (*schemes, schemes[0]):
        expected, found = order.copy(), order.copy()
        makespan = place(scheme, scratch, order, expected, horizon)
        assert on_grid(scheme, grid, order, found, horizon) == makespan
        assert grid.starts.tolist() == scratch.starts.tolist()
        assert found.tolist() == expected.tolist()
        order, horizon = expected, 0 if horizon else max(1, makespan % LATE)


def test_a_plan_in_minutes_gets_no_grid():
    project = random_project(3, 12, general=False)
    finer = project.with_activities(
        *(replace(a, duration=a.duration * 480) for a in project.activities)
    )
    assert new_grid(build_scheme(finer)).free.size == 0
