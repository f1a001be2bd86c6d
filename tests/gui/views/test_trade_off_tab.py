import time
from dataclasses import replace

import pytest

from robust_core import Plan, allocate, measure, outside_view, set_due
from robust_core.editing.edits import change_project
from robust_core.optimization import due_dates, extra_units
from robust_core.wording.figures import chance_text, cost_text
from tests.gui.conftest import PATIENCE
from tests.gui.driving import click
from tests.gui.views.page_driving import click_cell, enter, text_of, turn_to


@pytest.fixture
def small(show, deblaere):
    return show(allocate(deblaere, "artigues"))


def searched(window, settle):
    view = turn_to(window, "trade_off")
    enter(view.seconds, 1)
    click(view.search.button)
    settle(window)
    return view


def test_it_leads_with_the_earliest_date_and_a_click_adopts_a_plan(show, settle, deblaere):
    window = show(Plan(deblaere.project))
    view = searched(window, settle)
    first, *_, last = view.cost.measures
    assert view.answer.text().endswith(f"80% in the simulation: period {first.due}")
    assert first.on_time >= 0.8 and last.stability < first.stability
    assert text_of(view.table, str(last.due), 1).startswith(f"+{last.due - first.due}")
    assert text_of(view.table, str(last.due), 2) == chance_text(last.on_promised_day)
    assert "links are complete" in view.basis.basis.text()

    click(view.adopt)
    assert measure(window.document.plan) == first
    click(view.cost.viewport(), view.cost.place_of(last))
    assert measure(window.document.plan) == last
    assert text_of(view.table, str(last.due), -1) == "in use"
    plan = window.document.plan
    window.document.apply("Weight", plan.with_project(replace(plan.project, finish_weight=1)))
    assert not view.table.keys and view.answer.text().startswith("Which date")


def test_past_projects_keep_the_points_and_another_confidence_drops_them(show, settle, deblaere):
    window = show(allocate(deblaere.with_project(replace(deblaere.project, period="day")), "mabo"))
    view = searched(window, settle)
    keys, words = view.table.keys, view.basis.outside.text()
    window.bench.edit("Past", lambda plan: change_project(plan, past_projects=[(10, 20)] * 9))
    assert view.table.keys == keys and view.basis.outside.text() != words
    click(view.adopt)
    plan = window.document.plan
    assert len(plan.project.past_projects) == 9 and "9 of your own" in view.basis.basis.text()
    assert (
        f"{outside_view(plan).chance_by(plan.schedule.due):.0%} would" in view.basis.outside.text()
    )

    enter(turn_to(window, "optimize", "panels").chance.percent, 95)
    assert not view.table.keys and not view.cost.measures and not view.basis.outside.isVisible()
    assert view.answer.text() == "Which date holds with 95% in the simulation?"


@pytest.mark.parametrize("ending", ["stop", "edit", "confidence"])
def test_points_show_as_they_arrive(small, settle, qtbot, monkeypatch, ending):
    def slowly(plan, options, confidence):
        for due in (15, 20, 25):
            yield due_dates.Point(set_due(plan, due), measure(set_due(plan, due)))
            while due == 20 and not options.stop():
                time.sleep(0.005)

    monkeypatch.setattr(due_dates, "trade_off", slowly)
    view = turn_to(small, "trade_off")
    click(view.search.button)
    qtbot.waitUntil(lambda: view.table.keys == ["15", "20"], timeout=PATIENCE)
    click_cell(view.table, "20", -1)
    assert small.document.plan.schedule.due == 20 and not view.search.job.stopped
    if ending == "stop":
        click(view.search.button)
    elif ending == "confidence":
        enter(view.confidence.percent, 95)
    else:
        small.document.apply("Seed", small.document.plan.with_seed(4))
    settle(small)
    assert view.table.keys == (["15", "20", "25"] if ending == "stop" else [])
    assert view.search.button.text() == "Find the date"


def test_one_more_unit_is_measured_and_can_be_added(small, settle):
    view = turn_to(small, "trade_off")
    (resource,) = small.document.plan.project.resources
    enter(view.seconds, 1)
    click(view.units.search.button)
    settle(small)
    (saving,) = view.units.search.items
    assert isinstance(saving, extra_units.Saving)
    assert text_of(view.units.table, resource.id, 2).startswith(cost_text(saving.saving))
    click_cell(view.units.table, resource.id, -1)
    assert small.document.plan.project.resources[0].capacity == resource.capacity + 1
    assert text_of(view.units.table, resource.id, 2) == ""
