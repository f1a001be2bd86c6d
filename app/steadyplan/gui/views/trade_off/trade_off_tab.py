"""The Trade-off tab: what each due date buys, and which one can be promised."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QSpinBox

from robust_core import Options, Plan
from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.dates import finish_text, moment_text
from robust_core.wording.figures import chance_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.views.common import searches
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.trade_off.curve import Curve
from steadyplan.gui.views.trade_off.one_more_unit import ExtraUnits
from steadyplan.gui.widgets.basics import column, holder, label, row
from steadyplan.gui.widgets.controls import Rule, button, captioned, split
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.optimization.due_dates import Point

_HEADINGS = (
    Heading("Due", is_text=True),
    Heading("Cost", "The stability cost of the best plan found for this date.", 8),
    Heading(
        "On day", "The share of the starts that happen on the promised day.", 8, descending=True
    ),
    Heading("On time", "The chance that this plan finishes by its date.", 8, descending=True),
    Heading("", "", 7, True),
)


class TradeOffView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._points: dict[str, Point] = {}
        self.promised: Point | None = None
        self.confidence = QSpinBox(minimum=50, maximum=99, value=90, singleStep=5, suffix="%")
        self.confidence.setAccessibleName("Confidence")
        self.seconds = searches.seconds_box(bench, "trade_off", 20, "For all the plans together.")
        self.search: searches.Series[Point] = searches.Series(
            bench, "Find the date", self._search, self.seconds, self._show
        )
        self.answer, self.remark = label(role="title"), label(role="muted", wrap=True)
        self.adopt = button("Adopt this plan", lambda: self._adopt(self.promised))
        self.axis = TimeAxis(self)
        self.chance = Curve("Chance on time", "on_time", self.axis)
        self.cost = Curve("Stability cost", "stability", self.axis)
        self.table = Sheet("Plans by due date", self._cell)
        self.table.set_headings(_HEADINGS)
        self.units = ExtraUnits(bench, self.seconds)
        self._lay_out()
        self.confidence.valueChanged.connect(self._show)
        for signal in (self.table.triggered, self.chance.chosen, self.cost.chosen):
            signal.connect(lambda due: self._adopt(self._points[str(due)]))
        bench.meter.measured.connect(self._show_yours)

    def _lay_out(self) -> None:
        words = column(self.answer, self.remark, spacing=2)
        heading = row(words, self.adopt, margin=12)
        heading.setStretch(0, 1)
        charts = column(heading, Rule(), self.chance, Rule(), self.cost, spacing=0)
        charts.setStretch(2, 6)
        charts.setStretch(4, 5)
        plans = captioned("Plans", label("adopting one sets its due date", "muted"), self.table)
        lists = split(self.bench, "trade_off/rows", {plans: 3, self.units: 2}, upright=True)
        self.lay_out(
            [
                *(label("Promise with a confidence of"), self.confidence, 8),
                *(label("Time to spend"), self.seconds, 8, self.search.button, None),
            ],
            split(self.bench, "trade_off/columns", {holder(charts): 5, lists: 3}),
        )
        self.setFocusProxy(self.search.button)

    def forget(self) -> None:
        """The curve stays while the planner only moves among plans for the same project."""
        base, plan = self.search.base, self.document.plan
        if base is not None and _given(base) != _given(plan):
            self.search.clear()
        self.units.search.clear()

    def refresh(self) -> None:
        plan = self.document.plan
        obstacle = searches.obstacle(plan)
        self.search.button.setEnabled(not obstacle)
        if not obstacle:
            self.show_content()
        elif searches.needs_overruns(plan):
            self.explain(
                obstacle, ("Switch to overruns", lambda: searches.switch_to_overruns(self.bench))
            )
        else:
            self.explain(obstacle)
        self.units.refresh()
        self._show()

    def _search(self, plan: Plan, options: Options) -> Iterator["Point"]:
        from robust_core.optimization.due_dates import trade_off

        return trade_off(plan, options, self._confidence)

    def _show(self) -> None:
        points, project = self.search.items, self.document.plan.project
        confidence = self._confidence = self.confidence.value() / 100
        self.promised = points[0] if points else None
        self._points = {str(point.measures.due): point for point in points}
        self.table.fill(list(self._points))
        self.chance.target = confidence
        for curve in (self.chance, self.cost):
            curve.project = project
            curve.measures = [point.measures for point in points]
            curve.promised = self.promised.measures.due if self.promised else None
        self._show_yours()
        self._show_answer()

    def _show_yours(self) -> None:
        settled = self.bench.meter.settled
        yours = settled.measures if settled.plan is self.document.plan else None
        self.chance.yours = self.cost.yours = yours
        shown = [*self.cost.measures, *([yours] if yours else [])]
        dues = [each.due for each in shown] or [self.cost.project.arrays.critical_path]
        is_whole = self.cost.measures and self.search.job is None
        # Room for the points to come, so that the axis does not jump at each one.
        self.cost.frame(min(dues), max(*dues, min(dues) * (1 if is_whole else 1.4)))
        self.chance.redraw()
        self.cost.redraw()

    def _show_answer(self) -> None:
        promised, level = self.promised, f"{self.confidence.value()}% confidence"
        self.adopt.setVisible(promised is not None and self.search.job is None)
        if self.search.job is not None:
            answer, remark = "Searching…", "Each point is a plan. Stop keeps those found so far."
        elif not self._points:
            answer = f"Which date can I promise with {level}?"
            remark = "Click “Find the date” to optimize the plan for one due date after another."
        elif promised is None:
            answer = f"No plan found so far reaches {level}"
            remark = "Search again, or raise the finish weight to keep more slack for the end."
        else:
            measures = promised.measures
            date = moment_text(promised.plan.project, measures.due, finish=True)
            answer = f"You can promise {date} with {level}"
            remark = (
                f"That plan is on time in {chance_text(measures.on_time)} of the runs, at a "
                f"stability cost of {daily_cost_text(promised.plan.project, measures.stability)}; "
                f"{chance_text(measures.on_promised_day)} of its starts keep their day."
            )
            self.adopt.setEnabled(promised.plan != self.document.plan)
        self.answer.setText(answer)
        self.remark.setText(remark)

    def _cell(self, key: str, place: int) -> Cell:
        point = self._points.get(key)
        if point is None:
            return Cell()
        if place == 4:
            is_in_use = point.plan is self.document.plan
            return Cell("in use", colour="muted") if is_in_use else Cell("Adopt", is_link=True)
        measures = point.measures
        text, order = (
            (finish_text(point.plan.project, measures.due), measures.due),
            (daily_cost_text(point.plan.project, measures.stability), measures.stability),
            (chance_text(measures.on_promised_day), measures.on_promised_day),
            (chance_text(measures.on_time), measures.on_time),
        )[place]
        is_promised = point is self.promised
        return Cell(text, order, colour="good" if is_promised else "text", bold=is_promised)

    def _adopt(self, point: "Point | None") -> None:
        if point is not None:
            date = moment_text(point.plan.project, point.measures.due, finish=True)
            self.document.apply(f"Adopt the plan for {date}", point.plan)


def _given(plan: Plan) -> object:
    return plan.project, plan.conditions, plan.seed, plan.scenarios
