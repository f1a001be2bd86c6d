"""Tables as an Excel workbook, in which text is never taken for a formula."""

import contextlib
import datetime
import io
from collections.abc import Mapping, Sequence
from typing import Any

from robust_core.formats.plain_csv import plain_rows
from robust_core.formats.size_limits import check_limit
from robust_core.formats.writing import no_temporary_room
from robust_core.model import Plan
from robust_core.reports import crew_sheets, measure_sheets, sheets
from robust_core.reports.dated_rows import dated_rows
from robust_core.reports.risk_sections import risk_sheets

_MOST_ROWS, _LONGEST_TEXT, _DEEPEST = 1_048_576, 32_767, 7


def write_workbook(plan: Plan, name: str) -> bytes:
    """What the plan has so far, and last the plain table, from which it reads back equal."""
    tables, levels = {}, {}
    if plan.schedule is not None:
        rows = dated_rows(plan)
        tables["Schedule"] = sheets.outline_table(plan, rows)
        levels["Schedule"] = [row.level for row in rows]
        tables["Look-ahead"] = crew_sheets.look_ahead_table(plan)
    if plan.allocation is not None:
        tables["Roster"] = crew_sheets.roster_table(plan, for_people=True)
        tables["Hand-offs"] = crew_sheets.hand_off_table(plan, for_people=True)
        tables["Measures"] = measure_sheets.figures_table(plan)
        if len(deadlines := measure_sheets.deadlines_table(plan)) > 1:
            tables["Deadlines"] = deadlines
    return workbook_bytes(
        {**tables, **risk_sheets(plan), "Project": plain_rows(plan, name)}, levels
    )


def workbook_bytes(
    tables: Mapping[str, Sequence[Sequence[object]]],
    levels: Mapping[str, Sequence[int]] | None = None,
) -> bytes:
    """A sheet for each table, by title, with its first row as the header.

    The rows of a table that has `levels` are grouped under their summaries.
    """
    from openpyxl import Workbook

    for title, rows in tables.items():
        check_limit(len(rows), _MOST_ROWS, "rows that Excel allows", f"sheet {title}")
        longest = max(len(value) for row in rows for value in row if isinstance(value, str))
        check_limit(longest, _LONGEST_TEXT, "characters in a cell", f"sheet {title}")
    book = Workbook(write_only=True)
    book.properties.creator = "Steadyplan"
    try:
        return _filled(book, tables, levels or {})
    except OSError as error:
        for sheet in book:  # Or each would fail again, aloud, when it is collected.
            with contextlib.suppress(Exception):
                sheet.close()
            with contextlib.suppress(Exception):
                sheet._writer.close()
            with contextlib.suppress(Exception):
                sheet._writer.cleanup()
        raise no_temporary_room(error) from None


def _filled(
    book: Any, tables: Mapping[str, Sequence[Sequence[object]]], levels: Mapping[str, Sequence[int]]
) -> bytes:
    """openpyxl writes each sheet to a temporary file."""
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    for title, (header, *rows) in tables.items():
        sheet = book.create_sheet(title)
        for column, name in enumerate(header):
            widest = max((_width(row[column]) for row in rows[:500]), default=0)
            width = min(50, max(widest + 4, len(str(name)) + 4))
            sheet.column_dimensions[get_column_letter(column + 1)].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
        sheet.print_title_rows = "1:1"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        depths = levels.get(title, ())
        _group(sheet, depths)
        heads = [_cell(sheet, name) for name in header]
        for cell in heads:
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "1769B5")
        sheet.append(heads)
        for number, row in enumerate(rows):
            cells = [_cell(sheet, value) for value in row]
            if any(depths[number : number + 2]):
                _outline(cells, depths[number], max(depths[number : number + 2]) > depths[number])
            sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _group(sheet: Any, levels: Sequence[int]) -> None:
    sheet.sheet_properties.outlinePr.summaryBelow = False
    sheet.sheet_format.outlineLevelRow = min(max(levels, default=0), _DEEPEST)
    for number, level in enumerate(levels, 2):
        if level:
            sheet.row_dimensions[number].outlineLevel = min(level, _DEEPEST)


def _outline(cells: Sequence[Any], level: int, is_summary: bool) -> None:
    """Indent the name, which is the second cell."""
    from openpyxl.styles import Alignment, Font, PatternFill

    cells[1].alignment = Alignment(horizontal="left", indent=min(level, _DEEPEST))
    for cell in cells if is_summary else ():
        cell.font, cell.fill = (
            Font(name="Calibri", size=11, bold=True),
            PatternFill("solid", "EEF2F6"),
        )


def _width(value: object) -> int:
    return 0 if value is None else 16 if isinstance(value, datetime.date) else len(str(value))


def _cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # openpyxl would write a float in 16 digits, one too few to get it back.
    cell = WriteOnlyCell(sheet, repr(float(value)) if isinstance(value, float) else value)
    if isinstance(value, str | float):
        cell.data_type = "s" if isinstance(value, str) else "n"
    if isinstance(value, datetime.date):
        cell.number_format = "ddd d mmm yyyy"
    elif isinstance(value, measure_sheets.Share):
        cell.number_format = "0.0%"
    return cell
