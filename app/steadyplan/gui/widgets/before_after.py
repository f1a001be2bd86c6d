"""The headline figures of a plan before and after a change."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from robust_core.wording.figures import chance_text, cost_text
from steadyplan.gui.widgets.basics import label
from steadyplan.gui.widgets.tile import NONE

if TYPE_CHECKING:
    from robust_core import Measures

_NOTABLE_DROP = 0.1
_FIGURES: dict[str, tuple[str, Callable[[float], str], int]] = {
    "stability": ("Stability cost", cost_text, -1),
    "on_time": ("Chance on time", chance_text, 1),
    "p80_finish": ("P80 finish", "{:,.1f}".format, -1),
    "makespan": ("Makespan", "{:,}".format, 0),
}
"""Title, wording, and which way is better; buffers lengthen the makespan on purpose."""


class Outcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        self.before = {key: label(NONE) for key in _FIGURES}
        self.after = {key: label(NONE) for key in _FIGURES}
        for line, (title, _, _) in enumerate(_FIGURES.values(), 1):
            grid.addWidget(label(title, "muted"), line, 0)
        for place, title, cells in ((1, "Before", self.before), (2, "After", self.after)):
            grid.setColumnMinimumWidth(place, 56)
            for line, cell in enumerate((label(title, "heading"), *cells.values())):
                grid.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)

    @property
    def is_empty(self) -> bool:
        return self.after["stability"].text() == NONE

    def display(self, before: "Measures | None" = None, after: "Measures | None" = None) -> None:
        for key, (_, wording, better) in _FIGURES.items():
            old, new = (getattr(m, key, None) for m in (before, after))
            texts = [NONE if value is None else wording(value) for value in (old, new)]
            self.before[key].setText(texts[0])
            role = mark = ""
            if old is not None and new is not None and texts[0] != texts[1] and better:
                role, mark = (
                    "good" if (new - old) * better > 0 else "bad",
                    " ▲" if new > old else " ▼",
                )
            cell = self.after[key]
            cell.setText(texts[1] + mark)
            cell.setProperty("role", role)
            cell.style().polish(cell)


def caveat(before: "Measures", after: "Measures") -> str:
    """Why steadier starts came with a less certain finish, if they did."""
    if after.on_time > before.on_time - _NOTABLE_DROP:
        return ""
    return (
        "Slack in front of activities is no longer there for the finish. "
        "A higher finish weight, in the settings, keeps more of it at the end."
    )
