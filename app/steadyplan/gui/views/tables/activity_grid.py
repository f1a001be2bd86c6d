"""The grid of activities, which shares its selection, filter and order with the other views."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolButton, QWidget

from robust_core import Plan
from robust_core.model.outline import Summary
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from steadyplan.gui.views.tables.column_choice import ColumnChoice
from steadyplan.gui.widgets.cell_delegate import INDENT
from steadyplan.gui.widgets.cell_grid import Grid
from steadyplan.gui.widgets.menu_buttons import lazy_menu, menu_button
from steadyplan.gui.widgets.sheet_model import Index
from steadyplan.gui.widgets.theme import theme
from steadyplan.gui.workbench import Workbench

_Flag = QItemSelectionModel.SelectionFlag
_NAME = 1


class ActivityGrid(Grid):
    def __init__(self, bench: Workbench, choice: ColumnChoice, outlined: bool = False) -> None:
        """Only an `outlined` grid has rows for summaries."""
        view = bench.document.filter

        def sheet_of(plan: Plan) -> ActivitySheet:
            rows = view.rows() if outlined else view.places()
            is_outlined, record = outlined and view.has_summaries, bench.recorder.record
            return ActivitySheet(plan, rows, choice.is_shown, is_outlined, record=record)

        super().__init__(bench, sheet_of)
        self.setAccessibleName("Activities")
        self.choice, self._filter, self._commands = choice, view, bench.commands
        choice.setParent(self)
        self.sort_menu = lazy_menu(self, "Sort by", choice.fill_sorts)
        self.column_menu = lazy_menu(self, "Columns", choice.fill_columns)
        self._marked: set[str] = set()
        self._shades: list[int] = []
        header = self.horizontalHeader()
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(lambda n: choice.cycle_sort(self.sheet.columns[n].key))
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._offer_columns)
        self.selectionModel().selectionChanged.connect(self._lead)
        self.document.selection_changed.connect(self._follow)
        view.changed.connect(self.refresh)
        choice.changed.connect(self._show_column)
        bench.commands.added.connect(self._ask_name)
        bench.commands.outline.name_requested.connect(partial(self._ask_name, True))

    @property
    def sheet(self) -> ActivitySheet:
        assert isinstance(self.cells.sheet, ActivitySheet)
        return self.cells.sheet

    def menu_buttons(self, view: QWidget) -> list[QToolButton]:
        return [
            menu_button(view, self.sort_menu, "Alt+S", "sort", "Or click a column's heading."),
            menu_button(view, self.column_menu, "Alt+C", "view-column-outline", "Choose them."),
        ]

    def delete_rows(self) -> None:
        self._commands.delete_selection()

    def is_marked(self, row: int) -> bool:
        if isinstance(entry := self.sheet.rows[row], Summary):
            return entry.group in self.document.summaries
        return self.sheet.project.activities[entry].id in self._marked

    def is_folded(self, row: int) -> bool:
        entry = self.sheet.rows[row]
        return isinstance(entry, Summary) and entry.group in self._filter.collapsed

    def swatch(self, row: int) -> str:
        if isinstance(place := self.sheet.rows[row], int) and place < len(self._shades):
            return theme().series_colour(self._shades[place])
        return ""

    def row_mark(self, row: int) -> Hashable:
        entry = self.sheet.rows[row]
        return entry.group if isinstance(entry, Summary) else entry

    def refresh(self) -> None:
        sort = self._filter.sort
        self.cells.sorted_by = sort and (sort.column, sort.descending)
        super().refresh()
        if self.isVisible() and not self.document.previewing:
            self._shades = self.sheet.picture.shades
            self._follow()

    def take(self, index: Index, text: str, is_typed: bool) -> None:
        row, before = index.row(), self.document.plan
        is_renaming = self.sheet.is_heading(row) or self.sheet.columns[index.column()].key == "id"
        is_new = row >= self.sheet.size
        super().take(index, text, is_typed)
        if (is_new or is_renaming) and self.document.plan is not before and row < self.sheet.size:
            self.document.select_rows([self.sheet.rows[row]])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._fold_at(event.position().toPoint()):
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and self.sheet.is_heading(index.row()) and index.column() != _NAME:
            self._fold(index.row())
        elif not self._fold_at(event.position().toPoint()):
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentIndex().row()
        if event.key() == Qt.Key.Key_Space and row >= 0 and self.sheet.is_heading(row):
            self._fold(row)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menus = self.sort_menu.menuAction(), self.column_menu.menuAction()
        self._commands.pop_up(self, event.globalPos(), self.copy_action, self.paste_action, *menus)

    def _offer_columns(self, point: QPoint) -> None:
        self.column_menu.popup(self.horizontalHeader().mapToGlobal(point))

    def _show_column(self, key: str) -> None:
        self.refresh()
        keys = [column.key for column in self.sheet.columns]
        if key in keys:
            self.scrollTo(self.cells.index(max(0, self.rowAt(self.rowHeight(0))), keys.index(key)))

    def _fold_at(self, point: QPoint) -> bool:
        """Whether the point is on a summary's arrowhead, which then folds or unfolds it."""
        index = self.indexAt(point)
        if index.column() != _NAME or not self.sheet.is_heading(index.row()):
            return False
        if point.x() - self.visualRect(index).left() > 6 + INDENT * (
            self.sheet.level(index.row()) + 1
        ):
            return False
        self._fold(index.row())
        return True

    def _fold(self, row: int) -> None:
        if isinstance(summary := self.sheet.rows[row], Summary):
            self._commands.outline.toggle(summary)

    def _ask_name(self, at_once: bool = False) -> None:
        if self.isVisible():
            self.setCurrentIndex(self.currentIndex().siblingAtColumn(_NAME))
            self.setFocus()
            if at_once and self.sheet.is_heading(self.currentIndex().row()):
                self.edit(self.currentIndex())

    def _lead(self) -> None:
        if not self.following:
            self.following = True
            self.document.select_rows([self.sheet.rows[row] for row in self.chosen_rows()])
            self.following = False

    def _follow(self) -> None:
        self._marked = set(self.document.selection)
        self.viewport().update()
        if self.following or not self.isVisible() or self.sheet.plan is not self.document.shown:
            return
        rows, chosen = self.document.selected_rows(self.sheet.rows), set(self.chosen_rows())
        if chosen == set(rows) or self._stands_for_selection(chosen):
            return
        self.following = True
        column, blocks = max(0, self.currentIndex().column()), QItemSelection()
        for first, last in _runs(sorted(rows)):
            blocks.select(self.cells.index(first, column), self.cells.index(last, column))
        self.selectionModel().select(blocks, _Flag.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(
                self.cells.index(rows[-1], column), _Flag.NoUpdate
            )
        self.following = False

    def _stands_for_selection(self, chosen: set[int]) -> bool:
        """A block of cells may run across summaries, which the selection does not hold."""
        if self.document.summaries:
            return False
        places = {self.sheet.rows[row] for row in chosen if not self.sheet.is_heading(row)}
        return len(places) > 1 and places == {self.sheet.project.index[id] for id in self._marked}


def _runs(rows: list[int]) -> list[list[int]]:
    """The first and last of each run of consecutive rows."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return runs
