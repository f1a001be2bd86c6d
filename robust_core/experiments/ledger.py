"""An experiment's output folder: a row for each instance and method, and the baselines made."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from robust_core.errors import InputError
from robust_core.experiments.results import FAILED, Outcome
from robust_core.experiments.tasks import Done, Instance, Setup
from robust_core.formats.delimited import write_delimited
from robust_core.formats.files import make_folder, read_bytes, write_atomically

_SETTINGS = ("seed", "scenarios", "uncertainty", "time_limit")
_KEY = ("checksum", "method", *_SETTINGS)


class Ledger:
    """Rows are appended as they come. One counts again only for the same file and settings."""

    def __init__(self, folder: Path, setup: Setup) -> None:
        self.setup = setup
        self.path = folder / setup.file_name
        self._baselines = folder / f"{setup.experiment.name}-baselines"
        self._figures = setup.experiment.design.FIGURES
        self._header = ("instance", "method", "status", *self._figures, "gap", "detail")
        self._header += (*_SETTINGS, "checksum")
        make_folder(folder)
        self._known: dict[tuple[str, ...], Outcome] = {}
        kept = self._read() if self.path.exists() else b""
        write_atomically(self.path, write_delimited([self._header]) + kept)

    def outcome(self, instance: Instance, method: str) -> Outcome | None:
        """What an earlier run found. Failures are not kept, so that they are tried again."""
        fields = {"checksum": instance.checksum, "method": method, **self.setup.of(method)}
        return self._known.get(tuple(_text(fields[key]) for key in _KEY))

    def starts(self, instance: Instance) -> Sequence[int] | None:
        try:
            return [int(start) for start in json.loads(self._baseline(instance).read_bytes())]
        except (OSError, ValueError, TypeError):
            return None

    def record(self, instance: Instance, done: Done) -> None:
        if done.starts is not None:
            make_folder(self._baselines)
            write_atomically(self._baseline(instance), json.dumps(list(done.starts)).encode())
        rows = []
        for method, outcome in done.outcomes.items():
            fields = {
                "instance": instance.name,
                "checksum": instance.checksum,
                "method": method,
                **vars(outcome),
                **outcome.figures,
                **self.setup.of(method),
            }
            rows.append([_cell(fields.get(column)) for column in self._header])
        try:
            with self.path.open("ab") as file:
                file.write(write_delimited(rows).removeprefix(codecs.BOM_UTF8))
        except OSError as error:
            cause = f"it cannot be written ({error.strerror})"
            raise InputError("", cause, "Make room, then run again", str(self.path)) from None

    def _baseline(self, instance: Instance) -> Path:
        return self._baselines / f"{instance.checksum}-{self.setup.seed}.json"

    def _read(self) -> bytes:
        """Learn the outcomes, and return the lines that are worth keeping."""
        *lines, unended = re.split(
            r"\r\n?|\n", read_bytes(self.path).decode("utf-8-sig", "surrogateescape")
        )
        # An interruption may have cut the last row short, but never the header.
        if unended and not lines:
            lines = [unended]
        kept = io.BytesIO()
        for number, line in enumerate(lines, 1):
            if not line.strip():
                continue
            try:
                row = dict(zip(self._header, next(csv.reader([line])), strict=True))
                if number == 1:
                    _require_header(row.items())
                elif row["status"] != FAILED:
                    self._known[tuple(row[key] for key in _KEY)] = self._outcome(row)
                    kept.write(f"{line}\n".encode())
            except (ValueError, csv.Error):
                cause = "this is not a line of the experiment's results"
                remedy = "Mend or move the file, or choose another folder (--out-dir)"
                raise InputError(f"line {number}", cause, remedy, str(self.path)) from None
        return kept.getvalue()

    def _outcome(self, row: dict[str, str]) -> Outcome:
        figures = {name: float(row[name]) for name in self._figures if row[name]}
        return Outcome(
            figures, row["status"], float(row["gap"]) if row["gap"] else None, row["detail"]
        )


def _require_header(cells: Iterable[tuple[str, str]]) -> None:
    if any(expected != found for expected, found in cells):
        raise ValueError("another header")


def _cell(value: object) -> object:
    """Text on one line, in characters that can be written."""
    if isinstance(value, str):
        return " ".join(value.split()).encode(errors="replace").decode()
    return value


def _text(value: object) -> str:
    return "" if value is None else str(value)
