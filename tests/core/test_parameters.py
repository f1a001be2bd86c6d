from dataclasses import replace

import pytest

import robust_core as rc
from robust_core import Conditions, Disturbance, InputError, Options, Plan
from robust_core.allocation.branching import problems
from tests.support.projects import benchmark_like, random_project, random_schedule


def test_gamma_and_omega_reach_ptf(monkeypatch):
    seen, search = [], problems._search
    monkeypatch.setattr(problems, "_search", lambda *a: seen.append(a[2]) or search(*a))
    project = replace(random_project(1, 6, 1, False), uncertainty=Disturbance(0.5))
    plan = Plan(project, random_schedule(project, 1))
    rc.allocate(plan, "ptf", Options(parameters={"gamma": 0.4, "omega": 0.5}))
    assert seen[0].tolls[:-1] == pytest.approx(0.4 * 0.5 * project.arrays.durations)
    assert seen[0].finish_float == pytest.approx(0.5 * plan.schedule.makespan)


def test_each_parameter_of_the_genetic_reaction_changes_its_search():
    project = benchmark_like(2, 12)
    project = replace(project, resources=[replace(r, mttf=60, mttr=4) for r in project.resources])
    plan = Plan(project, conditions=Conditions(False, True, "genetic"), scenarios=8)
    plan, small = rc.make_baseline(plan, "crm"), {"population": 2, "generations": 2}
    changes = {}, {"population": 6}, {"generations": 0}, {"mutation": 0.5}
    costs = {rc.measure(plan, Options(parameters=small | each)).stability for each in changes}
    assert len(costs) == len(changes)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"beta": 1}, "there is no 'beta'"),
        ({"population": 5}, "not an even number"),
        ({"generations": 1.5}, "not a whole number"),
        ({"mutation": float("nan")}, "not a number from 0 to 1"),
        ({"gamma": "0.1"}, "not a number"),
        ({"omega": -1}, "not a number from 0"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        Options(parameters=values)
