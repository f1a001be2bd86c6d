"""The figures strip: the project's name, and the figures by which its plan is judged."""

from PySide6.QtWidgets import QWidget

from robust_core import Plan
from robust_core.wording.figures import chance_text, cost_text, counted
from steadyplan.gui.state.meter import Reading, is_measurable
from steadyplan.gui.state.phrases import finish_text, moment_text, span_text, steps_of
from steadyplan.gui.widgets.basics import row, tooltip
from steadyplan.gui.widgets.tile import NONE, Tile
from steadyplan.gui.workbench import Workbench

_COST = "Stability cost"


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
            self.makespan.display(NONE, "click Schedule")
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
