"""The figures strip: the project's name, and the figures by which its plan is judged."""

from functools import partial

from PySide6.QtWidgets import QWidget

from robust_core import Plan, Project
from robust_core.wording.amounts import daily_cost_text, days, plain, span_text
from robust_core.wording.dates import finish_text, moment_text, status_text, time_unit
from robust_core.wording.figures import chance_text, cost_text, counted
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.outside_phrases import outside_source_text, outside_text
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.captions import steps_of
from steadyplan.gui.state.meter import Reading, is_measurable
from steadyplan.gui.widgets.basics import row, tooltip
from steadyplan.gui.widgets.due_dialog import edit_due
from steadyplan.gui.widgets.tile import NONE, Tile
from steadyplan.gui.workbench import Workbench

_COST = "Stability cost"
_P80 = "Four out of five simulated executions have finished by then. Earlier is better."
_EARLY = "Work starts as early as it can"
_POINTS = "{:.0f} pt".format


class FiguresStrip(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document, self._meter = bench.document, bench.meter
        self._settled: Reading | None = None
        self._before: Reading | None = None
        self.title = Tile("", size=1.3)
        figure = partial(Tile, size=1.55)
        self.makespan = figure(
            "Planned finish",
            "When the project ends if all goes as planned. Sooner is better, "
            "but a tight plan has little room to absorb delay.",
        )
        self.p80 = figure("P80 finish", _P80)
        self.on_time = figure(
            "Chance on time",
            "The share of simulated executions that finish by the due date. Higher is better. "
            "Click to change the due date, or drag its line in the chart.",
        )
        self.kept = figure(
            "Starts as promised",
            "The share of the starts still to come that happen on the promised day "
            "when work overruns, or by that day if work starts as early as it can. "
            "Higher is better.",
        )
        self.stability = figure(
            _COST,
            "How late activities start on average when work overruns, each day of delay "
            "counted by the activity's weight, the finish included. Lower is better. "
            "The ± is the 95% margin of the simulation; the arrow is the last change.",
        )
        self.on_time.make_clickable(partial(edit_due, bench))
        shares = {
            self.title: 25,
            self.makespan: 27,
            self.p80: 21,
            self.on_time: 21,
            self.kept: 20,
            self.stability: 22,
        }
        line = row(*shares, spacing=0)
        for tile, share in shares.items():
            line.setStretchFactor(tile, share)
        self.setLayout(line)
        bench.document.opened.connect(self._forget)
        bench.meter.measured.connect(self._refresh)

    def _forget(self) -> None:
        self._settled = self._before = None

    def _refresh(self) -> None:
        plan, reading, settled = self._document.shown, self._meter.reading, self._meter.settled
        if settled is not self._settled and settled.plan is self._document.plan:
            if self._settled is not None and self._settled.measures:
                self._before = self._settled
            self._settled = settled
            self._explain_p80(settled)
        self.stability.caption = "Cost with breakdowns" if plan.conditions.breakdowns else _COST
        if not self._document.previewing:
            self.title.caption = _size_and_status(plan)
            if plan.conditions.starts_early:
                self.title.caption = f"{_EARLY} · {self.title.caption}"
            made = (f"{part}: {title}" for part, (title, _) in steps_of(plan).items())
            self.title.setToolTip(tooltip(plan.project.name, self.title.caption, *made))
            self.title.display(plan.project.name or "Untitled")
        self._show_finish(plan)
        if reading.measures is None or not is_measurable(plan) or not self._settled:
            self._show_nothing(plan)
            return
        self._show_figures(reading)
        if before := settled if self._document.previewing else self._before:
            self._show_changes(before, reading)

    def _explain_p80(self, reading: Reading) -> None:
        plan, view = reading.plan, reading.outside
        outside = (outside_text(plan.project, view), outside_source_text(view)) if view else ()
        lines = _P80, assumption_text(plan.conditions), *outside
        self.p80.setToolTip(tooltip(self.p80.caption, *lines))

    def _show_finish(self, plan: Plan) -> None:
        project, schedule = plan.project, plan.schedule
        # Benchmarks count in bare periods, and those who use them know the figure by this name.
        self.makespan.caption = "Planned finish" if project.counts_days else "Makespan"
        if schedule is None:
            self.makespan.display(NONE, "click Schedule")
            return
        late, length = lateness_text(schedule), span_text(project, schedule.makespan)
        remark = length if project.calendar else length.split(" ", 1)[1]
        self.makespan.display(finish_text(project, schedule.makespan), late or remark)
        self.makespan.alarming = bool(late)

    def _show_nothing(self, plan: Plan) -> None:
        schedule = plan.schedule
        waiting = "simulating…" if is_measurable(plan) else "click Allocate"
        blocked = self._document.previewing and self._document.plan.allocation is not None
        works = not blocked and (schedule is None or schedule.is_feasible)
        self.p80.display(NONE, waiting if works else "the starts do not work")
        for tile in (self.on_time, self.kept, self.stability):
            tile.display(NONE)

    def _show_figures(self, reading: Reading) -> None:
        project, measures, stale = (
            reading.plan.project,
            reading.measures,
            not self._meter.is_current,
        )
        assert measures is not None
        cost, unit = partial(daily_cost_text, project), time_unit(project)
        margin = "simulating…" if stale else f"± {cost(measures.stability_margin)}"
        self.stability.display(cost(measures.stability), margin, stale)
        on_the_day = "on the day" if project.counts_days else f"in their {unit}"
        if reading.plan.conditions.starts_early:
            on_the_day = f"by the promised {unit}"
        self.kept.display(chance_text(measures.on_promised_day), on_the_day, stale)
        due = f"by {moment_text(project, measures.due, finish=True)}"
        self.on_time.display(chance_text(measures.on_time), due, stale)
        if project.calendar:
            self.p80.display(finish_text(project, measures.p80_finish), "", stale)
        else:
            self.p80.display(f"{days(project, measures.p80_finish):,.1f}", f"{unit}s", stale)

    def _show_changes(self, before: Reading, now: Reading) -> None:
        old, new, project = before.measures, now.measures, now.plan.project
        if old is None or new is None:
            return

        def rise(name: str) -> float:
            """In days, as an edit may have made the periods finer."""
            was = days(before.plan.project, getattr(old, name))
            return round(days(project, getattr(new, name)) - was, 9)

        length = partial(_length_text, project)
        self.stability.compare(rise("stability"), cost_text, False)
        self.kept.compare(100 * (new.on_promised_day - old.on_promised_day), _POINTS, True)
        self.on_time.compare(100 * (new.on_time - old.on_time), _POINTS, True)
        self.p80.compare(round(rise("p80_finish"), 1), length, False)
        self.makespan.compare(rise("makespan"), length, False)
        if rise("makespan") > 0 and new.makespan > new.due:
            # A gap absorbs delay like any buffer, but one that makes the plan later is no gain.
            for tile in (self.stability, self.kept):
                tile.change = "" if tile.better else tile.change
        if now.plan.conditions.starts_early:
            # The forecast ignores planned starts, so later promises only look better kept.
            was, schedule = before.plan.require_schedule(), now.plan.require_schedule()
            is_switched = not before.plan.conditions.starts_early
            has_moved = is_switched or was.starts != schedule.starts
            for tile, is_hollow in (
                (self.stability, has_moved),
                (self.kept, has_moved),
                (self.on_time, is_switched or (has_moved and rise("due") > 0)),
                (self.p80, is_switched),
            ):
                if is_hollow and tile.better:
                    tile.change = ""


def _length_text(project: Project, length: float) -> str:
    return counted(plain(length), "day") if project.calendar else f"{plain(length):,}"


def _size_and_status(plan: Plan) -> str:
    size, status = counted(len(plan.project.activities), "activity"), status_text(plan.project)
    return f"{size} · as of {status}" if status else size + " · buffered" * bool(plan.buffers)
