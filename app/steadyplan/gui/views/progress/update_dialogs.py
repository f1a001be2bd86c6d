"""What an update asks, and what it reports."""

import contextlib
import datetime
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import QDate, QSignalBlocker, Qt
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import (
    QCalendarWidget,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from robust_core import InputError, Project
from robust_core.tracking.recording import check_status_date
from robust_core.wording.dates import date_text, start_date, start_text, time_unit
from robust_core.wording.parsing import parse_date, parse_time
from steadyplan.gui.widgets.basics import Item, column, label, row, tooltip
from steadyplan.gui.widgets.controls import sentence
from steadyplan.gui.widgets.theme import icon, theme

if TYPE_CHECKING:
    from robust_core.tracking.differences import Update

_Button = QDialogButtonBox.StandardButton
_OPEN_UP_TO = 30
"""Lines in a section of the report that is shown unfolded."""


class _Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def lay_out(self, *items: Item, buttons: _Button = _Button.Ok | _Button.Cancel) -> None:
        self.buttons = QDialogButtonBox(buttons)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(*items, self.buttons, margin=14, spacing=8))


class StatusDateDialog(_Dialog):
    """The date is typed or, with a calendar, picked. `chosen` gets a day or a period."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        purpose: str,
        project: Project,
        offer: int,
        chosen: Callable[[int | datetime.date], object],
    ) -> None:
        super().__init__(parent, title)
        self._project, self._chosen = project, chosen
        self.field = QLineEdit(start_text(project, offer))
        self.field.setAccessibleName("Status date")
        self.field.selectAll()
        self.problem = label(role="bad", wrap=True)
        self.problem.hide()
        name = "Status date" if project.calendar else f"Status date, as a {time_unit(project)}"
        items: list[Item] = [label(purpose, wrap=True), row(label(name, "heading"), self.field)]
        if (calendar := project.calendar) is not None:
            self.picker = picker = QCalendarWidget(firstDayOfWeek=Qt.DayOfWeek.Monday)
            picker.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
            picker.setMinimumDate(_qt_date(start_date(calendar, project.status_date or 0)))
            picker.setSelectedDate(_qt_date(start_date(calendar, offer)))
            for way, side in (("prev", "left"), ("next", "right")):
                # Qt's own arrows are black in the dark theme too.
                if arrow := picker.findChild(QToolButton, f"qt_calendar_{way}month"):
                    arrow.setIcon(icon(f"chevron-{side}"))
            idle = QTextCharFormat()
            idle.setForeground(QColor(theme().muted))
            for day in range(7):
                style = QTextCharFormat() if day in calendar.working_days else idle
                picker.setWeekdayTextFormat(Qt.DayOfWeek(day + 1), style)
            picker.selectionChanged.connect(self._show_picked)
            picker.activated.connect(self.accept)
            self.field.textEdited.connect(self._pick_typed)
            items.append(picker)
        self.lay_out(*items, self.problem)
        self.setMinimumWidth(380)

    def accept(self) -> None:
        project, text = self._project, self.field.text()
        try:
            when: int | datetime.date = parse_time(project, text, "status date")
            assert isinstance(when, int)
            day = project.periods_per_day if project.calendar else 0
            check_status_date(project, when + max(0, int(day) - 1))
        except InputError as error:
            self.problem.setText(sentence(error))
            self.problem.show()
            return
        with contextlib.suppress(InputError):
            when = parse_date(text)
        super().accept()
        self._chosen(when)

    def _show_picked(self) -> None:
        picked = self.picker.selectedDate()
        self.field.setText(date_text(datetime.date(picked.year(), picked.month(), picked.day())))

    def _pick_typed(self, text: str) -> None:
        with contextlib.suppress(InputError), QSignalBlocker(self.picker):
            self.picker.setSelectedDate(_qt_date(parse_date(text)))


class ChoiceDialog(_Dialog):
    """One of some titles. `chosen` gets its key."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        question: str,
        titles: Mapping[str, str],
        chosen: Callable[[str], object],
    ) -> None:
        super().__init__(parent, title)
        self.choices = QListWidget()
        self.choices.setAccessibleName(question)
        self.choices.addItems(list(titles.values()))
        self.choices.setCurrentRow(0)
        self.choices.itemDoubleClicked.connect(self.accept)
        self.accepted.connect(lambda: chosen(list(titles)[self.choices.currentRow()]))
        self.lay_out(label(question, wrap=True), self.choices)
        self.setMinimumWidth(380)


class ReportDialog(_Dialog):
    def __init__(self, parent: QWidget, title: str, update: "Update") -> None:
        super().__init__(parent, title)
        self.headline = label(update.headline, "heading", wrap=True)
        self.changes = QTreeWidget()
        self.changes.setHeaderHidden(True)
        self.changes.setUniformRowHeights(True)
        self.changes.setAccessibleName("What the update changed")
        for heading, lines in update.sections().items():
            section = QTreeWidgetItem(self.changes, [f"{heading} ({len(lines):,})"])
            for line in lines:
                QTreeWidgetItem(section, [line]).setToolTip(0, tooltip("", line))
            section.setExpanded(len(lines) <= _OPEN_UP_TO)
        notes = "\n".join([*update.notes[:6], "Ctrl+Z takes the whole update back."])
        if len(update.notes) > 6:
            section = QTreeWidgetItem(self.changes, [f"More notes ({len(update.notes) - 6:,})"])
            section.addChildren([QTreeWidgetItem([note]) for note in update.notes[6:]])
        self.lay_out(self.headline, self.changes, label(notes, "muted", True), buttons=_Button.Ok)
        self.changes.setVisible(self.changes.topLevelItemCount() > 0)
        self.resize(680, 480 if self.changes.topLevelItemCount() else 0)


def _qt_date(date: datetime.date) -> QDate:
    return QDate(date.year, date.month, date.day)
