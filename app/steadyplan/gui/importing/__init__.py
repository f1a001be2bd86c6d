"""How the window reads a file."""

from collections.abc import Callable
from pathlib import Path

from robust_core import Plan, load
from steadyplan.gui.workbench import Workbench


def read_file(
    bench: Workbench,
    path: Path,
    done: Callable[[Plan], object],
    failed: Callable[[Exception], object],
) -> None:
    """Read off the UI thread, then call `done` or `failed`, or neither if the planner cancels."""
    bench.jobs.start(f"Opening {path.name}", lambda _: load(path), done, failed=failed)
