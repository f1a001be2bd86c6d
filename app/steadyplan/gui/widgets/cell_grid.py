"""A table view that behaves like a spreadsheet: type over, copy, paste, clear."""

from collections.abc import Callable, Hashable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QTableView,
    QWidget,
)

from robust_core import Plan
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action
from steadyplan.gui.widgets.cell_delegate import CellDelegate
from steadyplan.gui.widgets.editable_sheet import Sheet, tabbed
from steadyplan.gui.widgets.sheet_model import Index, SheetModel


class Grid(QTableView):
    def __init__(self, bench: Workspace, kind: Callable[[Plan], Sheet]) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self.cells = SheetModel(self, bench, kind)
        self.following = False
        """True while the table is being changed to match the document."""
        self._sized: list[str] = []
        self._widths: dict[str, int] = {}
        """By key, so that a column keeps its width when others come and go."""
        self._tabbed_from: tuple[int, int] | None = None
        self.setModel(self.cells)
        self.setItemDelegate(CellDelegate(self, self))
        self.setShowGrid(False)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)  # Tab goes on to the next cell only while typing.
        rows = self.verticalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)
        self.copy_action = action(self, "Copy", self.copy, "Ctrl+C", "content-copy")
        self.paste_action = action(self, "Paste", self.paste, "Ctrl+V", "content-paste")
        for command in (self.copy_action, self.paste_action):
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.document.shown_changed.connect(self.refresh)
        self.document.opened.connect(self._start_afresh)

    def delete_rows(self) -> None:
        raise NotImplementedError

    def is_marked(self, row: int) -> bool:
        return False

    def is_folded(self, row: int) -> bool:
        return False

    def row_mark(self, row: int) -> Hashable:
        """What a row is known by while a typed value moves it."""
        return row

    def swatch(self, row: int) -> str:
        """A colour for the left edge of a row."""
        return ""

    def chosen_rows(self) -> list[int]:
        """The real rows that have a selected cell, in the order they were selected."""
        blocks = self.selectionModel().selection().toList()
        rows = (row for block in blocks for row in range(block.top(), block.bottom() + 1))
        return [row for row in dict.fromkeys(rows) if row < self.cells.sheet.size]

    def refresh(self) -> None:
        if not self.isVisible():
            return
        before, was_following, self.following = self.cells.sheet, self.following, True
        self._widths.update((key, self.columnWidth(n)) for n, key in enumerate(self._sized))
        self.cells.show(self.document.shown)
        self.following = was_following
        columns = self.cells.sheet.columns
        if self.document.previewing and before.size == self.cells.sheet.size:
            self._repaint_times(before)
            return
        digit = self.fontMetrics().horizontalAdvance("0")
        for number, column in enumerate(columns):
            least = self.fontMetrics().horizontalAdvance(column.title[:20]) + 14
            usual = max(least, round(column.width * digit))
            was = next((old.width for old in before.columns if old.key == column.key), column.width)
            is_kept = column.key in self._widths and (was == column.width or column.key == "name")
            self.setColumnWidth(number, self._widths[column.key] if is_kept else usual)
        self._sized = [column.key for column in columns]
        self.horizontalHeader().viewport().update()
        self.viewport().update()

    def copy(self) -> None:
        columns = sorted({index.column() for index in self.selectedIndexes()})
        sheet, chosen = self.cells.sheet, sorted(self.chosen_rows())
        # A paste goes round the headings, so a copy leaves them out, unless it has nothing else.
        chosen = [row for row in chosen if not sheet.is_heading(row)] or chosen
        rows = ([sheet.text(row, column) for column in columns] for row in chosen)
        QApplication.clipboard().setText(tabbed(rows))

    def paste(self) -> None:
        text, chosen = QApplication.clipboard().text(), self.selectedIndexes()
        single = text.strip()
        if len(chosen) > 1 and single and not set(single) & set("\t\r\n"):
            self._fill("Paste", single)
        elif single:
            row = min((index.row() for index in chosen), default=self.cells.sheet.size)
            first = min((index.column() for index in chosen), default=0)
            columns = range(first, self.cells.columnCount())
            self.cells.write("Paste", lambda sheet: sheet.pasted(text, row, columns))

    def take(self, index: Index, text: str, is_typed: bool) -> None:
        """Write an editor's text into its cell, or if it was typed into all selected ones."""
        if text == self.cells.refused:
            return
        chosen = self.selectedIndexes()
        if is_typed and len(chosen) > 1 and index in chosen and index.row() < self.cells.sheet.size:
            has_whole_rows = any(cell.column() == 0 for cell in chosen)
            is_taken = self._fill("Fill", text, index.column() if has_whole_rows else None)
            self.cells.refused = None if is_taken else text
        else:
            self.cells.setData(index, text)

    def enter(self, editor: QLineEdit, step: int) -> None:
        """Take the text, then go down, or `step` cells along. A refused text stays to be mended."""
        row, column, sheet = (
            self.currentIndex().row(),
            self.currentIndex().column(),
            self.cells.sheet,
        )
        below = next((r for r in range(row + 1, sheet.size) if not sheet.is_heading(r)), None)
        mark = None if below is None else self.row_mark(below)
        is_filling = len(self.selectedIndexes()) > 1
        self.cells.refused = None
        self.commitData(editor)
        if self.cells.refused is not None:
            editor.selectAll()
            return
        self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        sheet, (first_row, first) = self.cells.sheet, self._tabbed_from or (row, column)
        first, self._tabbed_from = first if first_row == row else column, None
        if step:
            row = self.currentIndex().row()
            others = range(column + step, len(sheet.columns) if step > 0 else -1, step)
            if (column := next((n for n in others if sheet.is_editable(row, n)), -1)) >= 0:
                self.setCurrentIndex(self.cells.index(row, column))
                self.edit(self.currentIndex())
                self._tabbed_from = row, first
                return
        if step >= 0 and not is_filling:
            marked = (r for r in range(sheet.size) if self.row_mark(r) == mark)
            row = sheet.size if mark is None else next(marked, min(row + 1, sheet.size))
            self.setCurrentIndex(self.cells.index(row, first))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        is_cancelled = hint == QAbstractItemDelegate.EndEditHint.RevertModelCache
        super().closeEditor(editor, hint)
        if is_cancelled and self.cells.refused is not None:
            self.bench.retracted.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A refusal's notice must not push the cell that it is about out of view."""
        super().resizeEvent(event)
        if self.state() == QTableView.State.EditingState:
            self.scrollTo(self.currentIndex())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typing = self.state() == QTableView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if any(block.left() == 0 for block in self.selectionModel().selection().toList()):
                self.delete_rows()
            else:
                self._fill("Clear", "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not typing:
            if self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _repaint_times(self, before: Sheet) -> None:
        """Only the visible cells that a drag has changed."""
        sheet, view = self.cells.sheet, self.viewport()
        last = self.rowAt(view.height() - 1)
        rows = range(max(0, self.rowAt(0)), sheet.size if last < 0 else last + 1)
        for number, column in enumerate(sheet.columns):
            if column.is_live and self.columnViewportPosition(number) < view.width():
                for row in rows:
                    if sheet.text(row, number) != before.text(row, number):
                        view.update(self.visualRect(self.cells.index(row, number)))

    def _fill(self, name: str, text: str, only: int | None = None) -> bool:
        """The selected cells, or those of `only` one column."""
        sheet, cells = self.cells.sheet, dict[int, dict[str, str]]()
        for index in self.selectedIndexes():
            row, column = index.row(), sheet.columns[index.column()]
            is_wanted = column.editable and only in (None, index.column())
            if is_wanted and row < sheet.size and not sheet.is_heading(row):
                cells.setdefault(row, {})[column.key] = text
        return self.cells.write(name, lambda _: cells)

    def _start_afresh(self) -> None:
        self._sized, self._widths = [], {}
        self.reset()
        self.scrollToTop()
        self.horizontalScrollBar().setValue(0)
