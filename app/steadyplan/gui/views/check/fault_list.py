"""The activities that a check found, each with its fault and its group under its name."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from robust_core.measures.logic_check import Fault
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.theme import theme

_Index = QModelIndex | QPersistentModelIndex
_MARGIN, _PADDING = 12, 4


def _title(fault: Fault) -> str:
    return f"{fault.id}  {fault.name}".rstrip()


class _Faults(QAbstractListModel):
    faults: Sequence[Fault] = ()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.faults)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        fault = self.faults[index.row()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(_title(fault), fault.detail, fault.group)
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{_title(fault)}: {fault.detail}"
        return None


class _Lines(QStyledItemDelegate):
    def __init__(self, model: _Faults) -> None:
        super().__init__(model)
        self._model = model
        self.count = 2

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(0, self.count * option.fontMetrics.height() + 2 * _PADDING + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        fault, colours, metrics = self._model.faults[index.row()], theme(), option.fontMetrics
        area = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, QColor(colours.selection))
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, QColor(colours.grid))
        elide = Qt.TextElideMode
        lines = (
            (_title(fault), colours.text, elide.ElideRight),
            (fault.detail, colours.warning, elide.ElideRight),
            (fault.group, colours.muted, elide.ElideLeft),
        )
        for number, (text, colour, mode) in enumerate(lines[: self.count]):
            painter.setPen(QColor(colour))
            shown = metrics.elidedText(
                " ".join(text.splitlines()), mode, area.width() - 2 * _MARGIN
            )
            baseline = area.top() + _PADDING + number * metrics.height() + metrics.ascent()
            painter.drawText(area.left() + _MARGIN, baseline, shown)


class FaultList(QListView):
    picked = Signal(object)
    """With the `Fault` that was clicked, or reached with the keys."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _Faults(self)
        self._lines = _Lines(self._model)
        self.setModel(self._model)
        self.setItemDelegate(self._lines)
        self.setUniformItemSizes(True)
        self.setAccessibleName("Activities found")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clicked.connect(self._pick)
        self.selectionModel().selectionChanged.connect(lambda: self._pick(self.currentIndex()))

    @property
    def faults(self) -> Sequence[Fault]:
        return self._model.faults

    def display(self, faults: Sequence[Fault], keep_place: bool) -> None:
        """With `keep_place`, a planner who mends one fault after another is not sent to the top."""
        place = self.verticalScrollBar().value() if keep_place else 0
        self._model.beginResetModel()
        self._model.faults = faults
        self._lines.count = 2 + any(fault.group for fault in faults)
        self._model.endResetModel()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(place)

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid():
            self.picked.emit(self.faults[index.row()])
