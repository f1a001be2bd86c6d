"""What the window gives each view: the document, the jobs, and ways to tell the planner things."""

import traceback
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QByteArray, QObject, QSettings, Signal
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QSplitter, QWidget

from robust_core import InputError, Options, Plan, Progress
from steadyplan.gui.collector import Collector
from steadyplan.gui.commands import Commands
from steadyplan.gui.document import Document
from steadyplan.gui.engine import Engine
from steadyplan.gui.jobs import Job, Jobs
from steadyplan.gui.meter import Meter


class Workbench(QObject):
    tab_requested = Signal(str)
    panel_requested = Signal(str)
    told = Signal(str)
    complained = Signal(str, str)
    """With the message, and details for a bug report if the fault is the program's."""
    whiskers_changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        """The parent for dialogs."""
        self.settings = QSettings(self)
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.engine = Engine(self.jobs)
        self.meter = Meter(self.document, self.jobs)
        self.commands = Commands(self)
        self.whiskers: np.ndarray | None = None
        self._collector = Collector(self)
        self._planning: Job | None = None
        self.jobs.failed.connect(self.complain)
        self.document.changed.connect(self._drop_outdated)

    def show_tab(self, name: str) -> None:
        self.tab_requested.emit(name)

    def show_panel(self, name: str) -> None:
        self.panel_requested.emit(name)

    def tell(self, text: str) -> None:
        """A passing line in the status bar."""
        self.told.emit(text)

    def complain(self, error: Exception | str) -> None:
        """A message above the views, until the next change or until it is closed."""
        if isinstance(error, InputError | str):
            text = str(error).removeprefix(": ")
            starts_with_name = isinstance(error, str) or error.file
            self.complained.emit(text if starts_with_name else text[:1].upper() + text[1:], "")
        else:
            text = f"That did not work ({type(error).__name__}: {error}). Your plan is as it was."
            self.complained.emit(text, "".join(traceback.format_exception(error)))

    def set_whiskers(self, ranges: np.ndarray | None) -> None:
        """Rows of low and high start, by activity, for the Gantt. A change of plan clears them."""
        self.whiskers = ranges
        self.whiskers_changed.emit()

    def finish_typing(self) -> None:
        """Take over a cell that is being typed in: buttons and shortcuts leave its editor open."""
        editor = self.window.focusWidget()
        viewport = editor.parent() if isinstance(editor, QLineEdit) else None
        if viewport is not None and isinstance(table := viewport.parent(), QAbstractItemView):
            table.setFocus()

    def edit(self, text: str, change: Callable[[Plan], Plan]) -> bool:
        """Make a quick change as one undo step, or say why it cannot be made."""
        self.engine.wait()
        try:
            plan = change(self.document.plan)
        except InputError as error:
            self.complain(error)
            return False
        self.document.apply(text, plan)
        return True

    def run(
        self,
        text: str,
        change: Callable[[Plan, Options], Plan],
        options: Options | None = None,
        *,
        done: Callable[[Plan], object] | None = None,
        progress: Callable[[Progress], object] | None = None,
        ended: Callable[[], object] | None = None,
    ) -> Job:
        """Make a slow change in the background, with the plan's seed, as one undo step.

        It replaces any such change under way, and is dropped if the plan changes meanwhile.
        """
        self.finish_typing()
        plan = self.document.plan
        if self._planning is not None:
            self._planning.cancel()

        def adopt(result: Plan) -> None:
            self.document.apply(text, result)
            if done is not None:
                done(result)

        self._planning = self.jobs.start(
            text,
            lambda wired: change(plan, wired),
            adopt,
            options=replace(options or Options(), seed=plan.seed),
            progress=progress,
            ended=ended,
        )
        return self._planning

    def remember(self, key: str, splitter: QSplitter) -> None:
        """Give a splitter the sizes it last had, and keep those that the planner gives it."""
        state = self.settings.value(key)
        if isinstance(state, QByteArray):
            splitter.restoreState(state)
        splitter.splitterMoved.connect(lambda: self.settings.setValue(key, splitter.saveState()))

    def close(self) -> None:
        self.jobs.close()
        self.engine.close()
        self._collector.close()

    def _drop_outdated(self) -> None:
        if self.whiskers is not None:
            self.set_whiskers(None)
        job = self._planning
        if job is not None and job.running and not job.cancelled:
            job.cancel()
            self.jobs.changed.emit()
            self.tell(f"“{job.title}” was dropped, because the plan changed while it ran.")
