"""How the window reads a file or a pasted table, and lets the planner settle what is open."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from robust_core import InputError, Options, Plan
from robust_core.formats import Format, reader_for
from robust_core.formats.files import Source, read_bytes
from robust_core.formats.preview import Preview, preview
from steadyplan.gui.shell.importing.import_dialog import ImportDialog
from steadyplan.gui.workbench import Workbench

_PASTED = "Pasted table"


def read_file(
    bench: Workbench,
    path: Path,
    done: Callable[[Plan], object],
    failed: Callable[[Exception], object],
) -> None:
    """Read off the UI thread, then call `done` or `failed`, or neither if the planner cancels."""
    _read(bench, path, lambda: Source(path.stem, read_bytes(path)), done, failed)


def read_text(bench: Workbench, text: str, done: Callable[[Plan], object]) -> None:
    """The same for cells that were copied in a spreadsheet or a scheduler."""
    # Copied cells are whole, with or without a last line end.
    source = Source(_PASTED, f"{text}\n".encode(errors="replace"))
    _read(bench, None, lambda: source, done, bench.complain)


def _read(
    bench: Workbench,
    path: Path | None,
    fetch: Callable[[], Source],
    done: Callable[[Plan], object],
    failed: Callable[[Exception], object],
) -> None:
    title = path.name if path else _PASTED

    def work(options: Options) -> tuple[Format, Source, Preview]:
        try:
            format, source = reader_for(path or Path("pasted.tsv")), fetch()
            first = preview(format, replace(source, stop=options.stop))
            if first.error is not None and not first.needs_review:
                raise first.error
        except InputError as error:
            raise error.in_file(str(path or title)) from None
        return format, source, first

    def review(outcome: tuple[Format, Source, Preview]) -> None:
        first = outcome[2]
        if first.plan is not None and not first.needs_review:
            done(first.plan)
            return
        dialog = ImportDialog(bench, title, *outcome)
        dialog.imported.connect(done)
        dialog.open()

    bench.jobs.start(f"Opening {title}", work, review, failed=failed)
