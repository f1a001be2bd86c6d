import csv
import datetime

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QDialogButtonBox

from robust_core import Plan, Project, Schedule, add_buffers, allocate, set_due
from robust_core.wording.dates import status_text
from steadyplan.gui.views.progress.actions import progress_actions
from steadyplan.samples import SAMPLES
from tests.gui.driving import click, notice
from tests.gui.views.page_driving import enter, text_of, toggle

WEEK_FOUR = SAMPLES["footbridge"].path.with_name("footbridge-week-4.csv")


@pytest.fixture
def site(show, footbridge):
    return show(add_buffers(set_due(allocate(footbridge, "mabo"), 81), "stc"))


@pytest.fixture
def choose(site, settle):
    """`choose("Replan")` triggers the menu's entry that begins so, and waits."""
    actions = progress_actions(site.bench)

    def trigger(text):
        next(a for a in actions if a.iconText().startswith(text)).trigger()
        settle(site)

    return trigger


def dialog_of(window):
    return next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())


def confirm(window, settle, typed=None):
    dialog = dialog_of(window)
    if typed is not None:
        dialog.field.selectAll()
        QTest.keyClicks(dialog.field, typed)
    click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))
    settle(window)


def test_the_tab_is_offered_only_once_progress_is_used(site, choose):
    number = list(site.tabs.pages).index("progress")
    assert not site.tabs.isTabVisible(number)
    choose("Promise")
    assert site.tabs.isTabVisible(number)


def test_a_status_date_and_then_all_as_planned(site, settle, choose):
    before = site.document.plan
    choose("Set the status date")
    confirm(site, settle, "soon")
    assert "is not a date" in dialog_of(site).problem.text()
    confirm(site, settle, "15 Mar 2027")
    assert status_text(site.document.plan.project) == "15 Mar 2027"
    assert min(site.document.plan.schedule.starts) == 10
    choose("All as planned")
    confirm(site, settle)
    plan = site.document.plan
    assert (plan.project.status_date, plan.schedule.starts) == (10, before.schedule.starts)
    assert plan.project.activity("A1").actual_finish == 3


def test_an_update_asks_what_its_file_leaves_open(site, settle, choose, choose_file, tmp_path):
    before, path = site.document.plan, tmp_path / "week.csv"
    choose_file(path)
    path.write_text("id,actual_start\nZZ,0\n")
    choose("Update")
    assert "week.csv, line 2: the plan has no activity 'ZZ'" in notice(site)
    assert site.document.plan is before
    path.write_text("id,actual_start\nA1,03/04/2027\n")
    choose("Update")
    dialog_of(site).choices.setCurrentRow(1)
    confirm(site, settle)
    confirm(site, settle, "2027-03-05")
    assert "1 started" in dialog_of(site).headline.text()
    confirm(site, settle)
    assert site.document.plan.project.activity("A1").actual_start == 3
    site.document.undo_stack.undo()
    assert site.document.plan is before


def test_a_replan_is_shown_beside_pushing_before_it_is_applied(
    site, settle, choose, choose_file, tmp_path
):
    choose_file(WEEK_FOUR)
    choose("Update")
    confirm(site, settle)
    updated, view = site.document.plan, site.tabs.page("progress")
    site.bench.show_view("progress")
    enter(view.seconds, 1)
    choose("Replan")
    proposal = view.offer.proposal
    assert site.document.plan is updated
    assert [f.status_date for f in view.trend.forecasts] == [0, updated.project.status_date]
    assert view.sheet.keys == [n.activity.id for n in proposal.replanned.notices]
    toggle(view.comparison.push)
    assert view.sheet.keys == [n.activity.id for n in proposal.pushed.notices]
    toggle(view.comparison.replan)

    click(view.apply)
    settle(site)
    plan = site.document.plan
    assert plan.schedule.starts == proposal.replanned.plan.schedule.starts
    assert plan.project.activity("D8").promised_start == plan.schedule.start("D8")
    choose_file(tmp_path / "tell.csv")
    click(view.export)
    rows = list(csv.DictReader((tmp_path / "tell.csv").read_text("utf-8-sig").splitlines()))
    assert [row["ID"] for row in rows] == view.sheet.keys != []
    date = datetime.date.fromisoformat(rows[0]["New start"])
    assert text_of(view.sheet, rows[0]["ID"], 5) == f"{date.day} {date:%b %Y}"
    site.document.undo_stack.undo()
    assert site.document.plan is updated and view.apply.isEnabled()

    nothing = Project(())
    site.document.apply("Clear", Plan(nothing, Schedule(nothing, ())))
    assert not view.content.isVisible()
