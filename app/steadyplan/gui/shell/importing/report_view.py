"""The import report: what could change the answer, with the routine conversions folded away."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTextBrowser, QToolButton, QWidget

from robust_core.formats.notes import split_notes
from robust_core.wording.figures import counted
from steadyplan.gui.widgets.basics import column
from steadyplan.gui.widgets.theme import theme

_LONGEST_LIST = 60


class ReportView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.fold = QTextBrowser(), QToolButton()
        self.text.setAccessibleName("Import report")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.fold.toggled.connect(self._fill)
        self._notes: Sequence[str] | None = None
        self.setLayout(column(self.text, self.fold, spacing=4))

    def show_notes(self, notes: Sequence[str] | None) -> None:
        """None while there is no result."""
        self._notes = notes
        self._fill()

    def _fill(self) -> None:
        important, routine = split_notes(self._notes or ())
        is_unfolded = self.fold.isChecked()
        parts = [_paragraph(n if is_unfolded else _short(n), theme().text) for n in important]
        if self._notes is not None and not important:
            parts = [_paragraph("Nothing was assumed that could change the plan.", theme().good)]
        if is_unfolded:
            parts += ['<a name="routine"></a>', *(_paragraph(n, theme().muted) for n in routine)]
        self.text.setHtml("".join(parts))
        self.text.scrollToAnchor("routine")
        verb = "Hide" if is_unfolded else "Show"
        self.fold.setText(f"{verb} {counted(len(routine), 'routine conversion')}")
        self.fold.setHidden(not routine)


def _short(note: str) -> str:
    """With a line or two of its names, so that one long list does not hide the other notes."""
    what, colon, names = note.partition("): ")
    cut = names.rfind(", ", 0, _LONGEST_LIST)
    return f"{what}{colon}{names[:cut]} …" if len(names) > _LONGEST_LIST and cut > 0 else note


def _paragraph(note: str, colour: str) -> str:
    what, colon, names = (html.escape(part) for part in note.partition("): "))
    muted = f'<span style="color: {theme().muted}">{names}</span>'
    return f'<p style="margin: 0 0 7px; color: {colour}">{what}{colon}{muted}</p>'
