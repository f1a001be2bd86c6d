"""What the window shows before a project is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from robust_core.formats import READERS
from steadyplan.gui.shell.file_actions import Files
from steadyplan.gui.widgets.basics import action, column, holder, label, row, tooltip
from steadyplan.gui.widgets.theme import application_icon
from steadyplan.samples import SAMPLES


class StartPage(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        logo = label()
        logo.setPixmap(application_icon().pixmap(68, 68))
        purpose = "Who hands which resource to whom, and where the slack goes, so your dates hold."
        self.open_button, self.new_button = (
            QPushButton("Open a project…"),
            QPushButton("New project"),
        )
        self.open_button.setProperty("role", "primary")
        self.open_button.clicked.connect(files.choose)
        self.new_button.clicked.connect(files.new)
        for button in (self.open_button, self.new_button):
            button.setMinimumSize(150, 36)
        self.samples = {
            name: _card(sample.title, sample.description, partial(files.open, sample.path))
            for name, sample in SAMPLES.items()
        }
        self.recent: list[QWidget] = []
        self._recent = column()
        lists = row(
            column(label("Try a sample", "heading"), *self.samples.values(), None),
            column(label("Recent", "heading"), self._recent, None),
            spacing=24,
        )
        lists.setStretch(0, 1)
        lists.setStretch(1, 1)
        formats = ", ".join(dict.fromkeys(format.title for format in READERS))
        heading = column(label("Steadyplan", "display"), label(purpose, "muted"), spacing=0)
        content = holder(
            column(
                row(logo, heading, None, spacing=18),
                22,
                row(
                    self.open_button,
                    self.new_button,
                    label("or drop a file here, or paste rows from a spreadsheet", "muted"),
                    None,
                ),
                label(f"Reads {formats}.", "muted", wrap=True),
                22,
                lists,
            )
        )
        content.setFixedWidth(max(760, content.minimumSizeHint().width()))
        self.setLayout(column(None, row(None, content, None), None, 30))
        self.addAction(action(self, "Paste", files.new_from_clipboard, "Ctrl+V"))
        files.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _list_recent(self) -> None:
        for widget in self.recent:
            widget.hide()
            widget.deleteLater()
        self.recent = [
            _card(path.name, str(path.parent), partial(self._files.open, path))
            for path in self._files.recent[:4]
        ] or [label("The projects that you open will be listed here.", "muted", wrap=True)]
        for widget in self.recent:
            self._recent.addWidget(widget)


def _card(title: str, description: str, trigger: Callable[[], object]) -> QPushButton:
    button = QPushButton()
    button.setProperty("role", "card")
    button.setAccessibleName(title)
    button.setToolTip(tooltip(title, description))
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    short = button.fontMetrics().elidedText(description, Qt.TextElideMode.ElideMiddle, 335)
    lines = label(title, "heading"), label(short, "muted")
    for line in lines:
        line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    layout = column(*lines, margin=10, spacing=1)
    button.setLayout(layout)
    button.setMinimumHeight(layout.sizeHint().height())
    button.clicked.connect(lambda: trigger())
    return button
