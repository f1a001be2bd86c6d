"""Project files. A format is one module and one row of the tables here."""

import os
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from robust_core.errors import InputError
from robust_core.formats.choices import Choices
from robust_core.formats.files import Source, read_bytes, write_atomically
from robust_core.model import Plan


@dataclass(frozen=True)
class Format:
    """A reader takes a `Source` and gives a `Plan`; a writer takes a `Plan` and its file's stem."""

    title: str
    extensions: tuple[str, ...]
    function: str
    """As `module:function` within this package, imported on first use."""
    choices: tuple[str, ...] = ()
    """The fields of `Choices` that a reader heeds, besides the encoding."""

    def __call__(self, *arguments: object) -> object:
        return pkgutil.resolve_name(f"{__name__}.{self.function}")(*arguments)


_TABLE_CHOICES = ("columns", "capacities", "date_order")

READERS = (
    Format("Steadyplan document", (".json",), "document:read_document"),
    Format("CSV table", (".csv", ".tsv", ".txt"), "tables:read_table", _TABLE_CHOICES),
    Format("Excel workbook", (".xlsx", ".xlsm"), "tables:read_table", (*_TABLE_CHOICES, "project")),
    Format("MS Project XML", (".xml",), "ms_project:read_ms_project", ("capacities",)),
    Format("Primavera XER", (".xer",), "primavera:read_primavera", ("project", "capacities")),
    Format("PSPLIB", (".sm", ".mm"), "psplib:read_psplib"),
    Format("Patterson", (".rcp",), "patterson:read_patterson"),
)

WRITERS = (
    Format("Steadyplan document", (".json",), "document:write_document"),
    Format("CSV table", (".csv",), "plain_csv:write_csv"),
    Format("Excel workbook", (".xlsx",), "exports.workbook:write_workbook"),
    Format("MS Project XML", (".xml",), "exports.ms_project:write_ms_project"),
    Format("HTML report", (".html",), "exports.report:write_report"),
    Format("Dated schedule CSV", (".schedule.csv",), "exports.sheets:write_schedule"),
    Format("Roster CSV", (".roster.csv",), "exports.sheets:write_roster"),
    Format("Hand-offs CSV", (".hand-offs.csv",), "exports.sheets:write_hand_offs"),
    Format("Measures CSV", (".measures.csv",), "exports.sheets:write_measures"),
    Format("GraphML flow network", (".graphml",), "exports.graphml:write_graphml"),
)

_TO_XML = "In MS Project choose File > Save As > XML Format, and open that file"
_TO_XLSX = "Save it as an Excel workbook (.xlsx) or as CSV, and open that file"
_CONVERSIONS = {
    **dict.fromkeys((".mpp", ".mpt", ".mpx"), _TO_XML),
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), _TO_XLSX),
    **dict.fromkeys((".gan", ".pod"), "Export it as MS Project XML, and open that file"),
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
) -> Plan:
    """Read a project file, by its extension. `Plan.notes` says what was converted or left out.

    `seed` draws the weights of benchmark files. `columns` says what a table's columns hold, by
    header or by number from 1, as in `{"Dauer": "duration"}`. `project` picks a project of an XER
    file or a sheet of a workbook. `capacities` sets those of imported resources, by name.
    `date_order` is `dmy`, `mdy` or `ymd`, and `encoding` a name such as `cp1252`.
    """
    try:
        choices = Choices(
            columns=columns or {},
            project=project,
            capacities=capacities or {},
            date_order=date_order,
            encoding=encoding,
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
    plan = format(source)
    assert isinstance(plan, Plan)
    return source.noted(plan)


def save(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the plan in the format of the extension. If that fails, an older file stays whole."""
    try:
        data = writer_for(Path(path))(plan, Path(path).stem)
        assert isinstance(data, bytes)
        write_atomically(Path(path), data)
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None


def reader_for(path: Path) -> Format:
    if remedy := _CONVERSIONS.get(path.suffix.lower()):
        cause = f"Steadyplan cannot read {path.suffix} files"
        raise InputError("file name", cause, remedy, str(path))
    return _format_of(path, READERS, "read")


def writer_for(path: Path) -> Format:
    return _format_of(path, WRITERS, "write")


def _format_of(path: Path, formats: tuple[Format, ...], verb: str) -> Format:
    """The longest extension wins, so `.roster.csv` is not `.csv`."""
    known = {extension: format for format in formats for extension in format.extensions}
    if fitting := [extension for extension in known if path.name.lower().endswith(extension)]:
        return known[max(fitting, key=len)]
    kind = f"{path.suffix} files" if path.suffix else "a file without an extension"
    raise InputError(
        "file name", f"Steadyplan cannot {verb} {kind}", f"Use one of {', '.join(known)}", str(path)
    )
