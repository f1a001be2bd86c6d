import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

import robust_core as rc
from robust_core import Activity, Conditions, Link, Options, Plan, Project, Resource, Schedule
from robust_core.allocation.locks import broken_locks
from robust_core.model.violations import load_profile
from robust_core.optimization import due_dates, extra_units
from robust_core.optimization.breakdown_trials import Trials
from robust_core.optimization.joint import improve
from robust_core.simulation.sampling import Stream
from tests.support.projects import benchmark_like, schedules, seeds
from tests.support.under_way import check_under_way, projects_under_way

ALONE, BOTH = Conditions(False, True), Conditions(True, True)
QUICK = 0.001


def failing(project, mttf=40):
    resources = [replace(r, mttf=mttf, mttr=3) for r in project.resources]
    return replace(project, resources=resources or [Resource("Idle", 1, mttf=mttf, mttr=3)])


def better(plan, effort=QUICK, on_time=None):
    return improve(plan, Options(), effort, on_time)


@pytest.fixture(scope="module")
def plan():
    plan = rc.make_baseline(Plan(failing(benchmark_like(8, 14), 25), conditions=ALONE), "crm")
    return rc.allocate(rc.set_due(plan, factor=1.25), "mabo")


@pytest.mark.parametrize("conditions", [ALONE, BOTH])
def test_it_finds_the_best_of_all_schedules(conditions):
    activities = [
        Activity(id, duration, weight=weight, demands={"Crew": units})
        for id, duration, weight, units in (("A", 3, 1, 2), ("B", 2, 6, 1), ("C", 2, 3, 1))
    ]
    project = Project(activities, [Link("A", "C", "SS", 1)], [Resource("Crew", 2, mttf=9, mttr=2)])
    every = (Schedule(project, starts, 9) for starts in itertools.product(range(8), repeat=3))
    plans = [
        Plan(project, each, conditions=conditions)
        for each in every
        if each.is_feasible and not each.lateness
    ]
    costs = [rc.measure(each).stability for each in plans]
    found = better(plans[costs.index(max(costs))], 0.01)
    assert rc.measure(found).stability <= 1.03 * min(costs)


def test_it_beats_the_papers_buffers_and_repeats_itself(plan):
    best = better(plan, 0.01)
    papers = rc.add_buffers(plan, "breakdown", resource_buffers=True)
    assert rc.measure(best).stability < 0.8 * rc.measure(papers).stability
    assert best.buffers.method == "optimize" and best == better(plan, 0.01)


@settings(max_examples=15)
@given(schedule=schedules(10), seed=seeds)
def test_links_pins_locks_bans_deadlines_and_the_due_date_are_kept(schedule, seed):
    rng, project = random.Random(seed), failing(schedule.project)
    due = schedule.makespan + rng.choice((0, 3, 9))
    plan = rc.allocate(Plan(project, Schedule(project, schedule.starts, due)), "artigues")
    used = {flow[:2] for flow in plan.allocation.flows}
    pairs = list(itertools.permutations(project.index, 2))
    project = replace(
        project.with_activities(
            *(
                replace(a, pinned_start=schedule.start(a.id))
                if rng.random() < 0.5
                else replace(a, deadline=schedule.finish(a.id) + 1)
                for a in project.activities
                if rng.random() < 0.3
            )
        ),
        locked=[pair for pair in pairs if pair in used and rng.random() < 0.2],
        forbidden=[pair for pair in pairs if pair not in used and rng.random() < 0.1],
    )
    best = better(replace(plan.with_project(project), conditions=rng.choice((ALONE, BOTH))))
    assert best.project == project and best.schedule.is_feasible
    assert best.schedule.makespan <= best.schedule.due == due
    assert not broken_locks(best.allocation)
    assert all(best.schedule.finish(a.id) <= (a.deadline or due) for a in project.activities)


@settings(max_examples=15)
@given(project=projects_under_way())
def test_progress_and_absences_are_kept(project):
    plan = rc.make_baseline(Plan(failing(project), conditions=BOTH), "ciw")
    best = better(rc.set_due(plan, plan.schedule.makespan + 6))
    check_under_way(best.schedule)
    assert not best.schedule.lateness
    assert rc.remove_buffers(best).schedule.is_feasible


