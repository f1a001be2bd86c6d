"""The sheets of an Excel workbook, as grids."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from robust_core.errors import InputError
from robust_core.formats.delimited import Grid, gather
from robust_core.formats.files import Source
from robust_core.formats.size_limits import MOST_BYTES, check_limit

_MOST_ROWS = 1_048_576
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.data.startswith((b"PK\x03\x04", _OLD_OFFICE))


def read_sheets(source: Source) -> list[Grid]:
    """The visible sheets that hold anything."""
    if source.data.startswith(_OLD_OFFICE):
        cause = "it is an old Excel file, or has a password"
        raise InputError("content", cause, "Save it as .xlsx, without a password")
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(unpacked, MOST_BYTES, "bytes when unpacked")
        with warnings.catch_warnings(action="ignore"):  # About styles and features not read here.
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = [Grid(gather(_lines(sheet)), sheet.title) for sheet in shown]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part happens to raise.
        cause = f"the workbook is damaged or cut short ({type(error).__name__})"
        raise InputError("content", cause, "Get a whole copy, or save it again in Excel") from None
    if not any(grid.rows for grid in grids):
        raise InputError("content", "every sheet is empty", "Choose a file that holds a project")
    return [grid for grid in grids if grid.rows]


def _lines(sheet: Any) -> Iterator[tuple[str, list[str]]]:
    sheet.reset_dimensions()  # Programs often state a wrong size.
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_limit(number, _MOST_ROWS, "rows", f"sheet {sheet.title}")
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        yield f"sheet {sheet.title}, row {number}", cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        value += datetime.timedelta(seconds=30)  # A time is stored as an inexact fraction.
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    if isinstance(value, datetime.timedelta):
        return f"{round(value.total_seconds() / 60)} min"
    if isinstance(value, str):
        return "  " * int(cell.alignment.indent or 0) + value if cell.has_style else value
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return f"{value * 100:.10g}%"
    # A further zero keeps three decimals from looking like thousands.
    return (
        f"{value}0"
        if isinstance(value, float) and f"{value}"[-4:-3] == "." and "e" not in f"{value}"
        else f"{value}".removesuffix(".0")
    )
