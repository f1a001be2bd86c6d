"""Each method plans against the named risks."""

from dataclasses import replace

import pytest

from robust_core import planning
from robust_core.methods import Options
from robust_core.model import Activity, Certain, Link, NamedRisk, Plan, Project, Resource, Schedule
from robust_core.model.register import with_risks
from robust_core.optimization.joint import improve
from tests.support.registers import added, factor


def certain(activities, links, starts, due, *risks, units=1):
    resources = [Resource("Crew", units)]
    project = Project(activities, links, resources, uncertainty=Certain(), risks=risks)
    return Plan(project, Schedule(project, starts, due))


def crewed(id, duration, weight=1):
    return Activity(id, duration, weight=weight, demands={"Crew": 1})


@pytest.mark.parametrize("method", ["mabo", "search"])
@pytest.mark.parametrize(("risky", "safe"), ["AB", "BA"])
def test_the_crew_comes_from_the_work_that_a_rare_risk_spares(method, risky, safe):
    risk = NamedRisk("R", 0.002, added(100), [risky])
    plan = certain([crewed(id, 5) for id in "ABC"], [], [0, 0, 5], 200, risk, units=2)
    for seed in range(5):
        flows = planning.allocate(plan.with_seed(seed), method).allocation.flows
        assert [flow[0] for flow in flows if flow[1] == "C"] == [safe]


@pytest.mark.parametrize("method", ["optimal", "stc"])
@pytest.mark.parametrize("risky", "AB")
def test_the_buffer_goes_behind_the_risk(method, risky):
    risk = NamedRisk("R", 0.3, added(0, 2, 3), [risky])
    plan = certain([crewed(id, 5) for id in "ABC"], [], [0, 5, 10], 18, risk)
    assert planning.measure(planning.add_buffers(plan, method)).stability == 0


def test_optimize_puts_the_risky_work_last():
    risk = NamedRisk("R", 0.3, added(20), ["A"])
    plan = certain([crewed(id, 5, 10) for id in "ABC"], [], [0, 5, 10], 15, risk)
    assert improve(plan, Options(), 0.2).schedule.start("A") == 10


def buffered(plan):
    return planning.add_buffers(plan, "optimal")


def searched(plan):
    return improve(plan, Options(), 0.1)


@pytest.mark.parametrize("method", [buffered, searched])
def test_no_buffer_pushes_work_into_a_window_that_costs_more(method):
    small = NamedRisk("Small", 0.5, added(2), ["A"])
    winter = NamedRisk("Winter", 0.9, added(30), ["B"], opens=10)
    activities = [Activity("A", 5), Activity("B", 5), Activity("C", 1)]
    plan = certain(activities, [Link("A", "B"), Link("B", "C")], [0, 5, 10], 16, small, winter)
    plan = planning.allocate(plan, "artigues")
    assert method(with_risks(plan, [small])).schedule.start("B") >= 7
    assert planning.measure(method(plan)).stability <= planning.measure(plan).stability


def test_the_chance_on_time_is_kept_under_the_risks():
    risk = NamedRisk("R", 0.3, factor(1.1, 1.5, 2), groups=[""], closes=100)
    activities = [Activity(id, 10, weight=50) for id in "ABC"]
    plan = certain(activities, [Link("A", "B"), Link("B", "C")], [0, 10, 20], 50, risk)
    plan = plan.with_project(replace(plan.project, finish_weight=1))
    assert planning.measure(planning.add_buffers(plan)).on_time < 0.8
    assert planning.measure(planning.add_buffers(plan, on_time=0.85)).on_time >= 0.85