def test_a_buffer_ends_at_a_deadline():
    activities = [Activity("A", 4, demands={"Crew": 1}), Activity("B", 4)]
    project = Project(activities, [Link("A", "B")], [Resource("Crew", 1, mttf=8, mttr=3)])
    plan = Plan(project, Schedule(project, (0, 4), 60), conditions=ALONE)
    urgent = plan.with_project(project.with_activities(replace(activities[1], deadline=14)))
    assert better(urgent).schedule.finish("B") == 14 < better(plan).schedule.finish("B")


def test_the_risk_of_passing_a_deadline_is_paid_for():
    activities = [Activity("A", 1), Activity("B", 4, demands={"Crew": 1}, deadline=14)]
    project = Project(activities, [], [Resource("Crew", 1, mttf=8, mttr=3)])
    plan = Plan(project, Schedule(project, (0, 10), 60), conditions=ALONE)
    trials = Trials(plan, 0, Stream.TRAINING, 256, 1e6)
    costs, finishes = trials.outcomes(plan.schedule.start_array)
    assert finishes.max() > 14 and (costs >= project.due_weight * (finishes - 14) - 1e-6).all()


def test_spare_units_stay_free(plan):
    reserved = rc.planning.place_buffers(plan, None, Options(), True)
    best = better(reserved, 0.01)
    peaks = load_profile(plan.project, best.schedule.start_array)[1].max(axis=0)
    assert best.reserved == reserved.reserved != {} and best.schedule != reserved.schedule
    for resource, peak in zip(plan.project.resources, peaks, strict=True):
        assert peak <= resource.capacity - best.reserved.get(resource.id, 0)


def test_a_chance_on_time_is_bought_with_steadiness(plan):
    light = replace(plan.with_project(replace(plan.project, finish_weight=0.5)), conditions=BOTH)
    most = rc.measure(light).on_time
    free, held = (rc.measure(better(light, 0.03, chance)) for chance in (None, 0.9 * most))
    assert free.on_time < 0.9 * most <= held.on_time
    assert free.stability < held.stability < rc.measure(light).stability


def test_the_trade_off_keeps_its_confidence(plan, monkeypatch):
    monkeypatch.setattr(due_dates, "_EFFORT", 0.002)
    points = [point.measures for point in rc.trade_off(plan, confidence=0.8)]
    assert len(points) > 2 and all(point.on_time > 0.78 for point in points)
    assert all(a.due < b.due and a.stability > b.stability for a, b in itertools.pairwise(points))


def test_one_more_unit_names_the_resource_that_fails(monkeypatch):
    monkeypatch.setattr(extra_units, "_EFFORT", QUICK)
    activities = [Activity(id, 4, demands={"Crane": 1, "Crew": 1}) for id in "ABC"]
    resources = [Resource("Crane", 1, mttf=10, mttr=3), Resource("Crew", 1)]
    project = Project(activities, [Link("A", "B"), Link("B", "C")], resources)
    plan = Plan(project, Schedule(project, (0, 4, 8), 14), conditions=ALONE)
    crane, crew = extra_units.one_more_unit(plan)
    assert crane.saving > 5 * crane.margin and abs(crew.saving) < 0.05 * crane.saving


def test_stop_and_a_time_limit_of_nothing_give_a_valid_plan(plan):
    for options in (Options(stop=lambda: True), Options(time_limit=0)):
        assert rc.optimize(plan, options).schedule == plan.schedule


def test_what_it_cannot_search_is_refused_by_name(plan):
    sound = [replace(r, mttf=None, mttr=None) for r in plan.project.resources]
    with pytest.raises(rc.InputError, match="no resource has a mean time to failure"):
        rc.optimize(plan.with_project(replace(plan.project, resources=sound)))
    restless = [replace(r, mttf=0.02, mttr=0.0001) for r in plan.project.resources]
    with pytest.raises(rc.InputError, match="too often to search"):
        rc.optimize(plan.with_project(replace(plan.project, resources=restless)))
