import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from robust_core import (
    Activity,
    InputError,
    Link,
    Options,
    Plan,
    Project,
    Resource,
    Schedule,
    Status,
    make_baseline,
    repair_baseline,
    set_due,
)
from robust_core.baseline import BASELINES
from robust_core.baseline.rules import cumulative
from tests.support.projects import (
    benchmark_like,
    plain_serial,
    projects,
    random_project,
    schedules,
    seeds,
)

CREW = [Resource("Crew", 1)]


def job(id, duration, **fields):
    return Activity(id, duration, demands={"Crew": 1}, **fields)


@pytest.mark.parametrize("method", BASELINES)
@settings(max_examples=20)
@given(project=projects())
def test_every_baseline_is_feasible(method, project):
    assert make_baseline(Plan(project), method).schedule.is_feasible


@settings(max_examples=25)
@given(seeds)
def test_shortest_equals_the_best_of_all_lists(seed):
    project = random_project(seed, 6, general=False)
    lists = (
        order
        for order in itertools.permutations(project.index)
        if all(order.index(k.predecessor) < order.index(k.successor) for k in project.links)
    )
    plan = make_baseline(Plan(project))
    assert plan.schedule.makespan == min(plain_serial(project, order).makespan for order in lists)
    assert plan.baseline.status is Status.OPTIMAL


def test_shortest_finds_the_papers_makespan(deblaere):
    assert make_baseline(deblaere, "shortest").schedule.makespan == 13


@settings(max_examples=25)
@given(schedules(), seeds)
def test_shortest_keeps_pins_whenever_a_schedule_does(schedule, seed):
    project, rng = schedule.project, random.Random(seed)
    pins = [
        replace(a, pinned_start=schedule.start(a.id))
        for a in project.activities
        if rng.random() < 0.3
    ]
    shortest = make_baseline(Plan(project.with_activities(*pins))).schedule
    assert shortest.is_feasible
    assert shortest.makespan <= schedule.makespan


@pytest.mark.parametrize(
    ("activities", "links", "words"),
    [
        ([job("A", 3), job("B", 1, pinned_start=2)], ["AB"], "keep it waiting until period 3"),
        ([job("A", 3, pinned_start=0), job("B", 1, pinned_start=2)], [], "overloaded by 1"),
        (
            [job("A", 2), job("B", 2), job("C", 1, pinned_start=3)],
            ["AC", "BC"],
            "no schedule can meet",
        ),
    ],
)
def test_impossible_pins_are_explained(activities, links, words):
    with pytest.raises(InputError, match=words):
        make_baseline(Plan(Project(activities, [Link(*link) for link in links], CREW)))


def test_a_seed_fixes_the_result_and_stop_gives_a_valid_one():
    plan = Plan(benchmark_like(1, 55))
    assert make_baseline(plan) == make_baseline(plan)
    stopped = make_baseline(plan, "shortest", Options(stop=lambda: True))
    assert stopped.schedule.is_feasible
    assert stopped.baseline.status is Status.STOPPED
    assert "not proven" in stopped.baseline.verdict


@settings(max_examples=25)
@given(seeds)
def test_repair_moves_no_more_than_brute_force(seed):
    project, rng = random_project(seed, 3, longest=3), random.Random(seed)
    project = project.with_activities(*(replace(a, weight=2) for a in project.activities))
    wanted = np.array([rng.randint(0, 4) for _ in range(3)])
    candidates = sorted(itertools.product(range(17), repeat=3), key=lambda s: abs(s - wanted).sum())
    least = next(s for s in candidates if Schedule(project, s).is_feasible)
    repaired = repair_baseline(Plan(project, Schedule(project, wanted.tolist()))).schedule
    assert repaired.is_feasible
    assert abs(repaired.starts - wanted).sum() == abs(least - wanted).sum()


@pytest.mark.parametrize("size", [12, 1100])
def test_cumulative_values_count_each_transitive_successor_once(size):
    project = random_project(5, size)
    graph = nx.DiGraph((link.predecessor, link.successor) for link in project.links)
    graph.add_nodes_from(project.index)
    expected = [
        sum(project.activity(id).weight for id in (a.id, *nx.descendants(graph, a.id)))
        for a in project.activities
    ]
    assert cumulative(project, project.arrays.weights).tolist() == expected


@pytest.mark.parametrize(
    ("method", "first"), [("ciw", "A"), ("trm", "B"), ("crm", "C"), ("ccrm", "D")]
)
def test_each_rule_prefers_what_its_equation_says(method, first):
    resources = [Resource("Gate", 10), Resource("Hands", 40), Resource("Crane", 1)]
    activities = [
        Activity("A", 1, weight=9, demands={"Gate": 6}),  # CIW 9, TR 54, CR 5.4
        Activity("B", 5, weight=2, demands={"Gate": 6, "Hands": 24}),  # TR 300, CR 6
        Activity("C", 4, weight=2, demands={"Gate": 6, "Crane": 1}),  # CR 8
        Activity("D", 1, weight=1, demands={"Gate": 6}),  # CCR 0.6 + 9
        Activity("E", 9, weight=1, demands={"Crane": 1}),
    ]
    plan = make_baseline(Plan(Project(activities, [Link("D", "E")], resources)), method)
    assert plan.schedule.start(first) == 0


def test_a_baseline_that_misses_the_due_date_leaves_it_and_is_late(footbridge):
    schedule = make_baseline(set_due(footbridge, 65), "trm").schedule
    assert (schedule.due, schedule.lateness) == (65, schedule.makespan - 65) != (65, 0)
