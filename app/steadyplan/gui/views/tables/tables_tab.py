"""The Tables tab: every column of the activities, and the resources."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QMenu, QSplitter, QWidget

from robust_core.editing.edits import remove_resources
from steadyplan.gui.views.tables.activity_grid import ActivityGrid
from steadyplan.gui.views.tables.column_choice import ColumnChoice
from steadyplan.gui.views.tables.filter_bar import FilterBar
from steadyplan.gui.views.tables.resource_sheet import ResourceSheet
from steadyplan.gui.widgets.basics import action, column, holder, label, row, tool_button
from steadyplan.gui.widgets.capacity_dialog import edit_capacities
from steadyplan.gui.widgets.cell_grid import Grid
from steadyplan.gui.widgets.controls import remember
from steadyplan.gui.workbench import Workbench

_UNUSUAL = ("float", "tied_float", "successors", "driver", "resources")


class ResourceGrid(Grid):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, ResourceSheet)
        self.setAccessibleName("Resources")
        self.horizontalHeader().setStretchLastSection(True)
        self._menu = QMenu(self)
        delete = action(self, "Delete resource", self.delete_rows, picture="trash-can-outline")
        self._menu.addActions([self.copy_action, self.paste_action, delete])
        self.doubleClicked.connect(partial(_open_dates, bench))

    def delete_rows(self) -> None:
        if rows := self.chosen_rows():
            self.bench.edit("Delete resources", lambda plan: remove_resources(plan, rows))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._menu.popup(event.globalPos())


class TablesView(QSplitter):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        choice = ColumnChoice(bench, "tables", lambda key: key not in _UNUSUAL)
        self.activities, self.resources = ActivityGrid(bench, choice), ResourceGrid(bench)
        titled = holder(above := column(spacing=0))
        self.filter_bar = FilterBar(bench, titled)
        self.filter_bar.left.connect(self.activities.setFocus)
        self.activities.setShowGrid(True)
        self.resources.setShowGrid(True)
        sift, settings = (
            tool_button(a, True) for a in (self.filter_bar.opener, bench.commands.settings)
        )
        self.tools = holder(
            row(sift, *self.activities.menu_buttons(self), 8, settings, 4, spacing=0)
        )
        paste = "Type in any cell, or paste from a spreadsheet, with or without its header row."
        above.addWidget(self.filter_bar)
        above.addWidget(_titled("Activities", paste, self.activities))
        self.addWidget(titled)
        self.addWidget(_titled("Resources", "Each gets a column of demands above.", self.resources))
        self.setStretchFactor(0, 1)
        self.setSizes([400, 215])
        remember(bench, "layout/tables", self)


def _open_dates(bench: Workbench, cell: QModelIndex) -> None:
    resources = bench.document.plan.project.resources
    if cell.row() < len(resources) and not cell.flags() & Qt.ItemFlag.ItemIsEditable:
        edit_capacities(bench, resources[cell.row()].id)


def _titled(title: str, hint: str, grid: Grid) -> QWidget:
    heading = row(label(title, "heading"), label(hint, "muted", wrap=True), margin=7, spacing=12)
    heading.setStretch(1, 1)
    return holder(column(heading, grid, spacing=0))
