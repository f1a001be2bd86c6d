"""Remembers, for each plan in the undo history, what typed progress is pushed from."""

import weakref
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer

from robust_core import Plan, Project
from robust_core.errors import listing
from robust_core.tracking.typed_progress import Intent, recorded
from steadyplan.gui.state.open_plan import Document

FORECAST_AT_ONCE = 300
"""With more activities a forecast would hold up typing, so the Progress tab makes it."""


class Recorder(QObject):
    def __init__(self, document: Document, tell: Callable[[str], None]) -> None:
        super().__init__(document)
        self._document, self._tell = document, tell
        self._intents: dict[int, Intent] = {}
        """By the plan's identity: comparing plans is slow."""
        document.changed.connect(self._follow)

    def keep(self, plan: Plan, intent: Intent) -> None:
        self._intents[id(plan)] = intent
        weakref.finalize(plan, self._intents.pop, id(plan), None)

    def record(self, plan: Plan, project: Project) -> Plan:
        """The plan with the progress that `project` holds."""
        from robust_core.tracking.forecasting import with_forecast

        new, intent = recorded(plan, project, self._intents.get(id(plan), Intent()))
        if new.forecasts and len(project.activities) <= FORECAST_AT_ONCE:
            new = with_forecast(new)
        self.keep(new, intent)
        pairs = zip(project.activities, new.project.activities, strict=True)
        if ids := [a.id for a, b in pairs if a.pinned_start is not None and b.pinned_start is None]:
            # Once the change is made, which clears the status bar.
            text = f"{listing(ids)} can no longer start as pinned. The pin is lifted."
            QTimer.singleShot(0, self, partial(self._tell, text))
        return new

    def _follow(self) -> None:
        old, new = self._document.previous, self._document.plan
        if old is None or id(new) in self._intents or id(old) not in self._intents:
            return
        intent = self._intents[id(old)]
        if intent.base is not new:  # As after an undo.
            self.keep(new, intent.after_edit(old, new))
