"""Type or pick the due date."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from robust_core import InputError, Plan
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import moment_text
from steadyplan.gui.state.fixed_due import with_due
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import column, label
from steadyplan.gui.widgets.controls import sentence
from steadyplan.gui.widgets.time_field import TimeField

_Button = QDialogButtonBox.StandardButton


class DueDialog(QDialog):
    def __init__(self, parent: QWidget | None, plan: Plan) -> None:
        super().__init__(parent)
        self.setWindowTitle("Due date")
        self._schedule = plan.require_schedule()
        self.field = TimeField(plan.project, self._schedule.due, "due date", finish=True)
        self.field.selectAll()
        self.remark = label(role="muted", wrap=True)
        self.remark.setMinimumSize(340, 3 * self.fontMetrics().height())
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._ok = buttons.button(_Button.Ok)
        heading = label("The project is promised for the end of")
        self.setLayout(column(heading, self.field, self.remark, buttons, margin=14))
        self.field.textChanged.connect(self._describe)
        self._describe()

    def due(self) -> int:
        if (due := self.field.time()) is None:
            raise InputError("", "a plan is judged against a due date", "Give one")
        return due

    def _describe(self) -> None:
        project, finish = self._schedule.project, self._schedule.makespan
        try:
            spare = self.due() - finish
        except InputError as error:
            self.remark.setText(sentence(error))
            self._ok.setEnabled(False)
            return
        length = span_text(project, abs(spare)) if spare else "nothing"
        verdict = f"{length} late" if spare < 0 else f"with {length} to spare"
        end = moment_text(project, finish, finish=True)
        self.remark.setText(f"The plan finishes on {end}, {verdict}.")
        self._ok.setEnabled(True)


def edit_due(bench: Workspace) -> None:
    bench.finish_typing()
    if bench.document.plan.schedule is None:
        bench.complain("There are no planned starts yet. Click Schedule or Allocate first.")
        return
    window = bench.parent()
    dialog = DueDialog(window if isinstance(window, QWidget) else None, bench.document.plan)

    def move(plan: Plan) -> Plan:
        return with_due(plan, dialog.due())

    dialog.accepted.connect(lambda: bench.edit("Move the due date", move))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
