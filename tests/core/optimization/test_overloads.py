import itertools
import random
from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from robust_core import Activity, Link, Options, Plan, Project, Resource, Schedule, repair_baseline
from robust_core.optimization.overloads import Remedy, Shortage, effects, resolve, shortages
from tests.support.projects import random_project, seeds
from tests.support.under_way import check_under_way, projects_under_way


def crowded(*activities, links=(), resources=("Crew", "Crane")):
    project = Project(activities, links, [Resource(id, 1) for id in resources])
    return Plan(project, Schedule(project, [0] * len(activities)))


def job(id, duration, resource="Crew", **fields):
    return Activity(id, duration, demands={resource: 1}, **fields)


TWO_CLASHES = crowded(job("A", 4), job("B", 3), job("C", 1, "Crane"), job("D", 2, "Crane"))


def test_each_overload_comes_with_its_own_effect_on_the_finish():
    assert [(shortage, outcome.delay) for shortage, outcome in effects(TWO_CLASHES)] == [
        (Shortage("Crew", 0, 2, 1, 3), 3),
        (Shortage("Crane", 0, 2, 1, 1), 0),
    ]


def test_remedies_combine():
    outcome = resolve(TWO_CLASHES, {"Crew": Remedy.RAISE})
    assert [r.capacity for r in outcome.plan.project.resources] == [2, 1]
    assert (outcome.delay, outcome.moved) == (0, {"D": 0})
    outcome = resolve(TWO_CLASHES, {"Crane": Remedy.UNLIMITED})
    assert [r.unlimited for r in outcome.plan.project.resources] == [False, True]
    assert (outcome.delay, outcome.moved) == (3, {"A": 0})
    assert "no such resource" in str(resolve(TWO_CLASHES, {"Cook": Remedy.RAISE}).refusal)


def test_a_dated_capacity_rises_only_where_it_is_short():
    crew = Resource("Crew", 3, availability=((2, 0), (6, 3), (20, 0)))
    project = Project([job("A", 4)], (), [crew])
    raised = resolve(Plan(project, Schedule(project, [0])), {"Crew": Remedy.RAISE}).plan.project
    assert raised.resources[0] == replace(crew, availability=((2, 1), (6, 3), (20, 0)))


def test_of_two_pins_that_clash_one_is_lifted_and_named():
    plan = crowded(job("A", 3, pinned_start=0), job("B", 2, pinned_start=0))
    outcome = resolve(plan, {})
    assert (outcome.unpinned, outcome.plan.schedule.starts) == (("A",), (2, 0))
    assert outcome.plan.project.activity("B") == plan.project.activity("B")
    assert not resolve(plan, {"Crew": Remedy.RAISE}).unpinned


def test_work_cannot_be_levelled_past_the_end_of_a_hire():
    crew = Resource("Crew", 1, availability=((4, 0),))
    project = Project([job("A", 3), job("B", 2)], (), [crew])
    plan = Plan(project, Schedule(project, [0, 0]))
    assert "leaves for good" in str(resolve(plan, {}).refusal)
    assert resolve(plan, {"Crew": Remedy.RAISE}).plan.schedule.is_feasible


def test_a_broken_link_moves_the_work_or_gives_way():
    plan = crowded(Activity("A", 5), Activity("B", 2, pinned_start=0), links=[Link("A", "B")])
    moved, kept = resolve(plan, {}), resolve(plan, {}, keep_dates=True)
    assert (moved.plan.schedule.starts, moved.unpinned, moved.delay) == ((0, 5), ("B",), 2)
    assert (kept.plan.schedule.starts, kept.plan.project.links) == (
        (0, 0),
        (Link("A", "B", lag=-5),),
    )


def test_light_and_low_priority_work_gives_way():
    for more in ({"weight": 9}, {"priority": 900}):
        for limit in (None, 0):
            plan = crowded(job("A", 1), job("B", 5, **more))
            assert resolve(plan, {}, Options(time_limit=limit)).moved == {"A": 0}
    assert resolve(crowded(job("A", 1), job("B", 5)), {}).moved == {"B": 0}


@settings(max_examples=15)
@given(seeds)
def test_levelling_costs_no_more_than_brute_force(seed):
    project, rng = random_project(seed, 3, longest=3), random.Random(seed)
    weights, doublings = (np.array([rng.choice((1, 2, 4)) for _ in range(3)]) for _ in range(2))
    priorities = (400 + 100 * np.log2(doublings)).astype(int).tolist()
    changes = zip(project.activities, weights.tolist(), priorities, strict=True)
    project = project.with_activities(*(replace(a, weight=w, priority=p) for a, w, p in changes))
    wanted = np.array([rng.randint(0, 4) for _ in range(3)])

    def cost(starts):
        return abs(starts - wanted) @ (weights * doublings)

    candidates = sorted(itertools.product(range(17), repeat=3), key=cost)
    least = next(s for s in candidates if Schedule(project, s).is_feasible)
    repaired = repair_baseline(Plan(project, Schedule(project, wanted.tolist()))).schedule
    assert cost(repaired.starts) == cost(least)


@settings(max_examples=60)
@given(projects_under_way(), st.sampled_from([Remedy.LEVEL, Remedy.RAISE]), st.booleans())
def test_every_way_out_keeps_the_past_and_the_absences(project, remedy, keep_dates):
    schedule = Schedule(project, [project.status_date or 0] * len(project.activities))
    remedies = {shortage.resource: remedy for shortage in shortages(schedule)}
    named = {v.resource for v in schedule.violations if hasattr(v, "resource")}
    assert set(remedies) == named
    outcome = resolve(Plan(project, schedule), remedies, keep_dates=keep_dates)
    check_under_way(outcome.plan.schedule)
    assert not any(project.activity(id).is_started for id in outcome.moved)
