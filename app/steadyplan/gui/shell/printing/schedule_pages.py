"""The schedule on paper: a table with bars beside it, one page wide."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from robust_core import Plan
from robust_core.model.outline import SEPARATOR, Summary, outline_rows, path_of
from robust_core.reports.dated_rows import DatedRow, dated_rows, figure_columns, has_hand_offs
from robust_core.reports.time_scale import scale_of
from robust_core.wording.figures import counted
from steadyplan.gui.shell.printing.booklet import Booklet
from steadyplan.gui.shell.printing.page_marks import LETTER, SCALE_HEIGHT, Bars
from steadyplan.gui.shell.printing.paper import GRID, MUTED, TINT, Paper, Pen, Type

_PAD, _INDENT, _DEEPEST, _AIR = 3, 6, 6, 3.6
_LEAST_CHART = 0.3
"""Of the page's width."""


class _Line(NamedTuple):
    row: DatedRow
    id: list[str]
    name: list[str]
    height: float


class SchedulePages(Booklet):
    """`rows` are those of the outline to show, and `description` says how they were chosen."""

    def __init__(
        self,
        plan: Plan,
        paper: Paper,
        rows: Sequence[Summary | int] | None = None,
        description: str = "",
        hand_offs: bool = True,
    ) -> None:
        super().__init__(plan, paper)
        rows = outline_rows(self.project) if rows is None else rows
        self._rows = dated_rows(plan, rows, hand_offs)
        listed = {row for row in rows if isinstance(row, int)}
        held = listed.union(*(row.members for row in rows if isinstance(row, Summary)))
        size = len(self.project.activities)
        facts = (
            f"{len(held):,} of " * (len(held) < size) + counted(size, "activity"),
            description,
            f"{len(held - listed):,} shown only in their summaries" * (held != listed),
            "Float and critical path count the hand-offs too" * (hand_offs and has_hand_offs(plan)),
        )
        self._subtitle = " · ".join(filter(None, facts))
        self._is_outline = len(listed) < len(rows)
        self._plain = Type(6.2 if self.is_narrow else 7)
        self._bold = self._plain._replace(bold=True)
        self._columns = figure_columns(self.project, self._rows)
        self._lay_out_columns()
        chart = self._edges[-1]
        scale = scale_of(self.schedule, self._rows, (self.right - chart) / LETTER)
        self._bars = Bars(self.schedule, scale, chart, self.right)
        self._pages = self._paginate([self._line(row) for row in self._rows])

    @property
    def count(self) -> int:
        return len(self._pages)

    def _style(self, row: DatedRow) -> Type:
        return self._plain if row.activity else self._bold

    def _indent(self, row: DatedRow) -> float:
        return _INDENT * min(row.level, _DEEPEST) * self._is_outline

    def _lay_out_columns(self) -> None:
        """Figures get what they need, and names what the chart can spare."""
        rows, width = self._rows, self.right - self.left

        def widest(title: str, texts: Iterable[tuple[str, Type]]) -> float:
            widths = (style.width(text) for text, style in {(title, self._bold), *texts})
            return max(widths) + 2 * _PAD

        ids = min(widest("ID", ((row.id, self._plain) for row in rows)), 0.13 * width)
        figures = [
            widest(c.title, ((c.text(row), self._style(row)) for row in rows))
            for c in self._columns
        ]
        needs = sorted(self._indent(row) + self._style(row).width(row.name) for row in rows)
        wanted = max(needs, default=0) + 2 * _PAD + 1
        spare = (1 - _LEAST_CHART) * width - ids - sum(figures)
        self._edges: list[float] = [self.left]
        for column in (ids, max(60, min(wanted, spare, 0.3 * width)), *figures):
            self._edges.append(self._edges[-1] + column)

    def _line(self, row: DatedRow) -> _Line:
        style, (left, middle, right) = self._style(row), self._edges[:3]
        id = style.wrapped(row.id, middle - left - 2 * _PAD)
        name = style.wrapped(row.name, right - middle - 2 * _PAD - self._indent(row), 4)
        return _Line(row, id, name, max(len(id), len(name)) * style.leading + _AIR)

    def _above(self, row: DatedRow) -> str:
        """The summaries that a page beginning with this row carries on."""
        return SEPARATOR.join(path_of(row.group)[: row.level]) if self._is_outline else ""

    def _paginate(self, lines: list[_Line]) -> list[list[_Line]]:
        room = self.bottom - self.top - SCALE_HEIGHT
        pages: list[list[_Line]] = [[]]
        used = 0.0
        for line in lines:
            if used + line.height > room:
                page, moved = pages[-1], [line]
                # A summary is not left at the foot of a page, away from its first row.
                while len(page) > len(moved) and page[-1].row.level < moved[0].row.level:
                    if page[-1].row.activity:
                        break
                    moved.insert(0, page.pop())
                pages.append(moved[:-1])
                used = sum(other.height for other in pages[-1])
                used += (self._plain.leading + _AIR) * bool(self._above(moved[0].row))
            pages[-1].append(line)
            used += line.height
        return pages

    def _draw(self, pen: Pen, page: int) -> None:
        self._head(pen, self.title, self._subtitle)
        self._headings(pen)
        lines, top = self._pages[page], self.top + SCALE_HEIGHT
        single, y = self._plain.leading + _AIR, top
        if not lines:
            pen.text("There are no activities to show.", self.left + _PAD, y + 12, Type(9))
        elif page and (above := self._above(lines[0].row)):
            style = self._plain._replace(colour=MUTED)
            text = style.elided(above, self._edges[-1] - self._edges[1] - 50)
            pen.text(f"{text} (continued)", self._edges[1] + _PAD, y + single / 2, style)
            y += single
        tops = []
        for line in lines:
            tops.append(y)
            if line.row.activity is None:
                pen.box(self.left, y, self.right - self.left, line.height, TINT)
            y += line.height
            pen.line((self.left, y), (self.right, y), GRID, 0.3)
        self._bars.grid(pen, top, y)
        for line, line_top in zip(lines, tops, strict=True):
            self._cells(pen, line, line_top + single / 2)
            self._bars.bar(pen, line.row, line_top + single / 2)
        self._bars.date_lines(pen, top, y)
        self._bars.legend(pen, self._rows, self.left, self.bottom + 11)

    def _headings(self, pen: Pen) -> None:
        y, bottom = self.top + 0.75 * SCALE_HEIGHT, self.top + SCALE_HEIGHT
        for title, x in zip(("ID", "Activity"), self._edges, strict=False):
            pen.text(title, x + _PAD, y, self._bold)
        for column, x in zip(self._columns, self._edges[3:], strict=True):
            pen.text(column.title, x - _PAD, y, self._bold, 1)
        self._bars.heading(pen, self.top)
        pen.line((self.left, bottom), (self.right, bottom))

    def _cells(self, pen: Pen, line: _Line, y: float) -> None:
        row, style = line.row, self._style(line.row)
        pen.lines(line.id, self.left + _PAD, y, style)
        pen.lines(line.name, self._edges[1] + _PAD + self._indent(row), y, style)
        for column, x in zip(self._columns, self._edges[3:], strict=True):
            pen.text(column.text(row), x - _PAD, y, style, 1)
