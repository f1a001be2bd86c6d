"""The figures strip: the project's name, and the figures by which its plan is judged."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from robust_core import Plan
from robust_core.figures import chance_text, cost_text, counted
from steadyplan.gui.charts.time_chart import pen
from steadyplan.gui.meter import Reading, is_measurable
from steadyplan.gui.theme import theme
from steadyplan.gui.widgets import row, tooltip
from steadyplan.gui.wording import finish_text, moment_text, span_text, steps_of
from steadyplan.gui.workbench import Workbench

NONE = "–"
_COST = "Stability cost"


class Tile(QWidget):
    """A caption, a value with its change, and a remark. Painted, so a drag causes no layout."""

    def __init__(self, caption: str, tip: str = "", size: float = 1.75) -> None:
        super().__init__()
        self.caption, self.value, self.remark, self.change = caption, NONE, "", ""
        self.better: bool | None = None
        self.stale = False
        self._size = size
        self.setAccessibleName(caption)
        self.setToolTip(tooltip(caption, tip) if tip else "")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def sizeHint(self) -> QSize:
        return QSize(170, round(self.fontMetrics().height() * 3.4))

    def display(self, value: str, remark: str = "", stale: bool = False) -> None:
        self.value, self.remark, self.stale, self.change = value, remark, stale, ""
        self.setAccessibleDescription(f"{value} {remark}")
        self.update()

    def compare(self, rise: float, text: Callable[[float], str], more_is_better: bool) -> None:
        amount = text(abs(rise))
        if any(digit in amount for digit in "123456789"):
            self.change = f"{'▲' if rise > 0 else '▼'} {amount}"
            self.better = (rise > 0) == more_is_better

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, small = theme(), self.fontMetrics()
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * self._size)
        font.setWeight(QFont.Weight.DemiBold)
        large, room = QFontMetrics(font), self.width() - 20
        elide = Qt.TextElideMode.ElideRight
        value = large.elidedText(self.value, elide, room)
        upper, lower = small.ascent() + 6, self.height() - 10
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            painter.fillRect(QRectF(0, 0, self.width(), 1), QColor(colours.border))
            painter.fillRect(QRectF(0, self.height() - 1, self.width(), 1), QColor(colours.border))
            if self.x():
                painter.fillRect(QRectF(0, 9, 1, self.height() - 18), QColor(colours.grid))
            painter.setPen(pen(colours.muted))
            painter.drawText(14, upper, small.elidedText(self.caption, elide, room))
            x = 14 + large.horizontalAdvance(value) + 7
            painter.drawText(x, lower, small.elidedText(self.remark, elide, self.width() - x - 4))
            if self.change:
                painter.setPen(pen(colours.good if self.better else colours.bad))
                painter.drawText(22 + small.horizontalAdvance(self.caption), upper, self.change)
            painter.setFont(font)
            painter.setPen(pen(colours.muted if self.stale or value == NONE else colours.text))
            painter.drawText(14, lower, value)


class FiguresStrip(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._meter = bench.document, bench.meter
        self._settled: Reading | None = None
        self._before: Reading | None = None
        self.title = Tile("", size=1.4)
        self.stability = Tile(
            _COST,
            "How late activities start on average when work overruns, each period of delay "
            "counted by the activity's weight, the finish included. Lower is better. "
            "The ± is the 95% margin of the simulation; the arrow is the last change.",
        )
        self.on_time = Tile(
            "Chance on time",
            "The share of simulated executions that finish by the due date. Higher is better. "
            "Drag the due-date line to the right to see what more time buys.",
        )
        self.p80 = Tile(
            "P80 finish",
            "Four out of five simulated executions have finished by then. Earlier is better.",
        )
        self.makespan = Tile(
            "Makespan",
            "How long the project takes if all goes as planned. Shorter is better, "
            "but a tight plan has little room to absorb delay.",
        )
        self._figures = self.stability, self.on_time, self.p80, self.makespan
        line = row(self.title, *self._figures, spacing=0)
        for place, share in enumerate((15, 10, 10, 10, 11)):
            line.setStretch(place, share)
        self.setLayout(line)
        bench.document.opened.connect(self._forget)
        bench.meter.measured.connect(self._refresh)

    def _forget(self) -> None:
        self._settled = self._before = None

    def _refresh(self) -> None:
        plan, reading, settled = self._document.shown, self._meter.reading, self._meter.settled
        project, schedule = plan.project, plan.schedule
        if settled is not self._settled and settled.plan is self._document.plan:
            if self._settled is not None and self._settled.measures:
                self._before = self._settled
            self._settled = settled
        before = settled if self._document.previewing else self._before
        self.stability.caption = "Cost with breakdowns" if plan.conditions.breakdowns else _COST
        if not self._document.previewing:
            self.title.caption = _provenance(plan)
            self.title.setToolTip(tooltip(project.name, self.title.caption))
            self.title.display(project.name or "Untitled")
        if schedule is None:
            self.makespan.display(NONE, "no baseline yet")
        else:
            length, unit = span_text(project, schedule.makespan).split(" ", 1)
            end = f", to {finish_text(project, schedule.makespan)}" if project.calendar else ""
            self.makespan.display(length, unit + end)
        stale = not self._meter.is_current
        measures = reading.measures if is_measurable(plan) and self._settled else None
        if measures is None:
            waiting = "simulating…" if is_measurable(plan) else "click Allocate"
            blocked = self._document.previewing and self._document.plan.allocation is not None
            works = not blocked and (schedule is None or schedule.is_feasible)
            self.stability.display(NONE, waiting if works else "the starts do not work")
            self.on_time.display(NONE)
            self.p80.display(NONE)
            return
        margin = "simulating…" if stale else f"± {cost_text(measures.stability_margin)}"
        self.stability.display(cost_text(measures.stability), margin, stale)
        due = f"by {moment_text(project, measures.due, finish=True)}"
        self.on_time.display(chance_text(measures.on_time), due, stale)
        date = finish_text(project, measures.p80_finish) if project.calendar else ""
        self.p80.display(f"{measures.p80_finish:,.1f}", date or f"{project.period}s", stale)
        if before is not None and (old := before.measures) is not None:
            self.stability.compare(measures.stability - old.stability, cost_text, False)
            self.on_time.compare(100 * (measures.on_time - old.on_time), "{:.0f} pt".format, True)
            self.p80.compare(measures.p80_finish - old.p80_finish, "{:,.1f}".format, False)
            self.makespan.compare(measures.makespan - old.makespan, "{:,}".format, False)


def _provenance(plan: Plan) -> str:
    parts: dict[str, list[str]] = {}
    for part, (title, _) in steps_of(plan).items():
        parts.setdefault(title, []).append(part.lower())
    steps = (
        title if "allocation" in made or made[0] in title else f"{title} {made[0]}"
        for title, made in parts.items()
    )
    return " · ".join((counted(len(plan.project.activities), "activity"), *steps))
