"""Run one job over several files, and write each result where the options say."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from robust_core.errors import InputError
from robust_core.formats.files import make_folder
from robust_core.formats.writing import check_target, kept_text
from robust_core.model import Plan
from robust_core.reports import WRITERS, save, writer_for
from robust_core.wording.figures import cost_text, counted
from steadyplan.cli.options import option_group
from steadyplan.cli.terminal import BAD_INPUT, INTERRUPTED, Work, complain, working

_EXTENSIONS = ", ".join(extension for writer in WRITERS for extension in writer.extensions)


class Budget:
    """One file's time limit, shared out among its steps."""

    def __init__(self, limit: float | None) -> None:
        self._limit = limit
        self._began = time.monotonic()

    def share(self, fraction: float) -> float | None:
        """That much of the time left, which counts as at least a tenth of the whole."""
        if self._limit is None:
            return None
        return fraction * max(self._limit / 10, self._limit - (time.monotonic() - self._began))


@dataclass(frozen=True)
class Destination:
    output: Path | None = None
    out_dir: Path | None = None
    listed: bool = False
    every_note: bool = False

    def spare(self, *inputs: Path | str | None) -> None:
        """Refuse to write over a file that is only read beside the project."""
        for path in (Path(name) for name in inputs if name):
            if (
                self.output
                and self.output.exists()
                and path.exists()
                and self.output.samefile(path)
            ):
                raise InputError("-o", f"it would overwrite {path}", "Choose another name")

    def prepare(self, files: Sequence[Path]) -> None:
        """Refuse what would fail or overwrite results, before any time is spent."""
        if self.output is not None:
            writer_for(self.output)
            if len(files) > 1:
                raise InputError("-o", f"one file cannot hold {len(files)} plans", "Use --out-dir")
            if not self.output.absolute().parent.is_dir():
                raise InputError(
                    "", "its folder does not exist", "Create it first", str(self.output)
                )
        if self.out_dir is not None:
            stem, count = Counter(file.stem for file in set(files)).most_common(1)[0]
            if count > 1:
                cause = f"{count} of the files would be written to {stem}.json"
                raise InputError("--out-dir", cause, "Rename them, or plan them one at a time")
            make_folder(self.out_dir)

    def targets(self, file: Path) -> list[Path]:
        paths = [self.output, self.out_dir and self.out_dir / f"{file.stem}.json"]
        return [path for path in paths if path is not None]


destination_options = option_group(
    "destination",
    Destination,
    click.option(
        "-o",
        "--output",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help=f"Write the plan, in the format of the extension: {_EXTENSIONS}.",
    ),
    click.option(
        "--out-dir",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Write DIR/<name>.json for each file.",
    ),
    click.option("--list", "listed", is_flag=True, help="Print every activity with its dates."),
    click.option("--notes", "every_note", is_flag=True, help="Print the whole import report."),
)

files_argument = click.argument(
    "files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="FILE..."
)


def run_batch(
    files: Sequence[Path],
    destination: Destination,
    job: Callable[[Path, Work], Plan],
    on_time: float | None = None,
) -> None:
    """One file gets a full summary, several a line each. A bad file does not hold up the rest."""
    from steadyplan.cli.summary import activity_list, note_lines, one_line, shortfall_lines, summary

    destination.prepare(files)
    costs, failed = [], False
    with working() as work:
        overall = work.display.add_task("Files", total=len(files), visible=len(files) > 1)
        for file in files:
            if work.interrupted.is_set():
                break
            try:
                written = destination.targets(file)
                for path in written:
                    check_target(path)
                plan = job(file, work)
                for path in written:
                    if kept := save(plan, path, imported=file):
                        work.print(kept_text(kept))
                if destination.listed:
                    work.print(activity_list(plan))
                if len(files) == 1:
                    work.print(summary(plan))
                else:
                    line, cost = one_line(plan, file)
                    work.print(line)
                    costs.append(cost)
                remarks = [
                    *shortfall_lines(plan, on_time),
                    *note_lines(plan, destination.every_note),
                ]
                for line in (*remarks, *(f"Wrote {path}" for path in written if len(files) == 1)):
                    work.print(line if len(files) == 1 else f"  {line}")
            except InputError as error:
                complain(error.in_file(str(file)))
                failed = True
            work.display.advance(overall)
        if costs:
            mean = cost_text(sum(costs) / len(costs))
            work.print(f"{counted(len(costs), 'plan')}, mean stability cost {mean}")
    if failed or work.interrupted.is_set():
        sys.exit(BAD_INPUT if failed else INTERRUPTED)
