"""A table to read, sort and pick from. Rows go by key, so a selection outlives a refill."""

import itertools
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRectF,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.theme import faded, theme

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


@dataclass(frozen=True)
class Heading:
    title: str
    tip: str = ""
    width: int | None = None
    """In widths of a digit; None to share what is left."""
    is_text: bool = False
    descending: bool = False
    """The order that a first click sorts in."""


@dataclass(frozen=True)
class Cell:
    text: str = ""
    order: float | str | None = None
    """What it sorts by. Cells without come last."""
    tip: str = ""
    colour: str = "text"
    """A field of the theme."""
    bold: bool = False
    bar: float = 0.0
    """The share of the cell's width to fill."""
    bar_colour: str = "accent"
    ticked: bool | None = None
    keeps_end: bool = False
    """Where it does not fit, its beginning gives way: for codes that begin alike."""
    is_link: bool = False
    """A click on it, or Enter on its row, emits `triggered`."""


class Sheet(QTableView):
    picked = Signal()
    """The planner changed the selection."""
    ticked = Signal(str, bool)
    triggered = Signal(str)
    arranged = Signal()
    """The rows or their order changed."""

    def __init__(self, name: str, cell: Callable[[str, int], Cell]) -> None:
        super().__init__()
        self.cell = cell
        self.headings: Sequence[Heading] = ()
        self.keys: list[str] = []
        """In the order shown."""
        self.sorting: tuple[int, bool] | None = None
        """The column, and whether it descends."""
        self._given: list[str] = []
        self._is_filling = False
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(_Bars(self))
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setStyleSheet("QTableView::item { padding: 0 3px; }")
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionClicked.connect(self.sort_by)
        self.selectionModel().selectionChanged.connect(self._note_selection)
        self.clicked.connect(self._follow_link)

    @property
    def selection(self) -> list[str]:
        """In the order of picking."""
        ranges = self.selectionModel().selection()
        spans = (ranges.at(number) for number in range(ranges.count()))
        return list(dict.fromkeys(k for s in spans for k in self.keys[s.top() : s.bottom() + 1]))

    def set_headings(self, headings: Sequence[Heading]) -> None:
        selection, header = self.selection, self.horizontalHeader()
        self._model.beginResetModel()
        self.headings, self.sorting = headings, None
        self._model.endResetModel()
        for place, heading in enumerate(headings):
            if heading.width is None:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
            else:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Interactive)
                width = heading.width * self.fontMetrics().horizontalAdvance("0")
                header.resizeSection(place, max(width, header.sectionSizeHint(place)))
        self.select(selection)

    def fill(self, keys: Sequence[str]) -> None:
        """Show these rows, or show them afresh."""
        self._given = list(keys)
        order = self._sorted()
        if order != self.keys:
            selection, current = self.selection, self.currentIndex()
            key = self.keys[current.row()] if current.isValid() else None
            scrolled = self.verticalScrollBar().value()
            self._model.beginResetModel()
            self.keys = order
            self._model.endResetModel()
            self.select(selection)
            if key in order:
                index = self._model.index(order.index(key), current.column())
                self.selectionModel().setCurrentIndex(
                    index, QItemSelectionModel.SelectionFlag.NoUpdate
                )
            self.verticalScrollBar().setValue(scrolled)
        self.viewport().update()
        self.horizontalHeader().viewport().update()
        self.arranged.emit()

    def sort_by(self, column: int) -> None:
        """Best first; asked again, the other way round."""
        descending = self.headings[column].descending
        self.sorting = column, descending != (self.sorting == (column, descending))
        self.fill(self._given)

    def select(self, keys: Collection[str]) -> None:
        """Without emitting `picked`."""
        wanted, chosen, first = set(keys), QItemSelection(), 0
        # As few ranges as can be: Qt's work grows with the square of their number.
        for is_wanted, run in itertools.groupby(self.keys, wanted.__contains__):
            count = len(list(run))
            if is_wanted:
                last = self._model.index(first + count - 1, len(self.headings) - 1)
                chosen.select(self._model.index(first, 0), last)
            first += count
        self._is_filling = True
        self.selectionModel().select(chosen, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_filling = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if not current.isValid() or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().keyPressEvent(event)
            return
        key = self.keys[current.row()]
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if any(self.cell(key, column).is_link for column in range(len(self.headings))):
                self.triggered.emit(key)
        elif event.key() == Qt.Key.Key_Space and self.cell(key, 0).ticked is not None:
            self.ticked.emit(key, not self.cell(key, 0).ticked)
        elif event.key() == Qt.Key.Key_S:
            self.sort_by(current.column())
        else:
            super().keyPressEvent(event)

    def _sorted(self) -> list[str]:
        if self.sorting is None:
            return self._given
        column, descending = self.sorting
        orders: dict[str, Any] = {key: self.cell(key, column).order for key in self._given}
        known = [key for key, order in orders.items() if order is not None]
        known.sort(key=orders.__getitem__, reverse=descending)
        return known + [key for key, order in orders.items() if order is None]

    def _note_selection(self) -> None:
        if not self._is_filling:
            self.picked.emit()

    def _follow_link(self, index: QModelIndex) -> None:
        if index.isValid() and self._model.cell(index).is_link:
            self.triggered.emit(self.keys[index.row()])


class _Model(QAbstractTableModel):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self._sheet = sheet

    def cell(self, index: _Index) -> Cell:
        return self._sheet.cell(self._sheet.keys[index.row()], index.column())

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._sheet.keys)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._sheet.headings)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        heading, sorting = self._sheet.headings[section], self._sheet.sorting
        if role == _Role.DisplayRole:
            is_sorted = sorting is not None and sorting[0] == section
            return f"{heading.title} {'▴▾'[sorting[1]]}" if sorting and is_sorted else heading.title
        if role == _Role.ToolTipRole and heading.tip:
            return tooltip(heading.title.replace("\n", " "), heading.tip)
        return _alignment(heading.is_text) if role == _Role.TextAlignmentRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role == _Role.DisplayRole:
            return self.cell(index).text
        if role == _Role.TextAlignmentRole:
            is_prose = self._sheet.columnSpan(index.row(), index.column()) > 1
            return _alignment(is_prose or self._sheet.headings[index.column()].is_text)
        if role == _Role.ForegroundRole:
            cell = self.cell(index)
            return QColor(getattr(theme(), "accent" if cell.is_link else cell.colour))
        if role == _Role.FontRole:
            cell, font = self.cell(index), self._sheet.font()
            font.setWeight(QFont.Weight.DemiBold if cell.bold else QFont.Weight.Normal)
            font.setUnderline(cell.is_link)
            return font
        if role == _Role.CheckStateRole and (ticked := self.cell(index).ticked) is not None:
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        if role == _Role.ToolTipRole and (tip := self.cell(index).tip):
            return tooltip("", tip)
        return None

    def setData(self, index: _Index, value: Any, role: int = 0) -> bool:
        self._sheet.ticked.emit(self._sheet.keys[index.row()], not self.cell(index).ticked)
        return True


def _alignment(is_text: bool) -> Qt.AlignmentFlag:
    flags = Qt.AlignmentFlag
    return (flags.AlignLeft if is_text else flags.AlignRight) | flags.AlignVCenter


class _Bars(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        model, option = index.model(), QStyleOptionViewItem(option)
        assert isinstance(model, _Model)
        cell, room = model.cell(index), QRectF(option.rect).adjusted(6, 3, -1, -3)
        if cell.keeps_end:
            option.textElideMode = Qt.TextElideMode.ElideLeft
        super().paint(painter, option, index)
        if cell.bar > 0:
            room.setLeft(room.right() - room.width() * min(1, cell.bar))
            painter.fillRect(room, faded(getattr(theme(), cell.bar_colour), 0.22))
