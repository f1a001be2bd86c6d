"""`steadyplan optimize`: the most stable plan for a due date."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from robust_core.model import Plan
from steadyplan.cli.batch import Budget, Destination, destination_options, files_argument, run_batch
from steadyplan.cli.options import Settings, on_time_option, settings_options
from steadyplan.cli.progress_options import Tracking, progress_options
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.terminal import Work, compile_ahead


@click.command()
@files_argument
@click.option(
    "--trade-off",
    "curve",
    is_flag=True,
    help="Name the earliest date to promise, give its plan, and show what later dates buy.",
)
@click.option(
    "--confidence",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="P",
    help="The simulated chance that this date must have; implies --trade-off.  [default: 0.9]",
)
@click.option(
    "--one-more-unit", is_flag=True, help="Show what one more unit of each resource saves."
)
@on_time_option
@progress_options
@settings_options
@destination_options
@reading_options
def optimize(
    files: Sequence[Path],
    curve: bool,
    confidence: float | None,
    one_more_unit: bool,
    on_time: float | None,
    tracking: Tracking,
    settings: Settings,
    destination: Destination,
    reading: Reading,
) -> None:
    """Search the order, the hand-offs and the buffers of each FILE together, on all cores.

    Ctrl+C keeps the best plan so far.
    """
    compile_ahead("annealer", "buffers", "searching")
    from robust_core import planning
    from robust_core.optimization import due_dates, extra_units, joint
    from steadyplan.cli.summary import curve_table, savings_table

    curve = curve or confidence is not None
    if confidence and on_time and confidence != on_time:
        raise click.UsageError("In the trade-off --on-time is the confidence; give only one.")
    confidence = confidence or on_time or 0.9
    if curve and (settings.due is not None or settings.due_factor is not None):
        raise click.UsageError(
            "The trade-off chooses the due date; leave --due and --due-factor out."
        )

    def job(file: Path, work: Work) -> Plan:
        plan = tracking.apply(reading.load(file, settings.seed), file, reading, work)
        budget = Budget(settings.time_limit)
        options = work.options(plan.seed, budget.share(0.2))
        plan = replace(settings, due=None, due_factor=None).apply(plan, options)
        due = settings.due_period(plan.project)
        if settings.due_factor is not None:
            bare = planning.remove_buffers(plan)
            due = planning.set_due(bare, due, factor=settings.due_factor).require_schedule().due
        if due is not None:
            plan = planning.set_due(
                joint.fitted(plan, due, options), due, allow_late=settings.allow_late
            )
        options = work.options(plan.seed, budget.share(0.5 if one_more_unit else 1))
        if curve:
            points = list(due_dates.trade_off(plan, options, confidence))
            work.print(curve_table(points, confidence))
            plan = points[0].plan
        else:
            plan = joint.optimize(plan, options, on_time=on_time)
        if one_more_unit and not work.interrupted.is_set():
            savings = extra_units.one_more_unit(plan, work.options(plan.seed, budget.share(1)))
            work.print(savings_table(list(savings)))
        return tracking.forecast(plan)

    destination.spare(tracking.progress, settings.risks)
    run_batch(files, destination, job, None if curve else on_time)
