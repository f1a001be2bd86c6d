"""`steadyplan compile`: fill the kernels' cache, so that no later run waits for it."""

import sys

import click

from robust_core.errors import InputError
from robust_core.kernels.folders import cache_folder
from robust_core.precompiling import PARTS, compile_all
from steadyplan.cli.terminal import INTERRUPTED, console, progress_bars


@click.command("compile")
def compile() -> None:
    """Compile every method for this computer now, instead of at its first use."""
    if cache_folder() is None:
        remedy = "Set NUMBA_CACHE_DIR to one that can"
        raise InputError("compile", "no folder for the kernels can be written", remedy)
    failures = []
    try:
        with progress_bars() as display:
            for name, failure in display.track(compile_all(), len(PARTS), description="Compiling"):
                if failure:
                    failures.append(f"{name}: {failure}")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    if failures:
        raise click.ClickException("\n".join(["These are left to their first use:", *failures]))
    console().print(f"The compiled kernels are in {cache_folder()}", soft_wrap=True)
