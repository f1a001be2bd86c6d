"""`steadyplan [FILE]`: open the window, or say why it cannot open."""

import sys
from pathlib import Path

import click

from steadyplan.display import has_display, missing_libraries_message
from steadyplan.samples import SAMPLES


@click.command()
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--sample", type=click.Choice(list(SAMPLES)), help="Open a sample project.")
@click.pass_context
def window(context: click.Context, file: Path | None, sample: str | None) -> None:
    """Open the window, on FILE if one is given. With no display, plan it in the terminal."""
    if file is None and sample is not None:
        file = SAMPLES[sample].path
    if not has_display():
        from steadyplan.cli.plan_command import plan

        subject = "the file" if file and not sample else "a sample"
        notice = f"There is no display to open the window on, so {subject} is planned here instead."
        click.echo(f"{notice}\n", err=True)
        with plan.make_context(
            "plan", ["--", str(file or SAMPLES["footbridge"].path)], context
        ) as job:
            plan.invoke(job)
        return
    if message := missing_libraries_message():
        click.echo(message, err=True)
        sys.exit(1)
    from steadyplan.gui.application import run

    sys.exit(run(file))
