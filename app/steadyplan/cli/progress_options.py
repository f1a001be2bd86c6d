"""The options that bring a file's plan up to a status date."""

import contextlib
import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from robust_core.errors import InputError
from robust_core.formats import reader_for
from robust_core.model import Plan, Project
from robust_core.wording.parsing import parse_date
from steadyplan.cli.options import option_group, when
from steadyplan.cli.reading import Reading
from steadyplan.cli.terminal import Work

if TYPE_CHECKING:
    from robust_core.tracking.differences import Update

_LINES = 12
"""Of one kind of change; the rest is counted."""


@dataclass(frozen=True)
class Tracking:
    progress: Path | None = None
    progress_project: str | None = None
    status_date: str | None = None
    as_planned: bool = False

    def __post_init__(self) -> None:
        if self.as_planned and (self.status_date is None or self.progress is not None):
            raise click.UsageError("--as-planned needs --status-date, and excludes --progress.")
        if self.progress_project is not None and self.progress is None:
            raise click.UsageError("--progress-project needs --progress.")

    def apply(self, plan: Plan, file: Path, reading: Reading, work: Work) -> Plan:
        """The plan of `file` after the update, which is reported; without one, the same plan."""
        if self.progress is None and self.status_date is None:
            return plan
        from robust_core.tracking import updates

        status = self._status(plan.project)
        if self.progress is None:
            assert status is not None
            step = updates.as_planned if self.as_planned else updates.set_status_date
            update = step(plan, status)
        else:
            choices = self._choices(self.progress, file, reading)
            try:
                update = updates.update_from_file(plan, self.progress, status, **choices)
            except InputError as error:
                remedy = error.remedy.replace("--project", "--progress-project")
                raise InputError(error.place, error.cause, remedy, error.file) from None
        work.print("\n".join(_report(update)))
        return update.plan

    def forecast(self, plan: Plan) -> Plan:
        """After an update, the trend ends with the plan as it is written."""
        from robust_core.tracking.forecasting import with_forecast

        return plan if self.progress is None and self.status_date is None else with_forecast(plan)

    def _status(self, project: Project) -> int | datetime.date | None:
        """A date stays one, for it may mean the end of its day."""
        if self.status_date is None:
            return None
        with contextlib.suppress(InputError):
            return parse_date(self.status_date)
        return when(project, self.status_date, "--status-date")

    def _choices(self, progress: Path, file: Path, reading: Reading) -> dict[str, Any]:
        """A newer export in the same format is read as the older one was."""
        format = reader_for(progress)
        choices: dict[str, Any] = {"encoding": reading.encoding, "project": self.progress_project}
        if "date_order" in format.choices:
            choices["date_order"] = reading.date_order
        if format is reader_for(file):
            choices.update(columns=dict(reading.columns), answers=dict(reading.answers))
            if "columns" not in format.choices:
                choices["project"] = self.progress_project or reading.project
        return choices


def _report(update: "Update") -> list[str]:
    lines = [update.headline]
    for title, entries in update.sections().items():
        lines += [f"{title}:", *(f"  {entry}" for entry in entries[:_LINES])]
        if len(entries) > _LINES:
            lines.append(f"  and {len(entries) - _LINES:,} more")
    return [*lines, *(f"Note: {note}" for note in update.notes), ""]


progress_options = option_group(
    "tracking",
    Tracking,
    click.option(
        "--progress",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="A table of progress, or a newer export of the same project.",
    ),
    click.option(
        "--progress-project",
        metavar="NAME",
        help="The project of that file if it is an XER file, or its sheet.",
    ),
    click.option(
        "--status-date",
        metavar="WHEN",
        help="Up to when progress is recorded: a date or a period.  [default: that file's]",
    ),
    click.option(
        "--as-planned", is_flag=True, help="Record all work as planned up to the status date."
    ),
)
