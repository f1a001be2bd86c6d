from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt

from steadyplan.gui.shell import importing
from steadyplan.gui.shell.importing.import_dialog import ImportDialog

SAMPLES = Path(__file__).parents[2] / "core" / "formats" / "samples"


@pytest.fixture
def open_file(window, settle, tmp_path):
    """Open a path, or text as a CSV file, and return the dialog if one comes up."""

    def open_file(content):
        if isinstance(content, str):
            (tmp_path / "table.csv").write_text(content, "utf-8")
            content = tmp_path / "table.csv"
        window.files.open(content)
        settle(window)
        return window.findChild(ImportDialog)

    return open_file


@pytest.fixture
def pick(qtbot, window, settle):
    """Choose an entry of a list with the mouse."""

    def pick(box, text):
        qtbot.mouseClick(box, Qt.MouseButton.LeftButton)
        view = box.view()
        index = view.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0)
        view.setCurrentIndex(index)
        qtbot.keyClick(view, Qt.Key.Key_Return)
        assert box.currentText().startswith(text)
        settle(window)

    return pick


@pytest.fixture
def accept(qtbot, window, settle):
    def accept(dialog):
        qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)
        settle(window)
        return window.document.plan

    return accept


def test_a_plain_csv_opens_at_once(window, open_file):
    assert open_file("id,duration\nA,2\n") is None
    assert list(window.document.plan.project.index) == ["A"]


def test_a_fault_that_no_choice_cures_is_a_message(window, open_file):
    before = window.document.plan
    assert open_file("id,duration,predecessors\nA,2,X\n") is None
    assert "table.csv, line 2, activity A: its predecessor X" in window.notices.shown["error"].text
    assert window.document.plan is before


def test_the_preview_shows_result_and_report(qtbot, open_file, accept):
    dialog = open_file(SAMPLES / "fit-out.csv")
    assert [box.currentData() for box in dialog.columns.boxes[:4]] == [
        "ignore",
        "name",
        "level",
        "duration",
    ]
    assert dialog.activities.item(0, 1).text() == "Clear floor, east"
    assert "6 tasks and 5 links" in dialog.message.text()
    cells = [dialog.activities.item(3, column).text() for column in (2, 3, 5, 7)]
    assert cells == ["0.5 days", "22 Mar 2027", "4 FS+2d", "1 × Électricien"]
    report = dialog.report.text
    assert report.toPlainText().startswith("Links to missing tasks are left out (1): 99 → 6")
    assert "by row number" not in report.toPlainText()
    qtbot.mouseClick(dialog.report.fold, Qt.MouseButton.LeftButton)
    assert "by row number" in report.toPlainText() and "--" not in report.toPlainText()
    plan = accept(dialog)
    assert len(plan.project.activities) == 5 and any("99 → 6" in note for note in plan.notes)


def test_columns_and_date_order_are_asked(open_file, pick, accept):
    dialog = open_file("Työ,Kesto,Alku,Muu\n<b>x</b>,2,03/04/2028,7\n")
    assert not dialog.import_button.isEnabled()
    assert "Choose what each column holds" in dialog.message.text()
    pick(dialog.columns.boxes[3], "Duration")
    pick(dialog.columns.boxes[1], "Duration")
    assert dialog.columns.boxes[3].currentText() == "Left out"
    pick(dialog.columns.boxes[0], "Name")
    pick(dialog.columns.boxes[2], "Start")
    assert "day or the month first" in dialog.message.text()
    assert not dialog.import_button.isEnabled()
    pick(dialog.date_order, "Day first")
    project = accept(dialog).project
    assert [(a.name, a.duration) for a in project.activities] == [("<b>x</b>", 2)]
    assert str(project.calendar.start) == "2028-04-03"


@pytest.fixture
def answer(qtbot, window, settle):
    def answer(dialog, value):
        button = next(buttons[value] for buttons in dialog.questions.buttons if value in buttons)
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))
        settle(window)
        return button

    return answer


def test_an_open_question_is_a_control_and_its_answer_can_be_changed(open_file, answer, accept):
    dialog = open_file("Task,Days,Tied\nDig,2,\nPour,3,Dig\n")
    assert not dialog.import_button.isEnabled() and "--" not in dialog.message.text()
    assert answer(dialog, "predecessors").isChecked() and dialog.import_button.isEnabled()
    answer(dialog, "successors")
    assert dialog.columns.boxes[2].currentData() == "successors"
    assert list(map(str, accept(dialog).project.links)) == ["Pour → Dig"]


def test_a_doubtful_encoding_shows_its_readings(tmp_path, open_file, answer, accept):
    (tmp_path / "site.csv").write_bytes("id,name,duration\nA,Kazı işleri,2\n".encode("cp1254"))
    dialog = open_file(tmp_path / "site.csv")
    assert not dialog.import_button.isEnabled()
    assert "Kazý iþleri" in dialog.questions.buttons[0]["cp1252"].text()
    answer(dialog, "cp1254")
    assert dialog.encoding.currentText() == "Turkish"
    assert accept(dialog).project.activity("A").name == "Kazı işleri"


def test_a_capacity_can_be_edited(qtbot, window, settle, open_file, accept):
    dialog = open_file("Task,Days,Resources\nA,1,Crew[2]\n")
    box = dialog.capacities.boxes["Crew"]
    qtbot.keyClick(box, Qt.Key.Key_Down)
    settle(window)
    assert "needs 2 of Crew" in dialog.message.text() and not dialog.import_button.isEnabled()
    for _ in range(3):
        qtbot.keyClick(box, Qt.Key.Key_Up)
    settle(window)
    assert accept(dialog).project.resources[0].capacity == 4


def test_a_project_is_chosen(open_file, pick, accept):
    dialog = open_file(SAMPLES / "quay.xer")
    assert dialog.projects.count() == 2 and dialog.activities.item(0, 0).text() == "Q10"
    pick(dialog.projects, "YARD")
    assert list(accept(dialog).project.index) == ["Y10"]


def test_cancelling_keeps_the_open_project(qtbot, window, settle, open_file):
    before = window.document.plan
    dialog = open_file("Task,Days,Resources\nA,1,Crew\n")
    qtbot.keyClick(dialog.capacities.boxes["Crew"], Qt.Key.Key_Up)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    settle(window)
    assert window.document.plan is before and "error" not in window.notices.shown


def test_pasted_cells(window, settle, accept):
    text = "Task Name\tDuration\tPredecessors\nDig\t2 days\t\nPour\t1 day\t1SS"
    importing.read_text(window.bench, text, window.document.open)
    settle(window)
    plan = accept(window.findChild(ImportDialog))
    assert list(map(str, plan.project.links)) == ["1 → 2 SS"]
