import random
from dataclasses import replace

import pytest
from hypothesis import given

from robust_core import (
    Activity,
    Allocation,
    Flow,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    set_due,
)
from tests.support.projects import fits, offset, schedules, seeds

CRANE = {"Crane": 1}
LIFTS = Project(
    [Activity("A", 4, demands=CRANE), Activity("B", 3, demands=CRANE)], [], [Resource("Crane", 1)]
)


def test_an_overload_is_named_with_its_periods_and_amount():
    with pytest.raises(InputError, match=r"Crane is overloaded by 1 in periods 2 to 3 \(A, B\)"):
        Schedule(LIFTS, (0, 2)).require_feasible()


@pytest.mark.parametrize(("kind", "earliest"), [("FS", 15), ("SS", 11), ("FF", 12), ("SF", 8)])
def test_each_link_type_binds_the_right_ends(kind, earliest):
    project = Project([Activity("A", 4), Activity("B", 3)], [Link("A", "B", kind, 1)])
    assert Schedule(project, (10, earliest)).is_feasible
    (broken,) = Schedule(project, (10, earliest - 2)).violations
    assert f"B starts in period {earliest - 2}, 2 too early" in str(broken)


def test_pins_and_earliest_starts_are_checked():
    project = Project([Activity("A", 1, pinned_start=3), Activity("B", 1, earliest_start=2)])
    assert [str(violation) for violation in Schedule(project, (4, 1)).violations] == [
        "A starts in period 4 but is pinned to period 3",
        "B starts in period 1 but may not start before period 2",
    ]


def test_a_schedule_may_be_late_but_setting_such_a_due_date_must_be_meant():
    late = Schedule(LIFTS, (0, 4), 6)
    assert (late.due, late.lateness, late.horizon) == (6, 1, 7)
    plan = Plan(LIFTS, Schedule(LIFTS, (0, 4)))
    with pytest.raises(InputError, match="earliest due date it can meet is 7"):
        set_due(plan, 6)
    assert set_due(plan, 6, allow_late=True).schedule == late


@given(schedules(), seeds)
def test_feasibility_agrees_with_a_check_of_every_period(schedule, seed):
    rng, project = random.Random(seed), schedule.project
    moved = replace(
        schedule, starts=[max(0, s + rng.choice((0, 0, 0, -1, 2))) for s in schedule.starts]
    )
    starts = dict(zip(project.index, moved.starts, strict=True))
    expected = all(
        starts[link.successor] >= starts[link.predecessor] + offset(project, link)
        for link in project.links
    ) and all(
        starts[a.id] >= a.earliest_start
        and fits(project, {id: s for id, s in starts.items() if id != a.id}, a, starts[a.id])
        for a in project.activities
    )
    assert moved.is_feasible == expected


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ([None, "A", None], "activity B: it hands on 0 of Crane, not 1"),
        (
            [None, "B", "A", None],
            "activity A: it starts at 0, but activity B holds its Crane until 7",
        ),
        ([None, "A", "Z", None], "the project has no 'Z'"),
    ],
)
def test_an_allocation_checks_its_flows(route, words):
    flows = [Flow(*route[n : n + 2], "Crane", 1) for n in range(len(route) - 1)]
    with pytest.raises(InputError, match=words):
        Allocation(Schedule(LIFTS, (0, 4)), flows)
