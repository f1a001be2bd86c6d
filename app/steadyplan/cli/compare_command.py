"""`steadyplan compare`: methods side by side, on the same scenarios."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES, GIVEN
from robust_core.buffers import BUFFERS
from robust_core.comparison import COLUMNS, FIRST_VIEW, Column, Row, Standing, standings
from robust_core.errors import InputError
from robust_core.model import Plan, Project
from robust_core.wording.amounts import daily_cost_text
from steadyplan.cli.method_tables import methods_option, print_table
from steadyplan.cli.options import Settings, describe, settings_options
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.risk_options import execution_option
from steadyplan.cli.terminal import INTERRUPTED, compile_ahead, console, working

if TYPE_CHECKING:
    from robust_core.allocation.bounds import Bounds

_MARKS = {Standing.BEST: " *", Standing.WITHIN_NOISE: " ~"}


@click.command(epilog=describe(ALLOCATORS, BASELINES, BUFFERS))
@click.argument("file", type=click.Path(path_type=Path))
@methods_option(
    "Allocators, baselines or buffer methods; given is the plan as it stands.  "
    "[default: every allocator; with breakdowns, every baseline and buffer method]"
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the comparison as .csv, .json or .xlsx.",
)
@execution_option
@settings_options
@reading_options
def compare(
    file: Path,
    methods: Sequence[str],
    output: Path | None,
    execution: str | None,
    settings: Settings,
    reading: Reading,
) -> None:
    """Run several methods on FILE and measure each plan on the same scenarios.

    The time limit is for each method. Without one, each exact allocator gets 10 seconds.
    """
    compile_ahead("annealer", "exact", "heuristics")
    from robust_core import planning
    from robust_core.comparison import running
    from robust_core.reports.comparisons import check_name, save_comparison
    from steadyplan.cli.summary import note_lines

    running.check_methods(methods, "--methods")
    if output is not None:
        check_name(output)
        if output.resolve() == file.resolve():
            raise InputError("-o", "it would overwrite the project", "Choose another name")
    with working() as work:
        try:
            plan = reading.load(file, settings.seed)
            options = work.options(plan.seed, settings.time_limit)
            plan = settings.apply(plan, options, execution)
            names = methods or running.usual_methods(plan)
            wanted = any(name in ALLOCATORS or name == GIVEN for name in names)
            bounds = running.bounds_of(plan, work.options(plan.seed, None)) if wanted else None
            rows = list(running.compare(plan, names, bounds, options))
        except InputError as error:
            raise error.in_file(str(file)) from None
    if rows and not any(row.plan for row in rows):
        raise InputError(rows[0].label, rows[0].refusal, rows[0].remedy, str(file))
    if rows:
        _print(plan, rows, bounds, planning.run_count(plan))
        for line in note_lines(plan, whole=True):
            console().print(line, soft_wrap=True)
    if rows and output is not None:
        save_comparison(rows, output, bounds.by_name if bounds else None)
        console().print(f"Wrote {output}", soft_wrap=True)
    if work.interrupted.is_set():
        sys.exit(INTERRUPTED)


def _print(plan: Plan, rows: Sequence[Row], bounds: "Bounds | None", runs: int) -> None:
    measured = {c.key: c for c in COLUMNS if any(c.key in row.values for row in rows)}
    first = [measured.pop(key) for key in FIRST_VIEW if key in measured]
    headline = {c.title: _cells(rows, c, plan.project) for c in measured.values() if c.headline}
    headline["Status"] = [row.status for row in rows]
    title = f"{plan.project.name}: {runs:,} simulated executions with {plan.conditions}"

    def show(heading: str, cells: dict[str, list[str]], together: int = 0) -> None:
        lines = list(zip([row.label for row in rows], *cells.values(), strict=True))
        print_table(heading, ["Method", *cells], lines, together)

    leading = {c.title: _cells(rows, c, plan.project) for c in first}
    show(f"{title}, seed {plan.seed}", leading | headline, together=len(leading))
    show(
        "Other measures",
        {c.title: _cells(rows, c, plan.project) for c in measured.values() if not c.headline},
    )
    screen = console()
    screen.print("* the best in its column   ~ as good, within sampling noise", style="dim")
    if bounds is not None:
        costs = bounds.by_name.items()
        listed = ", ".join(
            f"{n.upper()} {daily_cost_text(plan.project, cost)}" for n, cost in costs
        )
        screen.print(f"No allocation of these starts costs less than {listed}.", soft_wrap=True)
    for row in rows:
        if row.verdict:
            screen.print(f"{row.label}: {row.verdict}.", soft_wrap=True)


def _cells(rows: Sequence[Row], column: Column, project: Project) -> list[str]:
    """Marks are left out where every row would get the same."""
    places = standings(rows, column)
    tied = len(set(places) - {None}) == 1
    return [
        column.text(row.values.get(column.key), project)
        + ("  " if tied or place is None else _MARKS.get(place, "  "))
        for row, place in zip(rows, places, strict=True)
    ]
