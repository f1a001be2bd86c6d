from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import (
    Activity,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    Status,
    Step,
    ThreePoint,
    allocate,
    measure,
    set_due,
)
from robust_core.editing import edits
from robust_core.editing.drags import shift, shift_due, stretch
from robust_core.editing.gauge import Gauge
from robust_core.editing.mending import mend_flows
from tests.support.projects import fits, offset, random_schedule, schedules, seeds


def allocated(schedule):
    return allocate(Plan(schedule.project, schedule, scenarios=64), "artigues")


def hand_offs(plan):
    return {flow[:2] for flow in plan.allocation.flows if flow.supplier and flow.receiver}


@pytest.fixture
def cranes():
    """Two cranes: A then C on one, B then D on the other. E follows A and needs none."""
    activities = [Activity(id, 2, demands={"Crane": 1}) for id in "ABCD"] + [Activity("E", 1)]
    project = Project(activities, [Link("A", "E")], [Resource("Crane", 2)])
    plan = allocated(Schedule(project, (0, 0, 2, 6, 2)))
    assert hand_offs(plan) == {("A", "C"), ("B", "D")}
    return plan


def test_a_broken_hand_off_is_rerouted_and_a_successor_pushed(cranes):
    move = shift(cranes, ["A"], 1)
    assert move.plan.schedule.starts == (1, 0, 2, 6, 3)
    assert move.pushed == ("E",)
    assert hand_offs(move.plan) == {("B", "C"), ("A", "D")}


def test_a_receiver_with_no_other_supplier_is_pushed(cranes):
    move = shift(cranes, ["A", "B"], 1)
    assert move.plan.schedule.starts == (1, 1, 3, 6, 3)
    assert hand_offs(move.plan) == hand_offs(cranes)


def test_an_activity_with_a_predecessor_stays_where_it_is_dragged(cranes):
    later = shift(cranes, ["E"], 3).plan
    assert shift(later, ["B"], 1).plan.schedule.start("E") == 5


def test_obstacles_are_named_with_their_amount(cranes):
    assert "2 too early for the link A → E" in shift(cranes, ["E"], -2).obstacle
    assert "Crane is overloaded by 1 in period 1" in shift(cranes, ["C"], -1).obstacle
    pinned = edits.pin(cranes, ["E"], True)
    assert "1 too early for the link A → E" in shift(pinned, ["A"], 1).obstacle
    assert "pinned" in shift(pinned, ["E"], 1).obstacle


def test_a_locked_hand_off_pushes_its_receiver_and_holds_it_back(cranes):
    locked = edits.rule_hand_off(cranes, "A", "C", "locked")
    move = shift(locked, ["A"], 1)
    assert move.plan.schedule.start("C") == 3
    assert ("A", "C") in hand_offs(move.plan)
    assert "locked" in shift(move.plan, ["C"], -1).obstacle


def test_a_move_that_needs_a_forbidden_hand_off_is_refused(cranes):
    banned = edits.rule_hand_off(cranes, "B", "C", "forbidden")
    assert "B → C" in shift(banned, ["A"], 1).obstacle


def test_only_a_move_of_its_own_changes_the_due_date(cranes):
    plan = set_due(cranes, 10)
    assert shift(plan, ["D"], 1).plan.schedule.due == 10
    late = shift(plan, ["D"], 5).plan.schedule
    assert (late.due, late.lateness) == (10, 3)
    assert shift_due(plan, -4).plan.schedule.due == 6
    assert shift_due(plan, -40).plan.schedule.due == 0


def test_stretching_either_end(cranes):
    longer = stretch(cranes, "A", 2).plan
    assert (longer.schedule.finish("A"), longer.schedule.start("E")) == (4, 4)
    earlier = stretch(cranes, "D", -3, at_start=True).plan
    assert (earlier.schedule.start("D"), earlier.schedule.finish("D")) == (3, 8)
    assert stretch(cranes, "A", -9).plan.project.activity("A").duration == 1


def test_stretching_scales_an_estimate_in_periods(cranes):
    plan = edits.change_activity(cranes, "D", uncertainty=ThreePoint(1, 2, 5))
    assert stretch(plan, "D", 2).plan.project.activity("D").uncertainty == ThreePoint(2, 4, 10)


def test_an_edited_plan_no_longer_claims_to_be_optimal(cranes):
    proven = replace(cranes, baseline=Step("shortest", Status.OPTIMAL))
    assert edits.change_activity(proven, "A", name="Dig").baseline == proven.baseline
    assert shift(proven, ["D"], 1).plan.baseline == Step("shortest", detail="then edited")


def test_starts_that_do_not_work_can_be_mended_by_hand(cranes):
    broken = Plan(cranes.project, Schedule(cranes.project, (0, 0, 0, 0, 2)))
    half = shift(broken, ["C"], 2)
    assert not half.obstacle and not half.plan.schedule.is_feasible
    assert shift(half.plan, ["D"], 2).plan.schedule.is_feasible


def test_buffers_stay_consistent(cranes):
    buffered = replace(cranes, unbuffered=(0, 0, 2, 2, 2), buffers=Step("stc"))
    assert stretch(buffered, "A", 1).plan.unbuffered == (0, 0, 2, 3, 3)
    roomy = replace(cranes.project, resources=[Resource("Crane", 3)])
    plan = allocated(Schedule(roomy, cranes.schedule.starts))
    plan = replace(plan, unbuffered=plan.schedule.starts, reserved={"Crane": 1})
    assert shift(plan, ["D"], -1).plan.reserved == {"Crane": 1}
    assert shift(plan, ["D"], -6).plan.reserved == {}


@given(schedules(12), st.integers(0, 11), st.integers(1, 9))
def test_a_later_start_always_works_and_pushes_no_more_than_it_must(schedule, place, periods):
    project = schedule.project
    id = project.activities[place % len(project.activities)].id
    move = shift(allocated(schedule), [id], periods)
    after = move.plan.schedule
    assert not move.obstacle and move.plan.allocation is not None
    assert after.start(id) == schedule.start(id) + periods
    for other in set(project.index) - {id}:
        start = after.start(other)
        assert (start > schedule.start(other)) == (other in move.pushed)
        assert start >= schedule.start(other)
        if other in move.pushed:
            rest = {a: after.start(a) for a in project.index if a != other}
            links = [link for link in project.links if link.successor == other]
            held = any(rest[k.predecessor] + offset(project, k) == start for k in links)
            assert held or not fits(project, rest, project.activity(other), start - 1)


@given(schedules(12), seeds)
def test_mending_keeps_flows_that_fit_and_serves_any_other_schedule(schedule, seed):
    allocation = allocated(schedule).allocation
    assert mend_flows(schedule, allocation.table) == allocation
    other = random_schedule(schedule.project, seed)
    mended = mend_flows(other, allocation.table)
    for activity in schedule.project.activities:
        for resource, units in activity.demands.items():
            inflow = [
                f for f in mended.flows if (f.receiver, f.resource) == (activity.id, resource)
            ]
            assert sum(flow.units for flow in inflow) == units
            assert all(
                f.supplier is None or other.finish(f.supplier) <= other.start(activity.id)
                for f in inflow
            )


@given(schedules(8), st.integers(1, 3))
def test_the_gauge_equals_a_fresh_measurement(schedule, periods):
    plan, gauge = allocated(schedule), Gauge()
    longer = stretch(plan, schedule.project.activities[0].id, periods).plan
    for each in (plan, longer, plan, longer.with_seed(3), edits.add_activity(plan, 0)):
        assert gauge.measure(each) == measure(each)
