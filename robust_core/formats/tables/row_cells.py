"""The value of a field in a row. One cell that makes no sense does not cost the whole table."""

import datetime
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from robust_core.errors import InputError
from robust_core.formats.choices import FIELDS
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Draft, Span
from robust_core.formats.drafts.clock import Moment
from robust_core.formats.files import Source
from robust_core.formats.tables.date_cells import date_range, is_date, offset_of, parse_date
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.stated_units import stated_units
from robust_core.formats.tables.value_cells import Values, header_unit, is_none, unit_of
from robust_core.formats.tables.vocabulary import ESTIMATES, UNDECIDED, squeeze

LENGTHS = ("duration", *ESTIMATES, "remaining", "actual_duration")
MOMENTS = (
    *("start", "finish", "actual_start", "actual_finish", "promised_start", "deadline"),
    *("earliest_start", "pinned_start", "constraint_date"),
)
_LABELS = ("id", "name", "wbs", "group")
_VITAL = ("duration", "likely", "start", "finish")
"""If more than a fifth of such a column makes no sense, it is the reading that is wrong."""


class Cells:
    """A `strict` table is a plain CSV, in which every fault is an error."""

    def __init__(self, layout: Layout, draft: Draft, source: Source, strict: bool) -> None:
        self.layout, self.draft, self.source, self.strict = layout, draft, source, strict
        self.columns = {name: layout.column(name) for name in FIELDS}
        numeric = [
            c for c, f in layout.fields.items() if f in (*LENGTHS, "weight", "demand", "lag")
        ]
        samples = {row[column] for row in layout.body for column in numeric}
        self.values = Values(samples, layout.grid.separator)
        self.units = {
            name: None if column is None else _stated_unit(layout.titles[column], name)
            for name, column in self.columns.items()
        }
        """By field, the unit of its bare numbers."""
        for subject, (unit, place) in stated_units(layout).items():
            for name in LENGTHS if subject == "duration" else ("lag", "lead"):
                if self.columns[name] is not None and not self.units[name]:
                    self.units[name], spelled = unit, unit.replace("-", " ")
                    sentence = f"{subject.title()}s are read as {spelled}s, as {place} says."
                    if "unit" not in source.choices.answers:
                        draft.report.say(sentence, routine=unit == "day")
        self.unit = "day"
        """That of the fields which have none."""
        self._unit_columns = {
            "lag" if layout.fields.get(column - 1) == "lag" else "duration": column
            for column in layout.columns("unit")
        }
        self.kind_columns = layout.columns("milestone")
        self.order = "dmy"
        self._clock, self._position = draft.clock, cache(draft.clock.position)
        self.has_dates = any(is_date(cell) for _, cell in self.dates())
        self.faults: dict[tuple[str, str], InputError] = {}
        self._fault_counts: Counter[str] = Counter()

    def has(self, name: str) -> bool:
        is_ranged = name in ("start", "finish") and self.columns["dates"] is not None
        return is_ranged or self.columns[name] is not None

    def text(self, row: Row, name: str) -> str:
        if (column := self.columns[name]) is None:
            if name in ("start", "finish") and (both := row[self.columns["dates"]]):
                return (date_range(both) or (both, both))[name == "finish"]
            return ""
        cell = row[column]
        return cell if name in _LABELS or not is_none(cell) else ""

    def dates(self) -> Iterator[tuple[str, str]]:
        """The place and text of every cell that may hold one."""
        names = list(filter(self.has, MOMENTS))
        cells = ((row.place, self.text(row, name)) for row in self.layout.body for name in names)
        return (pair for pair in cells if pair[1])

    def unit_in(self, row: Row, name: str) -> str:
        if self._unit_columns:
            column = self._unit_columns.get("lag" if name in ("lag", "lead") else "duration")
            if name not in MOMENTS and (named := unit_of(row[column])):
                return f"calendar-{named[0]}" if named[1] else named[0]
            if name == "duration" and not is_none(row[column]):
                cause = f"{row[column][:30]!r} is not a unit of time"
                raise InputError("", cause, "Write days, hours or weeks")
        return self.units[name] or self.unit

    def span(self, row: Row, name: str) -> Span | None:
        if not (cell := self.text(row, name)):
            return None
        try:
            return self.values.span(cell, self.unit_in(row, name), FIELDS[name].lower())
        except InputError as error:
            self.forgive(row, name, error)
        return None

    def share(self, row: Row, column: int | None, what: str) -> Fraction | None:
        if is_none(row[column]):
            return None
        try:
            return self.values.share(row[column], what)
        except InputError as error:
            self.forgive(row, what, error)
        return None

    def moment(self, row: Row, name: str) -> Moment | None:
        if not (cell := self.text(row, name)):
            return None
        if date := parse_date(cell, self.order):
            return date
        if not self.has_dates and self.values.is_span(count := offset_of(cell) or cell):
            unit = header_unit(cell) if count != cell else self.units[name]
            return self.values.span(count, unit or self.unit, name).days
        cause = f"the {FIELDS[name].lower()} {cell[:40]!r} is not a date"
        remedy = "Write it as 2027-03-01, or leave the column out (--column)"
        self.forgive(row, name, InputError("", cause, remedy))
        return None

    def position(self, moment: Moment, is_finish: bool = False) -> Fraction:
        if isinstance(moment, Fraction):
            return moment
        if self._clock is not self.draft.clock:
            self._clock, self._position = self.draft.clock, cache(self.draft.clock.position)
        return self._position(moment, is_finish)

    def days_between(self, start: Moment, finish: Moment) -> float:
        """Roughly, which is many times faster."""
        return float(self.position(finish, is_finish=True)) - float(self.position(start))

    def finish_after(self, start: Moment, span: Span | None) -> Moment | None:
        if span is None or not 0 < span.days < 10_000:
            return None
        if not isinstance(start, datetime.date):
            return start + span.days
        return self.draft.clock.calendar(start).date_of(-(-span.days // 1) - 1)

    def forgive(self, row: Row, name: str, error: InputError) -> None:
        """Leave the cell out and say so, unless that would be a guess or there are too many."""
        error = error.at(row.place)
        if self.strict or "decimals or thousands" in error.cause:
            raise error from None
        if (row.place, name) in self.faults:
            return
        self.faults[row.place, name] = error
        cell = self.text(row, name) if name in FIELDS else ""
        self._fault_counts[name] += squeeze(cell) not in UNDECIDED
        if name in _VITAL and self._fault_counts[name] > max(1, len(self.layout.body) / 5):
            raise next(
                first for (_, field), first in self.faults.items() if field == name
            ) from None
        heading = "Cells that cannot be read are left out"
        self.draft.report.add(heading, f"{row.place} ({error.cause})", serious=True)


def _stated_unit(title: str, name: str) -> str | None:
    if name in ESTIMATES:  # The textbooks call the most likely duration m, and min is the least.
        title = title.replace("(m)", "").replace("(M)", "")
        title = (
            title.replace("(min)", "") if name == "optimistic" and "ptimis" not in title else title
        )
    return header_unit(title)
