"""The comparison's table, with a row for every method, and the chart that stands beside it."""

import math
import textwrap

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robust_core.comparison import COLUMNS, Better, Column, Row, Standing, standings
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.views.compare.contest import YOURS, Contest
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.widgets.theme import faded, theme

_OF_DELAY = {"unweighted_stability", "estimated_disruption", "f1", "f2"}
_OF_FINISH = {"makespan", "expected_finish", "expected_makespan", "total_float", "float_protection"}
_COST, *_OTHERS = COLUMNS
MEASURES = {
    "Main figures": [column for column in COLUMNS if column.headline],
    "Delay": [_COST, *(column for column in _OTHERS if column.key in _OF_DELAY)],
    "Finish and float": [_COST, *(column for column in _OTHERS if column.key in _OF_FINISH)],
    "Flexibility": [
        _COST,
        *(c for c in _OTHERS if not c.headline and c.key not in _OF_DELAY | _OF_FINISH),
    ],
}
"""In sets that fit the window, so that the names never scroll out of view."""

_MARKS = {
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

    def show_measures(self, name: str) -> None:
        self.measures = MEASURES[name]
        headings = [Heading("Method", "Tick a method to run it.", is_text=True)]
        for column in self.measures:
            title = textwrap.fill(column.title, 11, break_long_words=False)
            tip = f"{column.tooltip} {column.better.capitalize()} is better."
            width = 11 if column is _COST else 9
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
        for place in range(1, len(self.measures) + 1):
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
        if standing not in _MARKS:
            return Cell(column.text(value), value, colour="muted" if value is None else "text")
        mark, tip = _MARKS[standing]
        return Cell(mark + column.text(value), value, tip, "good", standing is Standing.BEST)

    def _status(self, key: str, row: Row | None) -> Cell:
        job = self._contest.job
        if row is not None:
            text = "" if key not in self._contest.field.entries and row.plan else row.status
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


class ComparisonChart(QWidget):
    """A bar in line with each row, for the measure that the table is sorted by."""

    def __init__(self, table: ComparisonTable, contest: Contest) -> None:
        super().__init__()
        self._table, self._contest = table, contest
        self.setMinimumWidth(120)
        self.setAccessibleName("Chart of the sorted measure")
        for signal in (table.arranged, table.picked, table.verticalScrollBar().valueChanged):
            signal.connect(self._redraw)

    def _redraw(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, table, column = theme(), self._table, self._table.charted
        top, line = table.horizontalHeader().height(), self.fontMetrics().height()
        bound = self._contest.bounds if column is _COST else None
        ends = (row.values.get(column.key, 0) + _margin(row, column) for row in table.rows.values())
        scale = (self.width() - 26) / max([1e-9, *filter(math.isfinite, ends)])
        remark = f"{column.better} is better"
        if bound is not None:
            remark = f"dashed: lower bound, {column.text(bound.lb2)}"
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, top - 1, self.width(), 1), QColor(colours.border))
            for y, text, colour in ((0, column.title, colours.text), (line, remark, colours.muted)):
                painter.setPen(pen(colour))
                text = self.fontMetrics().elidedText(
                    text, Qt.TextElideMode.ElideRight, self.width() - 12
                )
                painter.drawText(QRectF(10, top / 2 - line + y, self.width(), line), LEFT, text)
            painter.setClipRect(0, top, self.width(), self.height())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            selection, bottom = table.selection, top
            for place, key in enumerate(table.keys):
                lane = QRectF(0, top + table.rowViewportPosition(place), self.width(), 0)
                lane.setHeight(table.rowHeight(place))
                if key in selection or place % 2:
                    shade = colours.selection if key in selection else colours.stripe
                    painter.fillRect(lane, QColor(shade))
                self._paint_bar(painter, key, lane.adjusted(10, 5, 0, -5), scale)
                bottom = round(lane.bottom())
            if bound is not None:
                painter.setPen(pen(colours.text, 1, Qt.PenStyle.DashLine))
                painter.drawLine(
                    QLineF(10 + bound.lb2 * scale, top, 10 + bound.lb2 * scale, bottom)
                )

    def _paint_bar(self, painter: QPainter, key: str, bar: QRectF, scale: float) -> None:
        colours, column, row = theme(), self._table.charted, self._table.rows.get(key)
        if row is None or not math.isfinite(value := row.values.get(column.key, math.nan)):
            return
        is_best = self._table.standings[column.key].get(key) in _MARKS
        bar.setWidth(max(1.5, value * scale))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.series[1]) if is_best else faded(colours.series[0], 0.75))
        painter.drawRoundedRect(bar, 2, 2)
        if reach := _margin(row, column) * scale:
            y = bar.center().y()
            painter.setPen(pen(colours.text, 1.2))
            painter.drawLine(QLineF(bar.right() - reach, y, bar.right() + reach, y))


def _margin(row: Row, column: Column) -> float:
    return row.values.get("stability_margin", 0) if column is _COST else 0
