import random
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given

from robust_core import Schedule
from robust_core.baseline import serial
from robust_core.baseline.serial import build_scheme, new_scratch, place, serial_starts
from tests.support.programmes import programme
from tests.support.projects import (
    benchmark_like,
    plain_serial,
    projects,
    random_order,
    random_project,
    seeds,
)


def compiled(project, order):
    places = np.array([project.index[id] for id in order])
    return tuple(serial_starts(build_scheme(project), places).tolist())


@given(projects(14), seeds)
def test_the_kernel_equals_the_scheme_period_by_period(project, seed):
    order = random_order(project, random.Random(seed))
    assert compiled(project, order) == plain_serial(project, order).starts


@given(seeds)
def test_resources_that_fill_several_words_are_all_respected(seed):
    project = random_project(seed, 8, resources=7, capacity=10**8)
    order = random_order(project, random.Random(seed))
    assert compiled(project, order) == plain_serial(project, order).starts


@given(projects(), seeds)
def test_any_list_gives_a_feasible_schedule(project, seed):
    order = random.Random(seed).sample(list(project.index), len(project.index))
    assert Schedule(project, compiled(project, order)).is_feasible


def test_a_finer_period_only_scales_the_starts():
    project = random_project(3, 12, general=False)
    finer = project.with_activities(
        *(replace(a, duration=a.duration * 10**7) for a in project.activities)
    )
    order = random_order(project, random.Random(1))
    assert compiled(finer, order) == tuple(start * 10**7 for start in compiled(project, order))


def indexed(size=0):
    return patch.object(serial, "_INDEXED_FROM", size)


@given(projects(14), seeds)
def test_with_the_index_it_equals_the_scheme_period_by_period(project, seed):
    order = random_order(project, random.Random(seed))
    with indexed():
        assert compiled(project, order) == plain_serial(project, order).starts


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        lambda: benchmark_like(1, 2500),
        lambda: programme(1, 1500, day=8),
        lambda: random_project(2, 1200, resources=7, capacity=10**8),
        lambda: random_project(3, 1200, longest=10**4, capacity=40),
        lambda: random_project(4, 1500, longest=90),
    ],
)
def test_the_index_changes_no_start_of_a_long_profile(make, mirrored):
    project, rng = make(), np.random.default_rng(0)
    size, horizon = len(project.activities), int(project.arrays.durations.sum())
    pins = [replace(a, pinned_start=rng.integers(horizon)) for a in project.activities[::300]]
    scheme = build_scheme(project.with_activities(*pins), mirrored)
    with indexed():
        leaping = new_scratch(scheme)
    with indexed(size + 1):
        scanning = new_scratch(scheme)
    for _ in range(2):
        order = rng.permutation(size).astype(np.uint32)
        for scratch in (leaping, scanning):
            place(scheme, scratch, order, order.copy(), horizon * mirrored)
        assert leaping.gaps.closed[:-1].any()
        assert leaping.starts.tolist() == scanning.starts.tolist()
