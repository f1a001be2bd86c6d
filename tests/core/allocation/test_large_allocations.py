import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from robust_core import InputError, Options, Plan, Status, allocate, make_baseline, measure
from robust_core.allocation import locks, mabo
from robust_core.allocation.locks import broken_locks, respect_locks
from tests.support.allocations import roomy
from tests.support.projects import benchmark_like, schedules, seeds
from tests.support.twins import hand_offs


def test_mabo_loses_little_by_looking_only_at_the_next_events(monkeypatch):
    plan = make_baseline(Plan(benchmark_like(1, 200)), "ciw")
    poor, whole = (measure(allocate(plan, name)).stability for name in ("artigues", "mabo"))
    monkeypatch.setattr(mabo, "_LARGE", 0)
    monkeypatch.setattr(mabo, "_SIGHT", 20)
    assert poor - measure(allocate(plan, "mabo")).stability > 0.8 * (poor - whole) > 0


@settings(max_examples=25)
@given(schedules(14), seeds)
def test_mabo_can_be_stopped_at_any_activity(schedule, seed):
    polls = iter(range(seed % 12))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mabo, "_LARGE", 0)
        patch.setattr(mabo, "_SIGHT", 2)
        result = mabo.mabo(schedule, Options(stop=lambda: next(polls, None) is None))
    assert result.allocation.schedule is schedule
    assert (result.status is Status.STOPPED) == ("free the longest" in result.detail)


@settings(max_examples=25)
@given(seeds)
def test_locks_and_bans_are_met_nearby_where_some_allocation_meets_them(seed):
    schedule = roomy(seed, 30)
    plan = Plan(schedule.project, schedule)
    start, other = (allocate(plan, name).allocation for name in ("artigues", "chaining"))
    rng = random.Random(seed)
    locked, forbidden = (
        rng.sample(sorted(pairs), min(2, len(pairs)))
        for pairs in (hand_offs(other) - hand_offs(start), hand_offs(start) - hand_offs(other))
    )
    project = replace(plan.project, locked=locked, forbidden=forbidden)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(locks, "_ROUTED_WHOLE", 0)
        found = respect_locks(start.with_schedule(replace(schedule, project=project)))
    assert broken_locks(found) == []


def test_an_unavoidable_hand_off_cannot_be_forbidden(deblaere, monkeypatch):
    monkeypatch.setattr(locks, "_ROUTED_WHOLE", 0)
    with pytest.raises(InputError, match="without 5 → 4"):
        allocate(deblaere.with_project(replace(deblaere.project, forbidden=[("5", "4")])))
