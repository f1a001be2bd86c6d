"""The choice of what goes wrong in the simulated runs. It belongs to the plan, and is undoable."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from robust_core import Conditions
from robust_core.model.conditions import EXECUTIONS, REACTIONS
from robust_core.wording.risk_phrases import EXECUTION_DIFFERENCE
from steadyplan.gui.widgets.basics import column, row, tooltip
from steadyplan.gui.widgets.controls import choice, choose
from steadyplan.gui.workbench import Workbench

_KINDS = {
    "Overruns": (True, False),
    "Breakdowns": (False, True),
    "Overruns and breakdowns": (True, True),
    "No disruption": (False, False),
}
_REACTIONS = {"order": "Keep the planned order", "genetic": "Reorder the work (slow)"}
_EXECUTIONS = {"railway": "Railway starts", "early": "Early starts"}


class ConditionsBox(QWidget):
    def __init__(self, bench: Workbench, upright: bool = False) -> None:
        super().__init__()
        self._bench = bench
        self.kind = choice("What goes wrong", {title: title for title in _KINDS}, self._change)
        self.kind.setToolTip(
            tooltip(
                "What goes wrong",
                "Overruns: work takes more or less time than planned, and the hand-offs are kept.",
                "Breakdowns: units fail and are repaired, and any unit may stand in.",
                "Every figure in the window follows this choice.",
            )
        )
        self.reaction = choice("Reaction to a breakdown", _REACTIONS, self._change)
        self.reaction.setToolTip(tooltip("Reaction to a breakdown"))
        for place, key in enumerate(_REACTIONS):
            self.reaction.setItemData(place, REACTIONS[key], Qt.ItemDataRole.ToolTipRole)
        self.execution = choice("When work starts", _EXECUTIONS, self._change)
        self.execution.setToolTip(tooltip("When work starts", EXECUTION_DIFFERENCE))
        for place, key in enumerate(_EXECUTIONS):
            self.execution.setItemData(place, EXECUTIONS[key], Qt.ItemDataRole.ToolTipRole)
        self.setLayout((column if upright else row)(self.kind, self.reaction, self.execution))
        bench.document.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        conditions = self._bench.document.plan.conditions
        switches = conditions.overruns, conditions.breakdowns
        self.kind.setCurrentIndex(list(_KINDS.values()).index(switches))
        choose(self.reaction, conditions.reaction)
        self.reaction.setVisible(conditions.breakdowns)
        choose(self.execution, conditions.execution)
        self.execution.setVisible(not conditions.breakdowns)

    def _change(self) -> None:
        overruns, breakdowns = _KINDS[self.kind.currentData()]
        execution = "railway" if breakdowns else self.execution.currentData()
        conditions = Conditions(overruns, breakdowns, self.reaction.currentData(), execution)
        document = self._bench.document
        if conditions.breakdowns and not any(r.mttf for r in document.plan.project.resources):
            self._bench.complain(
                "No resource can break down yet. In the table of resources, give one a mean time "
                "to failure (MTTF) and a mean time to repair (MTTR)."
            )
            self._show()
        else:
            if execution != document.plan.conditions.execution:
                only = "Under breakdowns work always waits for its planned start."
                self._bench.tell(only if breakdowns else EXECUTION_DIFFERENCE)
            document.apply(f"Simulate {conditions}", replace(document.plan, conditions=conditions))
