"""The Register tab: the risks in a table, above what they cost the plan."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from robust_core.wording.risk_phrases import risk_cautions
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.register import register_files
from steadyplan.gui.views.register.fight_pane import FightPane
from steadyplan.gui.views.register.risk_grid import RiskGrid
from steadyplan.gui.widgets.basics import action, column, holder, label, row, tool_button, tooltip
from steadyplan.gui.widgets.controls import Rule, button, split
from steadyplan.gui.widgets.theme import icon
from steadyplan.gui.workbench import Workbench

_CAUTIONS = 3


class RegisterView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.grid, self.fight = RiskGrid(bench), FightPane(bench)
        grid = self.grid
        tip = "A register from a CSV file or a workbook's sheet, in place of this one."
        choose = partial(register_files.choose_register, bench)
        self.load = action(self, "Load…", choose, "", "folder-open-outline", tip)
        write = partial(register_files.save_register, bench)
        self.export = action(self, "Export…", write, "", "export-variant", "The register as CSV.")
        self.sample = button("Load this sample's risks", self._load_sample, primary=True)
        grid.targets.setIcon(icon("target"))
        targets = tool_button(grid.targets.menuAction(), True)
        targets.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        add, delete, load, export = (
            tool_button(each, True) for each in (grid.add, grid.delete, self.load, self.export)
        )
        bar = row(
            *(add, targets, delete, 8, load, export, 8, self.sample, None),
            *(label("Under"), 4, ConditionsBox(bench)),
            spacing=2,
        )
        bar.setContentsMargins(6, 4, 12, 4)
        self.cautions = label(role="bad", wrap=True)
        self.cautions.setContentsMargins(12, 3, 12, 3)
        table = column(grid, self.cautions, spacing=0)
        table.setStretchFactor(grid, 1)
        body = split(bench, "register/rows", {holder(table): 4, self.fight: 5}, upright=True)
        layout = column(bar, Rule(), body, spacing=0)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)
        self.setFocusProxy(grid)
        self.fight.ranking.picked.connect(self._follow_ranking)
        bench.document.changed.connect(self._offer)
        bench.document.changed.connect(self._caution)
        self._offer()

    def summon(self) -> None:
        """Add a risk that hits the selection."""
        self.grid.add_risk()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._caution()

    def _caution(self) -> None:
        if self.isVisible():
            lines = list(risk_cautions(self._bench.document.plan, every_response=True))
            rest = f" And {len(lines) - _CAUTIONS:,} more." * (len(lines) > _CAUTIONS)
            self.cautions.setText(" ".join(lines[:_CAUTIONS]) + rest)
            self.cautions.setToolTip(tooltip("", *lines[: 10 * _CAUTIONS]))
            self.cautions.setVisible(bool(lines))

    def _follow_ranking(self) -> None:
        if ids := self.fight.ranking.selection:
            self.grid.go_to(ids[-1])

    def _offer(self) -> None:
        document = self._bench.document
        is_empty = not document.plan.project.risks
        self.sample.setVisible(is_empty and register_files.sample_register(document) is not None)
        self.export.setEnabled(not is_empty)

    def _load_sample(self) -> None:
        if path := register_files.sample_register(self._bench.document):
            register_files.load_register(self._bench, path)
