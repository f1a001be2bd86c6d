from dataclasses import replace

import pytest
from hypothesis import given

from robust_core import (
    Activity,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    ThreePoint,
    allocate,
    measure,
)
from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.editing import edits
from robust_core.editing.outlining import renamed as renamed_summary
from robust_core.editing.rescaling import with_finer_periods
from robust_core.editing.revision import Draft
from robust_core.model import NamedRisk
from robust_core.model.outline import outline_rows
from tests.support.projects import schedules


@pytest.fixture
def plan(deblaere):
    return allocate(deblaere, "mabo")


def hand_offs(plan):
    return {flow[:2] for flow in plan.allocation.flows if flow.supplier and flow.receiver}


def test_a_project_is_built_from_nothing():
    project = Project(())
    draft = Draft(Plan(project, Schedule(project, ())))
    draft.change_resource(draft.add_resource(), id="Crane")
    for duration in (2, 3, 1):
        draft.change_activity(draft.add_activity(), duration=duration, demands={"Crane": 1})
    draft.set_predecessors({"A3": [Link("A2", "A3", lag=1)]})
    plan = draft.finish()
    assert list(plan.project.index) == ["A1", "A2", "A3"]
    assert plan.schedule.starts == (0, 2, 6)


def test_renaming_carries_links_flows_and_locks(plan):
    supplier, receiver = min(hand_offs(plan))
    plan = edits.rule_hand_off(plan, supplier, receiver, "locked")
    draft = Draft(replace(plan, unbuffered=plan.schedule.starts))
    draft.change_activity(plan.project.index[supplier], id="X")
    draft.change_resource(0, id="Gang")
    renamed = draft.finish()
    assert renamed.project.locked == (("X", receiver),)
    assert (renamed.allocation.table == plan.allocation.table).all()
    assert len(renamed.project.links) == len(plan.project.links)
    assert renamed.unbuffered == plan.schedule.starts


def test_deleting_takes_links_and_locks_along_and_moves_nothing(plan):
    supplier, receiver = min(hand_offs(plan))
    plan = edits.rule_hand_off(plan, supplier, receiver, "locked")
    smaller = edits.remove_activities(plan, [supplier])
    assert smaller.project.locked == ()
    assert all(smaller.schedule.start(a) == plan.schedule.start(a) for a in smaller.project.index)
    assert edits.remove_activities(plan, plan.project.index).allocation is not None


def test_an_activity_that_wants_more_gives_way(plan):
    greedy = edits.change_activity(plan, "7", demands={"Crew": 10})
    moved = [a for a in plan.project.index if greedy.schedule.start(a) != plan.schedule.start(a)]
    assert moved == ["7"]


def test_a_new_link_pushes_its_successor(plan):
    linked = edits.change_links(plan, [Link("8", "9")])
    assert linked.schedule.start("9") == plan.schedule.finish("8")


def test_an_edit_that_pins_make_impossible_leaves_starts_to_repair(plan):
    broken = edits.change_links(edits.pin(plan, ["9"], True), [Link("8", "9")])
    assert broken.allocation is None and broken.allocator is None
    assert "4 too early" in str(broken.schedule.violations[0])


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda plan: edits.change_links(plan, [Link("5", "1")]), "cycle"),
        (lambda plan: edits.change_activity(plan, "1", id="2"), "another activity"),
        (lambda plan: edits.change_activity(plan, "1", duration=-1), "negative"),
        (lambda plan: edits.change_activity(plan, "1", duration=0), "cannot hold Crew"),
        (lambda plan: edits.change_activity(plan, "1", demands={"Crew": 11}), "capacity is 10"),
        (lambda plan: edits.move_to(plan, "5", 1), "3 too early"),
    ],
)
def test_bad_edits_say_why(plan, edit, message):
    with pytest.raises(InputError, match=message):
        edit(plan)


def test_reordering_changes_no_figure(plan):
    backwards = edits.reorder(plan, range(8, -1, -1))
    assert set(backwards.allocation.flows) == set(plan.allocation.flows)
    assert measure(backwards).stability == pytest.approx(measure(plan).stability)


@given(schedules(9))
def test_exactly_the_unavoidable_hand_offs_cannot_be_forbidden(schedule):
    plan = allocate(Plan(schedule.project, schedule), "artigues")
    ids = list(plan.project.index)
    unavoidable = {(ids[a], ids[b]) for a, b in unavoidable_hand_offs(schedule)}
    for pair in hand_offs(plan):
        if pair in unavoidable:
            with pytest.raises(InputError, match="could not get its units"):
                edits.rule_hand_off(plan, *pair, "forbidden")
        else:
            rerouted = edits.rule_hand_off(plan, *pair, "forbidden")
            assert pair not in hand_offs(rerouted)
            assert rerouted.schedule.starts == schedule.starts


def test_risks_follow_what_they_name():
    activities = [Activity("A", 2, group="Site", demands={"Crew": 1}), Activity("B", 1)]
    risk = NamedRisk(
        "R", 0.5, ThreePoint(1, 2, 3), ["A", "B"], groups=["Site"], resources=["Crew"], opens=1
    )
    draft = Draft(Plan(Project(activities, (), [Resource("Crew", 1)], period="day", risks=[risk])))
    draft.change_activity(0, id="X")
    draft.remove_activities(["B"])
    draft.change_resource(0, id="Gang")
    plan = draft.finish()
    plan = with_finer_periods(renamed_summary(plan, outline_rows(plan.project)[0], "Yard"), 2)
    names = {"groups": ["Yard"], "resources": ["Gang"], "opens": 2}
    assert plan.project.risks == (NamedRisk("R", 0.5, ThreePoint(2, 4, 6), ["X"], **names),)
