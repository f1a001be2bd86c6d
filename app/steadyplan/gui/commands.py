"""The Edit menu's commands on the selection."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from steadyplan.gui.widgets import action
from steadyplan.gui.workbench import Workbench


class Commands(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        document = bench.document
        self.all = action(self, "Select all", lambda: document.select(document.plan.project.index))

    def fill(self, menu: QMenu) -> None:
        menu.addAction(self.all)
