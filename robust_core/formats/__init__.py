"""Files that become a plan. A format is a module or a folder, and one row of `READERS`."""

import os
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from robust_core.errors import InputError
from robust_core.formats.choices import Choices
from robust_core.formats.files import Source, read_bytes
from robust_core.model import Plan


@dataclass(frozen=True)
class Format:
    """A reader takes a `Source` and gives a `Plan`; a writer takes a `Plan` and its file's stem."""

    title: str
    extensions: tuple[str, ...]
    function: str
    """As `module:function` within `robust_core`, imported on first use."""
    choices: tuple[str, ...] = ()
    """The fields of `Choices` that a reader heeds, besides the encoding."""

    def __call__(self, *arguments: object) -> object:
        return pkgutil.resolve_name(f"robust_core.{self.function}")(*arguments)


_TABLE_CHOICES = ("columns", "capacities", "date_order", "answers")
_BY_CONTENT = "formats.schedulers.by_content:read_scheduler_file"

READERS = (
    Format("Steadyplan document", (".json",), "formats.document:read_document"),
    Format("CSV table", (".csv", ".tsv", ".txt"), "formats.tables:read_table", _TABLE_CHOICES),
    Format(
        "Excel workbook",
        (".xlsx", ".xlsm"),
        "formats.tables:read_table",
        (*_TABLE_CHOICES, "project"),
    ),
    Format("MS Project or P6 XML", (".xml",), _BY_CONTENT, ("project", "capacities")),
    Format(
        "MS Project",
        (".mpp", ".mpt", ".mpx"),
        "formats.schedulers.by_content:read_ms_project_file",
        ("capacities",),
    ),
    Format(
        "Primavera XER",
        (".xer",),
        "formats.schedulers.primavera:read_primavera",
        ("project", "capacities"),
    ),
    Format("GanttProject", (".gan",), _BY_CONTENT, ("capacities",)),
    Format("PSPLIB", (".sm", ".mm"), "formats.benchmarks.psplib:read_psplib"),
    Format("Patterson", (".rcp",), "formats.benchmarks.patterson:read_patterson"),
)

_TO_XLSX = "Save it as an Excel workbook (.xlsx) or as CSV, and open that file"
_CONVERSIONS = {
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), _TO_XLSX),
    ".pod": "Export it as MS Project XML, and open that file",
}


def load(
    path: str | os.PathLike[str],
    *,
    seed: int | None = None,
    columns: Mapping[str | int, str] | None = None,
    project: str | None = None,
    capacities: Mapping[str, float] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    answers: Mapping[str, str] | None = None,
) -> Plan:
    """Read a project file, by its extension. `Plan.notes` says what was converted or left out.

    `seed` draws the weights of benchmark files. `columns` says what a table's columns hold, by
    header or by number from 1, as in `{"Dauer": "duration"}`. `project` picks a project of a P6
    file or a sheet of a workbook. `capacities` sets those of imported resources, by name.
    `date_order` is `dmy`, `mdy` or `ymd`, and `encoding` a name such as `cp1252`. `answers` settles
    the other questions that a table may raise, as in `{"finish": "exclusive"}`.
    """
    try:
        choices = Choices(
            columns=columns or {},
            project=project,
            capacities=capacities or {},
            date_order=date_order,
            encoding=encoding,
            answers=answers or {},
        )
        format = reader_for(Path(path))
        plan = read(format, Source(Path(path).stem, read_bytes(Path(path)), seed or 0, choices))
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None
    return plan if seed is None else plan.with_seed(seed)


def read(format: Format, source: Source) -> Plan:
    """The plan in `source`, which need not come from a file."""
    for choice, value in vars(source.choices).items():
        if value and choice not in (*format.choices, "encoding"):
            cause = f"a {format.title} file leaves no choice of {choice.replace('_', ' ')}"
            raise InputError("options", cause, "Leave that option out")
    try:
        plan = format(source)
    except InputError:
        source.ask_encoding()  # The wrong one may be the cause.
        raise
    assert isinstance(plan, Plan)
    return source.noted(plan)


def reader_for(path: Path) -> Format:
    if remedy := _CONVERSIONS.get(path.suffix.lower()):
        cause = f"Steadyplan cannot read {path.suffix} files"
        raise InputError("file name", cause, remedy, str(path))
    return format_of(path, READERS, "read")


def format_of(path: Path, formats: tuple[Format, ...], verb: str) -> Format:
    """The longest extension wins, so `.roster.csv` is not `.csv`."""
    known = {extension: format for format in formats for extension in format.extensions}
    if fitting := [extension for extension in known if path.name.lower().endswith(extension)]:
        return known[max(fitting, key=len)]
    kind = f"{path.suffix} files" if path.suffix else "a file without an extension"
    raise InputError(
        "file name", f"Steadyplan cannot {verb} {kind}", f"Use one of {', '.join(known)}", str(path)
    )
