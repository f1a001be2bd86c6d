import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robust_core import Link, ThreePoint, load
from steadyplan.gui.shell.project_dialog import ProjectDialog
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from tests.gui.driving import cell, click, notice, press, type_in


def tables(window):
    press(window, "Ctrl+2")
    view = window.tabs.page("tables")
    return view.activities, view.resources


def paste(window, text):
    QApplication.clipboard().setText(text)
    press(window, "Ctrl+V")


def test_a_project_is_typed_in_from_nothing_and_allocated(window, settle):
    click(window.start_page.new_button)
    for name in ("Dig", "Pour"):
        QTest.keyClicks(window.focusWidget(), name[0])
        QTest.keyClicks(window.focusWidget(), name[1:])
        press(window, "Return")
    activities, resources = tables(window)
    type_in(resources, 0, "Name", "Crane")
    type_in(resources, 0, "Capacity", "2")
    type_in(resources, 0, "Unit names", "Big; Small")
    type_in(resources, 0, "MTTF", "50")
    type_in(resources, 0, "MTTR", "2,5")
    type_in(activities, 0, "Duration", "4")
    type_in(activities, 0, "Crane", "2")
    type_in(activities, 1, "Crane", "1")
    type_in(activities, 1, "Predecessors", "A1 FS+1")
    type_in(activities, 0, "Pessimistic", "9")
    click(window.menus.buttons["Allocate"])
    settle(window)
    plan = window.document.plan
    (crane,) = plan.project.resources
    assert not notice(window)
    assert [activity.name for activity in plan.project.activities] == ["Dig", "Pour"]
    assert (crane.unit_names, crane.mttf, crane.mttr) == (("Big", "Small"), 50, 2.5)
    assert plan.project.activity("A1").uncertainty == ThreePoint(4, 4, 9)
    assert plan.schedule.starts == (0, 5)
    assert ("A1", "A2", "Crane", 1) in plan.allocation.flows


def test_rows_are_pasted_by_their_header_as_one_step(window):
    click(window.start_page.new_button)
    paste(window, 'Name\tID\tPredecessors\tDuration\r\n"Fit\tout"\tB\tA\t2\r\nBuild\tA\t\t3\r\n')
    plan = window.document.plan
    assert plan.project.links == (Link("A", "B"),)
    assert plan.project.activity("B").name == "Fit\tout"
    assert plan.schedule.starts == (3, 0)
    assert window.document.undo_stack.count() == 1


def test_one_value_fills_a_selection_and_delete_clears_it(bridge):
    grid, _ = tables(bridge)
    cell(grid, 0, "Weight")
    cell(grid, 2, "Weight", Qt.KeyboardModifier.ShiftModifier)
    assert bridge.document.selection == ("A1", "A2", "A3")
    paste(bridge, "7\n")
    press(bridge, "Ctrl+C")
    assert QApplication.clipboard().text() == "7\n7\n7\n"
    press(bridge, "Del")
    assert bridge.document.plan.project.arrays.weights[:3].tolist() == [1, 1, 1]
    cell(grid, 1, "Id")
    press(bridge, "Del")
    assert "A2" not in bridge.document.plan.project.index


def test_the_whole_table_pastes_back_as_it_was(bridge):
    grid, _ = tables(bridge)
    cell(grid, 0, "Id")
    for keys in ("Ctrl+A", "Ctrl+C", "Ctrl+V"):
        press(bridge, keys)
    assert QApplication.clipboard().text().startswith("A1\tSet up site and fencing\t3d\t1 Mar 2027")
    assert not notice(bridge) and not bridge.document.modified


@pytest.mark.parametrize(
    ("title", "text", "message"),
    [
        ("Duration", "soon", "'soon' is not a length of time"),
        ("Duration", "1.333", "cannot be divided so finely"),
        ("Crane", "4", "capacity is 3"),
        ("Predecessors", "Z9", "Z9 is not an activity"),
        ("Predecessors", "W3", "cycle"),
        ("Id", "A1", "another activity"),
        ("Finish", "2027-03-02", "cannot finish before it starts"),
        ("Start", "2027-03-02", "too early"),
        ("Start", "03/04/2027", "is not a date"),
    ],
)
def test_a_bad_cell_says_why_and_changes_nothing(bridge, title, text, message):
    type_in(tables(bridge)[0], 6, title, text)
    assert message in notice(bridge)
    assert not bridge.document.modified


def test_a_bad_paste_names_its_row_and_changes_nothing(bridge):
    cell(tables(bridge)[0], 0, "Duration")
    paste(bridge, "2\n-1\n")
    assert notice(bridge).startswith("Row 2, activity A2: the duration -1 is negative")
    assert not bridge.document.modified


def test_a_typed_date_moves_the_activity_and_a_new_id_keeps_the_selection(bridge):
    grid, _ = tables(bridge)
    type_in(grid, 6, "Start", "22 Mar 2027")
    assert bridge.document.plan.schedule.start("W2") == 15
    cell(grid, 6, "Id")
    for keys in ("7", "Tab"):
        press(bridge, keys)
    assert bridge.document.selection == ("7",)


def test_deleting_a_resource_takes_its_demands_and_flows(bridge):
    cell(tables(bridge)[1], 4, "Name")
    press(bridge, "Del")
    plan = bridge.document.plan
    assert "Crane" not in {flow.resource for flow in plan.allocation.flows}
    assert plan.project.activity("W2").demands == {"Labourers": 3}


def test_a_calendar_turns_periods_into_dates(show, klimek):
    window = show(klimek)
    press(window, "Ctrl+,")
    dialog = window.findChild(ProjectDialog)
    dialog.dated.setChecked(True)
    dialog.start.setDate(datetime.date(2027, 1, 4))
    dialog.holidays.setPlainText("tomorrow")
    dialog.accept()
    assert dialog.isVisible() and "not a date" in dialog.problem.text()
    dialog.holidays.setPlainText("2027-01-11")
    dialog.accept()
    assert ActivitySheet(window.document.plan).text(1, 3) == "12 Jan 2027"


def test_saving_takes_over_a_cell_that_is_being_typed_in(bridge, choose_file, tmp_path):
    cell(tables(bridge)[0], 0, "Weight")
    QTest.keyClicks(bridge.focusWidget(), "9")
    choose_file(tmp_path / "plan.json")
    press(bridge, "Ctrl+S")
    assert load(tmp_path / "plan.json").project.activity("A1").weight == 9


def test_a_new_activity_goes_below_the_selection_and_asks_for_its_name(bridge):
    for keys in ("Down", "Down", "Ctrl+E", "X", "Return"):
        press(bridge, keys)
    activity = bridge.document.plan.project.activities[1]
    assert (activity.id, activity.name.upper(), activity.group) == ("A6", "X", "Site")


def test_a_table_on_the_clipboard_becomes_a_project(window, settle):
    QApplication.clipboard().setText("id\tduration\tpredecessors\nA\t2\t\nB\t3\tA\n")
    press(window, "Ctrl+V")
    settle(window)
    assert window.document.plan.project.links == (Link("A", "B"),)
    assert window.document.modified
