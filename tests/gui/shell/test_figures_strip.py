from robust_core import Activity, Link, Plan, Project, Schedule, allocate, measure
from tests.gui.driving import press


def test_delaying_critical_work_past_the_due_date_shows_no_gain(show, settle):
    activities = [Activity("A", 10), Activity("B", 2, weight=20)]
    project = Project(activities, [Link("A", "B")], finish_weight=1)
    first = allocate(Plan(project, Schedule(project, (0, 10), 12)))
    window = show(first)
    window.document.select(["B"])
    window.tabs.page("plan").gantt.setFocus()
    press(window, "Right")
    settle(window)
    plan, strip = window.document.plan, window.strip
    assert plan.schedule.lateness == 1 and measure(plan).stability < measure(first).stability
    tiles = strip.stability, strip.kept, strip.on_time, strip.p80, strip.makespan
    assert {tile.better for tile in tiles if tile.change} == {False}
