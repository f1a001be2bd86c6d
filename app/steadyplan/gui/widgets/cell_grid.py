"""A table view that behaves like a spreadsheet: type over, copy, paste, clear."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from robust_core import Plan
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action
from steadyplan.gui.widgets.editable_sheet import Sheet, tabbed
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.sheet_model import Index, SheetModel
from steadyplan.gui.widgets.theme import faded, theme

_Hint = QAbstractItemDelegate.EndEditHint
_DRAGGED = ("duration", "start", "finish")


class Grid(QTableView):
    def __init__(self, bench: Workspace, kind: Callable[[Plan], Sheet]) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self.cells = SheetModel(self, bench, kind)
        self.following = False
        """True while the table is being changed to match the document."""
        self._sized: list[tuple[str, float]] = []
        self.setModel(self.cells)
        self.setItemDelegate(_Painter(self))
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
        before, self.following = self.cells.sheet, True
        self.cells.show(self.document.shown)
        self.following = False
        columns = self.cells.sheet.columns
        if self.document.previewing and before.size == self.cells.sheet.size:
            self._repaint_times(before)
            return
        sized = [(column.title, column.width) for column in columns]
        digit = self.fontMetrics().horizontalAdvance("0")
        for number, (title, width) in enumerate(sized):
            if self._sized[number : number + 1] != [(title, width)]:
                least = self.fontMetrics().horizontalAdvance(title[:18]) + 14
                self.setColumnWidth(number, max(least, round(width * digit)))
        self._sized = sized
        self.horizontalHeader().viewport().update()
        self.viewport().update()

    def copy(self) -> None:
        columns = sorted({index.column() for index in self.selectedIndexes()})
        text = self.cells.sheet.text
        rows = ([text(row, column) for column in columns] for row in sorted(self.chosen_rows()))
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

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        """Enter goes on to the cell below, unless this one has to be typed again."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == _Hint.SubmitModelCache and below.isValid() and not self.cells.refused:
            self.setCurrentIndex(below)

    def _repaint_times(self, before: Sheet) -> None:
        """Only the visible cells that a drag has changed."""
        sheet, view = self.cells.sheet, self.viewport()
        last = self.rowAt(view.height() - 1)
        rows = range(max(0, self.rowAt(0)), sheet.size if last < 0 else last + 1)
        for number, column in enumerate(sheet.columns):
            if column.key in _DRAGGED and self.columnViewportPosition(number) < view.width():
                for row in rows:
                    if sheet.text(row, number) != before.text(row, number):
                        view.update(self.visualRect(self.cells.index(row, number)))

    def _fill(self, name: str, text: str) -> None:
        sheet, cells = self.cells.sheet, dict[int, dict[str, str]]()
        for index in self.selectedIndexes():
            column = sheet.columns[index.column()]
            if index.row() < sheet.size and column.editable:
                cells.setdefault(index.row(), {})[column.key] = text
        self.cells.write(name, lambda _: cells)

    def _start_afresh(self) -> None:
        self._sized = []
        self.reset()
        self.scrollToTop()
        self.horizontalScrollBar().setValue(0)


class _Painter(QStyledItemDelegate):
    """Reads the sheet directly: asking the model for each role is too slow to follow a drag."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return QLineEdit(parent)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        grid, colours, area, state = self._grid, theme(), option.rect, option.state
        sheet, row, number = grid.cells.sheet, index.row(), index.column()
        column, is_real = sheet.columns[number], row < sheet.size
        if is_real and grid.is_marked(row):
            painter.fillRect(area, QColor(colours.selection))
        elif row % 2:
            painter.fillRect(area, QColor(colours.stripe))
        if state & QStyle.StateFlag.State_Selected and grid.hasFocus():
            painter.fillRect(area, faded(colours.accent, 0.13))
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(pen(colours.accent))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        inset = 6
        if number == 0 and is_real and (swatch := grid.swatch(row)):
            painter.fillRect(area.x() + 5, area.y() + 5, 3, area.height() - 10, QColor(swatch))
            inset = 13
        if is_real:
            text = column.read(row).replace("\n", " ")
        else:
            text = sheet.invitation if column.title == "Name" else ""
        if text:
            area = area.adjusted(inset, 0, -5, 0)
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width())
            painter.setPen(QColor(colours.text if is_real and column.editable else colours.muted))
            painter.drawText(area, RIGHT if column.numeric else LEFT, text)
