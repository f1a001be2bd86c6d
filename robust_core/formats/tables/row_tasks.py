"""The rows of a table as the tasks of a draft."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Clock, Constraint, Span, Task
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.date_order import settle_order
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.holiday_tables import Break, days_off
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_progress import stated_status_date
from robust_core.formats.tables.time_readings import settle_time
from robust_core.formats.tables.value_cells import is_none
from robust_core.formats.tables.vocabulary import ESTIMATES, squeeze
from robust_core.wording.dates import date_text

_LISTS = (*LINKS, "link_type", "lag", "resources", "units")
_STARTS, _FINISHES = ("start", "ttmile", "inicio", "debut"), ("fin", "end")


def merge_repeated_rows(layout: Layout) -> int:
    """A task may have a row for each of its links or resources. Returns how many rows go."""
    key = layout.column("id")
    lists = [column for column, name in layout.fields.items() if name in _LISTS]
    others = [c for c, name in layout.fields.items() if name not in (*_LISTS, "ignore")]
    # Without ids, two rows that are called the same may well be two tasks.
    if key is None or not lists:
        return 0
    groups: dict[object, list[Row]] = {}
    for row in layout.body:
        rows = groups.setdefault(row[key] or row.place, [])
        if rows and any(row[c] not in ("", rows[0][c]) for c in others):
            rows = groups.setdefault(row.place, [])
        rows.append(row)
    merged = len(layout.body) - len(groups)
    layout.body = [rows[0] if len(rows) == 1 else _merged(layout, rows) for rows in groups.values()]
    return merged


def _merged(layout: Layout, rows: list[Row]) -> Row:
    cells = [rows[0][column] for column in range(len(layout.titles))]
    units = layout.column("units")
    linked = [r for r in rows if any(r[c] for name in LINKS for c in layout.columns(name))]
    for column, name in layout.fields.items():
        if name == "resources":
            named = (
                f"{r[column]}[{r[units]}]" if r[units] else r[column] for r in rows if r[column]
            )
            cells[column] = ";".join(dict.fromkeys(named))
        elif name in _LISTS:
            cells[column] = "" if name == "units" else ";".join(row[column] for row in linked)
    return replace(rows[0], cells=cells)


def read_tasks(cells: Cells, breaks: Sequence[Break]) -> dict[Task, Row]:
    """With their labels, dates and durations."""
    stated = next(stated_status_date(cells.layout), None)
    others = [(place, end) for place, *ends in breaks for end in ends if end]
    cells.order = settle_order(cells, [stated, *others] if stated else others)
    holidays = sorted(set(days_off(breaks, cells.order, cells.draft.report)))
    if holidays:
        cells.draft.clock = Clock(exceptions=dict.fromkeys(holidays, ()))
    rows = {
        Task(cells.text(row, "id"), cells.text(row, "name"), row.place): row
        for row in cells.layout.body
    }
    settle_time(cells, rows)
    if holidays and not cells.has_dates:
        cells.draft.report.say("The holidays are left out, as the tasks have no dates.")
    elif not cells.draft.clock.exceptions and holidays:
        cells.draft.report.say("The holidays are left out, as durations are in calendar days.")
    else:
        for day in holidays:
            cells.draft.report.add("The holidays that the file lists are days off", date_text(day))
    for task, row in rows.items():
        task.group = cells.text(row, "group")
        task.is_summary = squeeze(cells.text(row, "summary")) in known.YES
        _read_durations(cells, task, row)
    _read_extras(cells, rows)
    return rows


def _read_durations(cells: Cells, task: Task, row: Row) -> None:
    task.duration = cells.span(row, "duration")
    if cells.has("likely") or cells.has("optimistic"):
        low, likely, high = (cells.span(row, name) for name in ESTIMATES)
        task.duration = task.duration or likely
        if low and high and (middle := likely or task.duration):
            task.estimate = low, middle, high
        elif low or high:
            cells.draft.report.say("Three-point estimates that lack a value are left out.")
    kinds = [squeeze(row[column]) for column in cells.kind_columns]
    task.is_summary |= any(map(known.SUMMARY.fullmatch, kinds))
    marks = [kind for kind in kinds if kind in known.YES or known.MILESTONE.search(kind)]
    if marks:
        is_start, is_finish = (any(w in marks[0] for w in ws) for ws in (_STARTS, _FINISHES))
        task.marks = "start" if is_start else "finish" if is_finish else None
    if task.duration is not None:
        return
    dates = (task.start is not None) + (task.finish is not None)
    is_dash = row[cells.columns["duration"]] in ("-", "–", "—") and dates < 2
    if dates < 2 and not marks and not is_dash:
        task.duration = cells.span(row, "work")
    is_moment = not cells.has("duration") and dates == 1 and not cells.text(row, "actual_finish")
    if task.duration is None and (marks or is_dash or is_moment):
        task.duration = Span(Fraction(0))
        if not marks and not task.is_summary:
            heading = "Rows with no duration are read as milestones"
            cells.draft.report.add(heading, task.name or task.id, routine=is_dash)


def _read_extras(cells: Cells, rows: Mapping[Task, Row]) -> None:
    names = ("weight", "priority", "deadline", "promised_start", "earliest_start", "pinned_start")
    if not any(map(cells.has, (*names, "constraint"))):
        return
    for task, row in rows.items():
        if (weight := cells.share(row, cells.columns["weight"], "weight")) is not None:
            task.weight = float(weight)
        if (priority := cells.share(row, cells.columns["priority"], "priority")) is not None:
            task.priority = max(0, min(1000, int(priority)))
        task.deadline = cells.moment(row, "deadline")
        task.promised_start = cells.moment(row, "promised_start")
        _read_constraints(cells, task, row)


def _read_constraints(cells: Cells, task: Task, row: Row) -> None:
    for name, kind in (
        ("earliest_start", Constraint.START_FROM),
        ("pinned_start", Constraint.START_ON),
    ):
        if (moment := cells.moment(row, name)) is not None:
            task.constraints.append((kind, moment))
    word = cells.text(row, "constraint")
    if is_none(word):
        return
    if squeeze(word) not in known.CONSTRAINTS:
        cells.draft.report.add("Constraints of an unknown kind are left out", word[:40])
    elif stated := known.CONSTRAINTS[squeeze(word)]:
        moment = cells.moment(row, "constraint_date")
        is_limit = stated in (Constraint.LATEST, Constraint.START_BY, Constraint.LATE)
        if moment is None and not is_limit:
            on_start = stated in (Constraint.START_FROM, Constraint.START_ON)
            moment = (task.start or task.finish) if on_start else (task.finish or task.start)
            heading = "Constraints without a date of their own hold at the planned date"
            cells.draft.report.add(heading, task.id or task.name)
        task.constraints.append((stated, moment))
