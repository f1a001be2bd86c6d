from dataclasses import replace

import pytest
from openpyxl import Workbook
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from robust_core import Activity, Link, Plan, Project, Schedule, allocate, planning
from robust_core.formats.files import Source
from robust_core.formats.risk_table import load_risks
from robust_core.formats.tables.excel import read_sheets
from robust_core.formats.tables.risk_columns import risk_offer
from robust_core.model import NamedRisk, Response, ThreePoint
from robust_core.model.uncertainty import Certain
from steadyplan.gui.shell.figures_strip import FiguresStrip
from steadyplan.gui.views.inspector.activity_card import ActivityCard
from steadyplan.gui.views.register.range_dialog import density
from steadyplan.samples import SAMPLES
from tests.gui.driving import bar, cell, click, hold, notice, press, type_in
from tests.gui.views.page_driving import pick, tick, turn_to

FLOOD = NamedRisk("R1", 1, ThreePoint(4, 4, 4), ["A"], name="Flood", response=Response("Pumps", 0))
FROST = NamedRisk("R2", 0.5, ThreePoint(1, 1, 1), ["B"], name="Frost")


def chain(*risks):
    activities = [Activity("A", 10, group="Site"), Activity("B", 10, group="Deck")]
    project = Project(activities, [Link("A", "B")], period="day", uncertainty=Certain())
    project = replace(project, risks=risks)
    return allocate(Plan(project, Schedule(project, (0, 10))), "artigues")


def risks_of(window):
    return window.document.plan.project.risks


def has_tab(window):
    return window.tabs.isTabVisible(list(window.tabs.pages).index("register"))


def paste(window, text):
    QApplication.clipboard().setText(text)
    press(window, "Ctrl+V")


def test_the_tab_appears_on_use(show):
    window = show(chain())
    assert not has_tab(window)
    click(turn_to(window, "risk").register)
    assert has_tab(window) and window.tabs.current == "register"
    turn_to(window, "plan")
    assert not has_tab(window)
    window.document.select(["B"], ["Deck"])
    window.bench.commands.risk.trigger()
    QTest.keyClicks(window.focusWidget(), "Wind")
    press(window, "Return")
    (risk,) = risks_of(window)
    assert (risk.name, risk.groups, risk.activities) == ("Wind", ("Deck",), ())
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    assert not risks_of(window) and window.tabs.current == "register"


def test_typing_and_refusals(show):
    window = show(chain(FROST))
    grid = turn_to(window, "register").grid
    for title, text, complaint in (
        ("Chance", "140%", "not between 0 and 100%"),
        ("Hits", "Z9", "'Z9'"),
        ("Impact", "5 / 3 / 9", "out of order"),
        ("Adopted", "yes", "no response"),
    ):
        type_in(grid, 0, title, text)
        assert complaint in notice(window) and window.focusWidget().text() == text
        press(window, "Escape")
    assert risks_of(window) == (FROST,)
    typed = {"Impact": "100%/150%/200%", "Hits": "A; Deck", "Until": "12", "Chance after": "5%"}
    for title, text in typed.items():
        type_in(grid, 0, title, text)
    changes = {"groups": ["Deck"], "closes": 12, "response": Response("", 0.05)}
    impact = ThreePoint(1, 1.5, 2, relative=True)
    assert risks_of(window) == (replace(FROST, impact=impact, activities=["A"], **changes),)
    cell(grid, 0, "ID")
    press(window, "Del")
    assert not risks_of(window)


def test_a_risk_whose_work_is_gone_can_be_closed(show):
    window = show(chain(replace(FROST, activities=["Gone"])))
    type_in(turn_to(window, "register").grid, 0, "Closed", "yes")
    assert risks_of(window)[0].closed and risks_of(window)[0].activities == ("Gone",)


