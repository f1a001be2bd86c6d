"""Messages above the views. They interrupt nothing, and offer the way out as buttons."""

import textwrap
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from steadyplan.gui.widgets.basics import action, column, label, literal, row, tool_button

Offers = Mapping[str, Callable[[], object]]
_LONGEST = 420


class Notice(QFrame):
    def __init__(self, text: str, offers: Offers, problem: bool) -> None:
        super().__init__()
        self.setProperty("role", "problem" if problem else "notice")
        self.text = text
        shown = text if len(text) <= _LONGEST else textwrap.shorten(text, _LONGEST, placeholder="…")
        message = label(shown, wrap=True)
        message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = {title: QPushButton(literal(title)) for title in offers}
        for title, button in self.buttons.items():
            button.clicked.connect(lambda _=False, call=offers[title]: call())
        line = row(8, message, *self.buttons.values(), margin=4)
        line.setStretchFactor(message, 1)
        self.setLayout(line)


class Notices(QWidget):
    """At most one notice of each kind."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Notice] = {}
        self._column = column(spacing=1)
        self.setLayout(self._column)

    def post(
        self,
        kind: str,
        text: str,
        offers: Offers | None = None,
        problem: bool = False,
        details: str = "",
    ) -> None:
        self.withdraw(kind)
        offers = dict(offers or {})
        if details or len(text) > _LONGEST:
            offers["Details…"] = lambda: self.show_details(details or text)
        notice = self.shown[kind] = Notice(text, offers, problem)
        close = action(notice, "Close", lambda: self.withdraw(kind), picture="close")
        layout = notice.layout()
        assert layout is not None
        layout.addWidget(tool_button(close))
        self._column.addWidget(notice)

    def withdraw(self, kind: str) -> None:
        if notice := self.shown.pop(kind, None):
            notice.hide()
            notice.deleteLater()

    def show_details(self, text: str, title: str = "Details") -> None:
        dialog = QDialog(self)
        dialog.setWindowTitle(title)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        view = QPlainTextEdit(readOnly=True)
        view.setPlainText(text)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(dialog.reject)
        dialog.setLayout(column(view, buttons, margin=12))
        dialog.resize(680, 380)
        dialog.show()
