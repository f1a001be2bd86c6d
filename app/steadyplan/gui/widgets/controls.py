"""Small controls that the pages are put together from."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QWidget,
)

from robust_core import InputError
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import Item, column, holder, label, row, tooltip
from steadyplan.gui.widgets.theme import icon, theme


def button(
    text: str,
    trigger: Callable[[], object],
    picture: str = "",
    tip: str = "",
    primary: bool = False,
) -> QPushButton:
    result = QPushButton(text)
    if picture:
        result.setIcon(icon(picture))
    if tip:
        result.setToolTip(tooltip("", tip))
    if primary:
        result.setProperty("role", "primary")
    result.clicked.connect(lambda: trigger())
    return result


def choice(name: str, titles: Mapping[str, str], changed: Callable[[], object]) -> QComboBox:
    """A list of titles by key. `changed` is called when the planner picks one."""
    result = QComboBox()
    result.setAccessibleName(name)
    for key, title in titles.items():
        result.addItem(title, key)
    result.activated.connect(lambda: changed())
    return result


def choose(box: QComboBox, key: str) -> None:
    box.setCurrentIndex(max(0, box.findData(key)))


class Rule(QWidget):
    """A thin line across."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(1)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().border))


def remember(bench: Workspace, key: str, splitter: QSplitter) -> None:
    """Give a splitter the sizes it last had, and keep those that the planner gives it."""
    state = bench.settings.value(key)
    if isinstance(state, QByteArray):
        splitter.restoreState(state)
    splitter.splitterMoved.connect(lambda: bench.settings.setValue(key, splitter.saveState()))


def split(
    bench: Workspace, key: str, parts: Mapping[QWidget, int], upright: bool = False
) -> QSplitter:
    """The parts side by side or stacked, at first in these proportions and then as last left."""
    orientation = Qt.Orientation.Vertical if upright else Qt.Orientation.Horizontal
    splitter = QSplitter(orientation, handleWidth=1, childrenCollapsible=False)
    for part in parts:
        splitter.addWidget(part)
    splitter.setSizes([1000 * share for share in parts.values()])
    remember(bench, f"layout/{key}", splitter)
    return splitter


def side_panel(*items: Item) -> QScrollArea:
    """A column that scrolls where the window is too low for it."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setBackgroundRole(QPalette.ColorRole.Base)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(holder(column(*items, None, margin=12), "surface"))
    return area


def sentence(text: str | InputError) -> str:
    """An error's cause and remedy; the page that shows it is its place."""
    if isinstance(text, InputError):
        named = text.place.startswith(("resource ", "activity "))
        text = str(text) if named else f"{text.cause}. {text.remedy}."
    return text[:1].upper() + text[1:]


def captioned(title: str | QLabel, remark: QLabel, body: QWidget, *controls: Item) -> QWidget:
    """A chart or a table under a heading. The remark gives way where there is no room."""
    remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    caption = row(label(title, "heading") if isinstance(title, str) else title, remark, *controls)
    caption.setContentsMargins(12, 6, 12, 4)
    caption.setStretchFactor(remark, 1)
    layout = column(caption, body, spacing=0)
    layout.setStretchFactor(body, 1)
    return holder(layout)
