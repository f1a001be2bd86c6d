"""Pushing and replanning in two columns, of which the planner chooses one."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QRadioButton, QWidget

from robust_core.reports.notice_list import figures
from steadyplan.gui.widgets.basics import label, tooltip

if TYPE_CHECKING:
    from robust_core.tracking.replanning import Proposal


class SideBySide(QWidget):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self.push, self.replan = QRadioButton("Push later"), QRadioButton("Replan")
        self.push.setToolTip(tooltip("", "Keep the order and the hand-offs; move only what must."))
        self.replan.setToolTip(tooltip("", "A new order, new hand-offs and new buffers."))
        self.cells: dict[str, tuple[QLabel, QLabel]] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(0, 1)
        for place, choice in enumerate((self.push, self.replan), 1):
            self._grid.addWidget(choice, 0, place, Qt.AlignmentFlag.AlignRight)
            self._grid.setColumnMinimumWidth(place, 100)
            choice.clicked.connect(lambda: changed())

    def display(self, proposal: "Proposal") -> None:
        """The better of two figures that differ is marked."""
        for pair in zip(figures(proposal.pushed), figures(proposal.replanned), strict=True):
            cells = self.cells.get(pair[0].title) or self._add_row(pair[0].title)
            for cell, figure, other in zip(cells, pair, pair[::-1], strict=True):
                cell.setText(figure.text)
                is_better = figure.text != other.text and figure.merit > other.merit
                cell.setProperty("role", "good" if is_better else "")
                cell.style().polish(cell)

    def _add_row(self, title: str) -> tuple[QLabel, QLabel]:
        line = len(self.cells) + 1
        self.cells[title] = cells = label(), label()
        self._grid.addWidget(label(title, "muted"), line, 0)
        for place, cell in enumerate(cells, 1):
            self._grid.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)
        return cells
