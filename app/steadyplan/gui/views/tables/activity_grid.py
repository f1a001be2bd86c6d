"""The grid of activities, which shares its selection with the other views."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtGui import QContextMenuEvent

from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from steadyplan.gui.widgets.cell_grid import Grid
from steadyplan.gui.widgets.theme import theme
from steadyplan.gui.workbench import Workbench

_Flag = QItemSelectionModel.SelectionFlag


class ActivityGrid(Grid):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, ActivitySheet)
        self.setAccessibleName("Activities")
        self._marked: set[str] = set()
        self._shades: list[int] = []
        self.selectionModel().selectionChanged.connect(self._lead)
        self.document.selection_changed.connect(self._follow)
        self._commands = bench.commands
        bench.commands.added.connect(self._ask_name)

    def delete_rows(self) -> None:
        self._commands.delete_selection()

    def is_marked(self, row: int) -> bool:
        return self.cells.sheet.project.activities[row].id in self._marked

    def swatch(self, row: int) -> str:
        return theme().series_colour(self._shades[row]) if row < len(self._shades) else ""

    def refresh(self) -> None:
        super().refresh()
        if self.isVisible() and not self.document.previewing:
            self._shades = Picture(self.document.plan).shades
            if self.hasFocus() and not self.document.selection and self.currentIndex().isValid():
                self._lead()  # The row that was typed in may be new, or have a new id.
            self._follow()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._commands.pop_up(self, event.globalPos(), self.copy_action, self.paste_action)

    def _ask_name(self) -> None:
        if self.isVisible():
            self.setCurrentIndex(self.currentIndex().siblingAtColumn(1))
            self.setFocus()

    def _chosen_ids(self) -> list[str]:
        activities = self.cells.sheet.project.activities
        return [activities[row].id for row in self.chosen_rows()]

    def _lead(self) -> None:
        if not self.following:
            self.document.select(self._chosen_ids())

    def _follow(self) -> None:
        selection = self.document.selection
        self._marked = set(selection)
        self.viewport().update()
        is_current = self.cells.sheet.project is self.document.shown.project
        if not is_current or set(self._chosen_ids()) == self._marked:
            return
        self.following = True
        index, column = self.cells.sheet.project.index, max(0, self.currentIndex().column())
        blocks = QItemSelection()
        for first, last in _runs(sorted(index[id] for id in selection)):
            blocks.select(self.cells.index(first, column), self.cells.index(last, column))
        self.selectionModel().select(blocks, _Flag.ClearAndSelect)
        if selection:
            current = self.cells.index(index[selection[-1]], column)
            self.selectionModel().setCurrentIndex(current, _Flag.NoUpdate)
        self.following = False


def _runs(rows: list[int]) -> list[list[int]]:
    """The first and last of each run of consecutive rows."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    return runs
