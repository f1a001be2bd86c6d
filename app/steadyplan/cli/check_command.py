"""`steadyplan check`: what in a plan's logic makes its forecast doubtful."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from robust_core.measures.logic_check import Finding, LogicCheck, check_logic
from robust_core.model import Plan, Schedule
from robust_core.wording.dates import status_text
from robust_core.wording.figures import counted
from steadyplan.cli.options import when
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.terminal import console

_MOST_LISTED = 10
_STYLES = {"fails": "bold red", "worth a look": "yellow", "within limit": "green"}


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--due", metavar="WHEN", help="The due date for negative float.  [default: the file's, if any]"
)
@click.option(
    "--all", "lists_all", is_flag=True, help=f"List every activity, not {_MOST_LISTED} a check."
)
@click.option("--json", "as_json", is_flag=True, help="Print every finding as JSON, for programs.")
@reading_options
def check(file: Path, due: str | None, lists_all: bool, as_json: bool, reading: Reading) -> None:
    """List what in FILE's logic makes its forecast doubtful, by DCMA's limits where they apply."""
    plan = reading.load(file, None)
    if due is not None:
        plan = _with_due(plan, when(plan.project, due, "--due", finish=True))
    result = check_logic(plan)
    if as_json:
        click.echo(json.dumps(result.summary(None), indent=1))
    else:
        console().print(Group(*_report(plan, result, None if lists_all else _MOST_LISTED)))


def _with_due(plan: Plan, due: int) -> Plan:
    project = plan.project
    schedule = plan.schedule or Schedule(project, project.arrays.earliest_starts.tolist())
    return replace(plan, schedule=replace(schedule, due_date=due), allocation=None)


def _report(plan: Plan, result: LogicCheck, most: int | None) -> Iterator[RenderableType]:
    project = plan.project
    facts = [counted(len(project.activities), "activity"), counted(len(project.links), "link")]
    if project.status_date is not None:
        facts.append(f"status date {status_text(project)}")
    yield Text(f"{project.name}: {', '.join(facts)}\n{result.headline}\n", "bold")
    overview = Table.grid(padding=(0, 2))
    for finding in result.findings:
        verdict = Text(finding.verdict, _STYLES.get(finding.verdict, "dim"))
        count = finding.count_text if finding.faults else ""
        overview.add_row(finding.rule.title, verdict, count)
    yield overview
    for finding in result.findings:
        if finding.faults:
            yield from _details(finding, most)
    if result.notes:
        yield Text("\nFrom reading the file", "bold")
        yield from (_indented(Text(note)) for note in result.notes)


def _details(finding: Finding, most: int | None) -> Iterator[RenderableType]:
    figures = ". ".join(filter(None, (finding.count_text, finding.limit_text)))
    yield Text.assemble((f"\n{finding.rule.title}", "bold"), f": {figures}.")
    yield _indented(Text(finding.why, "dim"))
    listed = finding.faults[:most]
    columns = {"id": "bold", "name": "", "group": "dim", "detail": ""}
    filled = [key for key in columns if any(getattr(fault, key) for fault in listed)]
    table = Table.grid(padding=(0, 2))
    for key in filled:
        table.add_column(style=columns[key], overflow="fold", no_wrap=key == "id")
    for fault in listed:
        table.add_row(*(Text(getattr(fault, key)) for key in filled))
    yield _indented(table)
    if more := len(finding.faults) - len(listed):
        yield _indented(Text(f"and {more:,} more; --all lists them", "dim"))


def _indented(part: RenderableType) -> Padding:
    return Padding.indent(part, 2)
