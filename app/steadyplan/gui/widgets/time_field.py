"""A time to type, as a date with a picker if the project has a calendar."""

import datetime

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidgetAction

from robust_core import InputError, Project
from robust_core.wording.dates import date_text, finish_text, start_date, start_text, time_unit
from robust_core.wording.parsing import parse_date, parse_time
from steadyplan.gui.widgets.basics import action
from steadyplan.gui.widgets.theme import theme


class TimeField(QLineEdit):
    """A `finish` is the end of its day. A time that is not typed over stays exactly as it was."""

    def __init__(self, project: Project, time: int | None, what: str, finish: bool = False) -> None:
        text = "" if time is None else (finish_text if finish else start_text)(project, time)
        super().__init__(text)
        self._project, self._given, self._what, self._finish = project, (text, time), what, finish
        self.setAccessibleName(what.capitalize())
        self.setPlaceholderText("15 Mar 2027" if project.calendar else time_unit(project))
        self.picker = action(self, "Pick a date", self._pick, "Alt+Down", "calendar-outline")
        self.picker.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        if project.calendar is not None:
            self.addAction(self.picker, QLineEdit.ActionPosition.TrailingPosition)

    @property
    def is_edited(self) -> bool:
        return self.text().strip() != self._given[0]

    def time(self, project: Project | None = None) -> int | None:
        """None if it is empty. With another `project`, a date is read by that one's calendar."""
        project, text = project or self._project, self.text().strip()
        if not self.is_edited:
            return self._given[1]
        return parse_time(project, text, self._what, self._finish) if text else None

    def _pick(self) -> None:
        calendar = self._project.calendar
        assert calendar is not None
        try:
            date = parse_date(self.text())
        except InputError:
            date = start_date(calendar, self._project.status_date or 0)
        menu, month = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        month.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        month.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        month.setSelectedDate(QDate(date.year, date.month, date.day))
        free = QTextCharFormat()
        free.setForeground(QColor(theme().muted))
        for day in range(7):
            look = QTextCharFormat() if day in calendar.working_days else free
            month.setWeekdayTextFormat(Qt.DayOfWeek(day + 1), look)
        for holiday in calendar.holidays:
            month.setDateTextFormat(QDate(holiday.year, holiday.month, holiday.day), free)

        def take(picked: QDate) -> None:
            self.setText(date_text(datetime.date(picked.year(), picked.month(), picked.day())))
            menu.close()

        month.clicked.connect(take)
        month.activated.connect(take)
        entry = QWidgetAction(menu)
        entry.setDefaultWidget(month)
        menu.addAction(entry)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        month.setFocus()
