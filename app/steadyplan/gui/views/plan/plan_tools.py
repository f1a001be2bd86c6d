"""The Plan tab's buttons and switches."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.state.criteria import Sense
from steadyplan.gui.views.tables.activity_grid import ActivityGrid
from steadyplan.gui.widgets.basics import action, row, tool_button, zoom_actions
from steadyplan.gui.widgets.menu_buttons import menu_button
from steadyplan.gui.workbench import Workbench

_SENSES: dict[Sense | None, str] = {
    None: "&None: colour by group",
    "links": "Through &links alone",
    "hand-offs": "Through links and &hand-offs",
}


class PlanTools(QWidget):
    """Their keys work while `view` is visible."""

    switched = Signal()

    def __init__(
        self, bench: Workbench, view: QWidget, table: ActivityGrid, axis: TimeAxis, sift: QAction
    ) -> None:
        super().__init__(table)  # Until the tabs take it over.
        self.hide()
        commands, self._view = bench.commands, view
        self._bench = bench
        self.arrows = self._switch(
            "Arrows",
            "Ctrl+Shift+A",
            "arrow-right-bottom",
            "Draw every link and hand-off, not only those of the selection.",
        )
        self.overview = self._switch(
            "Overview",
            "Ctrl+Shift+O",
            "arrow-collapse-vertical",
            "Put the table away and squeeze all rows into view.",
        )
        commands.outline.fill(outline := QMenu("Outline", view))
        self.critical_menu, senses = QMenu("Critical path", view), QActionGroup(self)
        for sense, title in _SENSES.items():
            entry = action(senses, title, partial(self._show_critical, sense))
            entry.setCheckable(True)
            entry.setChecked(sense is None)
        self.critical_menu.addActions(senses.actions())
        self.critical_menu.addSeparator()
        self.critical_menu.addAction(commands.trace)
        menus = [
            menu_button(view, outline, "Alt+L", "file-tree", "Collapse to a level; indent."),
            *table.menu_buttons(view),
            menu_button(view, self.critical_menu, "Alt+K", "chart-timeline", "Colour it red."),
        ]
        edits = map(tool_button, (commands.add, commands.link, commands.pin))
        views = map(
            tool_button, (self.arrows, self.overview, *zoom_actions(view, axis.zoom, axis.fit))
        )
        self.setLayout(
            row(*edits, 8, tool_button(sift, text=True), *menus, 8, *views, 4, spacing=0)
        )

    def _switch(self, text: str, shortcut: str, picture: str, tip: str) -> QAction:
        switch = action(self, text, self.switched.emit, shortcut, picture, tip)
        switch.setCheckable(True)
        self._view.addAction(switch)
        return switch

    def _show_critical(self, sense: Sense | None) -> None:
        self._bench.critical = sense
        self.switched.emit()
