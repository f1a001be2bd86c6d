from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from robust_core import Activity, Plan, Project
from steadyplan.gui.views.common.past_projects_dialog import PastProjectsDialog, edit_past_projects
from tests.gui.driving import click


def test_pasted_projects_show_their_effect_and_are_one_undo_step(show, settle):
    window = show(Plan(Project([Activity("A", 100)], period="day")))
    edit_past_projects(window.bench)
    dialog = window.findChild(PastProjectsDialog)
    ok = dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)
    settle(window)
    assert dialog.without[0.8].text() == "day 128.2 (+28%)"

    QApplication.clipboard().setText("Planned\tReal\n" + "10\t20\n" * 20)
    dialog.lengths.paste()
    # Half the weight each: the root of 2 × exp(0.076).
    assert dialog.with_own[0.5].text() == "day 146.9 (+47%)"
    QTest.keyClicks(dialog.lengths, "7")
    assert dialog.problem.text().startswith("Line 22: ") and not ok.isEnabled()
    QTest.keyClicks(dialog.lengths, " 9")
    click(ok)

    assert window.document.plan.project.past_projects == ((10, 20),) * 20 + ((7, 9),)
    window.document.undo_stack.undo()
    assert window.document.plan.project.past_projects == ()
    settle(window)
