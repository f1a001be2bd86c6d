"""The outline, the filter, sorting, columns and the Gantt's marks."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robust_core import (
    set_due,
)
from robust_core.editing.rescaling import with_finer_periods
from steadyplan.gui.charts.flags import flags_of
from steadyplan.gui.state.criteria import Criteria
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from steadyplan.gui.widgets.theme import theme
from tests.gui.driving import bar, cell, click, drag_bar, gantt_of, type_in
from tests.gui.views.house_plan import house, keys, names, read, table_of, under_way, write


def test_the_outline_folds_and_is_rebuilt_by_key(show):
    window = show(house())
    assert names(window) == "Go House Ground Dig Pour Shell Frame Roof Garden Shed End"
    row = [read(table_of(window).sheet, title)[1] for title in ("Duration", "Start", "Finish")]
    assert row == ["15d", "1 Mar 2027", "19 Mar 2027"]
    keys(window, "Alt+1")
    assert names(window) == "Go House Garden End"
    keys(window, "Down", "Down", "Alt+Right")
    assert names(window) == "Go House Ground Shell Garden End"
    assert window.document.selection == ("dig", "pour", "frame", "roof")
    window.document.select(["roof"])
    assert "Frame Roof" in names(window)
    keys(window, "Alt+Shift+Right")
    write(window, "Top\n")
    assert window.document.plan.project.activity("roof").group == "House / Shell / Top"
    keys(window, "Alt+Shift+Left")
    assert window.document.plan.project.activity("roof").group == "House / Shell"
    keys(window, "Alt+Left")
    assert "Roof" not in names(window) and window.document.summaries == ("House / Shell",)


def test_the_filter_shows_itself_is_followed_and_is_cleared(show):
    window = show(house())
    view = window.tabs.page("plan")
    keys(window, "Ctrl+F")
    write(window, "shell")
    assert names(window) == "House Shell Frame Roof" and "2 of 7" in view.filter_bar.count.text()
    keys(window, "Tab", "Down", "Down")
    assert window.document.filter.description == "Containing “shell”, using Crew"
    keys(window, "Ctrl+2")
    tables = window.tabs.page("tables")
    assert read(tables.activities.sheet, "Id") == ["frame"] and tables.filter_bar.isVisible()
    type_in(tables.activities, 1, "Name", "Paint")
    assert read(tables.activities.sheet, "Name") == ["Frame", "Paint"]
    click(tables.filter_bar.clear)
    assert tables.activities.sheet.size == 8 and not tables.filter_bar.isVisible()


@pytest.mark.parametrize(
    ("criteria", "ids"),
    [
        (Criteria(group="House / Ground"), "dig pour"),
        (Criteria(window=(5, 8)), "pour"),
        (Criteria(window=(None, 5)), "go dig"),
        (Criteria(window=(14, 15)), "roof end"),
        (Criteria(window=(15, None)), ""),
        (Criteria(critical="links", resource="Crane"), "pour"),
    ],
)
def test_criteria(criteria, ids):
    assert criteria.passing(house()) == set(ids.split())
    assert criteria.passing(with_finer_periods(house(), 8)) == set(ids.split())


def test_a_trace_runs_through_hand_offs(show):
    window = show(house())
    click(gantt_of(window), bar(window, "shed").center())
    keys(window, "Ctrl+D")
    assert window.document.filter.ids == {"go", "dig", "pour", "shed"}
    keys(window, "Ctrl+Shift+F")
    assert window.document.filter.ids is None
    sheet = ActivitySheet(window.document.plan)
    assert (read(sheet, "Float")[5], read(sheet, "Driven by")[5]) == ("5d", "Hand-off from pour")


def test_a_sorted_list_holds_still_while_it_is_typed_down(show):
    window = show(house())
    table, header = table_of(window), table_of(window).horizontalHeader()
    window.document.filter.show_summaries(False)
    for _ in range(2):
        click(header.viewport(), QPointF(header.sectionViewportPosition(2) + 20, 10))
    assert names(window) == "Dig Frame Pour Roof Shed Go End"
    cell(table, 0, "Duration")
    write(window, "1\n4h\n1w\n")
    assert read(table.sheet, "Duration")[:4] == ["1d", "0.5d", "5d", "3d"]
    assert names(window) == "Dig Frame Pour Roof Shed Go End"


def test_columns_are_chosen_by_key_and_remembered(show, make_window):
    window = show(house())
    keys(window, "Alt+C")
    menu = QApplication.activePopupWidget()
    menu.setActiveAction(next(entry for entry in menu.actions() if entry.text() == "Successors"))
    QTest.keyClick(menu, Qt.Key.Key_Return)
    assert read(table_of(window).sheet, "Successors")[0] == "dig"
    assert make_window().tabs.page("plan").table.choice.is_shown("successors")


def test_the_gantt_shows_progress_lateness_and_old_places(show):
    window = show(set_due(under_way(), 8, allow_late=True))
    gantt = gantt_of(window)
    flags = flags_of(gantt, window.document.plan)
    assert [flag.text for flag in flags] == ["Due · 7 days late", "Status"]
    assert not flags[0].box.intersects(flags[1].box)
    image, pour = gantt.grab().toImage(), bar(window, "pour")
    done, left = (
        image.pixelColor(round(gantt.x_of(t)), round(pour.center().y())) for t in (5.5, 7)
    )
    assert done.lightness() < left.lightness() - 40
    assert "missed by 1 day" in gantt.tooltip_at(bar(window, "frame").center())
    window.bench.set_ghosts({"shed": 2})
    assert gantt.grab().toImage() != image
    for id in ("dig", "pour"):
        drag_bar(window, id, 2)
    assert not window.document.modified


def test_only_a_folded_summary_stands_in_for_critical_work(show):
    window = show(house())
    gantt = gantt_of(window)
    window.tabs.page("plan").tools.critical_menu.actions()[1].trigger()
    keys(window, "Alt+2")
    red = [gantt.bar_colour(row) == theme().bad for row in range(len(gantt.rows))]
    assert names(window) == "Go House Ground Shell Garden Shed End"
    assert red == [True, False, True, True, False, False, True]
