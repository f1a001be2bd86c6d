"""Small pieces that every view uses. A user's text goes through these, and so stays text."""

import html
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from steadyplan.gui.widgets.theme import icon


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Plain text. A role is muted, heading, title, display, good or bad."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    return widget


def tooltip(heading: str, *lines: str) -> str:
    """A tooltip that wraps, with an optional bold heading and all markup escaped."""
    parts = [f"<b>{html.escape(heading)}</b>"] if heading else []
    return f"<qt>{'<br>'.join([*parts, *(html.escape(line) for line in lines if line)])}</qt>"


def literal(text: str) -> str:
    """Text for a button or menu, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def action(
    parent: QObject,
    text: str,
    trigger: Callable[[], object],
    shortcut: str | QKeySequence.StandardKey = "",
    picture: str = "",
    tip: str = "",
) -> QAction:
    result = QAction(text, parent)
    result.setShortcut(QKeySequence(shortcut))
    if picture:
        result.setIcon(icon(picture))
    keys = result.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    result.setToolTip(tooltip(f"{result.iconText()} ({keys})" if keys else result.iconText(), tip))
    result.setStatusTip(tip)
    result.triggered.connect(lambda: trigger())
    return result


def tool_button(command: QAction, text: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(command)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


Item = QWidget | QBoxLayout | int | None
"""In a row or column: a widget, a layout, a gap in pixels, or None for a stretch."""


def row(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def holder(layout: QBoxLayout, role: str = "") -> QWidget:
    """A widget round a layout; the role `surface` gives it the charts' background."""
    widget = QWidget()
    widget.setProperty("role", role)
    widget.setLayout(layout)
    return widget


def _filled(layout: QBoxLayout, items: tuple[Item, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, int):
            layout.addSpacing(item)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def zoom_actions(
    view: QWidget, zoom: Callable[[float], object], fit: Callable[[], object]
) -> list[QAction]:
    """Zoom out, zoom in and fit, whose keys work while `view` is visible."""
    tip = "Or turn the wheel with Ctrl held. Drag the background to pan."
    actions = [
        action(view, "Zoom out", lambda: zoom(1 / 1.4), "Ctrl+-", "magnify-minus-outline", tip),
        action(view, "Zoom in", lambda: zoom(1.4), "Ctrl++", "magnify-plus-outline", tip),
        action(view, "Fit", fit, "Ctrl+0", "fit-to-screen-outline"),
    ]
    actions[1].setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
    view.addActions(actions)
    return actions
