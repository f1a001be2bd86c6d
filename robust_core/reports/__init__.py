"""What a plan is handed on as. A format is one module and one row of `WRITERS`."""

import os
from pathlib import Path

from robust_core.errors import InputError
from robust_core.formats import Format, format_of
from robust_core.formats.writing import write_atomically
from robust_core.model import Plan

WRITERS = (
    Format("Steadyplan document", (".json",), "reports.measured_document:write_document"),
    Format("CSV table", (".csv",), "formats.plain_csv:write_csv"),
    Format("Excel workbook", (".xlsx",), "reports.workbook:write_workbook"),
    Format("MS Project XML", (".xml",), "reports.ms_project_xml:write_ms_project"),
    Format("HTML report", (".html",), "reports.html_report:write_report"),
    Format("Dated schedule CSV", (".schedule.csv",), "reports.sheets:write_schedule"),
    Format("Roster CSV", (".roster.csv",), "reports.crew_sheets:write_roster"),
    Format("Hand-offs CSV", (".hand-offs.csv",), "reports.crew_sheets:write_hand_offs"),
    Format("Look-ahead CSV", (".look-ahead.csv",), "reports.crew_sheets:write_look_ahead"),
    Format("Measures CSV", (".measures.csv",), "reports.measure_sheets:write_measures"),
    Format("GraphML flow network", (".graphml",), "reports.graphml:write_graphml"),
)


def save(
    plan: Plan, path: str | os.PathLike[str], *, imported: str | os.PathLike[str] | None = None
) -> Path | None:
    """Write the plan in the format of the extension. If that fails, an older file stays whole.

    `imported` is the file that the plan was read from. If the write replaces it, and it is no
    Steadyplan document, a copy is kept beside it and its path returned.
    """
    try:
        data = writer_for(Path(path))(plan, Path(path).stem)
        assert isinstance(data, bytes)
        return write_atomically(Path(path), data, None if imported is None else Path(imported))
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None


def writer_for(path: Path) -> Format:
    return format_of(path, WRITERS, "write")
