"""Updates from the window: each asks what it must, runs behind, and is one undo step."""

import datetime
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog

from robust_core import InputError, Options, Plan
from robust_core.formats import READERS, reader_for
from robust_core.formats.files import Source, read_bytes
from robust_core.tracking import STATUS_DATE_NEEDED, is_tracked
from robust_core.tracking.recording import promise_starts, promised
from robust_core.wording.figures import counted
from steadyplan.gui.views.common.prompts import last_folder, name_filter
from steadyplan.gui.views.progress.update_dialogs import (
    ChoiceDialog,
    ReportDialog,
    StatusDateDialog,
)
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.tracking.differences import Update

_When = int | datetime.date
_MEANING = "The status date is the first day of the work that is left."
_DATE_ORDERS = {"dmy": "Day first: 03/04 is 3 April", "mdy": "Month first: 03/04 is 4 March"}


class Updater(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._just_pushed: tuple[Plan, Plan] | None = None
        """The plan before and after the status date was last set."""

    def set_status_date(self) -> None:
        before = self._bench.document.plan

        def step(plan: Plan, when: _When) -> "Update":
            from robust_core.tracking.updates import set_status_date

            update = set_status_date(plan, when)
            self._just_pushed = before, update.plan
            return update

        purpose = f"{_MEANING} Work that should have started by then, and has not, is pushed later."
        self._ask_date("Set the status date", purpose, before, step)

    def as_planned(self) -> None:
        base = current = self._bench.document.plan
        # Setting the date has pushed everything past it, which would leave nothing to record.
        if self._just_pushed is not None and self._just_pushed[1] is current:
            base = self._just_pushed[0]

        def step(_: Plan, when: _When) -> "Update":
            from robust_core.tracking.updates import as_planned

            return as_planned(base, when)

        purpose = f"{_MEANING} All that was planned before it is recorded as done on time."
        offer = None if base is current else current.project.status_date
        self._ask_date("All as planned", purpose, base, step, offer)

    def promise(self) -> None:
        def tell(plan: Plan) -> None:
            waiting = sum(not activity.is_started for activity in plan.project.activities)
            self._bench.tell(f"Promised {counted(waiting, 'start')}.")

        self._bench.run("Promise these starts", lambda p, _: promise_starts(promised(p)), done=tell)

    def replan(self) -> None:
        def summon(_: Plan | None = None) -> None:
            self._bench.summon("progress")

        if is_tracked(self._bench.document.plan):
            summon()
        else:
            self._bench.run("Promise these starts", lambda plan, _: promised(plan), done=summon)

    def choose_file(self) -> None:
        every = [extension for format in READERS for extension in format.extensions]
        filters = f"{name_filter('Exports and tables of progress', every)};;All files (*)"
        folder = str(last_folder(self._bench))
        name, _ = QFileDialog.getOpenFileName(
            self._bench.window, "Update from a file", folder, filters
        )
        if name:
            self.update_from(Path(name))

    def update_from(self, path: Path, when: _When | None = None, **choices: Any) -> None:
        """What the file leaves open is asked, and the update then tried again."""
        bench, plan = self._bench, self._bench.document.plan

        def work(_: Options) -> "Update | dict[str, str]":
            from robust_core.tracking.updates import update_from_file

            if "project" not in choices and len(projects := _projects_in(path)) > 1:
                return projects
            return update_from_file(plan, path, when, **choices)

        def ask(question: str, titles: dict[str, str], choice: str) -> None:
            def again(key: str) -> None:
                self.update_from(path, when, **choices, **{choice: key})

            ChoiceDialog(bench.window, question, titles, again).open()

        def done(result: "Update | dict[str, str]") -> None:
            if isinstance(result, dict):
                ask(f"Which project of {path.name} is this one?", result, "project")
            elif bench.document.plan is plan:
                bench.document.apply(f"Update from {path.name}", result.plan)
                ReportDialog(bench.window, f"Update from {path.name}", result).open()
            else:
                bench.tell("The update was dropped, because the plan changed while it ran.")

        def failed(error: Exception) -> None:
            if not isinstance(error, InputError):
                bench.complain(error)
            elif error.place == STATUS_DATE_NEEDED:
                purpose = f"{path.name} does not say up to when it records progress. {_MEANING}"
                again = partial(self.update_from, path, **choices)
                dialog = bench.window, "Update from a file", purpose, plan.project
                StatusDateDialog(*dialog, _next_status(plan), again).open()
            elif "--date-order" in error.remedy and "date_order" not in choices:
                ask(f"How are the dates in {path.name} written?", _DATE_ORDERS, "date_order")
            else:
                bench.complain(error)

        bench.jobs.start(f"Reading {path.name}", work, done, failed=failed)

    def _ask_date(
        self,
        title: str,
        purpose: str,
        base: Plan,
        step: Callable[[Plan, _When], "Update"],
        offer: int | None = None,
    ) -> None:
        def run(when: _When) -> None:
            lines = []

            def change(plan: Plan, _: Options) -> Plan:
                update = step(plan, when)
                lines.extend((update.headline, *update.notes))
                return update.plan

            self._bench.run(title, change, done=lambda _: self._bench.tell(" ".join(lines)))

        offer = _next_status(base) if offer is None else offer
        StatusDateDialog(self._bench.window, title, purpose, base.project, offer, run).open()


def updater_of(bench: Workbench) -> Updater:
    return bench.findChild(Updater) or Updater(bench)


def _next_status(plan: Plan) -> int:
    """Today, if it falls in what is left of the project; else a week on."""
    project, calendar = plan.project, plan.project.calendar
    now = project.status_date or 0
    if calendar is None:
        return now + max(1, int(5 * project.periods_per_day))
    today = calendar.period_of(datetime.date.today())
    if plan.schedule is not None and now < today <= plan.schedule.horizon:
        return today
    return now + len(calendar.working_days) * calendar.periods_per_day


def _projects_in(path: Path) -> dict[str, str]:
    """Titles by name, for a file that may hold several projects."""
    format = reader_for(path)
    if "project" not in format.choices or "columns" in format.choices:
        return {}
    from robust_core.formats.preview import preview

    try:
        return preview(format, Source(path.stem, read_bytes(path))).projects
    except InputError as error:
        raise error.in_file(str(path)) from None
