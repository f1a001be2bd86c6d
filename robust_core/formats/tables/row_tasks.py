"""The rows of a table as the tasks and resources of a draft."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.choices import FIELDS
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Constraint, Draft, Progress, Span, Task
from robust_core.formats.drafts.clock import Moment
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.column_roles import Layout
from robust_core.formats.tables.date_cells import find_clock, find_order, is_date, parse_date
from robust_core.formats.tables.value_cells import Values, header_unit, is_none, is_number, unit_of
from robust_core.formats.tables.vocabulary import ESTIMATES, fold, squeeze
from robust_core.model.checks import text

_DATES = ("start", "finish", "earliest_start", "pinned_start", "constraint_date")


@contextmanager
def at(row: Row) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(row.place) from None


class Tasks:
    """Reads the cells of each row. `rows` pairs them with their tasks; `strict` is a plain CSV."""

    def __init__(self, layout: Layout, draft: Draft, date_order: str | None, strict: bool) -> None:
        self.layout, self.draft, self.strict = layout, draft, strict
        self._single = {name: layout.column(name) for name in FIELDS}
        numeric = [
            c
            for c, f in layout.fields.items()
            if f in ("duration", *ESTIMATES, "weight", "demand", "lag")
        ]
        self.values = Values((r[c] for r in layout.body for c in numeric), layout.grid.separator)
        self._units = {c: header_unit(layout.titles[c]) for c in numeric}
        self._find_unit()
        dates = [(row.place, self.cell(row, name)) for row in layout.body for name in _DATES]
        self._has_dates = any(is_date(cell) for _, cell in dates if cell)
        self._order = date_order or find_order((pair for pair in dates if pair[1]), draft)
        self._unmarked: dict[Task, bool] = {}
        self._in_shares = {
            column: all(re.fullmatch(r"0?[.,][0-9]+|0|1|1\.0", c) for c in layout.sample(column))
            for column in layout.columns("progress")
        }
        self.rows = {self._task(row): row for row in layout.body}
        find_clock(draft, list(self.rows))
        self.values.use(draft.clock)
        for task, row in self.rows.items():
            with at(row):
                self._read_durations(task, row)
                self._read_constraints(task, row)
            if self._unmarked.get(task):
                draft.report.add(
                    "Rows with no duration are read as milestones", task.id or task.name
                )

    def cell(self, row: Row, name: str) -> str:
        cell = row[self._single[name]]
        return cell if name in ("id", "name", "wbs", "group") or not is_none(cell) else ""

    def span(self, row: Row, name: str) -> Span | None:
        unit = self._units.get(self._single[name] or 0) or self.draft.unit
        cell = self.cell(row, name)
        return self.values.span(cell, unit, FIELDS[name].lower()) if cell else None

    def _find_unit(self) -> None:
        """The header's unit, or else the one that all durations have, or else days."""
        column = next(
            (c for f in ("duration", "likely") if (c := self._single[f]) is not None), None
        )
        if column is None:
            return
        cells = self.layout.sample(column)
        named = {unit_of(cell.lstrip("0123456789., ")) for cell in cells}
        unit = self._units[column]
        if not unit and len(named) == 1 and (only := named.pop()) and not only[1]:
            unit = only[0]
        if not unit and self.strict and all(map(str.isdecimal, cells)):
            self.draft.day_name = "period"
        elif not unit and any(map(is_number, cells)):
            self.draft.report.say("Durations without a unit are read as working days.")
        self.draft.unit = unit or "day"

    def _task(self, row: Row) -> Task:
        task = Task(self.cell(row, "id"), self.cell(row, "name"), row.place)
        task.group = self.cell(row, "group")
        with at(row):
            task.start, task.finish = self._moment(row, "start"), self._moment(row, "finish")
            if weight := self.cell(row, "weight"):
                task.weight = float(self.values.share(weight, "weight"))
            task.progress = self._progress(row)
            self._read_durations(task, row)
        return task

    def _read_durations(self, task: Task, row: Row) -> None:
        low, likely, high = (self.span(row, name) for name in ESTIMATES)
        task.duration = self.span(row, "duration") or likely
        if low and high and (middle := likely or task.duration):
            task.estimate = low, middle, high
        elif low or high:
            self.draft.report.say("Three-point estimates that lack a value are left out.")
        flag = squeeze(self.cell(row, "milestone"))
        dates = (task.start is not None) + (task.finish is not None)
        is_dash = row[self._single["duration"]] in ("-", "–", "—") and dates < 2
        is_moment = self._single["duration"] is None and dates == 1
        is_marked = flag in known.YES or known.MILESTONE.search(flag)
        if task.duration is None and (is_marked or is_dash or is_moment):
            task.duration = Span(Fraction(0))
            self._unmarked[task] = not is_marked

    def _moment(self, row: Row, name: str) -> Moment | None:
        if not (cell := self.cell(row, name)):
            return None
        if date := parse_date(cell, self._order):
            return date
        if not self._has_dates and self.values.is_span(cell):
            return self.values.span(cell, self.draft.unit, name).days
        cause = f"the {FIELDS[name].lower()} {cell[:40]!r} is not a date"
        raise InputError("", cause, "Write it as 2027-03-01, or leave the column out (--column)")

    def _progress(self, row: Row) -> Progress:
        # Primavera writes an A behind an actual date.
        for name, progress in (("finish", Progress.FINISHED), ("start", Progress.STARTED)):
            if self.cell(row, name).endswith(" A"):
                return progress
        for column in self.layout.columns("progress"):
            if is_number(row[column].rstrip("% ")):
                done = self.values.number(row[column].rstrip("% "), "progress")
                is_whole = done >= 100 or (row[column] in ("1", "1.0") and self._in_shares[column])
                return Progress.FINISHED if is_whole else Progress(int(done > 0))
            if status := known.STATUSES.get(squeeze(row[column])):
                return status
        return Progress.WAITING

    def _read_constraints(self, task: Task, row: Row) -> None:
        for name, kind in (
            ("earliest_start", Constraint.START_FROM),
            ("pinned_start", Constraint.START_ON),
        ):
            if (moment := self._moment(row, name)) is not None:
                task.constraints.append((kind, moment))
        if stated := known.CONSTRAINTS.get(
            squeeze(self.cell(row, "constraint")), Constraint.LATEST
        ):
            moment = self._moment(row, "constraint_date")
            if moment is None and stated is not Constraint.LATEST:
                on_start = stated in (Constraint.START_FROM, Constraint.START_ON)
                moment = (task.start or task.finish) if on_start else (task.finish or task.start)
                heading = "Constraints without a date of their own hold at the planned date"
                self.draft.report.add(heading, task.id or task.name)
            task.constraints.append((stated, moment))

    def assign(self, listed: Mapping[str, Fraction | None]) -> None:
        """Give tasks their demands. `listed` is what `sheets.resource_table` found."""
        layout, draft = self.layout, self.draft
        names = {fold(name): name for name in listed}
        draft.capacities = {name: units for name, units in listed.items() if units is not None}
        columns = {c: text(layout.title(c), "resource", "header") for c in layout.columns("demand")}
        for column, name in columns.items():
            name = columns[column] = names.get(fold(name), name)
            if layout.limits and layout.limits[column]:
                with at(layout.limits):
                    draft.capacities[name] = self.values.share(layout.limits[column], "capacity")
        lists = [row[c] for row in layout.body for c in layout.columns("resources")]
        separators = ";\n|" if any(";" in cell for cell in lists) else ",\n|"
        materials = {}
        for task, row in self.rows.items():
            with at(row):
                for column, name in columns.items():
                    if not is_none(row[column]):
                        units = self.values.share(row[column], f"demand for {name}")
                        draft.assign(task, name, units)
                each = self.values.share(self.cell(row, "units") or "1", "number of units")
                for name, share in self._assignments(row, separators, names):
                    name = names.setdefault(fold(name), text(name, "resource", ""))
                    if share is None or listed.get(name, 1) is None:
                        materials[name] = True
                    else:
                        draft.assign(task, name, share * each)
        for name in materials:
            draft.report.add("Material and cost resources are left out", name)

    def _assignments(
        self, row: Row, separators: str, names: Mapping[str, str]
    ) -> Sequence[tuple[str, Fraction | None]]:
        found: list[tuple[str, Fraction | None]] = []
        for column in self.layout.columns("resources"):
            if fold(row[column]) in names:
                found.append((row[column], Fraction(1)))
            else:
                found += self.values.assignments(row[column], separators)
        return found
