from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings

from robust_core import Activity, Link, Options, Plan, Project, Resource, Schedule
from robust_core.allocation.feasibility import route
from robust_core.annealing.objective import stability
from robust_core.baseline.serial import build_scheme
from robust_core.kernels.compiling import lean_kernel
from robust_core.optimization.joint import improve
from robust_core.optimization.order_breeding import Breeding
from robust_core.optimization.order_estimates import build_estimator, simulated_cost
from robust_core.planning import make_baseline
from tests.support.projects import benchmark_like, random_project, random_schedule, seeds
from tests.support.twins import plain_cost, real_durations
from tests.support.under_way import projects_under_way


@lean_kernel
def estimate(scheme, guide, starts, order, makespan):
    return simulated_cost(scheme, guide, starts, order, makespan)


def estimated(schedule):
    """The estimate, and the pairs that it made wait for one another."""
    guide = build_estimator(schedule, stability(schedule.project, 0), 0)
    order = schedule.start_order().astype(np.uint32)
    scheme, starts = build_scheme(schedule.project), schedule.start_array.copy()
    cost = estimate(scheme, guide, starts, order, schedule.makespan)
    receivers = order.repeat(np.diff(guide.dealer.firsts))
    return cost, np.column_stack((guide.dealer.sources[: len(receivers), 0], receivers))


@given(seeds)
def test_the_quick_hand_offs_can_carry_all_the_units(seed):
    resources, capacity = (7, 10**8) if seed % 2 else (3, 6)
    project = random_project(seed, 14, resources, general=False, capacity=capacity)
    schedule = random_schedule(project, seed)
    assume(project.arrays.work.any())
    _, pairs = estimated(schedule)
    before, after = pairs.T
    assert (schedule.finish_array[before] <= schedule.start_array[after]).all()
    allowed = np.zeros((len(project.nodes),) * 2, bool)
    allowed[before, after] = True
    assert route(schedule, allowed) is not None


def one_crew(weights, lengths=None):
    lengths = lengths or [4] * len(weights)
    activities = [
        Activity(f"A{n}", length, weight=weight, demands={"Crew": 1})
        for n, (weight, length) in enumerate(zip(weights, lengths, strict=True))
    ]
    project = Project(activities, [], [Resource("Crew", 1)], finish_weight=10)
    return Schedule(project, np.cumsum([0, *lengths[:-1]]).tolist(), sum(lengths))


def test_without_slack_the_estimate_is_the_simulated_cost():
    schedule = one_crew([1, 5, 2, 7], [3, 6, 2, 4])
    project = schedule.project
    overruns = stability(project, 0).scenarios(0, False)
    chain = [("A0", "A1"), ("A1", "A2"), ("A2", "A3")]
    costs = [plain_cost(schedule, chain, real_durations(project, overruns, n)) for n in range(64)]
    assert estimated(schedule)[0] == pytest.approx(np.mean(costs), rel=1e-4)


@pytest.mark.parametrize("periods", [1, 480])
def test_breeding_puts_the_heavy_starts_before_the_delays_gather(periods):
    given = one_crew([1, 1, 1, 1, 1, 1, 30, 90], [4 * periods] * 8)
    breeding = Breeding(given, stability(given.project, 0), 20, (0,), keeps=True)
    breeding.run(600)
    assert breeding.best(1)[0].starts[-2:] == (4 * periods, 0)


@settings(max_examples=25)
@given(projects_under_way(), seeds)
def test_every_order_that_is_handed_on_is_feasible_and_no_later(project, seed):
    assume(project.arrays.demands[project.arrays.work > 0].any())
    start = make_baseline(Plan(project), "crm").require_schedule()
    breeding = Breeding(start, stability(project, 0), 10, (seed,), keeps=True)
    breeding.run(60)
    breeding.shrink(4)
    breeding.run(30)
    found = breeding.best(10)
    assert len(found) <= 4
    assert all(each.is_feasible and each.makespan <= start.horizon for each in found)


def test_an_order_past_the_due_date_is_bred_from_but_not_handed_on():
    activities = [
        Activity("Long lead", 2, weight=0, demands={"Crew": 1}),
        Activity("Curing", 10, weight=0),
        Activity("Visit", 2, weight=10**4, demands={"Crew": 1}),
    ]
    project = Project(activities, [Link("Long lead", "Curing")], [Resource("Crew", 1)])
    breeding = Breeding(Schedule(project, (0, 2, 2), 12), stability(project, 0), 8, (0,), True)
    breeding.run(100)
    assert {each.starts for each in breeding.best(8)} == {(0, 2, 2)}


def test_optimize_reverses_an_order_that_has_no_room_to_move():
    given = one_crew([2**n for n in range(12)])
    found = improve(Plan(given.project, given), Options(), 0.1).require_schedule()
    assert found.starts[-3:] == (8, 4, 0)


def test_without_a_time_limit_the_seed_fixes_the_winner():
    plan = make_baseline(Plan(benchmark_like(1, 25)), "crm")
    plan = replace(plan, schedule=replace(plan.schedule, due_date=plan.schedule.makespan + 2))
    one, other = (improve(plan, Options(seed=3), 0.2) for _ in range(2))
    assert one.allocation.flows == other.allocation.flows
    assert one.schedule.starts == other.schedule.starts


def test_an_order_that_costs_nothing_ends_the_race():
    given = one_crew([0, 0, 0, 5])
    project = replace(given.project, finish_weight=0)
    found = improve(Plan(project, replace(given, project=project)), Options(), 0.1)
    assert found.require_schedule().starts[-1] == 0
