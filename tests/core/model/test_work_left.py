from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import robust_core as rc
from robust_core import Activity, Certain, InputError, Link, Plan, Project, Resource, Schedule
from robust_core.allocation import ALLOCATORS
from robust_core.allocation.units import assign_units
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.editing import drags, edits
from robust_core.editing.gauge import Gauge
from robust_core.formats.document import encode, read_document, to_document
from robust_core.formats.files import Source
from robust_core.playback.player import Player
from tests.support.projects import seeds
from tests.support.under_way import check_under_way, project_under_way, projects_under_way

CRANE = {"Crane": 1}


def quick(project):
    return rc.allocate(rc.make_baseline(Plan(project, scenarios=64), "ciw"), "artigues")


def failing(project):
    return replace(project, resources=[replace(r, mttf=30, mttr=2) for r in project.resources])


def out_of_sequence(**settings):
    activities = [
        Activity("A", 6, actual_start=0, remaining=4),
        Activity("B", 5, actual_start=2, remaining=3),
        Activity("C", 2),
    ]
    return Project(activities, [Link("A", "B"), Link("B", "C")], status_date=5, **settings)


def test_the_rest_of_work_that_began_out_of_sequence_waits_for_its_predecessor():
    schedule = quick(out_of_sequence()).schedule
    assert (schedule.starts, schedule.resumes, schedule.makespan) == ((0, 2, 12), (("B", 9),), 14)
    assert Schedule(schedule.project, schedule.starts) == schedule
    overridden = quick(out_of_sequence(retained_logic=False)).schedule
    assert (overridden.starts, overridden.makespan) == ((0, 2, 8), 10)


def test_only_the_remaining_work_varies():
    law = rc.ThreePoint(40, 100, 220, "triangular")
    work = Activity("A", 100, uncertainty=law, actual_start=0, remaining=10)
    measures = rc.measure(replace(quick(Project([work], status_date=80)), scenarios=4096))
    assert measures.expected_finish == pytest.approx(80 + (4 + 10 + 22) / 3, abs=0.02)


def test_a_finished_project_has_no_risk_left_even_where_it_broke_the_rules():
    activities = [
        Activity("A", 3, demands=CRANE, actual_start=0, actual_finish=7),
        Activity("B", 3, demands=CRANE, actual_start=1, actual_finish=4),
    ]
    plan = quick(Project(activities, [Link("A", "B")], [Resource("Crane", 1)], status_date=9))
    measures = rc.measure(plan)
    assert (measures.stability, measures.p80_finish, measures.on_time) == (0, 7, 1)


def test_work_waits_for_a_hired_crane_and_pays_for_keeping_it():
    crane = Resource("Crane", 1, availability=((0, 0), (10, 1), (14, 0)))
    law = rc.ThreePoint(5, 5, 5)
    plan = quick(Project([Activity("A", 4, demands=CRANE, uncertainty=law)], (), [crane]))
    assert (plan.schedule.starts, plan.schedule.makespan) == ((10,), 14)
    measures = rc.measure(rc.set_due(plan, 20))
    assert (measures.expected_finish, measures.stability) == (15, plan.project.due_weight)
    with pytest.raises(InputError, match="no room for it before Crane leaves for good"):
        quick(Project([Activity("A", 5, demands=CRANE)], (), [crane]))


def test_a_unit_that_leaves_late_still_returns_on_time():
    crane = Resource("Crane", 1, availability=((4, 0), (8, 1)))
    slow = Activity("A", 4, demands=CRANE, uncertainty=rc.ThreePoint(6, 6, 6))
    activities = [slow, Activity("B", 2, demands=CRANE, uncertainty=Certain())]
    plan = quick(Project(activities, [Link("A", "B")], [crane]))
    assert (plan.schedule.starts, rc.measure(plan).expected_finish) == ((0, 8), 10)


def test_under_breakdowns_nobody_works_with_a_unit_that_is_away():
    crane = Resource("Crane", 1, availability=((4, 0), (8, 1)), mttf=1e9, mttr=1)
    slow = Activity("A", 4, demands=CRANE, uncertainty=rc.ThreePoint(6, 6, 6))
    plan = replace(quick(Project([slow], (), [crane])), conditions=rc.Conditions(True, True))
    assert rc.measure(plan).expected_finish == pytest.approx(10)


def test_an_unlimited_resource_holds_nothing_up():
    activities = [Activity(id, 3, demands={"Money": 5}) for id in "AB"]
    plan = quick(Project(activities, (), [Resource("Money", 1, unlimited=True)]))
    assert (plan.schedule.starts, len(plan.allocation.arcs)) == ((0, 0), 0)


