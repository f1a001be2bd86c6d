"""A due date to plan for: typed, picked from a calendar, or as a percentage over the work."""

from dataclasses import dataclass
from fractions import Fraction

from PySide6.QtCore import QDate, QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QCalendarWidget,
    QLineEdit,
    QMenu,
    QSizePolicy,
    QSpinBox,
    QWidget,
    QWidgetAction,
)

import robust_core
from robust_core import InputError, Plan, Schedule
from robust_core.model.checks import LARGEST
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import finish_date, moment_text, start_date
from robust_core.wording.parsing import finish_period, parse_span, parse_time, whole_periods
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.widgets.basics import action, column, label, row, tooltip
from steadyplan.gui.widgets.controls import sentence

_HOW = (
    "A date such as 25 Jun 2027; a length from the project's first day, such as 14w; "
    "or one after the planned finish, such as +2w."
)


@dataclass(frozen=True)
class Due:
    period: int | None
    """None while there is no makespan to turn the percentage into a period."""
    percent: int

    def set_on(self, plan: Plan) -> Plan:
        """For a plan that has starts, which may then be late. Loads the compiler."""
        if self.period is None:
            return robust_core.set_due(plan, factor=Fraction(100 + max(0, self.percent), 100))
        return robust_core.set_due(plan, self.period, allow_late=True)


class DueField(QWidget):
    """Each of the two boxes follows the other. A due date of the plan's own sets both."""

    changed = Signal()

    def __init__(self, document: Document, usual_percent: int) -> None:
        super().__init__()
        self._document, self._usual_percent = document, usual_percent
        self._followed: object = None
        self.makespan: int | None = None
        """Of the plan without buffers."""
        self.period: int | None = None
        self.date = QLineEdit()
        self.percent = QSpinBox(minimum=-100, maximum=9999, singleStep=5, suffix="% over")
        self.percent.setKeyboardTracking(False)
        for box, name, tip in (
            (self.date, "Due date", _HOW),
            (self.percent, "Percent over", "How much longer than the work takes without buffers."),
        ):
            box.setAccessibleName(name)
            box.setToolTip(tooltip(name, tip))
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.picker = action(self, "Pick a date", self._pick, picture="calendar-month-outline")
        self.date.addAction(self.picker, QLineEdit.ActionPosition.TrailingPosition)
        self.remark, self.refusal = label(role="muted", wrap=True), label(role="bad", wrap=True)
        boxes = row(self.date, self.percent)
        boxes.setStretch(0, 5)
        boxes.setStretch(1, 4)
        self.setLayout(column(boxes, self.remark, self.refusal, spacing=4))
        self.setFocusProxy(self.date)
        self.date.editingFinished.connect(self.commit)
        self.percent.valueChanged.connect(self._stretch)
        document.opened.connect(self._reset)

    @property
    def due(self) -> Due:
        return Due(self.period, self.percent.value())

    def commit(self) -> bool:
        """Take in what is typed but not yet entered. False if it is no due date."""
        self.percent.interpretText()
        if self.date.isModified():
            try:
                self.put(self._read(self.date.text().strip()))
            except InputError as error:
                self.refusal.setText(sentence(error))
                self.refusal.show()
                return False
        return True

    def follow(self) -> None:
        """Catch up with the plan. What the planner typed stays until its dates change."""
        plan = self._document.plan
        schedule, project = plan.schedule, plan.project
        own = schedule.due_date if schedule else None
        if schedule is not None and plan.unbuffered is not None:
            schedule = Schedule(project, plan.unbuffered)
        self.makespan = schedule.makespan if schedule else None
        self.picker.setVisible(project.calendar is not None)
        dates = own, self.makespan, project.calendar, project.period
        if dates != self._followed:
            self._followed = dates
            with QSignalBlocker(self):
                if own is None:
                    self._stretch(self._usual_percent)
                else:
                    self.put(own)

    def put(self, period: int | None, percent: int | None = None) -> None:
        project, makespan, self.period = self._document.plan.project, self.makespan, period
        if percent is None and period is not None and makespan:
            percent = round(100 * period / makespan) - 100
        if percent is not None:
            with QSignalBlocker(self.percent):
                self.percent.setValue(min(percent, self.percent.maximum()))
        self.date.setText("" if period is None else moment_text(project, period, finish=True))
        self.refusal.hide()
        if makespan is None or period is None:
            self.remark.setText("Over the length of the shortest schedule." * (period is None))
        else:
            gap = span_text(project, abs(period - makespan)) if period != makespan else "no time"
            room = f"{gap} late" if period < makespan else f"{gap} to spare"
            end = moment_text(project, makespan, finish=True)
            self.remark.setText(f"Without buffers it ends on {end}: {room}.")
        self.changed.emit()

    def _read(self, text: str) -> int:
        project = self._document.plan.project
        if not text.startswith("+"):
            return parse_time(project, text, "due date", finish=True)
        if self.makespan is None:
            raise InputError("", "there is no planned finish to add to yet", "Give the date itself")
        later = self.makespan + parse_span(project, text, "due date")
        return whole_periods(project, later, "due date")

    def _stretch(self, percent: int) -> None:
        calendar, period = self._document.plan.project.calendar, None
        if self.makespan is not None:
            period = min(self.makespan * (100 + percent) // 100, LARGEST)
            if calendar is not None and percent > 0:  # A date that is promised is a whole day.
                period = min(finish_period(calendar, finish_date(calendar, period)), LARGEST)
        self.put(period, percent)

    def _pick(self) -> None:
        calendar = self._document.plan.project.calendar
        assert calendar is not None
        menu, month = QMenu(self), QCalendarWidget()
        month.setVerticalHeaderFormat(month.VerticalHeaderFormat.NoVerticalHeader)
        month.setMinimumDate(QDate(*start_date(calendar, 0).timetuple()[:3]))
        month.setSelectedDate(QDate(*finish_date(calendar, self.period or 0).timetuple()[:3]))

        def take(date: QDate) -> None:
            menu.close()
            self.date.setText(date.toString("yyyy-MM-dd"))
            self.date.setModified(True)
            self.commit()

        month.clicked.connect(take)
        month.activated.connect(take)
        entry = QWidgetAction(menu)
        entry.setDefaultWidget(month)
        menu.addAction(entry)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.date.mapToGlobal(self.date.rect().bottomLeft()))
        month.setFocus()

    def _reset(self) -> None:
        self._followed = None
