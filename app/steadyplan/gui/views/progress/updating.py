"""Updates from the window: each asks what it must, runs behind, and is one undo step."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog

from robust_core import InputError, Options, Plan
from robust_core.formats import READERS, reader_for
from robust_core.formats.choices import Choices
from robust_core.formats.files import Source, read_bytes
from robust_core.tracking import STATUS_DATE_NEEDED, is_tracked
from robust_core.tracking.recording import promise_starts, promised
from robust_core.tracking.typed_progress import Intent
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
_OPTIONS = ("--project", "--date-order", "--answer", "--column", "--encoding")


class _Query(NamedTuple):
    text: str
    titles: Mapping[str, str]
    """By answer."""
    answered: Callable[[str], Choices]


class Updater(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._just_pushed: tuple[Plan, Plan] | None = None
        """The plan before and after the status date was last set."""

    def set_status_date(self) -> None:
        before = self._bench.document.plan
        was = before.project.status_date

        def step(plan: Plan, when: _When) -> "Update":
            from robust_core.tracking.updates import set_status_date

            update = set_status_date(plan, when)
            self._just_pushed = before, update.plan
            if plan.schedule is not None and update.plan.project.status_date != was:
                self._bench.recorder.keep(update.plan, Intent(plan))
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
            self.update_from(Path(name), Choices())

    def update_from(self, path: Path, choices: Choices, when: _When | None = None) -> None:
        """What the file leaves open is asked, and the update then tried again."""
        bench, plan = self._bench, self._bench.document.plan
        title = f"Update from {path.name}"

        def work(_: Options) -> "Update | _Query":
            from robust_core.tracking.updates import update_from_file

            try:
                return update_from_file(plan, path, when, **vars(choices))
            except InputError as error:
                if error.place != STATUS_DATE_NEEDED and (query := _query(path, choices, error)):
                    return query
                raise

        def done(result: "Update | _Query") -> None:
            if isinstance(result, _Query):

                def again(answer: str) -> None:
                    self.update_from(path, result.answered(answer), when)

                ChoiceDialog(bench.window, title, result.text, result.titles, again).open()
            elif bench.document.plan is plan:
                bench.document.apply(title, result.plan)
                ReportDialog(bench.window, title, result).open()
            else:
                bench.tell("The update was dropped, because the plan changed while it ran.")

        def failed(error: Exception) -> None:
            if isinstance(error, InputError) and error.place == STATUS_DATE_NEEDED:
                purpose = f"{path.name} does not say up to when it records progress. {_MEANING}"
                again, offer = partial(self.update_from, path, choices), _next_status(plan)
                StatusDateDialog(bench.window, title, purpose, plan.project, offer, again).open()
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
            lines: list[str] = []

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


def _query(path: Path, choices: Choices, error: InputError) -> _Query | None:
    """What to ask, if the error's remedy is an option of the command line."""
    if not any(option in error.remedy for option in _OPTIONS):
        return None
    from robust_core.formats.preview import preview

    found = preview(reader_for(path), Source(path.stem, read_bytes(path), choices=choices))
    if "--project" in error.remedy and choices.project is None and found.projects:
        text = f"Which project in {path.name} is this one?"
        return _Query(text, found.projects, lambda name: replace(choices, project=name))
    if "--date-order" in error.remedy and choices.date_order is None:
        text = f"How are the dates in {path.name} written?"
        return _Query(text, _DATE_ORDERS, lambda order: replace(choices, date_order=order))
    for question in found.questions:
        if question.answer is None and question.given(choices) is None:
            return _Query(question.text, question.readings, partial(question.answered, choices))
    return None
