"""The look-ahead on paper. Each crew begins a page of its own, so that it can be handed out."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from robust_core import Plan
from robust_core.reports.dated_rows import when_text
from robust_core.reports.look_ahead import Crew, LookAhead, Task, Transfer
from robust_core.reports.time_scale import TimeScale
from robust_core.wording.amounts import people_text, span_text
from robust_core.wording.dates import moment_text
from steadyplan.gui.shell.printing.booklet import Booklet
from steadyplan.gui.shell.printing.page_marks import LETTER, SCALE_HEIGHT, Bars
from steadyplan.gui.shell.printing.paper import MUTED, RULE, Paper, Pen, Type

_PLAIN, _BOLD, _SMALL = Type(7.5), Type(7.5, True), Type(7.5, colour=MUTED)
_PAD, _AIR = 3, 6
_Cell = list[tuple[str, Type]]


class _Entry(NamedTuple):
    task: Task
    cells: list[_Cell]

    @property
    def height(self) -> float:
        return max(map(len, self.cells)) * _PLAIN.leading + _AIR


def _transfers(transfers: list[Transfer]) -> _Cell:
    parts = (part for what, when in transfers for part in ((what, _PLAIN), (when, _SMALL)))
    return [part for part in parts if part[0]]


class CrewPages(Booklet):
    def __init__(self, plan: Plan, paper: Paper, ahead: LookAhead) -> None:
        super().__init__(plan, paper)
        self._ahead, project = ahead, self.project
        first, last = moment_text(project, ahead.first), moment_text(project, ahead.last, True)
        self._when = f"Look-ahead from {first} to {last}"
        self._is_allocated = plan.allocation is not None
        self._pages = [(crew, page) for crew in ahead.crews for page in self._paginate(crew)]

    @property
    def count(self) -> int:
        return max(1, len(self._pages))

    def _columns(self, crew: Crew) -> dict[str, float]:
        """Widths by title. The chart takes the rest."""
        fixed = {"Start": 58.0, "Finish": 52.0} | ({"Needs": 32.0} if crew.resource else {})
        rest = self.right - self.left - sum(fixed.values())
        if not any(task.sources for task in crew.tasks):
            return {"Activity": 0.5 * rest, **fixed}
        return {"Activity": 0.24 * rest, **fixed, "Come from": 0.23 * rest, "Go to": 0.23 * rest}

    def _entries(self, crew: Crew, task: Task, most: int) -> Iterator[_Entry]:
        """More than one if its hand-offs alone would overfill a page."""
        row = task.row
        work = span_text(self.project, row.left or 0) + " left" * row.is_started
        texts = {
            "Activity": [
                (row.name, _BOLD),
                (" · ".join(filter(None, (row.id, row.group))), _SMALL),
            ],
            "Start": [(when_text(row.first) + " A" * row.is_started, _PLAIN)],
            "Finish": [(when_text(row.last), _PLAIN), (work if row.duration else "", _SMALL)],
            "Needs": [(people_text(crew.resource, task.units) if crew.resource else "", _PLAIN)],
            "Come from": _transfers(task.sources),
            "Go to": _transfers(task.targets),
        }
        if row.is_started and row.rest_start > (self.project.status_date or 0):
            texts["Start"].append((f"goes on {moment_text(self.project, row.rest_start)}", _SMALL))
        cells = [
            [
                (line, style)
                for text, style in texts[title]
                for line in style.wrapped(text, width - 2 * _PAD, 8)
            ]
            for title, width in self._columns(crew).items()
        ]
        for first in range(0, max(map(len, cells)), most):
            yield _Entry(task, [cell[first : first + most] or cell[:1] for cell in cells])

    def _paginate(self, crew: Crew) -> list[list[_Entry]]:
        room = self.bottom - self.top - SCALE_HEIGHT
        pages: list[list[_Entry]] = [[]]
        used = 0.0
        for task in crew.tasks:
            for entry in self._entries(crew, task, int((room - _AIR) / _PLAIN.leading)):
                if used + entry.height > room:
                    pages.append([])
                    used = 0
                pages[-1].append(entry)
                used += entry.height
        return pages

    def _draw(self, pen: Pen, page: int) -> None:
        if not self._pages:
            self._head(pen, self.title, self._when)
            pen.text("No work is planned in this time.", self.left, self.top + 14, Type(9))
            return
        crew, entries = self._pages[page]
        facts = [self.title, self._when, *crew.absences]
        if crew.resource and not self._is_allocated:
            facts.append("Hand-offs are not allocated yet")
        self._head(pen, crew.name if self.project.resources else "All work", " · ".join(facts))
        columns = self._columns(crew)
        edges = list(accumulate(columns.values(), initial=self.left))
        letters = (self.right - edges[-1]) / LETTER
        scale = TimeScale(self.project, self._ahead.first, self._ahead.last, letters)
        bars, top = Bars(self.schedule, scale, edges[-1], self.right), self.top + SCALE_HEIGHT
        bottom = top + sum(entry.height for entry in entries)
        for title, x in zip(columns, edges, strict=False):
            pen.text(title, x + _PAD, top - SCALE_HEIGHT / 4, _BOLD)
        bars.heading(pen, self.top)
        bars.grid(pen, top, bottom)
        pen.line((self.left, top), (self.right, top))
        y = top
        for entry in entries:
            middle = y + (_PLAIN.leading + _AIR) / 2
            for cell, x in zip(entry.cells, edges, strict=False):
                for number, (text, style) in enumerate(cell):
                    pen.text(text, x + _PAD, middle + number * style.leading, style)
            bars.bar(pen, entry.task.row, middle)
            y += entry.height
            pen.line((self.left, y), (self.right, y), RULE, 0.3)
        bars.date_lines(pen, top, bottom)
        bars.legend(pen, [task.row for task in crew.tasks], self.left, self.bottom + 11)
