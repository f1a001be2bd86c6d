"""A comparison as a file: CSV or Excel for a spreadsheet, JSON for a program."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from robust_core.comparison import Row
from robust_core.errors import InputError
from robust_core.formats.delimited import write_delimited
from robust_core.formats.files import write_atomically
from robust_core.reports.workbook import workbook_bytes

EXTENSIONS = (".csv", ".json", ".xlsx")

_FIELDS = tuple(Row("").record())


def check_name(path: str | os.PathLike[str]) -> None:
    """Refuse a file that `save_comparison` could not write, before any time is spent."""
    if Path(path).suffix.lower() not in EXTENSIONS:
        cause, remedy = "a comparison cannot be written in this format", "Use .csv, .json or .xlsx"
        raise InputError("file name", cause, remedy, os.fspath(path))
    if not Path(path).absolute().parent.is_dir():
        raise InputError("", "its folder does not exist", "Create it first", os.fspath(path))


def save_comparison(
    rows: Sequence[Row], path: str | os.PathLike[str], bounds: Mapping[str, float] | None = None
) -> None:
    """Write a record for each row, and the lower `bounds` by name. An older file stays whole."""
    check_name(path)
    extension = Path(path).suffix.lower()
    if extension == ".json":
        data = _document(rows, bounds)
    elif extension == ".csv":
        data = write_delimited(_grid(rows, bounds))
    else:
        data = workbook_bytes({"Comparison": _grid(rows, bounds)})
    write_atomically(Path(path), data)


def _grid(rows: Sequence[Row], bounds: Mapping[str, float] | None) -> list[Sequence[object]]:
    records = [_record(row) for row in rows]
    for name, cost in (bounds or {}).items():
        records.append({"label": name.upper(), "status": "bound", "stability": cost})
    return [_FIELDS, *([record.get(field) for field in _FIELDS] for record in records)]


def _document(rows: Sequence[Row], bounds: Mapping[str, float] | None) -> bytes:
    plan = next((row.plan for row in rows if row.plan is not None), None)
    document = {
        "format": 1,
        "project": plan and plan.project.name,
        "conditions": plan and str(plan.conditions),
        "scenarios": plan and plan.scenarios,
        "seed": plan and plan.seed,
        "bounds": bounds and dict(bounds),
        "rows": [_record(row) for row in rows],
    }
    return json.dumps(document, ensure_ascii=False, indent=1).encode() + b"\n"


def _record(row: Row) -> dict[str, object]:
    """JSON and spreadsheets have no infinity."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in row.record().items()
    }
