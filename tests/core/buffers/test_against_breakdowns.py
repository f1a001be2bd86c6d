"""Fallah's Algorithm 2 worked by hand, and what a planner gets where it does harm."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

import robust_core as rc
from robust_core import Activity, Conditions, Link, Options, Plan, Project, Resource, Schedule
from robust_core.buffers.breakdown import expected_extensions
from robust_core.buffers.vetting import SPARE_UNITS_LEFT_OUT, TIME_BUFFERS_LEFT_OUT
from robust_core.planning import place_buffers

HALF_IN_4 = 4 / math.log(2)
"""The MTTF of a unit that lasts through four periods every other time."""


def chain(activities, resources, due, finish_weight=0):
    links = [Link(one.id, other.id) for one, other in pairwise(activities)]
    project = Project(activities, links, resources, finish_weight=finish_weight)
    schedule = Schedule(project, project.arrays.earliest_starts.tolist(), due)
    return rc.allocate(Plan(project, schedule, conditions=Conditions(False, True)), "artigues")


def example(due):
    """A: π = 1/2, so τ = 2.5. C: π = 3/4, so τ = 3 × 2.5 for the pump and 3 × 1 for the crew."""
    activities = [
        Activity("A", 4, demands={"Crane": 1}),
        Activity("B", 2),
        Activity("C", 8, demands={"Pump": 1, "Crew": 1}),
        Activity("D", 1),
    ]
    repairs = {"Crane": 2.5, "Pump": 2.5, "Crew": 1}
    resources = [Resource(id, 1, mttf=HALF_IN_4, mttr=time) for id, time in repairs.items()]
    return chain(activities, resources, due)


def papers_starts(plan, seed=0, spare_units=False):
    return place_buffers(plan, "breakdown", Options(seed=seed), spare_units).schedule.starts


@pytest.mark.parametrize("seed", range(3))
def test_each_buffer_covers_the_extension_of_the_work_ahead_of_it(seed):
    assert expected_extensions(example(40).project) == pytest.approx([2.5, 0, 7.5, 0])
    # Three periods in front of B and eight in front of D; C follows work that cannot be prolonged.
    assert papers_starts(example(40), seed) == (0, 4 + 3, 9, 17 + 8)


def test_a_last_period_is_drawn_by_regret():
    """The impacts are 2.5 on B and 7.5 on D, so Eq. 11 gives them 1 and 6 chances in 7."""
    plan = example(16)
    drawn = [papers_starts(plan, seed) for seed in range(350)]
    assert set(drawn) == {(0, 5, 7, 15), (0, 4, 6, 15)}
    assert drawn.count((0, 5, 7, 15)) == pytest.approx(350 / 7, abs=18)


def test_a_spare_unit_counts_as_a_stand_in():
    """Both must fail, so π = 1/4 and τ = 1.5. Without the spare one τ would be 4.5."""
    activities = [Activity("A", 4, demands={"Crew": 1}), Activity("B", 1)]
    plan = chain(activities, [Resource("Crew", 2, mttf=HALF_IN_4, mttr=4.5)], 20)
    assert rc.add_buffers(plan, None, resource_buffers=True).reserved == {"Crew": 1}
    assert papers_starts(plan, spare_units=True) == (0, 4 + 2)


def test_time_buffers_that_do_harm_are_left_out():
    """Algorithm 2 gives B the time that protects the heavy finish from B's own overruns."""
    activities = [Activity("A", 4, demands={"Crane": 1}), Activity("B", 10, weight=0.1)]
    plan = chain(activities, [Resource("Crane", 1, mttf=HALF_IN_4, mttr=2.5)], 17, 100)
    plan = replace(plan, conditions=Conditions(True, True))
    papers = place_buffers(plan, "breakdown", Options(), False)
    assert rc.measure(papers).stability > 1.05 * rc.measure(plan).stability
    vetted = rc.add_buffers(plan, "breakdown")
    assert (vetted.schedule, vetted.buffers.detail) == (plan.schedule, TIME_BUFFERS_LEFT_OUT)
    assert rc.remove_buffers(vetted) == plan


def test_spare_units_that_do_harm_are_left_out():
    """Side by side both start on time; one after the other they use up the time to the due date."""
    activities = [Activity(id, 5, demands={"Crew": 1}) for id in "AB"]
    project = Project(activities, [], [Resource("Crew", 2, mttf=200, mttr=2)])
    plan = Plan(project, Schedule(project, (0, 0), 10), conditions=Conditions(True, True))
    plan = rc.allocate(plan, "artigues")
    papers = place_buffers(plan, None, Options(), True)
    assert papers.reserved and rc.measure(papers).stability > rc.measure(plan).stability
    vetted = rc.add_buffers(plan, None, resource_buffers=True)
    assert (vetted.schedule, vetted.reserved) == (plan.schedule, {})
    assert vetted.buffers.detail == SPARE_UNITS_LEFT_OUT
