"""A line of text for a date, with a month to pick it from."""

import contextlib

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidget, QWidgetAction

from robust_core import InputError
from robust_core.wording.parsing import parse_date
from steadyplan.gui.widgets.basics import action


class DateEntry(QLineEdit):
    picked = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.usual = ""
        """The date at which the month opens while the line has none."""
        self._picker = action(self, "Pick a date (Alt+Down)", self._pick, picture="calendar-blank")
        self.addAction(self._picker, QLineEdit.ActionPosition.TrailingPosition)

    def offer_month(self, offered: bool) -> None:
        self._picker.setVisible(offered)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if is_alt and event.key() == Qt.Key.Key_Down and self._picker.isVisible():
            self._pick()
        else:
            super().keyPressEvent(event)

    def _pick(self) -> None:
        menu, month = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        month.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        month.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        for text in (self.usual, self.text()):
            with contextlib.suppress(InputError):
                date = parse_date(text)
                month.setSelectedDate(QDate(date.year, date.month, date.day))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(month)
        menu.addAction(holder)
        for chosen in (month.clicked, month.activated):
            chosen.connect(menu.close)
            chosen.connect(self._take)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        month.setFocus()

    def _take(self, date: QDate) -> None:
        self.setText(date.toString("d MMM yyyy"))
        self.picked.emit()
