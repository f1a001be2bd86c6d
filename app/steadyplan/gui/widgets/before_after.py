"""The headline figures of a plan before and after a change."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from robust_core import Project
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.dates import finish_text
from robust_core.wording.figures import chance_text
from robust_core.wording.outside_phrases import outside_source_text
from steadyplan.gui.widgets.basics import label, tooltip
from steadyplan.gui.widgets.tile import NONE

if TYPE_CHECKING:
    from robust_core import Measures
    from robust_core.measures.outside import OutsideView


def _chance(_: Project, chance: float) -> str:
    return chance_text(chance)


def _short_finish(project: Project, time: float) -> str:
    """Without the century, as two dates must fit side by side."""
    text = finish_text(project, time)
    return text[:-4] + text[-2:] if project.calendar else text


_OUTSIDE = "outside"
_FIGURES: dict[str, tuple[str, Callable[[Project, float], str], int]] = {
    "stability": ("Stability cost", daily_cost_text, -1),
    "on_promised_day": ("Starts as promised", _chance, 1),
    "on_time": ("Chance on time", _chance, 1),
    "p80_finish": ("Simulated P80", _short_finish, -1),
    _OUTSIDE: ("Outside P80", _short_finish, 0),
    "makespan": ("Planned finish", _short_finish, 0),
}
"""Title, wording, and which way is better; buffers put off the planned finish on purpose."""


class Outcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(0, 1)
        self.before = {key: label(NONE) for key in _FIGURES}
        self.after = {key: label(NONE) for key in _FIGURES}
        self._names = {key: label(title, "muted") for key, (title, _, _) in _FIGURES.items()}
        for line, name in enumerate(self._names.values(), 1):
            grid.addWidget(name, line, 0)
            name.setMinimumWidth(1)
        for place, title, cells in ((1, "Before", self.before), (2, "After", self.after)):
            grid.setColumnMinimumWidth(place, 56)
            for line, cell in enumerate((label(title, "heading"), *cells.values())):
                grid.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)
        self.explain_outside(None)

    @property
    def is_empty(self) -> bool:
        return self.after["stability"].text() == NONE

    def clear(self) -> None:
        for key in _FIGURES:
            self._put(key, NONE, NONE)

    def display(
        self,
        project: Project,
        before: "Measures",
        after: "Measures",
        outside: "Sequence[OutsideView | None]" = (),
    ) -> None:
        """`outside` has the outside view before and after, where the project gets one."""
        views = [view for view in outside if view is not None]
        self.explain_outside(views[-1] if views else None)
        pairs = {_OUTSIDE: [view.quantile(0.8) for view in views]} if views else {}
        pairs |= {k: [getattr(before, k), getattr(after, k)] for k in _FIGURES if k != _OUTSIDE}
        for key, (old, new) in pairs.items():
            _, wording, better = _FIGURES[key]
            was, now = wording(project, old), wording(project, new)
            if was == now or not better:
                self._put(key, was, now)
            else:
                role = "good" if (new - old) * better > 0 else "bad"
                self._put(key, was, f"{now} {'▲' if new > old else '▼'}", role)

    def explain_outside(self, view: "OutsideView | None") -> None:
        meaning = "Going by how real projects ended, four in five would be done by then."
        tip = tooltip("Outside view", meaning, outside_source_text(view)) if view else ""
        for cells in (self._names, self.before, self.after):
            cells[_OUTSIDE].setVisible(view is not None)
            cells[_OUTSIDE].setToolTip(tip)

    def _put(self, key: str, was: str, now: str, role: str = "") -> None:
        self.before[key].setText(was)
        cell = self.after[key]
        cell.setText(now)
        cell.setProperty("role", role)
        cell.style().polish(cell)
