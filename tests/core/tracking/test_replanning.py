import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import robust_core
from robust_core import (
    Activity,
    Certain,
    Conditions,
    InputError,
    Link,
    Options,
    Plan,
    Project,
    Resource,
    Schedule,
    Status,
    allocate,
    replan,
)
from robust_core.annealing.chain import Chain
from robust_core.annealing.objective import stability
from robust_core.annealing.promises import Promises
from robust_core.buffers.optimal import best_starts
from robust_core.methods import Watch
from robust_core.optimization.overrun_search import recipe_for
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute
from robust_core.simulation.sampling import Stream, draw_overruns
from robust_core.tracking.pushing import layout_of, push
from robust_core.tracking.recording import promise_starts
from robust_core.tracking.replanning import propose
from robust_core.tracking.updates import as_planned
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.promise_cost import promise_cost
from tests.support.under_way import check_under_way, with_absences, with_progress


def under_way(seed, size=9):
    """A promised plan, pushed by progress that kept neither to its links nor to its capacities."""
    project = random_project(seed, size)
    plan = promise_starts(allocate(Plan(project, random_schedule(project, seed)), "artigues"))
    later = with_progress(project, seed)
    return push(plan, with_absences(later, seed) if seed % 2 else later, layout_of(plan))


def held_up(weight=1, due=14, **settings):
    """A is two days late. B must wait for it; C, promised after B on the one crane, need not."""
    activities = [
        Activity("A", 2, actual_start=0, remaining=2),
        Activity("B", 3, demands={"Crane": 1}, promised_start=2, weight=weight),
        Activity("C", 3, demands={"Crane": 1}, promised_start=5, weight=9),
    ]
    project = Project(
        activities,
        [Link("A", "B")],
        [Resource("Crane", 1)],
        **{"status_date": 2, "uncertainty": Certain(), "finish_weight": 10, **settings},
    )
    return allocate(Plan(project, Schedule(project, [0, 4, 7], due)), "artigues")


def test_a_cheap_promise_gives_way_to_a_costly_one():
    proposal = propose(held_up())
    assert proposal.pushed.cost == 0.5 * (1 * 2 + 9 * 2)
    assert proposal.replanned.plan.schedule.starts == (0, 8, 5)
    assert proposal.replanned.cost == 0.5 * 1 * 6
    assert [(n.activity.id, n.promised, n.start) for n in proposal.replanned.notices] == [
        ("B", 2, 8)
    ]
    applied = replan(held_up())
    assert [a.promised_start for a in applied.project.activities] == [None, 8, 5]
    assert [(f.status_date, f.planned_finish) for f in applied.forecasts] == [(2, 11)]


def test_the_finish_passes_the_due_date_only_where_that_is_cheaper():
    cheap = replan(held_up(due=10, finish_weight=2)).schedule
    assert (cheap.due, cheap.makespan) == (10, 11)
    assert replan(held_up(due=10, finish_weight=20)).schedule.makespan == 10


def test_work_is_pulled_forward_only_when_that_is_allowed():
    plan = held_up(due=8, finish_weight=100)
    assert replan(plan).schedule.starts == (0, 4, 7)
    assert replan(plan, pull=True).schedule.starts == (0, 5, 2)


def test_pins_and_locks_hold():
    plan = held_up()
    locked = plan.with_project(replace(plan.project, locked=[("B", "C")]))
    assert replan(locked).schedule.starts == (0, 4, 7)
    pinned = plan.project.with_activities(replace(plan.project.activity("B"), pinned_start=4))
    assert replan(plan.with_project(pinned)).schedule.starts == (0, 4, 7)


def test_a_deadline_that_pushing_meets_is_kept():
    plan = held_up()
    project = plan.project.with_activities(replace(plan.project.activity("B"), deadline=8))
    assert replan(plan.with_project(project)).schedule.starts == (0, 4, 7)


def test_an_overloaded_plan_is_levelled():
    plan = held_up()
    crowded = Plan(plan.project, Schedule(plan.project, [0, 4, 5], 14))
    assert replan(crowded).schedule.starts == (0, 8, 5)


