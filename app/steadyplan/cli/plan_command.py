"""`steadyplan plan`: baseline, allocate, buffer, measure, export."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.model import Plan
from steadyplan.cli.batch import Budget, Destination, destination_options, files_argument, run_batch
from steadyplan.cli.options import Settings, describe, on_time_option, settings_options
from steadyplan.cli.progress_options import Tracking, progress_options
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.risk_options import execution_option
from steadyplan.cli.terminal import Work, compile_ahead


@click.command(epilog=describe(BASELINES, ALLOCATORS, BUFFERS))
@files_argument
@click.option(
    "--allocator",
    type=click.Choice(list(ALLOCATORS)),
    metavar="NAME",
    help=f"How to decide the hand-offs.  [default: a saved plan's own, else {DEFAULT_ALLOCATOR}]",
)
@click.option("--criterion", metavar="NAME", help="What the allocator aims at, if it has a choice.")
@click.option(
    "--buffers",
    type=click.Choice(["none", *BUFFERS]),
    help="How to place slack within the due date.  [default: a saved plan's own, else none]",
)
@click.option("--resource-buffers", is_flag=True, help="Keep units spare against breakdowns.")
@on_time_option
@execution_option
@progress_options
@settings_options
@destination_options
@reading_options
def plan(
    files: Sequence[Path],
    allocator: str | None,
    criterion: str | None,
    buffers: str | None,
    resource_buffers: bool,
    on_time: float | None,
    execution: str | None,
    tracking: Tracking,
    settings: Settings,
    destination: Destination,
    reading: Reading,
) -> None:
    """Schedule, allocate, buffer and measure each FILE, and export the result."""
    searches = (allocator or DEFAULT_ALLOCATOR) == "search"
    compile_ahead(
        *["annealer"] * searches, *["buffers"] * (buffers in BUFFERS), *["searching"] * searches
    )
    from robust_core import planning

    if on_time is not None and buffers in (None, "none"):
        raise click.UsageError("--on-time limits time buffers; add --buffers optimal.")
    if buffers == "breakdown" and settings.breakdowns is None:
        settings = replace(settings, breakdowns=True)

    def job(file: Path, work: Work) -> Plan:
        plan = tracking.apply(reading.load(file, settings.seed), file, reading, work)
        allocates = bool(allocator or criterion) or plan.allocation is None
        time_buffers = None if buffers == "none" else buffers
        if buffers or resource_buffers:
            plan = planning.remove_buffers(plan)
        budget = Budget(settings.time_limit)
        plan = settings.apply(plan, work.options(plan.seed, budget.share(0.9)), execution)
        if allocates or plan.allocation is None:
            limit = budget.share(0.5 if time_buffers else 1)
            plan = planning.allocate(plan, allocator, work.options(plan.seed, limit, criterion))
        if time_buffers or resource_buffers:
            options = work.options(plan.seed, budget.share(1))
            plan = planning.add_buffers(
                plan, time_buffers, options, resource_buffers=resource_buffers, on_time=on_time
            )
        return tracking.forecast(plan)

    destination.spare(tracking.progress, settings.risks)
    run_batch(files, destination, job, on_time)
