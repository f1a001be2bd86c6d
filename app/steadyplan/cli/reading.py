"""The options that say how to read a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from robust_core.formats import load
from robust_core.formats.choices import ANSWERS, DATE_ORDERS, FIELDS
from robust_core.model import Plan
from steadyplan.cli.options import option_group
from steadyplan.cli.overload_options import without_limits


@dataclass(frozen=True)
class Reading:
    columns: Sequence[tuple[str | int, str]] = ()
    project: str | None = None
    capacities: Sequence[tuple[str, float]] = ()
    date_order: str | None = None
    encoding: str | None = None
    unlimited: Sequence[str] = ()
    answers: Sequence[tuple[str, str]] = ()

    def load(self, path: Path, seed: int | None) -> Plan:
        plan = load(
            path,
            seed=seed,
            columns=dict(self.columns),
            project=self.project,
            capacities=dict(self.capacities),
            date_order=self.date_order,
            encoding=self.encoding,
            answers=dict(self.answers),
        )
        return without_limits(plan, self.unlimited) if self.unlimited else plan


def _column(text: str) -> tuple[str, str]:
    """The column and its field, whichever of them comes first."""
    for field, _, column in (text.partition("="), text.rpartition("=")[::-1]):
        field = field.strip().lower().replace("-", "_")
        if column.strip() and field in FIELDS:
            return column.strip(), field
    raise click.BadParameter(f"{text!r} is not FIELD=COLUMN. The fields are {', '.join(FIELDS)}.")


def _capacity(text: str) -> tuple[str, float]:
    name, _, amount = text.rpartition("=")
    try:
        return name.strip(), float(amount if name.strip() else "")
    except ValueError:
        raise click.BadParameter(f"{text!r} is not NAME=N. Try Crew=4.") from None


_WAYS = "; ".join(f"{key}={'|'.join(answers)}" for key, answers in ANSWERS.items())


def _answer(text: str) -> tuple[str, str]:
    key, _, answer = (part.strip().lower() for part in text.partition("="))
    for spelling in (answer, answer.removesuffix("s")):
        if spelling in ANSWERS.get(key, ()):
            return key, spelling
    raise click.BadParameter(f"{text!r} is not one of {_WAYS}.")


reading_options = option_group(
    "reading",
    Reading,
    click.option(
        "--column",
        "columns",
        type=_column,
        multiple=True,
        metavar="FIELD=COLUMN",
        help=f"What a table's column, by header or number, holds: {', '.join(FIELDS)}.",
    ),
    click.option(
        "--project", metavar="NAME", help="The project of an XER file, or the sheet of a workbook."
    ),
    click.option(
        "--capacity",
        "capacities",
        type=_capacity,
        multiple=True,
        metavar="NAME=N",
        help="An imported resource's capacity, in people or machines.",
    ),
    click.option(
        "--unlimited",
        multiple=True,
        metavar="NAME",
        help="A resource that limits nothing, such as a budget; all for every one.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS),
        help="How to read a date such as 03/04/25.  [default: as the other dates show]",
    ),
    click.option(
        "--answer",
        "answers",
        type=_answer,
        multiple=True,
        metavar="QUESTION=ANSWER",
        help=f"Settles what a table leaves open: {_WAYS.replace('|', ' | ')}.",
    ),
    click.option("--encoding", metavar="NAME", help="That of a file not in Unicode, as in cp1252."),
)
