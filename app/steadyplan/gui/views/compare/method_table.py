"""The comparison's table, with a row for every method."""

import textwrap

from robust_core.comparison import COLUMNS, Better, Column, Row, Standing, standings
from robust_core.comparison.columns import FIRST_VIEW
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.views.compare.contest import YOURS, Contest
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet

_SETS: dict[str, tuple[str, ...]] = {
    "Main figures": ("on_promised_day", "on_time", *FIRST_VIEW[1:]),
    "Search": ("excess", "extra_arcs", "avoidable_arcs", "arc_flexibility", "seconds"),
    "Finish": ("on_time", "p80_finish", "makespan", "expected_finish"),
    "Makespans": ("makespan", "lengthened_makespan", "expected_makespan"),
}
_BY_KEY = {column.key: column for column in COLUMNS}
COST = _BY_KEY.pop("stability")
_SETS["Delay and float"] = tuple(k for k in _BY_KEY if not any(k in s for s in _SETS.values()))
MEASURES = {name: [COST, *(_BY_KEY[key] for key in keys)] for name, keys in _SETS.items()}
"""In sets that fit the window, so that the names never scroll out of view."""

MARKS = {
    Standing.BEST: ("★ ", "The best in this column."),
    Standing.WITHIN_NOISE: ("≈ ", "The simulation cannot tell this from the best."),
}


class ComparisonTable(Sheet):
    """The method, its measures, its status, and Stop or Adopt."""

    def __init__(self, contest: Contest, document: Document) -> None:
        super().__init__("Comparison", self._cell)
        self._contest, self._document = contest, document
        self.entries = contest.entries
        self.rows: dict[str, Row] = {}
        self.measures: list[Column] = []
        self.arranged.connect(self._make_room_for_aims)
        self.standings: dict[str, dict[str, Standing | None]] = {}
        """By measure and row."""

    @property
    def charted(self) -> Column:
        """The measure that it is sorted by, or else the first."""
        place = self.sorting[0] - 1 if self.sorting else 0
        return self.measures[place if 0 <= place < len(self.measures) else 0]

    def text(self, column: Column, value: float | None) -> str:
        """The cost is worded as the figures above the tabs word it."""
        project = self._document.plan.project
        if column is COST and value is not None:
            return daily_cost_text(project, value)
        return column.text(value, project)

    def show_measures(self, name: str) -> None:
        self.measures = MEASURES[name]
        headings = [Heading("Method", "Tick a method to run it.", is_text=True)]
        for column in self.measures:
            title = textwrap.fill(column.title, 11, break_long_words=False)
            tip = f"{column.tooltip} {column.better.capitalize()} is better."
            width = 9 if column is COST else 6
            headings.append(Heading(title, tip, width, descending=column.better is Better.HIGHER))
        self.set_headings([*headings, Heading("Status", "", 10, True), Heading("", "", 7, True)])
        self.refill()

    def refill(self) -> None:
        self.entries, self.rows = self._contest.entries, self._contest.rows
        rows = list(self.rows.values())
        self.standings = {}
        for column in self.measures:
            found = standings(rows, column)
            is_telling = any(standing not in (None, Standing.BEST) for standing in found)
            self.standings[column.key] = (
                dict(zip(self.rows, found, strict=True)) if is_telling else {}
            )
        self.fill(list(self.entries))
        for place in range(1, len(self.measures) + 2):
            texts = (self._cell(key, place).text for key in self.rows)
            # A little over, as the best figures are bold.
            needed = 1.08 * max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 14
            self.setColumnWidth(place, max(self.columnWidth(place), round(needed)))

    def _make_room_for_aims(self) -> None:
        self.clearSpans()
        for place, key in enumerate(self.keys):
            if not self._contest.is_ticked(key):
                self.setSpan(place, 1, 1, len(self.headings) - 1)

    def _cell(self, key: str, place: int) -> Cell:
        entry, row = self.entries[key], self.rows.get(key)
        is_ticked = self._contest.is_ticked(key)
        if place == 0:
            tip = f"{entry.title}. {entry.tip}" + f" Time: {entry.cost}." * bool(entry.cost)
            colour = "text" if is_ticked else "muted"
            return Cell(entry.title, entry.title, tip, colour, key == YOURS, ticked=is_ticked)
        if not is_ticked:
            return Cell(entry.tip if place == 1 else "", colour="muted")
        if place <= len(self.measures):
            return Cell() if row is None else self._figure(key, row, self.measures[place - 1])
        if place == len(self.measures) + 1:
            return self._status(key, row)
        if row is None:
            return Cell("Stop", is_link=True)
        if row.plan is None or key == YOURS:
            return Cell()
        if row.plan == self._document.plan:
            return Cell("in use", colour="muted")
        return Cell("Adopt", tip="Make this your plan. Undo takes it back.", is_link=True)

    def _figure(self, key: str, row: Row, column: Column) -> Cell:
        value, standing = row.values.get(column.key), self.standings[column.key].get(key)
        if standing not in MARKS:
            return Cell(
                self.text(column, value), value, colour="muted" if value is None else "text"
            )
        mark, tip = MARKS[standing]
        return Cell(mark + self.text(column, value), value, tip, "good", standing is Standing.BEST)

    def _status(self, key: str, row: Row | None) -> Cell:
        job = self._contest.job
        if row is not None:
            text = "" if key not in self._contest.field.entries and row.plan else row.status
            if late := row.plan and lateness_text(row.plan.require_schedule()):
                return Cell(late, late, row.verdict, "bad")
            colour = "warning" if text in ("not run", "stopped") else "muted"
            return Cell(text, text, row.verdict, colour)
        if job is None or key != self._contest.running:
            return Cell("waiting", colour="muted")
        report = job.progress
        return Cell(
            "stopping…" if job.stopped else "running…",
            tip=report.message if report else "",
            colour="accent",
            bar=(report and report.fraction) or 0,
        )
