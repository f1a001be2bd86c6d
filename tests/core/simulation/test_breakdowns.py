import math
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
    make_baseline,
    measure,
)
from robust_core.buffers.breakdown import expected_extensions, interruption_chances
from robust_core.methods import Watch
from robust_core.planning import runs
from robust_core.simulation.breakdowns import BreakdownSimulator
from robust_core.simulation.failures import availability
from robust_core.simulation.sampling import Stream, draw_overruns
from tests.support.projects import benchmark_like, schedules

IN_ORDER, GENETIC = Conditions(False, True), Conditions(False, True, "genetic")


def failing(schedule, mttf=12, mttr=2):
    resources = [replace(r, mttf=mttf, mttr=mttr) for r in schedule.project.resources]
    return replace(schedule, project=replace(schedule.project, resources=resources))


def one_job(duration, demand, resource):
    job = Activity("A", duration, demands={resource.id: demand})
    return Schedule(Project([job], [], [resource]), [0])


def test_long_run_availability_is_that_of_equations_12_and_13():
    crew = Resource("Crew", 4, mttf=9, mttr=3)
    run = BreakdownSimulator(one_job(60_000, 1, crew), IN_ORDER, 2, 0).record(0)
    moments = np.arange(0.5, 60_000)
    begun, ended = (np.sort([getattr(o, end) for o in run.outages]) for end in ("start", "finish"))
    up = 4 - np.searchsorted(begun, moments) + np.searchsorted(ended, moments)
    assert up.mean() / 4 == pytest.approx(availability(crew), abs=0.005) == 0.75
    binomial = [math.comb(4, j) * 0.75**j * 0.25 ** (4 - j) for j in range(5)]
    assert np.bincount(up) / len(up) == pytest.approx(binomial, abs=0.012)


@pytest.mark.parametrize("demand", [1, 4, 6])
def test_equation_7_matches_a_direct_simulation(demand):
    project = one_job(5, demand, Resource("Crew", 6, mttf=8, mttr=2)).project
    survivors = (np.random.default_rng(0).exponential(8, (200_000, 6)) > 5).sum(axis=1)
    chance = interruption_chances(project)[0, 0]
    assert chance == pytest.approx((survivors < demand).mean(), abs=0.004)
    assert expected_extensions(project)[0] == pytest.approx(2 * chance / (1 - chance))


def test_one_machine_prolongs_work_by_its_expected_repairs():
    schedule = one_job(10, 1, Resource("Crane", 1, mttf=5, mttr=2))
    plan = Plan(schedule.project, schedule, conditions=IN_ORDER, scenarios=20_000)
    assert measure(plan).expected_finish == pytest.approx(10 + 10 / 5 * 2, rel=0.01)


@pytest.mark.parametrize("reaction", ["order", "genetic"])
@settings(max_examples=40)
@given(schedule=schedules(8))
def test_no_run_uses_units_that_are_down_or_loses_work(reaction, schedule):
    schedule = failing(schedule)
    project = schedule.project
    simulator = BreakdownSimulator(schedule, Conditions(True, True, reaction), 2, 3)
    run = simulator.record(1)
    overruns = draw_overruns(project, 2, 3, Stream.MEASURING)[:, 1]
    for activity, overrun in zip(project.activities, overruns, strict=False):
        worked = sum(end - begin for begin, end in run.spells[activity.id])
        assert worked == pytest.approx(activity.duration + overrun, abs=1e-5)
        assert run.starts[activity.id] >= schedule.start(activity.id) - 1e-6
    for link in (link for link in project.links if link.lag >= 0):
        source, target = (run.finishes if end == "F" else run.starts for end in link.type)
        assert target[link.successor] >= source[link.predecessor] + link.lag - 1e-6
    moments = [begin for spells in run.spells.values() for begin, _ in spells]
    for moment in np.array(moments + [outage.start for outage in run.outages]) + 1e-7:
        working = [
            a for a in project.activities if any(b <= moment < e for b, e in run.spells[a.id])
        ]
        for resource in project.resources:
            down = sum(
                o.resource == resource.id and o.start <= moment < o.finish for o in run.outages
            )
            assert sum(a.demands.get(resource.id, 0) for a in working) <= resource.capacity - down
    assert run.cost == pytest.approx(simulator.runs(Watch(Options())).costs[1])


@given(schedules())
def test_without_failures_the_plan_runs_as_planned(schedule):
    run = BreakdownSimulator(schedule, IN_ORDER, 2, 0).record(0)
    assert run.starts == {id: schedule.start(id) for id in schedule.project.index}
    assert run.finishes == {id: schedule.finish(id) for id in schedule.project.index}
    assert (run.cost, run.waits) == (0, {})


def test_the_genetic_reaction_beats_the_planned_order_on_the_same_failures():
    schedule = failing(make_baseline(Plan(benchmark_like(2, 10)), "crm").schedule, 60, 4)
    plan = Plan(schedule.project, schedule, conditions=IN_ORDER, scenarios=16)
    assert measure(replace(plan, conditions=GENETIC)).stability < measure(plan).stability


def test_the_reaction_does_not_see_overruns_that_are_still_to_come():
    schedule = failing(make_baseline(Plan(benchmark_like(2, 10)), "crm").schedule, 40, 3)
    simulator = BreakdownSimulator(schedule, GENETIC, 2, 0)
    calm = simulator.record(0)
    victim = sorted(calm.starts, key=calm.starts.get)[6]
    simulator._overruns[0, schedule.project.index[victim]] = 5
    surprised, known_until = simulator.record(0), calm.spells[victim][-1][1]
    earlier = [
        {id: t for id, t in run.starts.items() if t < known_until} for run in (calm, surprised)
    ]
    assert earlier[0] == earlier[1]
    assert surprised.cost > calm.cost


def test_stop_gives_the_runs_so_far(footbridge):
    done = runs(replace(footbridge, conditions=IN_ORDER), Options(stop=lambda: True))
    assert 2 <= len(done.costs) < footbridge.scenarios


def test_hopeless_settings_are_refused(deblaere):
    with pytest.raises(InputError, match="no resource has a mean time to failure"):
        measure(replace(deblaere, conditions=IN_ORDER))
    with pytest.raises(InputError, match="almost never all up"):
        BreakdownSimulator(one_job(5, 90, Resource("Crew", 90, mttf=3, mttr=3)), IN_ORDER, 2, 0)
