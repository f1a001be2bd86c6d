"""The settings of a whole project."""

import datetime
import re
from dataclasses import replace

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QWidget,
)

from robust_core import Calendar, InputError, Plan
from robust_core.editing.project_settings import change_settings
from robust_core.model.checks import LARGEST
from robust_core.model.plan import MOST_SCENARIOS
from robust_core.model.uncertainty import PRESETS
from robust_core.wording.dates import time_unit
from robust_core.wording.figures import number_text
from robust_core.wording.parsing import parse_date
from robust_core.wording.phrases import uncertainty_text
from steadyplan.gui.state.captions import parse_figure
from steadyplan.gui.state.fixed_due import with_due
from steadyplan.gui.widgets.basics import column, label, literal, row
from steadyplan.gui.widgets.controls import sentence
from steadyplan.gui.widgets.time_field import TimeField
from steadyplan.gui.workbench import Workbench


class ProjectDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan) -> None:
        super().__init__(parent)
        self.setWindowTitle("Project settings")
        self._plan, project = plan, plan.project
        self.name = QLineEdit(project.name)
        self.period = QComboBox(editable=True)
        self.period.addItems(["day", "hour", "shift", "week", "period"])
        self.period.setCurrentText(project.period)
        self._laws = list(dict.fromkeys([*PRESETS.values(), project.uncertainty]))
        self.uncertainty = QComboBox()
        self.uncertainty.addItems([uncertainty_text(law) for law in self._laws])
        self.uncertainty.setCurrentIndex(self._laws.index(project.uncertainty))
        self.finish_weight = QLineEdit(number_text(project.finish_weight))
        self.finish_weight.setPlaceholderText("Ten times the mean weight")
        self.scenarios = QSpinBox(minimum=2, maximum=MOST_SCENARIOS, value=plan.scenarios)
        self.seed = QSpinBox(maximum=LARGEST, value=plan.seed)
        due = plan.schedule.due_date if plan.schedule else None
        self.due = None if due is None else TimeField(project, due, "due date", finish=True)
        self.logic = QComboBox()
        self.logic.addItem("The rest waits for its predecessor (retained logic)")
        self.logic.addItem("It goes on regardless (progress override)")
        self.logic.setCurrentIndex(not project.retained_logic)
        self.problem = label(role="bad", wrap=True)
        self.problem.hide()

        form = QFormLayout()
        form.addRow("&Name", self.name)
        if self.due is not None:
            form.addRow("D&ue date", self.due)
        form.addRow(f"&Cost of a {literal(time_unit(project))} late", self.finish_weight)
        form.addRow("&Durations vary", self.uncertainty)
        if any(activity.is_started for activity in project.activities):
            form.addRow("Work begun &out of sequence", self.logic)
        form.addRow("Time is counted by the", self.period)
        form.addRow("Simulated &executions", self.scenarios)
        form.addRow("&Random seed", self.seed)
        self._add_calendar(form, project.calendar)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = column(self.problem, buttons, margin=16, spacing=10)
        layout.insertLayout(0, form)
        self.setLayout(layout)

    def _add_calendar(self, form: QFormLayout, given: Calendar | None) -> None:
        calendar = given or Calendar(datetime.date.today())
        self.dated = QCheckBox("Show dates, from a calendar")
        self.start = QDateEdit(QDate.fromString(calendar.start.isoformat(), "yyyy-MM-dd"))
        self.start.setCalendarPopup(True)
        self.start.setDisplayFormat("d MMM yyyy")
        short = QLocale.FormatType.ShortFormat
        self.days = [QCheckBox(QLocale.c().dayName(day + 1, short)) for day in range(7)]
        for day in calendar.working_days:
            self.days[day].setChecked(True)
        self.per_day = QSpinBox(minimum=1, maximum=LARGEST, value=calendar.periods_per_day)
        self.holidays = QPlainTextEdit(", ".join(map(str, calendar.holidays)), tabChangesFocus=True)
        self.holidays.setPlaceholderText("2027-12-24, 2027-12-27")
        self.holidays.setFixedHeight(4 * self.fontMetrics().height())
        form.addRow("", self.dated)
        form.addRow("&First day", self.start)
        form.addRow("Working days", row(*self.days))
        form.addRow("Steps in a da&y", self.per_day)
        form.addRow("&Holidays", self.holidays)
        self.dated.setChecked(True)
        for field in (self.start, *self.days, self.per_day, self.holidays):
            self.dated.toggled.connect(field.setEnabled)
        self.dated.setChecked(given is not None)

    def apply_to(self, plan: Plan) -> Plan:
        weight = self.finish_weight.text().strip()
        plan = change_settings(
            plan,
            name=self.name.text(),
            period=self.period.currentText(),
            uncertainty=self._laws[self.uncertainty.currentIndex()],
            finish_weight=parse_figure(weight, "cost of finishing late") if weight else None,
            calendar=self._calendar() if self.dated.isChecked() else None,
            retained_logic=self.logic.currentIndex() == 0,
        )
        if self.due is not None and self.due.is_edited:
            if (due := self.due.time(plan.project)) is None:
                raise InputError("", "a plan is judged against a due date", "Give one")
            plan = with_due(plan, due)
        return replace(plan, scenarios=self.scenarios.value(), seed=self.seed.value())

    def accept(self) -> None:
        try:
            self.apply_to(self._plan)
        except InputError as error:
            self.problem.setText(sentence(error))
            self.problem.show()
        else:
            super().accept()

    def _calendar(self) -> Calendar:
        words = re.split(r"[,;\n\t]", self.holidays.toPlainText())
        return Calendar(
            datetime.date.fromisoformat(self.start.date().toString("yyyy-MM-dd")),
            tuple(day for day, box in enumerate(self.days) if box.isChecked()),
            tuple(parse_date(word.strip()) for word in words if word.strip()),
            self.per_day.value(),
        )


def edit_project(bench: Workbench) -> None:
    dialog = ProjectDialog(bench.window, bench.document.plan)
    dialog.accepted.connect(lambda: bench.edit("Change the settings", dialog.apply_to))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