@pytest.mark.parametrize(
    ("progress", "status", "message"),
    [
        ({"actual_start": 4, "actual_finish": 2}, 9, "finish is before its actual start"),
        ({"actual_finish": 2}, 9, "no actual start"),
        ({"remaining": 2}, 9, "no actual start"),
        ({"actual_start": 0, "actual_finish": 2, "remaining": 1}, 9, "also remaining work"),
        ({"actual_start": 4}, 3, "actual start is after the status date"),
        ({"actual_start": 1, "actual_finish": 4}, 3, "actual finish is after the status date"),
        ({"actual_start": 4}, None, "no status date"),
    ],
)
def test_impossible_progress_is_refused(progress, status, message):
    with pytest.raises(InputError, match=message):
        Project([Activity("A", 3, **progress)], status_date=status)


@pytest.mark.parametrize("method", BASELINES)
@settings(max_examples=15)
@given(projects_under_way())
def test_every_baseline_keeps_the_past_and_the_absences(method, project):
    check_under_way(rc.make_baseline(Plan(project), method).schedule)


@pytest.mark.parametrize("method", ALLOCATORS)
def test_every_allocator_serves_a_project_under_way(method):
    for seed in range(6):
        plan = rc.allocate(quick(project_under_way(seed, 7)), method)
        check_under_way(plan.schedule)
        assert 0 <= rc.measure(plan).stability < 1e5
        for resource in plan.project.resources:
            bands = assign_units(plan.allocation, [resource.id])
            assert sum(len(band.units) for band in bands) == resource.capacity


@pytest.mark.parametrize("method", [*BUFFERS, "reserves", "optimize"])
@settings(max_examples=12)
@given(projects_under_way(), seeds)
def test_buffers_and_optimize_keep_them_and_the_due_date_even_when_late(method, project, seed):
    plan = quick(failing(project) if project.resources else project)
    due = max(0, plan.schedule.makespan + seed % 12 - 4)
    plan = rc.set_due(plan, due, allow_late=True)
    if method == "optimize":
        better = rc.optimize(plan)
    elif method == "breakdown" and not project.resources:
        return
    elif method == "reserves":
        better = rc.add_buffers(plan, None, resource_buffers=True)
    else:
        better = rc.add_buffers(plan, method)
    for result in (better, rc.remove_buffers(better)):
        check_under_way(result.schedule)
        assert result.schedule.due == due
        assert result.schedule.lateness <= plan.schedule.lateness


@settings(max_examples=40)
@given(projects_under_way(), seeds)
def test_edits_keep_them_and_the_gauge_follows(project, seed):
    plan, gauge = quick(project), Gauge()
    id = project.activities[seed % len(project.activities)].id
    gauge.measure(plan)
    moves = drags.shift(plan, [id], seed % 7 - 2), drags.stretch(plan, id, seed % 5 - 1)
    edited = [move.plan for move in moves if not move.obstacle]
    for result in (*edited, edits.add_activity(plan, 0), edits.remove_activities(plan, [id])):
        if result.schedule.is_feasible:
            check_under_way(result.schedule)
            assert gauge.measure(result) == rc.measure(result)
        else:
            assert result.allocation is None


@settings(max_examples=25)
@given(projects_under_way())
def test_a_plan_under_way_is_saved_whole_and_simulated_in_every_way(project):
    plan = rc.add_buffers(rc.set_due(quick(project), factor=1.3))
    assert read_document(Source("plan", encode(to_document(plan)))) == plan
    plans = [plan]
    if project.resources:
        plans.append(replace(quick(failing(project)), conditions=rc.Conditions(True, True)))
    for subject in plans:
        risk = Player(subject).risk()
        assert np.isfinite(risk.caused).all() and risk.finishes.max() < 2000
        done = [place for place, a in enumerate(project.activities) if a.is_finished]
        assert not risk.caused[done].any() and not risk.suffered[done].any()


@pytest.mark.parametrize(
    ("per_day", "overrun", "share"), [(1, 0.9, 1), (1, 1, 0.5), (8, 3, 1), (8, 4, 0.5)]
)
@pytest.mark.parametrize("breakdowns", [False, True])
def test_a_start_keeps_its_promise_while_it_stays_within_the_day(
    per_day, overrun, share, breakdowns
):
    first = Activity("A", 4, demands=CRANE, uncertainty=rc.ThreePoint(*[4 + overrun] * 3))
    activities, period = [first, Activity("B", 2)], "hour" if per_day == 8 else "day"
    crane = Resource("Crane", 1, mttf=1e9, mttr=1)
    plan = quick(Project(activities, [Link("A", "B")], [crane], period=period))
    plan = replace(plan, conditions=rc.Conditions(True, breakdowns))
    assert rc.measure(plan).on_promised_day == share
