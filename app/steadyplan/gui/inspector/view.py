"""The inspector."""

from PySide6.QtWidgets import QWidget

from steadyplan.gui.workbench import Workbench


class Inspector(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
