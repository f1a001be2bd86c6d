import random
from dataclasses import replace

import numpy as np
from hypothesis import given

from robust_core import Schedule
from robust_core.baseline.serial import build_scheme, serial_starts
from tests.support.projects import plain_serial, projects, random_order, random_project, seeds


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
