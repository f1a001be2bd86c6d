"""What each view is given: the workspace, the window, and ways to ask the shell for things."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QWidget

from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.selection_commands import Commands


class Workbench(Workspace):
    view_requested = Signal(str)
    """With the name of a tab or a side panel."""
    summoned = Signal(str, tuple)
    allocation_requested = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        """The parent for dialogs."""
        self.commands = Commands(self)

    def show_view(self, name: str) -> None:
        self.view_requested.emit(name)

    def summon(self, name: str, *arguments: object) -> None:
        """Show a view and call its `summon`, which does what its toolbar button stands for."""
        self.summoned.emit(name, arguments)

    def finish_typing(self) -> None:
        """Take over a cell that is being typed in: buttons and shortcuts leave its editor open."""
        editor = self.window.focusWidget()
        viewport = editor.parent() if isinstance(editor, QLineEdit) else None
        if viewport is not None and isinstance(table := viewport.parent(), QAbstractItemView):
            table.setFocus()
