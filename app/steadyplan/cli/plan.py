"""`steadyplan plan`: baseline, allocate, buffer, measure, export."""

import time
from collections.abc import Sequence
from pathlib import Path

import click

from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.baseline import BASELINES
from robust_core.model import Plan
from steadyplan.cli.batch import Destination, destination_options, files_argument, run_batch
from steadyplan.cli.options import Settings, describe, settings_options
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.terminal import Work

_ALLOCATORS_SHARE = 0.1
"""Of a time limit, what the allocator gets even if the baseline search could use it all."""


@click.command(epilog=describe(BASELINES, ALLOCATORS))
@files_argument
@click.option(
    "--allocator",
    type=click.Choice(list(ALLOCATORS)),
    metavar="NAME",
    help=f"How to decide the hand-offs.  [default: a saved plan's own, else {DEFAULT_ALLOCATOR}]",
)
@click.option("--criterion", metavar="NAME", help="What the allocator aims at, if it has a choice.")
@settings_options
@destination_options
@reading_options
def plan(
    files: Sequence[Path],
    allocator: str | None,
    criterion: str | None,
    settings: Settings,
    destination: Destination,
    reading: Reading,
) -> None:
    """Schedule, allocate and measure each FILE, and export the result."""
    from robust_core import planning

    def job(file: Path, work: Work) -> Plan:
        plan = reading.load(file, settings.seed)
        limit, began = settings.time_limit, time.monotonic()
        plan = settings.apply(
            plan, work.options(plan.seed, limit and limit * (1 - _ALLOCATORS_SHARE))
        )
        if limit:
            limit = max(limit * _ALLOCATORS_SHARE, limit - (time.monotonic() - began))
        if allocator or criterion or plan.allocation is None:
            plan = planning.allocate(plan, allocator, work.options(plan.seed, limit, criterion))
        return plan

    run_batch(files, destination, job)
