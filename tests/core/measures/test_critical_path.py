from dataclasses import replace

from hypothesis import given, settings

from robust_core import (
    Activity,
    Allocation,
    Flow,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
    make_baseline,
)
from robust_core.measures.critical_path import Driver, drivers, driving_chain, floats
from tests.support.under_way import projects_under_way


def crane_plan(starts=(0, 0, 4, 7)):
    """A and C share the crane without a link. B leads to C, and D follows B and C."""
    lifts = {"Crane": 1}
    activities = [
        Activity("A", 4, demands=lifts),
        Activity("B", 2),
        Activity("C", 3, demands=lifts),
        Activity("D", 1),
    ]
    links = [Link("B", "C"), Link("B", "D"), Link("C", "D")]
    schedule = Schedule(Project(activities, links, [Resource("Crane", 1)]), starts)
    flows = [Flow(a, b, "Crane", 1) for a, b in ((None, "A"), ("A", "C"), ("C", None))]
    return Plan(schedule.project).with_allocation(Allocation(schedule, flows))


def test_hand_offs_change_the_critical_path():
    alone, together = floats(crane_plan()), floats(crane_plan(), hand_offs=True)
    assert (alone.total.tolist(), alone.critical.tolist()) == ([4, 2, 0, 0], [0, 1, 1, 1])
    assert (together.total.tolist(), together.critical.tolist()) == ([0, 2, 0, 0], [1, 0, 1, 1])


def test_the_chain_runs_through_hand_offs_and_buffers_to_its_first_cause():
    plan = crane_plan((0, 0, 5, 8))
    assert driving_chain(plan, ["D"]) == [
        Driver("D", "link", "C", Link("C", "D")),
        Driver("C", "hand-off", "A", gap=1),
        Driver("A", "first day"),
    ]
    assert drivers(plan, "C", hand_offs=False) == [Driver("C", "link", "B", Link("B", "C"), 3)]
    assert floats(plan, hand_offs=True).critical.tolist() == [1, 0, 1, 1]


def test_constraints_and_progress_drive_too():
    activities = [
        Activity("done", 2, actual_start=0, actual_finish=2),
        Activity("running", 5, actual_start=2),
        Activity("overdue", 1),
        Activity("curing", 1),
        Activity("delivered", 1, earliest_start=9),
        Activity("pinned", 1, pinned_start=8),
    ]
    links = [Link("done", "overdue"), Link("done", "curing", lag=4)]
    plan = Plan(Project(activities, links, status_date=4))
    causes = [driver.cause for a in activities for driver in drivers(plan, a.id)]
    assert causes == ["started", "started", "status date", "link", "not before", "pin"]
    assert floats(plan).total.tolist() == [0, 3, 5, 3, 0, 1]
    assert floats(plan).critical.tolist() == [0, 0, 0, 0, 1, 0]


def finish_after_slip(plan, place, slip, hand_offs):
    project, starts = plan.project, plan.schedule.start_array.tolist()
    lengths, size = [node.duration for node in project.nodes], len(project.activities)
    ties = [(a, b, lengths[a]) for a, b in plan.allocation.arcs.tolist() if hand_offs and b < size]
    for link in project.open_links:
        a, b = project.index[link.predecessor], project.index[link.successor]
        ends = lengths[a] * (link.type[0] == "F") - lengths[b] * (link.type[1] == "F")
        ties.append((a, b, link.lag + ends))
    starts[place] += slip
    for a, b, distance in ties * size:
        starts[b] = max(starts[b], starts[a] + distance)
    return max(start + length for start, length in zip(starts[:size], lengths, strict=False))


@settings(max_examples=40)
@given(projects_under_way(7))
def test_float_is_the_longest_slip_that_leaves_the_finish(project):
    free = [replace(activity, pinned_start=None) for activity in project.activities]
    plan = allocate(make_baseline(Plan(replace(project, activities=free)), "ciw"), "artigues")
    for hand_offs in (False, True):
        for place, slip in enumerate(floats(plan, hand_offs).total.tolist()):
            if not free[place].is_finished:
                late = [finish_after_slip(plan, place, slip + n, hand_offs) for n in (0, 1)]
                assert late == [plan.schedule.makespan, plan.schedule.makespan + 1]
    assert all(driver.gap >= 0 for driver in driving_chain(plan, plan.project.index))
