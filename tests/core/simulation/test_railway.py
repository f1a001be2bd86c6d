import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from robust_core import (
    Activity,
    Certain,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    ThreePoint,
    allocate,
    measure,
)
from robust_core.measures.stability import Scenarios
from robust_core.planning import cautions
from robust_core.simulation.loops import strong_components
from robust_core.simulation.network import baseline_only_links, build_network
from robust_core.simulation.railway import event_delays
from robust_core.simulation.trials import KEPT, keep_change, start_trials, try_change
from tests.support.projects import schedules, seeds
from tests.support.twins import hand_offs, plain_cost, real_durations


def allocated(schedule):
    return allocate(Plan(schedule.project, schedule), "artigues")


@given(schedules())
def test_the_kernel_equals_its_plain_twin(schedule):
    allocation, scenarios = allocated(schedule).allocation, Scenarios(schedule.project, 300)
    costs = scenarios.runs(allocation).costs
    for run in (0, 63, 64, 255, 256, 299):
        durations = real_durations(schedule.project, scenarios.overruns, run)
        expected = plain_cost(schedule, hand_offs(allocation), durations)
        assert costs[run] == pytest.approx(expected, rel=1e-4, abs=1e-3)


@given(schedules())
def test_every_run_keeps_links_capacities_and_planned_starts(schedule):
    project = schedule.project
    network = build_network(schedule, allocated(schedule).allocation.arcs)
    times = network.planned[:, None] + event_delays(network, Scenarios(project, 16).overruns)
    starts, finishes = times[0:-2:2], times[1:-2:2]
    assert (starts >= schedule.start_array[:, None]).all()
    for link in set(project.links) - set(baseline_only_links(schedule)):
        source, target = (finishes if end == "F" else starts for end in link.type)
        gap = target[project.index[link.successor]] - source[project.index[link.predecessor]]
        assert (gap >= link.lag - 1e-4).all()
    for moment in starts + 1e-4:
        load = ((starts <= moment) & (moment < finishes)).T @ project.arrays.demands
        assert (load <= project.arrays.capacities).all()


@given(schedules())
def test_without_uncertainty_nothing_is_late(schedule):
    plan = allocated(schedule).with_project(replace(schedule.project, uncertainty=Certain()))
    figures = measure(plan)
    assert (figures.stability, figures.on_time, figures.p80_finish) == (0, 1, schedule.makespan)


@given(schedules())
def test_a_trial_equals_a_whole_simulation(schedule):
    overruns = Scenarios(schedule.project, 8).overruns
    network = build_network(schedule, allocated(schedule).allocation.arcs)
    trials = start_trials(network, overruns)
    before = trials.delays[KEPT].copy()
    network.releases[0] = 2
    trials.stale[0] = 1
    rise = try_change(network, trials, trials.position[0])
    keep_change(trials)
    after = event_delays(network, overruns)
    assert trials.delays[KEPT] == pytest.approx(after, abs=1e-5)
    assert rise == pytest.approx(network.weights @ (after - before)[::2].mean(axis=1), abs=1e-3)


def two_activities(link, starts, demands=None):
    late = Activity("A", 4, uncertainty=ThreePoint(7, 7, 7), demands=demands or {})
    activities = [late, Activity("B", 2, demands=demands or {})]
    project = Project(
        activities, [link], [Resource("Crew", 1)], uncertainty=Certain(), finish_weight=10
    )
    return allocated(Schedule(project, starts))


@pytest.mark.parametrize(
    ("link", "start", "cost"),
    [
        (Link("A", "B", "FS", -1), 3, 3 + 10 * 4 - 10),
        (Link("A", "B", "SS", 1), 1, 10 * 3),
        (Link("A", "B", "FF", 1), 3, 10 * 3),
    ],
)
def test_an_overrun_of_three_travels_by_link_type(link, start, cost):
    assert measure(two_activities(link, (0, start))).stability == cost


def test_a_lead_that_loops_with_a_hand_off_binds_the_baseline_only():
    lead = Link("A", "B", "FS", -6)
    plan = two_activities(lead, (2, 0), {"Crew": 1})
    assert measure(plan).stability == 30
    assert "A → B FS-6" in cautions(plan)[0]
    unshared = two_activities(lead, (2, 0))
    assert (measure(unshared).stability, cautions(unshared)) == (33, [])


@given(seeds)
def test_strong_components_agree_with_networkx(seed):
    graph = nx.gnm_random_graph(9, 13, seed, directed=True)
    found = strong_components(9, *np.array(graph.edges).T)
    for one, other in itertools.product(graph, repeat=2):
        if nx.has_path(graph, one, other):
            assert found[one] <= found[other]
            assert (found[one] == found[other]) == nx.has_path(graph, other, one)


def test_the_confidence_interval_covers_the_true_cost(deblaere):
    plan = allocate(deblaere, "mabo")
    truth = measure(replace(plan, scenarios=400_000)).stability
    estimates = [measure(replace(plan, seed=seed, scenarios=256)) for seed in range(1, 301)]
    covered = np.mean([abs(m.stability - truth) <= m.stability_margin for m in estimates])
    assert 0.91 <= covered <= 0.99
