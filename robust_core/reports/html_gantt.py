"""The report's schedule: a real table with a bar in each row.

So names wrap, the browser can search them, and the headings repeat on every printed page.
"""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from robust_core.formats.markup import add
from robust_core.model import Schedule
from robust_core.reports.dated_rows import DatedRow, figure_columns
from robust_core.reports.time_scale import scale_of

_LETTERS = 60
_DEEPEST = 6


class GanttTables:
    """`late` has, by id, the finish that each activity is 80% certain to keep."""

    def __init__(
        self, schedule: Schedule, rows: Sequence[DatedRow], late: Mapping[str, float]
    ) -> None:
        self._schedule, self._rows, self._late = schedule, rows, late
        self._scale = scale_of(schedule, rows, _LETTERS, max(late.values(), default=0))
        self._anchors = {r.group: f"g{n}" for n, r in enumerate(rows) if r.activity is None}
        self._now = schedule.project.status_date

    def definitions(self, parent: Element) -> None:
        """What every row draws, once."""
        shapes = add(parent, "svg", class_="shapes", aria_hidden="true")
        add(shapes, "path", id="diamond", d="M0 -6l6 6l-6 6l-6 -6z")
        grid = add(shapes, "symbol", id="grid", viewBox="0 0 100 1", preserveAspectRatio="none")
        lines = {"grid": [cell.left for cell in self._scale.lower]}
        for kind, period in (("now", self._now), ("due", self._schedule.due_date)):
            if period is not None and self._scale.holds(period):
                lines[kind] = [self._scale.share(period)]
        for kind, shares in lines.items():
            path = "".join(f"M{100 * share:.2f} 0v1" for share in shares)
            add(grid, "path", d=path, class_=kind, vector_effect="non-scaling-stroke")

    def overview(self, parent: Element, rows: Sequence[DatedRow]) -> None:
        """Summaries that lead to their place in the whole table."""
        body = self._table(parent, rows, has_ids=False)
        for row in rows:
            line = add(body, "tr", class_="top" if row.level == 0 else "plain")
            cell = self._name(line, row, None)
            add(cell, "a", row.name, href=f"#{self._anchors[row.group]}")
            self._rest(line, row)

    def whole(self, parent: Element) -> None:
        body = self._table(parent, self._rows, has_ids=True)
        for row in self._rows:
            line = add(body, "tr")
            if row.activity is None:
                line.attrib.update({"class": "summary", "id": self._anchors[row.group]})
            add(line, "td", row.id, class_="id")
            self._name(line, row, row.name)
            self._rest(line, row)

    def _table(self, parent: Element, rows: Sequence[DatedRow], has_ids: bool) -> Element:
        self._columns = figure_columns(self._schedule.project, rows)
        self._legend(parent, rows)
        table = add(add(parent, "div", class_="wide"), "table", class_="gantt")
        head = add(add(table, "thead"), "tr")
        for title in ("ID", "Activity") if has_ids else ("Part of the work",):
            add(head, "th", title, class_="id" if title == "ID" else "name")
        for column in self._columns:
            add(head, "th", column.title)
        scale = add(add(head, "th", class_="scale"), "svg")
        for top, cells in ((2, self._scale.upper), (17, self._scale.lower)):
            for cell in cells:
                x = f"{cell.left:.2%}"
                add(scale, "line", x1=x, x2=x, y1=top, y2=top + 15, class_="grid")
                add(scale, "text", cell.text, x=x, dx=2, y=top + 11)
        return add(table, "tbody")

    def _legend(self, parent: Element, rows: Sequence[DatedRow]) -> None:
        work = [row for row in rows if row.activity]
        entries = {
            ("bar", "Work"): bool(work),
            ("critical", "Critical (longest path)"): any(row.is_critical for row in work),
            ("done", "Done (A: actual date)"): any(row.is_started for row in work),
            ("promised", "Promised"): any(row.promised is not None for row in work),
            ("diamond", "Milestone"): any(not row.duration for row in work),
            ("sum", "Summary"): len(work) < len(rows),
            ("whisker", "80% certain to be finished"): bool(work and self._late),
            ("now", "Status date"): self._scale.holds(self._now),
            ("due", "Due date"): self._scale.holds(self._schedule.due_date),
        }
        legend = add(parent, "p", class_="legend")
        for kind, text in (entry for entry, is_used in entries.items() if is_used):
            add(legend, "span", text, class_=kind)

    def _name(self, line: Element, row: DatedRow, text: str | None) -> Element:
        return add(line, "td", text, class_=f"name l{min(row.level, _DEEPEST)}")

    def _rest(self, line: Element, row: DatedRow) -> None:
        for column in self._columns:
            add(line, "td", column.text(row))
        svg = add(add(line, "td", class_="bars"), "svg")
        add(svg, "use", href="#grid")
        if row.activity is None:
            self._bar(svg, "sum", row.start, row.finish)
            return
        kind = "done" if row.is_finished else "critical" if row.is_critical else "bar"
        if row.promised is not None:
            self._bar(svg, "promised", row.promised, row.promised + row.duration)
        if (late := self._late.get(row.id, 0)) > row.finish:
            self._bar(svg, "whisker", row.finish, late)
        if row.activity.is_milestone:
            x = f"{self._scale.share(row.start):.2%}"
            add(svg, "use", href="#diamond", x=x, y=11, class_="sum" if kind == "bar" else kind)
        elif row.is_started and not row.is_finished:
            self._bar(svg, "done", row.start, self._now or 0)
            self._bar(svg, kind, row.rest_start, row.finish)
        else:
            self._bar(svg, kind, row.start, row.finish)

    def _bar(self, svg: Element, kind: str, start: float, finish: float) -> None:
        left, right = self._scale.share(start), self._scale.share(finish)
        y, height = {"sum": (8, 6), "promised": (17, 3), "whisker": (10, 2)}.get(kind, (6, 10))
        width = f"{max(right - left, 0 if kind == 'whisker' else 0.003):.2%}"
        add(svg, "rect", x=f"{left:.2%}", y=y, width=width, height=height, class_=kind)