@settings(max_examples=12)
@given(seeds)
def test_the_past_stays_and_replanning_costs_no_more_than_pushing(seed):
    plan = under_way(seed)
    proposal = propose(plan, effort=0.05)
    promises = {a.id: a.promised_start for a in plan.project.activities}
    for outcome in (proposal.pushed, proposal.replanned):
        schedule = outcome.plan.schedule
        check_under_way(schedule)
        assert (outcome.plan.project, schedule.due) == (plan.project, plan.schedule.due)
        assert all(notice.move > 0 for notice in outcome.notices)
    pushed, replanned = (
        promise_cost(o.plan, promises) for o in (proposal.pushed, proposal.replanned)
    )
    assert replanned <= 1.01 * pushed + 0.1
    assert proposal.pushed.cost == pytest.approx(pushed, rel=0.04, abs=0.5)


@settings(max_examples=10)
@given(seeds)
def test_a_finished_project_has_no_risk_left(seed):
    plan = under_way(seed)
    done = replan(as_planned(plan, plan.schedule.makespan + 1).plan)
    assert all(activity.is_finished for activity in done.project.activities)
    figures, last = robust_core.measure(done), done.forecasts[-1]
    assert figures.stability == pytest.approx(done.project.due_weight * done.schedule.lateness)
    assert last.median_finish == last.p80_finish == last.planned_finish == plan.schedule.makespan


def test_it_follows_from_its_seed_reports_and_stops():
    plan, reports = under_way(5, 24), []
    first = propose(plan, Options(seed=3, progress=reports.append), effort=0.1)
    assert first == propose(plan, Options(seed=3), effort=0.1)
    assert first.replanned.cost < first.pushed.cost
    assert reports[0].message == "Replanning"
    for options in (Options(stop=lambda: True), Options(time_limit=0)):
        stopped = propose(plan, options)
        assert stopped.replanned.cost <= stopped.pushed.cost
    later = Options(
        stop=lambda: len({r.best for r in reports}) > 1, progress=reports.append, time_limit=600
    )
    reports.clear()
    assert replan(plan, later).baseline.status is Status.STOPPED


def test_what_it_cannot_do_is_refused():
    with pytest.raises(InputError, match="between 0 and 1"):
        replan(held_up(), notice=float("nan"))
    with pytest.raises(InputError, match="against overruns"):
        replan(replace(held_up(), conditions=Conditions(False)))


def promised_at_random(seed, size):
    project = random_project(seed, size)
    schedule = random_schedule(project, seed)
    schedule = replace(schedule, due_date=max(0, schedule.makespan - seed % 3))
    starts = np.maximum(0, schedule.start_array + np.random.default_rng(seed).integers(-3, 3, size))
    promises = Promises(starts, project.arrays.weights / 2, schedule.makespan + 3)
    return allocate(Plan(project, schedule), "artigues").allocation, promises


@settings(max_examples=8)
@given(seeds)
def test_buffers_against_promises_match_brute_force(seed):
    allocation, promises = promised_at_random(seed, 3)
    schedule = allocation.schedule
    overruns = draw_overruns(schedule.project, 32, seed, Stream.TRAINING)
    network = build_network(schedule, allocation.arcs)

    def cost(starts):
        moved = schedule.with_starts(np.array(starts))
        if moved.makespan > promises.horizon:
            return np.inf
        try:
            allocation.with_schedule(moved)
        except InputError:
            return np.inf
        network.releases[:-1] = moved.start_array - schedule.start_array
        return execute(network, overruns).costs.mean() + promises.costs(moved.start_array).sum()

    arrays = schedule.project.arrays
    windows = map(range, arrays.earliest_starts, arrays.latest_starts(promises.horizon) + 1)
    best, is_proven = best_starts(allocation, overruns, Watch(Options()), promises=promises)
    least = min(map(cost, itertools.product(*windows)))
    assert is_proven and cost(best.schedule.starts) == pytest.approx(least, abs=1e-3)


@settings(max_examples=15)
@given(seeds)
def test_the_annealer_prices_moves_as_a_fresh_simulation_does(seed):
    allocation, promises = promised_at_random(seed, 10)
    project = allocation.schedule.project
    objective = replace(stability(project, seed), promises=promises)
    chain = Chain(allocation, objective, recipe_for(project).mix, (seed,))

    def cost():
        delays = chain.simulate(objective.scenarios(0, False))
        return delays + promises.costs(chain.allocation().schedule.start_array).sum()

    before = cost()
    change = chain.anneal(300, 3.0)
    assert cost() - before == pytest.approx(change, abs=0.05)
    assert chain.allocation().schedule.makespan <= promises.horizon