def test_pasting_a_register_and_a_copied_row(show):
    window = show(chain(FLOOD, FROST))
    grid = turn_to(window, "register").grid
    cell(grid, 2, "ID")
    paste(window, "id,probability,activities,likely\nR2,10%,A,3\nR7,0.2,B,120%")
    assert [(r.id, r.probability) for r in risks_of(window)] == [
        ("R1", 1),
        ("R2", 0.1),
        ("R7", 0.2),
    ]
    paste(window, "R8\tIce\t30%\tA\t1\t2\t6")
    assert risks_of(window)[-1].impact == ThreePoint(1, 2, 6)
    grid.clearSelection()
    grid.selectRow(0)
    press(window, "Ctrl+C")
    cell(grid, 4, "ID")
    press(window, "Ctrl+V")
    assert risks_of(window)[-1] == replace(FLOOD, id="R3")
    window.document.select(["B"])
    grid.targets.aboutToShow.emit()
    grid.targets.actions()[0].trigger()
    assert risks_of(window)[-1].activities == ("A", "B")


def test_a_tick_shows_before_and_after(show, settle):
    window = show(chain(FROST, FLOOD))
    fight = turn_to(window, "register").fight
    settle(window)
    assert [(e.risk.id, e.p80) for e in fight.findings.after] == [("R1", 4), ("R2", 1)]
    assert "5 days after the planned finish" in fight.contingency.text()
    tick(fight.ranking, "R1")
    settle(window)
    assert fight.ranking.keys == ["R1", "R2"] and fight.gain.text().startswith("4 days earlier")
    latest = {title: runs.max() for title, runs in fight.chart.finishes.items()}
    assert latest == {"No risks": 20, "Before": 25, "After": 21}
    assert "Before any" in fight.tornado.read(fight.tornado.pixel_of(0, 0.5))
    assert not window.grab().isNull()


def test_the_samples_register_is_one_click_away(bridge, settle):
    click(turn_to(bridge, "risk").register)
    settle(bridge)
    assert len(risks_of(bridge)) == 10 and bridge.tabs.current == "register"
    needed = bridge.minimumSizeHint()
    assert needed.width() <= 1366 and needed.height() <= 700


def test_a_workbook_offers_its_risks(window, settle, tmp_path):
    book = Workbook()
    for row in (["Risk", "Probability", "Activities", "Likely"], ["Flood", 0.3, "A", 4]):
        book.active.append(row)
    book.save(path := tmp_path / "site.xlsx")
    plan = replace(chain(), notes=[risk_offer(read_sheets(Source("", path.read_bytes())))])
    window.document.open(plan, path)
    settle(window)
    assert not notice(window, "notes")
    click(window.notices.shown["register"].buttons["Load the risks"])
    assert risks_of(window)[0].name == "Flood" and not notice(window, "register")
    assert not window.document.plan.notes
    book.active.append(["Frost", 0.3, "Z9", 4])
    book.save(path)
    window.document.open(plan, path)
    settle(window)
    assert "'Z9'" in notice(window, "register")


def test_a_range_for_the_selection(show):
    window = show(chain())
    window.document.select(["B"])
    window.bench.commands.range.trigger()
    dialog = QApplication.activeModalWidget()
    QTest.keyClicks(dialog.field, "90 80 150")
    assert "out of order" in dialog.remark.text() and dialog.curve.law is None
    dialog.field.selectAll()
    QTest.keyClicks(dialog.field, "80 100 180")
    assert "takes 110% of" in dialog.remark.text()
    QTest.keySequence(dialog.field, "Return")
    laws = [activity.uncertainty for activity in window.document.plan.project.activities]
    assert laws == [None, ThreePoint(0.8, 1, 1.8, relative=True)]


@pytest.mark.parametrize("likely", [1, 1.2, 2])
def test_the_curve_has_its_laws_mean(likely):
    for shape, mean in (("pert", (3 + 4 * likely) / 6), ("triangular", (3 + likely) / 3)):
        factors, shares = density(ThreePoint(1, likely, 2, shape, True))
        assert factors @ shares == pytest.approx(mean, abs=1e-3)


def test_playback_names_the_risk_when_it_strikes(show, settle):
    window = show(chain(FLOOD, replace(FROST, probability=1)))
    view = turn_to(window, "playback")
    settle(window)
    assert "Struck by Flood (4 days more)." in view.report.story.toPlainText()
    assert [blow.time for blow in view.strikes.past] == [0, 14]
    view.transport.seek(13)
    assert [blow.text for blow in view.strikes.past] == ["Flood struck: A lost 4 days."]
    assert not view.grab().isNull()


