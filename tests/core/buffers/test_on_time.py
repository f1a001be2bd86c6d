import itertools
from dataclasses import replace

import pytest

import robust_core as rc
from robust_core import Activity, Link, Plan, Project, Resource, Schedule
from robust_core.optimization.joint import improve
from robust_core.planning import earliest_due
from robust_core.playback.finishes import activity_finishes, deadline_outlooks
from tests.support.under_way import check_under_way, project_under_way


def fresh(plan):
    return rc.measure(replace(plan, seed=99, scenarios=16_384))


def chain(due, **settings):
    activities = [Activity(id, 10, weight=5) for id in "ABC"]
    project = Project(activities, [Link("A", "B"), Link("B", "C")], finish_weight=1, **settings)
    return rc.allocate(Plan(project, Schedule(project, (0, 10, 20), due)), "artigues")


def test_the_buffers_are_the_steadiest_of_all_that_keep_the_chance():
    plan = chain(42)
    assert fresh(rc.add_buffers(plan)).on_time < 0.8
    held = fresh(rc.add_buffers(plan, on_time=0.85))
    every = (
        fresh(rc.allocate(Plan(plan.project, Schedule(plan.project, (0, b, c), 42)), "artigues"))
        for b, c in itertools.product(range(10, 23), range(20, 33))
        if c >= b + 10
    )
    best = min(measures.stability for measures in every if measures.on_time >= 0.865)
    assert held.on_time >= 0.85
    assert held.stability <= 1.05 * best


@pytest.mark.parametrize("method", ["optimal", "stc", "optimize"])
def test_the_footbridge_keeps_the_chance_that_is_asked_for(footbridge, method):
    plan = rc.set_due(rc.allocate(footbridge, "mabo"), 80)
    if method == "optimize":
        held = rc.optimize(plan, rc.Options(time_limit=1), on_time=0.9)
    else:
        held = rc.add_buffers(plan, method, on_time=0.9)
    assert (held.project, held.schedule.due) == (plan.project, 80)
    assert fresh(held).on_time >= 0.9
    assert fresh(held).stability < 0.8 * fresh(plan).stability
    assert earliest_due(held, 0.9) is None


def test_a_chance_out_of_reach_stays_what_it_was_and_a_date_that_works_is_named():
    plan = chain(34)
    held = rc.add_buffers(plan, on_time=0.9)
    assert fresh(held).on_time == pytest.approx(fresh(plan).on_time, abs=0.01)
    date = earliest_due(held, 0.9)
    assert fresh(rc.set_due(held, date)).on_time >= 0.9 > fresh(rc.set_due(plan, date - 2)).on_time


def test_the_chance_is_kept_under_breakdowns_too(footbridge):
    plan = replace(rc.allocate(footbridge, "mabo"), conditions=rc.Conditions(False, True))
    plan = rc.set_due(plan, factor=1.1)
    wanted = min(0.95, rc.measure(plan).on_time - 0.04)
    assert rc.measure(rc.add_buffers(plan, "breakdown", on_time=wanted)).on_time >= wanted


@pytest.mark.parametrize("chance", [0, 1, 80, float("nan")])
def test_a_chance_lies_between_0_and_1(chance):
    with pytest.raises(rc.InputError, match="not between 0 and 1"):
        rc.add_buffers(chain(40), on_time=chance)


def test_a_deadline_has_the_chance_of_its_closed_form():
    law = rc.ThreePoint(10, 10, 20, "triangular")
    project = Project([Activity("A", 10, uncertainty=law, deadline=15), Activity("B", 30)])
    plan = rc.allocate(Plan(project), "artigues")
    (outlook,) = deadline_outlooks(plan)
    assert (outlook.activity, outlook.planned_finish) == ("A", 10)
    assert outlook.chance == pytest.approx(0.75, abs=0.01)
    assert outlook.p80_finish == pytest.approx(20 - 10 * 0.2**0.5, abs=0.05)
    assert activity_finishes(plan, ["A", "B"]).max(axis=0).mean() == pytest.approx(
        rc.measure(plan).expected_finish
    )


def test_buffers_do_not_spend_the_time_that_a_deadline_needs():
    plan = chain(60)
    free = rc.add_buffers(plan)
    project = replace(plan.project, finish_weight=50)
    bound = plan.with_project(project.with_activities(replace(project.activity("B"), deadline=26)))
    held = rc.add_buffers(bound)
    assert free.schedule.finish("B") > 26 > held.schedule.finish("B")
    assert held.project == bound.project


def test_optimize_reorders_work_to_meet_a_deadline():
    work = [Activity(id, 5, weight=9, demands={"Crew": 1}) for id in "ABC"]
    work.append(Activity("D", 12, demands={"Crew": 1}, deadline=16))
    project = Project(work, (), [Resource("Crew", 1)])
    best = rc.optimize(Plan(project, Schedule(project, (0, 5, 10, 15), 34)))
    assert best.schedule.start("D") == 0
    assert deadline_outlooks(best)[0].chance > 0.8


@pytest.mark.parametrize("seed", range(9))
def test_deadlines_and_the_chance_suit_projects_under_way(seed):
    project = project_under_way(seed, 8)
    project = project.with_activities(
        *(replace(a, deadline=4 + 3 * seed) for a in project.activities[:3])
    )
    plan = rc.allocate(rc.make_baseline(Plan(project, scenarios=64), "ciw"))
    plan = rc.set_due(plan, plan.schedule.makespan + seed - 2, allow_late=True)
    for result in (rc.add_buffers(plan, on_time=0.6), improve(plan, rc.Options(), 0.02, 0.6)):
        check_under_way(result.schedule)
        check_under_way(rc.remove_buffers(result).schedule)
        assert (result.project, result.schedule.due) == (project, plan.schedule.due)


def test_a_replan_keeps_the_chance_too():
    plan = chain(44)
    started = replace(plan.project.activity("A"), actual_start=0, remaining=8)
    project = replace(plan.project, status_date=4).with_activities(started)
    plan = Plan(project, Schedule(project, (0, 12, 22), 44))
    free, held = rc.replan(plan, notice=0.05), rc.replan(plan, notice=0.05, on_time=0.93)
    assert fresh(free).on_time < 0.93 <= fresh(held).on_time
    assert fresh(held).stability < fresh(rc.allocate(plan)).stability
    assert held.schedule.due == 44


def test_the_outside_view_of_a_replan_leaves_the_promised_buffers_out():
    project = chain(60).project
    started = replace(project.activity("A"), actual_start=0, remaining=12)
    project = replace(project, status_date=4).with_activities(started)
    replanned = rc.replan(Plan(project, Schedule(project, (0, 16, 34), 60)), notice=0.05)
    bare = Plan(project, Schedule(project, (0, 16, 26)))
    assert replanned.schedule.makespan >= 44
    assert rc.outside_view(replanned).quantile(0.8) == rc.outside_view(bare).quantile(0.8)
