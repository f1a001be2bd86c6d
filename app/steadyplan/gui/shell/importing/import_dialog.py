"""The import dialog: each choice reads the file again, and shows what comes of it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QSplitter, QWidget

from robust_core.formats import Format
from robust_core.formats.choices import REPEATABLE, Choices
from robust_core.formats.code_pages import ENCODINGS
from robust_core.formats.files import Source
from robust_core.formats.preview import Preview, preview
from robust_core.formats.questions import Question
from steadyplan.gui.shell.importing.option_names import error_text, without_options
from steadyplan.gui.shell.importing.preview_tables import ActivityTable, CapacityTable, ColumnTable
from steadyplan.gui.shell.importing.question_panel import QuestionPanel
from steadyplan.gui.shell.importing.report_view import ReportView
from steadyplan.gui.widgets.basics import column, holder, label, row
from steadyplan.gui.widgets.theme import theme
from steadyplan.gui.workbench import Workbench

_ORDERS = {None: "Automatic", "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_ENCODINGS = dict([(None, "Automatic"), ("utf-8", "Unicode (UTF-8)"), *ENCODINGS.items()])
_Button = QDialogButtonBox.StandardButton


class ImportDialog(QDialog):
    imported = Signal(object)
    """With the plan."""

    def __init__(
        self, bench: Workbench, title: str, format: Format, source: Source, first: Preview
    ) -> None:
        super().__init__(bench.window)
        self._jobs, self._format, self._source = bench.jobs, format, source
        self._choices, self._preview = source.choices, first
        self._reading = self._closed = False
        self.setWindowTitle(f"Import {title}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.projects = self._list("project", first.projects)
        self.date_order = self._list("date_order", _ORDERS)
        self.encoding = self._list("encoding", _ENCODINGS)
        self.projects.setCurrentIndex(max(0, self.projects.findData(first.project)))
        self.columns, self.activities = ColumnTable(), ActivityTable()
        self.capacities, self.report = CapacityTable(), ReportView()
        self.questions = QuestionPanel()
        self.questions.answered.connect(self._answer)
        self.columns.chosen.connect(self._map_column)
        self.capacities.chosen.connect(self._set_capacity)
        self.message = label(wrap=True)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.import_button = buttons.button(_Button.Ok)
        self.import_button.setText("Import")
        self.import_button.setProperty("role", "primary")
        for button in buttons.buttons():
            button.setIcon(QIcon())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self._show(first)
        if first.project is None and len(first.projects) > 1:
            self._choose(project=self.projects.currentData())

    def _list(self, choice: str, entries: dict[Any, str]) -> QComboBox:
        box = QComboBox()
        for value, text in entries.items():
            box.addItem(text, value)
        box.activated.connect(lambda _: self._choose(**{choice: box.currentData()}))
        return box

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        is_table = "columns" in self._format.choices
        is_workbook = is_table and bool(self._preview.projects)
        options = row(spacing=8)
        for text, box, shown in (
            ("&Sheet" if is_table else "&Project", self.projects, self.projects.count() > 1),
            ("&Dates", self.date_order, is_table),
            ("&Encoding", self.encoding, not is_workbook),
        ):
            caption = label(text)
            caption.setBuddy(box)
            pair = holder(row(caption, box, 10))
            options.addWidget(pair)
            pair.setHidden(not shown)
        options.addStretch()
        self._file = _titled("What each column holds", self.columns)
        self._resources = _titled("Capacities", self.capacities)
        result = QSplitter()
        result.addWidget(_titled("Result", self.activities))
        result.addWidget(self._resources)
        result.addWidget(_titled("Import report", self.report))
        result.setSizes([620, 210, 320])
        parts = QSplitter(Qt.Orientation.Vertical)
        parts.addWidget(self._file)
        parts.addWidget(result)
        parts.setSizes([240, 320])
        for splitter in (result, parts):
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(12)
            splitter.setStyleSheet("QSplitter::handle { background: none; }")
        footer = row(self.message, buttons, spacing=16)
        footer.setStretchFactor(self.message, 1)
        layout = column(options, self.questions, parts, footer, margin=14, spacing=12)
        layout.setStretchFactor(parts, 1)
        self.setLayout(layout)
        self.resize(1180, 660)

    def _map_column(self, number: int, field: str) -> None:
        """Only one column can hold most fields, so another that did is left out."""
        mapped = {**self._choices.columns}
        for other, box in enumerate(self.columns.boxes):
            if box.currentData() == field and field not in REPEATABLE:
                mapped[other + 1] = "ignore"
        # Other columns may mean other resources.
        stale = {field, self._preview.fields[number]} & {"demand", "resources"}
        capacities = {} if stale else self._choices.capacities
        self._choose(columns={**mapped, number + 1: field}, capacities=capacities)

    def _answer(self, question: Question, answer: str) -> None:
        if isinstance(question.key, int):
            self._map_column(question.key - 1, answer)
        else:
            answered = question.answered(self._choices, answer)
            self._choose(**{question.choice: getattr(answered, question.choice)})

    def _set_capacity(self, name: str, capacity: float) -> None:
        self._choose(capacities={**self._choices.capacities, name: capacity})

    def _choose(self, **changes: Any) -> None:
        if "project" in changes:
            changes |= {"columns": {}, "answers": {}}
        if changes.keys() & {"project", "encoding"}:
            changes["capacities"] = {}
        self._choices = choices = replace(self._choices, **changes)
        for box, value in (self.date_order, choices.date_order), (self.encoding, choices.encoding):
            box.setCurrentIndex(box.findData(value) if value else 0)
        self.import_button.setEnabled(False)
        if not self._reading:
            self._read(self._choices)

    def _read(self, choices: Choices) -> None:
        """One reading at a time; choices made meanwhile get the next."""
        source, format = replace(self._source, choices=choices), self._format

        def done(result: Preview) -> None:
            self._reading = False
            if self._closed:
                return
            if choices is self._choices:
                self._show(result)
            else:
                self._read(self._choices)

        def failed(error: Exception) -> None:
            self._reading = False
            self._jobs.failed.emit(error)

        self._reading = True
        self._say("Reading…")
        self._jobs.start(
            "Reading", lambda _: preview(format, source), done, quiet=True, failed=failed
        )

    def _show(self, result: Preview) -> None:
        self._preview, plan = result, result.plan and without_options(result.plan)
        self._file.setHidden(not result.titles)
        self.columns.show_preview(result)
        self.activities.show_plan(plan)
        # Through an error the capacities stay, as one of them may be its cause.
        if plan is not None or not self._choices.capacities:
            self.capacities.show_resources(plan.project.resources if plan else ())
        self._resources.setHidden(not self.capacities.boxes)
        account, *notes = plan.notes if plan and plan.notes else [""]
        if plan is not None and result.is_plain:  # It has no account of what became of what.
            account, notes = "", list(plan.notes)
        self.report.show_notes(None if plan is None else notes)
        self.questions.show_questions(result.questions, self._choices)
        if result.error is None:
            self._say(account)
        elif self.questions.is_open:
            self._say(error_text(result.error, "Answer the question above"))
        else:
            self._say(error_text(result.error), is_problem=True)
        self.import_button.setEnabled(plan is not None)

    def _say(self, text: str, is_problem: bool = False) -> None:
        self.message.setText(text)
        self.message.setStyleSheet(f"color: {theme().bad}" if is_problem else "")

    def done(self, result: int) -> None:
        self._closed = True
        plan = self._preview.plan if result == QDialog.DialogCode.Accepted else None
        self.hide()
        if plan is not None:
            self.imported.emit(without_options(plan))
        super().done(result)


def _titled(title: str, widget: QWidget) -> QWidget:
    return holder(column(label(title, "heading"), widget))
