"""A sheet as Qt's views want it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from robust_core import Plan
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.editable_sheet import Cells, Sheet

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_TEXT_ROLES = frozenset((_Role.DisplayRole, _Role.EditRole, _Role.AccessibleTextRole))


class SheetModel(QAbstractTableModel):
    def __init__(self, parent: QObject, bench: Workspace, kind: Callable[[Plan], Sheet]) -> None:
        super().__init__(parent)
        self._bench, self._kind = bench, kind
        self.sheet = kind(bench.document.shown)
        self.refused: str | None = None
        """The text that was last typed, if it could not be used."""
        self.sorted_by: tuple[str, bool] | None = None
        """A column's key, and whether its highest values come first."""
        self._rows, self._columns = self.sheet.size + 1, len(self.sheet.columns)

    def show(self, plan: Plan) -> None:
        """Grow or shrink at the end and not by a reset, which would lose the current cell."""
        sheet = self._kind(plan)
        rows, columns = sheet.size + 1, len(sheet.columns)
        if rows < self._rows:
            self.beginRemoveRows(_ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        if columns < self._columns:
            self.beginRemoveColumns(_ROOT, columns, self._columns - 1)
            self._columns = columns
            self.endRemoveColumns()
        self.sheet = sheet
        if rows > self._rows:
            self.beginInsertRows(_ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        if columns > self._columns:
            self.beginInsertColumns(_ROOT, self._columns, columns - 1)
            self._columns = columns
            self.endInsertColumns()

    def write(self, text: str, cells: Callable[[Sheet], Cells]) -> bool:
        def change(plan: Plan) -> Plan:
            sheet = self._kind(plan)
            return sheet.write(cells(sheet))

        with self._bench.document.filter.steady():
            return self._bench.edit(text, change)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_editable = index.isValid() and self.sheet.is_editable(index.row(), index.column())
        return _EDITABLE if is_editable else _FIXED

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in _TEXT_ROLES:
            return self.sheet.text(index.row(), index.column())
        if role == _Role.ToolTipRole:
            text = self.sheet.text(index.row(), index.column())
            return tooltip("", text) if len(text) > 12 else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.sheet.columns):
            return None
        column = self.sheet.columns[section]
        if role == _Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignBottom
        if role == _Role.ToolTipRole:
            return tooltip(column.title, column.tip)
        key, descending = self.sorted_by or (None, False)
        arrow = (" ▾" if descending else " ▴") * (key == column.key)
        return column.title + arrow if role == _Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        row, column, text = index.row(), self.sheet.columns[index.column()], str(value).strip()
        if text == self.sheet.text(row, index.column()):
            self.refused = None
            return False
        is_taken = self.write(f"Edit {column.title}", lambda _: {row: {column.key: text}})
        self.refused = None if is_taken else text
        return is_taken
