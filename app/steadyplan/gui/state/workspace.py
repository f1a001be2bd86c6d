"""The document with its jobs and figures, and the two ways to change it: at once, or behind."""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QSettings, Signal

from robust_core import InputError, Options, Plan, Progress
from steadyplan.gui.state.collector import Collector
from steadyplan.gui.state.criteria import Sense
from steadyplan.gui.state.engine import Engine
from steadyplan.gui.state.fixed_due import FixedDueDocument
from steadyplan.gui.state.jobs import Job, Jobs
from steadyplan.gui.state.meter import Meter
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.state.progress_typing import Recorder


class Workspace(QObject):
    told = Signal(str)
    complained = Signal(str, str)
    """With the message, and details for a bug report if the fault is the program's."""
    outdated = Signal()
    """What was told was about a plan that has changed since."""
    retracted = Signal()
    """What was complained of has been given up."""
    whiskers_changed = Signal()
    ghosts_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = QSettings(self)
        self.document: Document = FixedDueDocument(self)
        self.jobs = Jobs(self)
        self.engine = Engine(self.jobs)
        self.meter = Meter(self.document, self.jobs)
        self.recorder = Recorder(self.document, self.tell)
        self.critical: Sense | None = None
        """The critical path that the Plan tab shows, which paper follows."""
        self.whiskers: np.ndarray | None = None
        self.ghosts: Mapping[str, int] = {}
        self._collector = Collector(self)
        self._planning: Job | None = None
        self.jobs.failed.connect(self.complain)
        self.document.changed.connect(self._drop_outdated)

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

    def set_ghosts(self, starts: Mapping[str, int]) -> None:
        """Where moved activities started before, by id, for the Gantt. A change clears them."""
        self.ghosts = starts
        self.ghosts_changed.emit()

    def finish_typing(self) -> None:
        """Take over what the planner is still typing. Only a window has anything to take."""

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

    def close(self) -> None:
        self.jobs.close()
        self.engine.close()
        self._collector.close()

    def _drop_outdated(self) -> None:
        if self.document.previous is not None:
            self.outdated.emit()
        if self.whiskers is not None:
            self.set_whiskers(None)
        if self.ghosts:
            self.set_ghosts({})
        job = self._planning
        if job is not None and job.running and not job.cancelled:
            job.cancel()
            self.jobs.changed.emit()
            self.tell(f"“{job.title}” was dropped, because the plan changed while it ran.")
