"""The planner's own past projects, pasted as two columns, with what they do to the outside view."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QPlainTextEdit

from robust_core import InputError, Plan
from robust_core.editing.edits import change_project
from robust_core.measures.outside import OutsideView, outside_view, reference_class
from robust_core.wording.dates import moment_text
from robust_core.wording.outside_phrases import outside_source_text
from robust_core.wording.past_projects import parse_past_projects, past_projects_text
from steadyplan.gui.widgets.basics import column, label
from steadyplan.gui.widgets.controls import sentence
from steadyplan.gui.workbench import Workbench

_Button = QDialogButtonBox.StandardButton
_LEVELS = {0.5: "One in two done by", 0.8: "Four in five done by"}
_INVITATION = (
    "Paste the planned and the real length of your finished projects, one to a line, in any unit. "
    "Include those that went badly. A handful shifts the forecast a little; many take over."
)


class PastProjectsDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self.setWindowTitle("Your past projects")
        plan = bench.document.plan
        self._project = plan.project
        self._view: OutsideView | None = None
        self.lengths = QPlainTextEdit(tabChangesFocus=True)
        self.lengths.setPlainText(past_projects_text(plan.project.past_projects))
        self.lengths.setAccessibleName("Planned and real lengths")
        self.lengths.setPlaceholderText("Planned, real\n120, 138\n45, 44")
        self.problem = label(role="bad", wrap=True)
        self.source = label(role="muted", wrap=True)
        self.without = {p: label() for p in _LEVELS}
        self.with_own = {p: label(role="heading") for p in _LEVELS}
        effect = QGridLayout()
        effect.setHorizontalSpacing(18)
        effect.addWidget(label("Public projects alone", "muted"), 0, 1)
        effect.addWidget(label("With yours", "muted"), 0, 2)
        for line, (p, title) in enumerate(_LEVELS.items(), 1):
            for place, cell in enumerate(
                (label(title, "muted"), self.without[p], self.with_own[p])
            ):
                effect.addWidget(cell, line, place)
        for place in (1, 2):
            effect.setColumnStretch(place, 1)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        parts = (label(_INVITATION, wrap=True), self.lengths, self.problem, self.source)
        layout = column(*parts, self.buttons, margin=16, spacing=10)
        layout.insertLayout(3, effect)
        self.setLayout(layout)
        self.resize(540, 460)
        self.lengths.textChanged.connect(self._read)
        self._read()
        # A plan without workable starts is scheduled first, which takes a moment.
        job = bench.jobs.start("Forecasting", lambda _: outside_view(plan), self._show, quiet=True)
        self.finished.connect(lambda: job.cancel())

    def apply_to(self, plan: Plan) -> Plan:
        return change_project(plan, past_projects=parse_past_projects(self.lengths.toPlainText()))

    def _show(self, view: OutsideView) -> None:
        self._view = view
        self._read()

    def _read(self) -> None:
        pairs, problem = None, ""
        try:
            pairs = parse_past_projects(self.lengths.toPlainText())
        except InputError as error:
            problem = sentence(str(error))
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.buttons.button(_Button.Ok).setEnabled(not problem)
        if self._view is None:
            return
        public, own = (replace(self._view, reference=reference_class(x)) for x in ((), pairs or ()))
        for p in _LEVELS:
            self.without[p].setText(self._finish_text(public, p))
            self.with_own[p].setText(self._finish_text(own, p) if pairs else "–")
        self.source.setText(outside_source_text(own))

    def _finish_text(self, view: OutsideView, p: float) -> str:
        """The date, and by how much the plan's length then grows."""
        finish, length = view.quantile(p), view.planned_finish - view.start
        if not length:
            return "–"
        growth = (finish - view.planned_finish) / length
        return f"{moment_text(self._project, finish, finish=True)} ({growth:+z.0%})"


def edit_past_projects(bench: Workbench) -> None:
    dialog = PastProjectsDialog(bench)
    dialog.accepted.connect(lambda: bench.edit("Change the past projects", dialog.apply_to))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
