"""`steadyplan bench`: the papers' experiments over a folder of projects."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from robust_core.errors import InputError
from robust_core.experiments import EXPERIMENTS
from robust_core.experiments.results import Results
from robust_core.model.plan import MOST_SCENARIOS
from robust_core.model.uncertainty import PRESETS
from robust_core.wording.figures import counted
from steadyplan.cli.method_tables import methods_option, print_table
from steadyplan.cli.terminal import BAD_INPUT, INTERRUPTED, console, working

_MOST_FAILURES_SHOWN = 10
_EPILOG = "\b\nExperiments:\n" + "\n".join(
    f"  {experiment.name:<11}{experiment.aim}" for experiment in EXPERIMENTS.values()
)


@click.command(epilog=_EPILOG)
@click.argument("folder", type=click.Path(path_type=Path), metavar="DIR")
@click.option(
    "--experiment",
    type=click.Choice(list(EXPERIMENTS)),
    default="deblaere",
    show_default=True,
    help="Whose experiment to run.",
)
@methods_option("The methods to run, as names or patterns.  [default: those in the paper]")
@click.option("--match", default="*", metavar="PATTERN", help="Only these files, such as '*_1'.")
@click.option(
    "--out-dir",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where the rows go, and where a run resumes from.  [default: bench-<DIR's name>]",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(0),
    metavar="S",
    help="Seconds for each slow method on each file.  [default: 60 for the exact allocators]",
)
@click.option(
    "--uncertainty",
    type=click.Choice(list(PRESETS)),
    help="How durations vary in Deblaere's experiment.  [default: rounded]",
)
@click.option(
    "--scenarios",
    type=click.IntRange(2, MOST_SCENARIOS),
    metavar="N",
    help="Simulated executions of each plan.  [default: the experiment's]",
)
@click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="NAME=VALUE",
    help="Another value for a parameter of the paper: gamma or omega (leus); population, "
    "generations or mutation (fallah). May be repeated.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds all that is random."
)
@click.option(
    "--workers", type=click.IntRange(1), metavar="N", help="Processes.  [default: one a core]"
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
def bench(
    folder: Path,
    experiment: str,
    methods: Sequence[str],
    match: str,
    out_dir: Path | None,
    time_limit: float | None,
    uncertainty: str | None,
    scenarios: int | None,
    assignments: Sequence[str],
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Run a paper's experiment on every project in DIR, and print its table.

    A file's own starts are its baseline; one without gets the shortest. Run the same command
    again to go on after an interruption.
    """
    from robust_core.experiments.executors import dask_workers, local_workers
    from robust_core.experiments.runner import find_instances, run_experiment
    from robust_core.experiments.tasks import Setup

    parameters = dict(map(_parameter, assignments))
    setup = Setup(EXPERIMENTS[experiment], seed, scenarios, uncertainty, time_limit, parameters)
    files, methods = find_instances(folder, match), setup.experiment.select(methods)
    out_dir = out_dir or Path(f"bench-{folder.resolve().name}")
    if out_dir.resolve() == folder.resolve():
        raise InputError("--out-dir", "the results would be taken for projects", "Choose another")
    if scheduler and workers:
        raise InputError("--workers", "a cluster has workers of its own", "Leave it out")

    executor = dask_workers(scheduler) if scheduler else local_workers(workers)
    with executor as pool, working() as work:
        results = run_experiment(setup, files, methods, out_dir, pool, work.options(seed, None))
    if results.instances:
        for table in setup.experiment.design.tables(results):
            print_table(table.title, table.header, table.rows)
    used = {**setup.of(methods[0]), "time_limit": time_limit, **parameters}
    told = (f"{key.replace('_', ' ')} {value}" for key, value in used.items() if value is not None)
    console().print(f"With {', '.join(told)}. Rows: {out_dir / setup.file_name}", soft_wrap=True)
    _tell_failures(results)
    if work.interrupted.is_set():
        console(stderr=True).print("Interrupted. Run the same command again to go on.")
        sys.exit(INTERRUPTED)
    if results.failures:
        sys.exit(BAD_INPUT)


def _parameter(assignment: str) -> tuple[str, float]:
    name, _, value = assignment.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        cause = f"{assignment!r} is not a name and a number"
        raise InputError("--set", cause, "Write it as gamma=0.1") from None


def _tell_failures(results: Results) -> None:
    reasons: dict[tuple[str, str], list[str]] = {}
    for (instance, method), outcome in sorted(results.failures.items()):
        reasons.setdefault((instance, outcome.detail), []).append(method)
    screen = console(stderr=True)
    for (instance, detail), methods in list(reasons.items())[:_MOST_FAILURES_SHOWN]:
        place = f"{instance}, {methods[0]}" if len(methods) == 1 else instance
        screen.print(f"Failed: {place}: {detail}", style="red", soft_wrap=True)
    if reasons:
        failed = counted(len({instance for instance, _ in reasons}), "file")
        screen.print(f"Something failed on {failed}; the rows say what. A new run tries again.")
