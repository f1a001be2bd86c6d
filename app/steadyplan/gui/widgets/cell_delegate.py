"""Paints a grid's cells, and gives them their editors."""

from contextlib import ExitStack
from typing import Protocol

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFocusEvent, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from robust_core.wording.dates import start_text
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.widgets.date_entry import DateEntry
from steadyplan.gui.widgets.painting import LEFT, RIGHT, pen
from steadyplan.gui.widgets.sheet_model import Index, SheetModel
from steadyplan.gui.widgets.theme import faded, theme

INDENT = 12
"""Pixels for each level of the outline, and for the arrowhead that folds a summary."""
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected.value, QStyle.StateFlag.State_HasFocus.value
_ELIDE = Qt.TextElideMode.ElideRight
_Key = Qt.Key
_STEPS: dict[int, int] = {
    _Key.Key_Return: 0,
    _Key.Key_Enter: 0,
    _Key.Key_Tab: 1,
    _Key.Key_Backtab: -1,
}


class Host(Protocol):
    """What the delegate asks of its grid."""

    cells: SheetModel
    document: Document

    def is_marked(self, row: int) -> bool: ...
    def is_folded(self, row: int) -> bool: ...
    def swatch(self, row: int) -> str: ...
    def take(self, index: Index, text: str, is_typed: bool) -> None: ...
    def enter(self, editor: QLineEdit, step: int) -> None: ...


class CellDelegate(QStyledItemDelegate):
    """Reads the sheet directly: asking the model for each role is too slow to follow a drag."""

    def __init__(self, grid: Host, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self._grid = grid
        self._typing = ExitStack()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        grid, sheet = self._grid, self._grid.cells.sheet
        self._typing.enter_context(grid.document.filter.steady())
        grid.cells.refused = None
        if not (sheet.columns[index.column()].is_date and sheet.project.calendar):
            return QLineEdit(parent)
        editor = DateEntry(parent)
        editor.usual = start_text(sheet.project, sheet.project.status_date or 0)
        editor.picked.connect(lambda: grid.enter(editor, 0))
        return editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        self._typing.close()
        super().destroyEditor(editor, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        area = option.rect.adjusted(0, 0, 30 * isinstance(editor, DateEntry), 0)
        area.moveRight(min(area.right(), max(area.width(), self._table.viewport().width()) - 1))
        editor.setGeometry(area)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        self._grid.take(index, editor.text().strip(), editor.isModified())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt would take the text only later, and keys typed meanwhile would land in the old cell.
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in _STEPS:
            assert isinstance(editor, QLineEdit)
            self._grid.enter(editor, _STEPS[event.key()])
            return True
        if isinstance(event, QFocusEvent) and event.reason() == Qt.FocusReason.PopupFocusReason:
            return False
        return super().eventFilter(editor, event)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        grid, colours, area, state = self._grid, theme(), option.rect, option.state.value
        sheet, row, number = grid.cells.sheet, index.row(), index.column()
        column, is_real = sheet.columns[number], row < sheet.size
        is_heading = is_real and sheet.is_heading(row)
        if is_real and grid.is_marked(row):
            painter.fillRect(area, QColor(colours.selection))
        elif is_heading or row % 2:
            painter.fillRect(area, QColor(colours.grid if is_heading else colours.stripe))
        if state & _SELECTED and self._table.hasFocus():
            painter.fillRect(area, faded(colours.accent, 0.13))
        if state & _FOCUSED:
            painter.setPen(pen(colours.accent))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        inset, ink = 6, colours.text if is_real and column.editable else colours.muted
        if number == 0 and is_real and (swatch := grid.swatch(row)):
            painter.fillRect(area.x() + 5, area.y() + 5, 3, area.height() - 10, QColor(swatch))
            inset = 13
        if column.key == "name" and is_real:
            inset += INDENT * sheet.level(row)
            if is_heading:
                _paint_fold(painter, area.translated(inset, 0), grid.is_folded(row))
                inset += INDENT
        if is_real:
            text = sheet.text(row, number).replace("\n", " ")
        else:
            text = sheet.invitation if column.title == "Name" else ""
        if not text:
            return
        if is_real and sheet.is_alarming(row, number):
            ink = colours.bad
        is_bold = is_heading and column.key == "name"
        if is_bold:
            font = QFont(option.font)
            font.setWeight(QFont.Weight.DemiBold)
            painter.setFont(font)
        area = area.adjusted(inset, 0, -5, 0)
        text = painter.fontMetrics().elidedText(text, _ELIDE, area.width())
        painter.setPen(QColor(ink))
        painter.drawText(area, RIGHT if column.numeric else LEFT, text)
        if is_bold:
            painter.setFont(option.font)


def _paint_fold(painter: QPainter, area: QRect, folded: bool) -> None:
    middle = QPointF(area.left() + 4, area.center().y() + 1)
    corners = ((-2, -4), (3, 0), (-2, 4)) if folded else ((-4, -2), (4, -2), (0, 3))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme().muted))
    painter.drawConvexPolygon([middle + QPointF(*corner) for corner in corners])
    painter.restore()
