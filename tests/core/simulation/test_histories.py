"""The replay against the simulator that measures plans, on the same failures."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from robust_core import Conditions, Options, Plan, make_baseline
from robust_core.methods import Watch
from robust_core.simulation.breakdowns import BreakdownSimulator, works_of
from robust_core.simulation.histories import Prices, draw_histories, replay
from robust_core.simulation.site import new_site
from tests.support.projects import random_project, random_schedule, schedules, seeds
from tests.support.under_way import projects_under_way

RUNS = 16


def check_replay(schedule, overruns=True):
    project = schedule.project
    project = replace(project, resources=[replace(r, mttf=25, mttr=2) for r in project.resources])
    schedule = replace(schedule, project=project)
    simulator = BreakdownSimulator(schedule, Conditions(overruns, True), RUNS, 5)
    expected = simulator.runs(Watch(Options()))
    works, order = works_of(schedule), schedule.start_order()
    site = new_site(works)._replace(queue=order[order < len(project.activities)])
    histories = draw_histories(
        works, simulator._streams[:, :-1].copy(), expected.finishes.max() + 1
    )
    prices = Prices(float(schedule.due), project.due_weight, 0.0, np.zeros(0, int), np.zeros(0))
    outcomes = np.zeros((2, RUNS))
    replay(works, site, histories, simulator._overruns, prices, 0, RUNS, outcomes)
    assert outcomes[0] == pytest.approx(expected.costs, abs=1e-4)
    assert outcomes[1] == pytest.approx(expected.finishes, abs=1e-4)
    return histories


@given(schedule=schedules(12), seed=seeds)
def test_every_run_comes_to_the_same_with_every_link_type(schedule, seed):
    check_replay(schedule, overruns=seed % 2 == 0)


@settings(max_examples=40)
@given(project=projects_under_way())
def test_and_with_progress_and_absences(project):
    check_replay(make_baseline(Plan(project), "ciw").schedule)


def test_and_with_more_resources_than_fit_one_word():
    schedule = random_schedule(random_project(3, 20, resources=30, capacity=12), 1)
    assert len(check_replay(schedule).guards) > 1
