from dataclasses import replace

import pytest
from hypothesis import given, settings

from robust_core import InputError, Options, Plan, Status, allocate, make_baseline, measure
from robust_core.comparison.running import row_of
from robust_core.measures.stability import Scenarios
from robust_core.planning import cautions
from tests.support.projects import benchmark_like, random_project, random_schedule, seeds
from tests.support.twins import all_allocations, hand_offs


@pytest.fixture(scope="module")
def crowded():
    return make_baseline(Plan(benchmark_like(11, 60)), "ciw")


@settings(max_examples=15)
@given(seeds)
def test_search_comes_close_to_the_best_of_all_allocations(seed):
    schedule = random_schedule(random_project(seed, 7, resources=1), seed)
    scenarios = Scenarios(schedule.project)
    distinct = {frozenset(hand_offs(a)): a for a in all_allocations(schedule)}.values()
    best = min(scenarios.measure(allocation).stability for allocation in distinct)
    assert (
        measure(allocate(Plan(schedule.project, schedule), "search")).stability
        <= 1.02 * best + 0.01
    )


@pytest.mark.parametrize(
    ("criterion", "column"),
    [("stability", "stability"), ("makespan", "expected_makespan"), ("f1", "f1"), ("f2", "f2")],
)
def test_each_criterion_improves_on_mabo(criterion, column):
    gains = []
    for seed in range(3):
        project = benchmark_like(seed, 60)
        # With more units, more of them are free at once, and there is more to choose.
        resources = [replace(r, capacity=2 * r.capacity) for r in project.resources]
        plan = make_baseline(Plan(replace(project, resources=resources)), "ciw")
        found = allocate(plan, "search", Options(criterion=criterion))
        assert found.schedule == plan.schedule
        before, after = (row_of(p, "").values[column] for p in (allocate(plan, "mabo"), found))
        gains.append(before - after)
    assert min(gains) >= 0 < max(gains)


def test_it_is_the_default_and_a_seed_fixes_it(crowded):
    assert allocate(crowded) == allocate(crowded, "search")


def test_stop_gives_a_valid_allocation(crowded):
    assert (
        allocate(crowded, "search", Options(stop=lambda: True)).allocator.status is Status.STOPPED
    )


def test_locked_and_forbidden_hand_offs_are_kept(crowded):
    good, poor = (hand_offs(allocate(crowded, name).allocation) for name in ("search", "artigues"))
    locked, forbidden = sorted(poor - good)[:6], sorted(good - poor)[:6]
    plan = crowded.with_project(replace(crowded.project, locked=locked, forbidden=forbidden))
    found = allocate(plan, "search")
    assert hand_offs(found.allocation) >= set(locked)
    assert not hand_offs(found.allocation) & set(forbidden)
    assert cautions(found) == []
    assert "locked but not used" in " ".join(cautions(allocate(plan, "mabo")))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"forbidden": [("5", "4")]}, "cannot be supplied without one of 5 → 4"),
        ({"locked": [("6", "4")]}, "4 starts before 6 ends"),
    ],
)
def test_impossible_locks_are_explained(deblaere, change, words):
    with pytest.raises(InputError, match=words):
        allocate(deblaere.with_project(replace(deblaere.project, **change)))
