"""Project files. A format is one module and one row of the tables here."""

import os
import pkgutil
from dataclasses import dataclass
from pathlib import Path

from robust_core.errors import InputError
from robust_core.formats.files import Source, read_source, write_atomically
from robust_core.model import Plan


@dataclass(frozen=True)
class Format:
    """A reader takes a `Source` and gives a `Plan`; a writer takes a `Plan` and its file's stem."""

    title: str
    extensions: tuple[str, ...]
    function: str
    """As `package.module:function`, imported on first use."""


READERS = (
    Format("Steadyplan document", (".json",), "robust_core.formats.document:read_document"),
    Format("CSV table", (".csv", ".tsv", ".txt"), "robust_core.formats.plain_csv:read_csv"),
    Format("PSPLIB", (".sm", ".mm"), "robust_core.formats.psplib:read_psplib"),
    Format("Patterson", (".rcp",), "robust_core.formats.patterson:read_patterson"),
)

WRITERS = (
    Format("Steadyplan document", (".json",), "robust_core.formats.document:write_document"),
    Format("CSV table", (".csv",), "robust_core.formats.plain_csv:write_csv"),
)


def load(path: str | os.PathLike[str], *, seed: int | None = None) -> Plan:
    """Read a project file, by its extension. `seed` draws the weights of benchmark files."""
    try:
        source: Source = read_source(Path(path), seed or 0)
        plan: Plan = pkgutil.resolve_name(_format_of(Path(path), READERS, "read").function)(source)
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None
    return plan if seed is None else plan.with_seed(seed)


def save(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the plan in the format of the extension. If that fails, an older file stays whole."""
    try:
        writer = pkgutil.resolve_name(writer_for(Path(path)).function)
        write_atomically(Path(path), writer(plan, Path(path).stem))
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None


def writer_for(path: Path) -> Format:
    return _format_of(path, WRITERS, "write")


def _format_of(path: Path, formats: tuple[Format, ...], verb: str) -> Format:
    for format in formats:
        if path.suffix.lower() in format.extensions:
            return format
    known = ", ".join(extension for format in formats for extension in format.extensions)
    kind = f"{path.suffix} files" if path.suffix else "a file without an extension"
    raise InputError(
        "file name", f"Steadyplan cannot {verb} {kind}", f"Use one of {known}", str(path)
    )
