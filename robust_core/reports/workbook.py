"""Tables as an Excel workbook, in which text is never taken for a formula."""

import datetime
import io
from collections.abc import Mapping, Sequence
from typing import Any

from robust_core.formats.plain_csv import plain_rows
from robust_core.formats.size_limits import check_limit
from robust_core.model import Plan
from robust_core.reports import sheets

_MOST_ROWS, _LONGEST_TEXT = 1_048_576, 32_767


def write_workbook(plan: Plan, name: str) -> bytes:
    """What the plan has so far, and last the plain table, from which it reads back equal."""
    tables = {}
    if plan.schedule is not None:
        tables["Schedule"] = sheets.schedule_table(plan)
    if plan.allocation is not None:
        tables["Roster"] = sheets.roster_table(plan)
        tables["Hand-offs"] = sheets.hand_off_table(plan)
        tables["Measures"] = sheets.measures_table(plan)
    return workbook_bytes({**tables, "Project": plain_rows(plan, name)})


def workbook_bytes(tables: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """A sheet for each table, by title, with its first row as the header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    for title, rows in tables.items():
        check_limit(len(rows), _MOST_ROWS, "rows that Excel allows", f"sheet {title}")
        longest = max(len(value) for row in rows for value in row if isinstance(value, str))
        check_limit(longest, _LONGEST_TEXT, "characters in a cell", f"sheet {title}")
    book = Workbook(write_only=True)
    book.properties.creator = "Steadyplan"
    for title, (header, *rows) in tables.items():
        sheet = book.create_sheet(title)
        for column, name in enumerate(header):
            widest = max((_width(row[column]) for row in rows[:500]), default=0)
            width = min(50, max(widest + 2, len(str(name)) + 4))
            sheet.column_dimensions[get_column_letter(column + 1)].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
        heads = [_cell(sheet, name) for name in header]
        for cell in heads:
            cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "1769B5")
        sheet.append(heads)
        for row in rows:
            sheet.append([_cell(sheet, value) for value in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _width(value: object) -> int:
    return 0 if value is None else 16 if isinstance(value, datetime.date) else len(str(value))


def _cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # openpyxl would write a float in 16 digits, one too few to get it back.
    cell = WriteOnlyCell(sheet, repr(float(value)) if isinstance(value, float) else value)
    if isinstance(value, str | float):
        cell.data_type = "s" if isinstance(value, str) else "n"
    elif isinstance(value, datetime.date):
        cell.number_format = "ddd d mmm yyyy"
    return cell