def test_execution_is_chosen_beside_the_conditions(show, settle):
    window = show(chain())
    box = turn_to(window, "risk").conditions
    pick(box.execution, "Early starts")
    pick(box.kind, "No disruption")
    assert str(window.document.plan.conditions) == "no disruption (early execution)"


def test_the_figures_see_the_risks_also_in_a_drag(show, settle):
    window = show(chain())
    meter, document = window.bench.meter, window.document
    document.apply("Risks", chain(replace(FROST, probability=1, closes=22)))
    settle(window)
    assert meter.reading.measures.p80_finish == 21
    release = hold(window, bar(window, "B").center(), 2)
    settle(window)
    assert document.previewing and meter.reading.measures == planning.measure(document.shown)
    assert meter.reading.measures.p80_finish == 23
    release()
    document.apply("Shorter", chain(replace(FROST, probability=1, closes=5)))
    settle(window)
    assert meter.reading.measures.p80_finish == 20


def test_a_register_is_exported_and_loaded_again(show, settle, choose_file, tmp_path):
    window = show(chain(FLOOD, FROST))
    view = turn_to(window, "register")
    choose_file(tmp_path / "risks.csv")
    view.export.trigger()
    window.document.apply("One", chain(FROST))
    view.load.trigger()
    settle(window)
    assert risks_of(window) == (FLOOD, FROST)
    press(window, "Ctrl+Z")
    assert risks_of(window) == (FROST,)


def test_the_plan_menu_opens_the_check(show):
    window = show(chain())
    (entry,) = [a for a in window.menus.findChildren(QAction) if a.text() == "&Check the logic"]
    entry.trigger()
    assert window.panels.current == "check"


def test_the_table_asks_for_a_unit_and_says_what_it_understood(show):
    window = show(chain(replace(FROST, activities=["A", "B"])))
    view = turn_to(window, "register")
    grid = view.grid

    def shown(key):
        return next(column for column in grid.cells.sheet.columns if column.key == key).read(0)

    type_in(grid, 0, "Impact", "110/125/150")
    assert "110% / 125% / 150%" in notice(window) and window.focusWidget().text() == "110/125/150"
    press(window, "Escape")
    type_in(grid, 0, "Chance", "80")
    assert (shown("probability"), shown("reach")) == ("80%", "added to each of 2 activities")
    type_in(grid, 0, "Response", "Heaters")
    assert "changes nothing" in view.cautions.text()
    type_in(grid, 0, "From", "300")
    assert shown("reach") == "hits no planned work"


def test_a_later_promise_is_no_gain_under_early_starts(show, settle):
    plan = chain(replace(FLOOD, response=None))
    plan = replace(plan, conditions=replace(plan.conditions, execution="early"))
    window = show(plan)
    settle(window)
    later = allocate(
        replace(plan, schedule=Schedule(plan.project, (0, 15)), allocation=None), "artigues"
    )
    window.document.apply("Move B", later)
    settle(window)
    strip = window.findChild(FiguresStrip)
    assert strip.title.caption.startswith("Work starts as early as it can")
    assert (strip.kept.value, strip.kept.remark) == ("100%", "by the promised day")
    assert not any(tile.change for tile in (strip.kept, strip.stability, strip.on_time))
    assert strip.makespan.change and not strip.makespan.better


def test_the_inspector_names_own_estimates_and_risks(show):
    plan = chain(FLOOD, FROST)
    own = [replace(a, uncertainty=ThreePoint(8, 10, 14)) for a in plan.project.activities]
    window = show(plan.with_project(replace(plan.project, activities=own)))

    def words(card):
        return [each.text() for each in card.findChildren(QLabel)]

    card = ActivityCard(window.bench, "A")
    card.setParent(window)
    assert "R1  Flood" in words(card) and "R2  Frost" not in words(card)
    assert "Durations vary: each by its own estimate" in words(window)


def test_no_risk_is_given_the_id_of_an_activity(bridge):
    project = bridge.document.plan.project
    register = SAMPLES["footbridge"].path.with_stem("footbridge-risks")
    assert not {risk.id for risk in load_risks(register, project).risks} & set(project.index)
    bridge.bench.commands.risk.trigger()
    assert "R5" in project.index and [risk.id for risk in risks_of(bridge)] == ["R6"]
