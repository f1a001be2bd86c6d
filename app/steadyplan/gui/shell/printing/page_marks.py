"""Bars, their time scale and their legend, as they are printed."""

from collections.abc import Sequence

from robust_core import Schedule
from robust_core.reports.dated_rows import DatedRow
from robust_core.reports.time_scale import TimeScale
from steadyplan.gui.shell.printing.paper import ACCENT, ALARM, GRID, INK, MUTED, RULE, Pen, Type

SCALE_HEIGHT = 22
SCALE_TYPE = Type(6.5, colour=MUTED)
LETTER = 3.9
"""The width of a digit of the scale, with a little air."""

# They differ in lightness too, for printers without colour.
_COLOURS = {"Work": "#8dbde6", "Critical": "#d9482f", "Done": "#24466b", "Promised": "#e6b04a"}
_LEGEND = {"Critical": "Critical (longest path)", "Done": "Done (A: actual date)"}
_THINNEST = 0.8


class Bars:
    """The chart from `left` to `right` on each page."""

    def __init__(self, schedule: Schedule, scale: TimeScale, left: float, right: float) -> None:
        self._schedule, self._scale, self._left, self._right = schedule, scale, left, right
        self._now = schedule.project.status_date
        self._due = schedule.due_date

    def _at(self, share: float) -> float:
        return self._left + share * (self._right - self._left)

    def _x(self, period: float) -> float:
        return self._at(self._scale.share(period))

    def heading(self, pen: Pen, top: float) -> None:
        half = SCALE_HEIGHT / 2
        for y, cells in ((top, self._scale.upper), (top + half, self._scale.lower)):
            for cell in cells:
                x = self._at(cell.left)
                pen.line((x, y), (x, y + half))
                pen.text(cell.text, x + 1.5, y + half / 2, SCALE_TYPE)

    def grid(self, pen: Pen, top: float, bottom: float) -> None:
        for cell in self._scale.lower:
            pen.line((self._at(cell.left), top), (self._at(cell.left), bottom), GRID)
        pen.line((self._left, top), (self._left, bottom), RULE)

    def date_lines(self, pen: Pen, top: float, bottom: float) -> None:
        for kind, period in (("Status date", self._now), ("Due date", self._due)):
            if period is not None and self._scale.holds(period):
                _date_line(pen, kind, self._x(period), top, bottom)

    def bar(self, pen: Pen, row: DatedRow, y: float) -> None:
        if row.activity is None:
            _summary(pen, self._x(row.start), self._x(row.finish), y)
            return
        kind = "Done" if row.is_finished else "Critical" if row.is_critical else "Work"
        if row.promised is not None:
            self._stretch(pen, "Promised", row.promised, row.promised + row.duration, y)
        if row.activity.is_milestone:
            _diamond(pen, self._x(row.start), y, INK if kind == "Work" else _COLOURS[kind])
        elif row.is_started and not row.is_finished:
            now = self._now or 0
            if row.rest_start > now:
                pen.line((self._x(now), y), (self._x(row.rest_start), y), MUTED, dashed=True)
            self._stretch(pen, "Done", row.start, now, y)
            self._stretch(pen, kind, row.rest_start, row.finish, y)
        else:
            self._stretch(pen, kind, row.start, row.finish, y)

    def _stretch(self, pen: Pen, kind: str, start: int, finish: int, y: float) -> None:
        if finish >= self._scale.first and start <= self._scale.last:
            _bar(pen, kind, self._x(start), self._x(finish), y)

    def legend(self, pen: Pen, rows: Sequence[DatedRow], x: float, y: float) -> None:
        """Only what these rows show."""
        work = [row for row in rows if row.activity]
        used = {
            "Work": bool(work),
            "Critical": any(row.is_critical for row in work),
            "Done": any(row.is_started for row in work),
            "Promised": any(row.promised is not None for row in work),
            "Milestone": any(not row.duration for row in work),
            "Summary": len(work) < len(rows),
            "Status date": self._scale.holds(self._now),
            "Due date": self._scale.holds(self._due),
        }
        for kind in (kind for kind, is_used in used.items() if is_used):
            width = 14 if kind in _COLOURS or kind == "Summary" else 6
            if kind in _COLOURS:
                _bar(pen, kind, x, x + width, y - 3.9 * (kind == "Promised"))
            elif kind == "Summary":
                _summary(pen, x, x + width, y)
            elif kind == "Milestone":
                _diamond(pen, x + 3, y, INK)
            else:
                _date_line(pen, kind, x + 3, y - 4, y + 4)
            text = _LEGEND.get(kind, kind)
            pen.text(text, x + width + 3, y, SCALE_TYPE)
            x += width + 12 + SCALE_TYPE.width(text)


def _bar(pen: Pen, kind: str, left: float, right: float, y: float) -> None:
    top, height = (y + 3, 1.8) if kind == "Promised" else (y - 2.7, 5.4)
    pen.box(left, top, max(_THINNEST, right - left), height, _COLOURS[kind])


def _diamond(pen: Pen, x: float, y: float, colour: str) -> None:
    pen.shape([(x, y - 3.4), (x + 3.4, y), (x, y + 3.4), (x - 3.4, y)], colour)


def _summary(pen: Pen, left: float, right: float, y: float) -> None:
    right = max(right, left + 2 * _THINNEST)
    tip = min(2.5, (right - left) / 2)
    top = [(left, y + 3), (left, y - 2.4), (right, y - 2.4), (right, y + 3)]
    pen.shape([*top, (right - tip, y + 0.3), (left + tip, y + 0.3)], INK)


def _date_line(pen: Pen, kind: str, x: float, top: float, bottom: float) -> None:
    is_due = kind == "Due date"
    pen.line((x, top), (x, bottom), ALARM if is_due else ACCENT, 0.8, dashed=is_due)
