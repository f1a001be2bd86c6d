"""A due date to plan for, as a period or as a percentage over the makespan."""

from dataclasses import dataclass
from fractions import Fraction

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QSizePolicy, QSpinBox, QWidget

import robust_core
from robust_core import InputError, Plan, Schedule
from robust_core.model.checks import LARGEST
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.state.phrases import finish_text, moment_text, span_text
from steadyplan.gui.widgets.basics import column, label, row, tooltip


class TooEarly(InputError):
    """A refused due date, with the earliest one that would do."""

    def __init__(self, plan: Plan, due: int, earliest: int) -> None:
        def named(period: int) -> str:
            project = plan.project
            text = moment_text(project, period, finish=True)
            return f"{text} ({project.period} {period:,})" if project.calendar else text

        cause = f"this plan cannot finish by {named(due)}"
        super().__init__("due date", cause, f"The earliest it can meet is {named(earliest)}")
        self.earliest = earliest


@dataclass(frozen=True)
class Due:
    period: int | None
    """None while there is no makespan to turn the percentage into a period."""
    percent: int

    def set_on(self, plan: Plan) -> Plan:
        """For a plan that has starts. Loads the compiler."""
        if self.period is None:
            return robust_core.set_due(plan, factor=Fraction(100 + self.percent, 100))
        makespan = plan.require_schedule().makespan
        if self.period < makespan:
            raise TooEarly(plan, self.period, makespan)
        return robust_core.set_due(plan, self.period)


class DueField(QWidget):
    """Each of the two boxes follows the other. A due date of the plan's own sets both."""

    changed = Signal()

    def __init__(self, document: Document, usual_percent: int) -> None:
        super().__init__()
        self._document, self._usual_percent = document, usual_percent
        self._followed: tuple[int | None, int | None] | None = None
        self._makespan: int | None = None
        self.period, self.percent = QSpinBox(maximum=LARGEST), QSpinBox(maximum=9999, singleStep=5)
        self.percent.setSuffix("% over")
        self.period.setSpecialValueText("–")
        for box, name in ((self.period, "Due date"), (self.percent, "Percent over the makespan")):
            box.setKeyboardTracking(False)
            box.setAccessibleName(name)
            box.setToolTip(tooltip(name))
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.remark = label(role="muted", wrap=True)
        self.setLayout(column(row(self.period, self.percent), self.remark, spacing=4))
        self.setFocusProxy(self.period)
        self.period.valueChanged.connect(self._period_edited)
        self.percent.valueChanged.connect(self._percent_edited)
        document.opened.connect(self._reset)

    @property
    def due(self) -> Due:
        return Due(None if self._makespan is None else self.period.value(), self.percent.value())

    def commit(self) -> None:
        """Take in what is typed but not yet entered."""
        for box in (self.period, self.percent):
            box.interpretText()

    def follow(self) -> None:
        """Catch up with the plan. What the planner typed stays until its dates change."""
        plan = self._document.plan
        schedule = plan.schedule
        own = schedule.due_date if schedule else None
        if schedule is not None and plan.unbuffered is not None:
            schedule = Schedule(plan.project, plan.unbuffered)
        self._makespan = schedule.makespan if schedule else None
        with QSignalBlocker(self):
            self.period.setEnabled(schedule is not None)
            self.period.setPrefix(f"{plan.project.period} ")
            if (own, self._makespan) != self._followed:
                self._followed = own, self._makespan
                self._put(self.percent, self._usual_percent)
                self._percent_edited()
                if own is not None:
                    self._put(self.period, own)
                    self._period_edited()
            self._describe()

    def _reset(self) -> None:
        self._followed = None

    def _period_edited(self) -> None:
        if self._makespan:
            self._put(self.percent, max(0, round(100 * self.period.value() / self._makespan) - 100))
        self._describe()

    def _percent_edited(self) -> None:
        period = (self._makespan or 0) * (100 + self.percent.value()) // 100
        self._put(self.period, min(period, LARGEST))
        self._describe()

    def _put(self, box: QSpinBox, value: int) -> None:
        with QSignalBlocker(box):
            box.setValue(min(value, box.maximum()))

    def _describe(self) -> None:
        project, period = self._document.plan.project, self.period.value()
        if self._makespan is None:
            self.remark.setText("Over the makespan of the shortest baseline.")
        else:
            date = f"{finish_text(project, period)}. " if project.calendar else ""
            self.remark.setText(f"{date}The work takes {span_text(project, self._makespan)}.")
        self.changed.emit()
