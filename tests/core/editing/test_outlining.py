import pytest

from robust_core import Activity, InputError, Plan, Project
from robust_core.editing.outlining import indented, outdented, renamed
from robust_core.model.outline import outline_rows


def moved(move, groups, *chosen, places=None):
    plan = Plan(Project([Activity(f"a{n}", 1, group=group) for n, group in enumerate(groups)]))
    rows = outline_rows(plan.project, places)
    return [activity.group for activity in move(plan, rows, chosen).project.activities]


def test_rows_go_below_the_summary_above_them_or_below_a_new_one():
    assert moved(indented, ["A", "", ""], 2, 3) == ["A", "A", "A"]
    assert moved(indented, ["A", "", ""], 3) == ["A", "", "New summary"]
    assert moved(indented, ["", "", "New summary"], 0, 1)[:2] == ["New summary 2"] * 2


def test_a_summary_takes_along_all_below_it_even_what_is_filtered_out():
    groups = ["A", "B", "B / C", "BB"]
    assert moved(indented, groups, 2, 3, places=[0, 1]) == ["A", "A / B", "A / B / C", "BB"]
    assert moved(outdented, groups, 4) == ["A", "B", "C", "BB"]


def test_outdenting_stops_at_the_top():
    assert moved(outdented, ["A / B", ""], 2, 3) == ["A", ""]


def test_a_summary_is_renamed_but_not_to_nothing():
    groups = ["A / B / C", "A / BB"]
    assert moved(lambda plan, rows, _: renamed(plan, rows[1], "X"), groups) == [
        "A / X / C",
        "A / BB",
    ]
    with pytest.raises(InputError, match="needs a name"):
        moved(lambda plan, rows, _: renamed(plan, rows[1], " "), groups)
