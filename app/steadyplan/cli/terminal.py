"""Output, progress bars and Ctrl+C for the commands."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click
from rich import progress as bars
from rich.console import Console

from robust_core.errors import InputError
from robust_core.kernels.misses import on_miss
from robust_core.methods import Options, Progress
from robust_core.precompiling import compiling_ahead

BAD_INPUT, INTERRUPTED = 2, 130
"""Exit statuses."""


def console(stderr: bool = False) -> Console:
    """Without markup, so that users' text stays text. A pipe gets lines of any length."""
    screen = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not screen.is_terminal:
        screen.width = 240
    if hasattr(screen.file, "reconfigure"):
        screen.file.reconfigure(errors="replace")
    return screen


def complain(error: InputError) -> None:
    console(stderr=True).print(f"Error: {error}", style="red", soft_wrap=True)


class Work:
    """Shows a long job's progress. The first Ctrl+C keeps the best so far; the second quits."""

    def __init__(self, display: bars.Progress) -> None:
        self.display = display
        self.interrupted = threading.Event()
        self._step = display.add_task("Working", total=None)
        self._compiling = False

    def options(self, seed: int, time_limit: float | None, criterion: str | None = None) -> Options:
        return Options(
            seed=seed,
            time_limit=time_limit,
            criterion=criterion,
            progress=self.show,
            stop=self.interrupted.is_set,
        )

    def show(self, progress: Progress) -> None:
        best = "" if progress.best is None else f" (best {progress.best:,.6g})"
        self.display.update(
            self._step,
            description=progress.message + best,
            completed=progress.fraction or 0,
            total=1,
        )

    def print(self, *renderables: object) -> None:
        """Write to standard output, clear of the bars."""
        self.display.stop()
        console().print(*renderables, soft_wrap=all(isinstance(r, str) for r in renderables))
        self.display.start()

    def announce_compile(self, _: object) -> None:
        if not self._compiling:
            self._compiling = True
            self.display.console.print("Compiling for this computer. This happens only once.")


def compile_ahead(*parts: str) -> None:
    """For the rest of the command. Call it before importing anything that loads numba."""
    click.get_current_context().with_resource(compiling_ahead(parts))


def progress_bars() -> bars.Progress:
    screen = console(stderr=True)
    return bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=screen,
        transient=True,
        redirect_stdout=False,
        disable=not screen.is_terminal,
    )


@contextmanager
def working() -> Iterator[Work]:
    display = progress_bars()
    work = Work(display)

    def interrupt(*_: object) -> None:
        work.interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        with display, on_miss(work.announce_compile):
            yield work
    finally:
        signal.signal(signal.SIGINT, previous)
