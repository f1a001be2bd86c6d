"""Menus that are filled as they open, and buttons that open them by mouse or by key."""

from collections.abc import Callable

from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from steadyplan.gui.widgets.basics import action, tool_button


def lazy_menu(parent: QWidget, title: str, fill: Callable[[QMenu], object]) -> QMenu:
    menu = QMenu(title, parent)
    menu.aboutToShow.connect(lambda: fill(menu))
    return menu


def menu_button(view: QWidget, menu: QMenu, shortcut: str, picture: str, tip: str) -> QToolButton:
    """The shortcut works while `view` is visible."""

    def pop_up() -> None:
        menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    view.addAction(opener := action(view, menu.title(), pop_up, shortcut, picture, tip))
    button = tool_button(opener)
    return button
