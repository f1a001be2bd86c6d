import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from robust_core import (
    Activity,
    Conditions,
    InputError,
    Options,
    Plan,
    Project,
    Resource,
    Schedule,
    Status,
    add_buffers,
    allocate,
    make_baseline,
    measure,
    optimize,
    remove_buffers,
    set_due,
)
from robust_core.model.violations import load_profile
from robust_core.optimization.due_dates import trade_off
from robust_core.optimization.extra_units import one_more_unit
from robust_core.optimization.joint import improve
from robust_core.planning import runs
from tests.support.projects import benchmark_like, schedules, seeds
from tests.support.twins import hand_offs


@pytest.fixture(scope="module")
def plan():
    return set_due(allocate(make_baseline(Plan(benchmark_like(3, 20)), "ciw"), "mabo"), factor=1.15)


@settings(max_examples=30)
@given(schedules(10), seeds)
def test_it_keeps_pins_locks_and_the_due_date_and_is_never_worse(schedule, seed):
    rng, project = random.Random(seed), schedule.project
    pins = [
        replace(a, pinned_start=schedule.start(a.id))
        for a in project.activities
        if rng.random() < 0.2
    ]
    start = allocate(Plan(project, replace(schedule, due_date=schedule.makespan + 2)), "artigues")
    locked = sorted(hand_offs(start.allocation))[:1]
    start = start.with_project(replace(project.with_activities(*pins), locked=locked))
    best = improve(replace(start, scenarios=8192), Options(), 0.05)
    assert best.schedule.is_feasible
    assert best.schedule.due == start.schedule.due
    assert hand_offs(best.allocation) >= set(locked)
    assert remove_buffers(best).schedule.is_feasible
    assert measure(best).stability <= measure(replace(start, scenarios=8192)).stability + 1e-6


def test_one_crew_gets_the_best_of_all_orders():
    jobs = [(9, 1), (2, 8), (5, 3), (3, 6), (7, 2)]
    activities = [
        Activity(str(n), d, weight=w, demands={"Crew": 1}) for n, (d, w) in enumerate(jobs)
    ]
    project = Project(activities, [], [Resource("Crew", 1)])

    def in_order(order):
        lengths = np.array([jobs[place][0] for place in order])
        starts = (lengths.cumsum() - lengths)[np.argsort(order)].tolist()
        return allocate(Plan(project, Schedule(project, starts, 30)), "artigues")

    best = min(
        measure(add_buffers(in_order(o))).stability for o in itertools.permutations(range(5))
    )
    assert measure(optimize(in_order(range(5)))).stability == pytest.approx(best, rel=0.02)


def test_it_beats_the_steps_taken_one_by_one_and_a_seed_fixes_it(plan):
    reports = []
    best = optimize(plan, Options(progress=reports.append))
    assert measure(best).stability < 0.95 * measure(add_buffers(allocate(plan))).stability
    assert best == optimize(plan)
    costs = [report.best for report in reports]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_stop_keeps_the_best_so_far(plan):
    reports = []
    options = Options(time_limit=600, progress=reports.append, stop=lambda: len(reports) > 2)
    stopped = optimize(plan, options)
    assert stopped.buffers.status is Status.STOPPED
    assert measure(stopped).stability < measure(plan).stability


def test_resource_buffers_stay_free(plan):
    reserved = add_buffers(plan, None, resource_buffers=True)
    best = improve(reserved, Options(), 0.1)
    spare = plan.project.arrays.capacities - load_profile(plan.project, best.schedule.start_array)[
        1
    ].max(axis=0)
    assert reserved.reserved
    assert all(spare[plan.project.resource_index[id]] >= n for id, n in best.reserved.items())


def test_it_does_not_pretend_to_optimise_where_nothing_goes_wrong(footbridge):
    with pytest.raises(InputError, match="nothing to protect from"):
        optimize(replace(footbridge, conditions=Conditions(False, False)))


def test_the_trade_off_leads_with_the_earliest_date_and_its_cost_never_rises(plan):
    hourly = plan.with_project(replace(plan.project, period="quarter-day"))
    points = list(trade_off(hourly))
    dates, costs = ([getattr(p.measures, key) for p in points] for key in ("due", "stability"))
    assert dates == sorted(set(dates)) and not any(date % 4 for date in dates)
    assert costs == sorted(costs, reverse=True) and costs[-1] < 0.3 * costs[0]
    assert dates[0] <= np.quantile(runs(plan).finishes, 0.9) + 2 * 4
    for point in points:
        assert point.plan.project == hourly.project
        assert measure(replace(point.plan, seed=7, scenarios=8192)).on_time >= 0.89


def test_an_extra_unit_saves_only_where_it_is_scarce():
    activities = [Activity(id, 4, demands={"Crane": 1, "Hands": 1}) for id in "ABCD"]
    project = Project(activities, [], [Resource("Crane", 1), Resource("Hands", 9)])
    savings = {saving.resource: saving for saving in one_more_unit(Plan(project))}
    assert savings["Crane"].saving > 10 * savings["Crane"].margin > 0
    assert savings["Crane"].plan.project.resources[0].capacity == 2
    assert savings["Hands"].saving == pytest.approx(0, abs=savings["Hands"].margin + 0.5)


def test_an_extra_unit_comes_and_goes_with_the_others_and_none_is_tried_without_a_limit():
    activities = [Activity(id, 4, demands={"Crane": 1, "Money": 1}) for id in "ABC"]
    crane = Resource("Crane", 1, availability=((0, 0), (5, 1)))
    (saving,) = one_more_unit(
        Plan(Project(activities, [], [crane, Resource("Money", 1, unlimited=True)]))
    )
    assert saving.plan.project.resources[0].availability == ((0, 0), (5, 2))
    assert saving.saving > 0


def test_the_trade_off_offers_nothing_worse_than_the_plan_in_hand(plan):
    late = set_due(plan, factor=1.28)
    own = improve(late, Options(), 0.3, 0.9)
    points = list(trade_off(own, Options(time_limit=0.2)))
    later = [point.measures for point in points if point.measures.due >= own.schedule.due]
    assert measure(own).on_time >= 0.9 and later
    assert later[0].stability <= 1.02 * measure(own).stability
