"""The headline figures of a plan before and after a change."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from robust_core import Project
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.dates import finish_text
from robust_core.wording.figures import chance_text
from steadyplan.gui.widgets.basics import label
from steadyplan.gui.widgets.tile import NONE

if TYPE_CHECKING:
    from robust_core import Measures


def _chance(_: Project, chance: float) -> str:
    return chance_text(chance)


def _short_finish(project: Project, time: float) -> str:
    """Without the century, as two dates must fit side by side."""
    text = finish_text(project, time)
    return text[:-4] + text[-2:] if project.calendar else text


_NOTABLE_DROP = 0.1
_FIGURES: dict[str, tuple[str, Callable[[Project, float], str], int]] = {
    "stability": ("Stability cost", daily_cost_text, -1),
    "on_promised_day": ("As promised", _chance, 1),
    "on_time": ("Chance on time", _chance, 1),
    "p80_finish": ("P80 finish", _short_finish, -1),
    "makespan": ("Planned finish", _short_finish, 0),
}
"""Title, wording, and which way is better; buffers put off the planned finish on purpose."""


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
            grid.addWidget(name := label(title, "muted"), line, 0)
            name.setMinimumWidth(1)
        for place, title, cells in ((1, "Before", self.before), (2, "After", self.after)):
            grid.setColumnMinimumWidth(place, 56)
            for line, cell in enumerate((label(title, "heading"), *cells.values())):
                grid.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)

    @property
    def is_empty(self) -> bool:
        return self.after["stability"].text() == NONE

    def clear(self) -> None:
        for key in _FIGURES:
            self._put(key, NONE, NONE)

    def display(self, project: Project, before: "Measures", after: "Measures") -> None:
        for key, (_, wording, better) in _FIGURES.items():
            old, new = getattr(before, key), getattr(after, key)
            was, now = wording(project, old), wording(project, new)
            if was == now or not better:
                self._put(key, was, now)
            else:
                role = "good" if (new - old) * better > 0 else "bad"
                self._put(key, was, f"{now} {'▲' if new > old else '▼'}", role)

    def _put(self, key: str, was: str, now: str, role: str = "") -> None:
        self.before[key].setText(was)
        cell = self.after[key]
        cell.setText(now)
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
