"""The Trade-off tab: the earliest date that holds, and what each later one buys."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from robust_core import Options, Plan, Project
from robust_core.measures.deadline_guards import open_deadlines
from robust_core.measures.outside import OutsideView, reference_class
from robust_core.wording.amounts import daily_cost_text, short_span_text, span_text
from robust_core.wording.dates import finish_text, moment_text, time_unit
from robust_core.wording.figures import chance_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.views.common import searches
from steadyplan.gui.views.common.forecast_basis import ForecastBasis, outside_of
from steadyplan.gui.views.common.least_chance import LeastChanceBox, confidence
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.trade_off.curve import Curve
from steadyplan.gui.views.trade_off.one_more_unit import ExtraUnits
from steadyplan.gui.widgets.basics import column, holder, label, row
from steadyplan.gui.widgets.controls import Rule, button, captioned, split
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core import Measures

_HEADINGS = (
    Heading("Due", is_text=True),
    Heading("Later", "Than the earliest date that holds.", 8),
    Heading("As promised", "The share of the starts that keep their day.", 11, False, True),
    Heading("Cost", "The stability cost of the steadiest plan found for this date.", 7),
    Heading("On time", "In simulated runs that played no part in the search.", 7, False, True),
    Heading("", "", 7, True),
)
_LITTLE = 0.1
_WORTHWHILE = 0.8
"""The later date that is named buys this share of all that later dates buy."""


@dataclass(frozen=True)
class Offer:
    """A due date's plan, with both forecasts."""

    plan: Plan
    measures: "Measures"
    outside: OutsideView | None

    def judged_by(self, project: Project) -> "Offer":
        """For the same project with other past projects."""
        plan = self.plan.with_project(project)
        reference = reference_class(project.past_projects)
        return Offer(
            plan, self.measures, self.outside and replace(self.outside, reference=reference)
        )


class TradeOffView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._points: dict[str, Offer] = {}
        self.promised: Offer | None = None
        self.confidence = LeastChanceBox(bench, has_switch=False)
        self._level = confidence(bench)
        """The confidence that the points are for."""
        self.seconds = searches.seconds_box(bench, "trade_off", 20, "For all the plans together.")
        self.search: searches.Series[Offer] = searches.Series(
            bench, "Find the date", self._search, self.seconds, self._show
        )
        self.answer, self.remark = label(role="title"), label(role="muted", wrap=True)
        self.adopt = button("Adopt this plan", lambda: self._adopt(self.promised))
        self.basis = ForecastBasis(bench)
        self.axis = TimeAxis(self)
        self.kept = Curve("Starts as promised", "on_promised_day", self.axis)
        self.cost = Curve("Stability cost", "stability", self.axis)
        self.table = Sheet("Plans by due date", self._cell)
        self.table.set_headings(_HEADINGS)
        self.units = ExtraUnits(bench, self.seconds)
        self._lay_out()
        self.confidence.changed.connect(self._follow_confidence)
        for signal in (self.table.triggered, self.kept.chosen, self.cost.chosen):
            signal.connect(lambda due: self._adopt(self._points[str(due)]))
        bench.meter.measured.connect(self._show_yours)

    def _lay_out(self) -> None:
        lead = row(self.answer, None, self.adopt)
        heading = column(lead, self.remark, spacing=2)
        heading.setContentsMargins(12, 8, 12, 2)
        charts = column(self.kept, Rule(), self.cost, spacing=0)
        charts.setStretch(0, 6)
        charts.setStretch(2, 5)
        plans = captioned("Plans", label("adopting one sets its due date", "muted"), self.table)
        lists = split(self.bench, "trade_off/rows", {plans: 3, self.units: 2}, upright=True)
        body = split(self.bench, "trade_off/columns", {holder(charts): 4, lists: 3})
        content = column(heading, self.basis, Rule(), body, spacing=0)
        content.setStretchFactor(body, 1)
        self.lay_out(
            [
                *(label("Confidence"), self.confidence, 8),
                *(label("Time to spend"), self.seconds, 8, self.search.button, None),
            ],
            holder(content),
        )
        self.setFocusProxy(self.search.button)

    def forget(self) -> None:
        """The curve stays while the planner only moves among plans for the same project."""
        base, plan = self.search.base, self.document.plan
        if base is not None and _given(base) != _given(plan):
            # Past projects bear on the outside view alone, so the search need not be repeated.
            past = plan.project.past_projects
            if self.search.job is None and past != base.project.past_projects:
                base = base.with_project(replace(base.project, past_projects=past))
            if _given(base) == _given(plan):
                self.search.base = base
                self.search.items = [each.judged_by(plan.project) for each in self.search.items]
            else:
                self.search.clear()
        self.units.search.clear()

    def refresh(self) -> None:
        plan = self.document.plan
        obstacle = searches.obstacle(plan)
        self.search.button.setEnabled(not obstacle)
        if not obstacle:
            self.show_content()
        elif searches.is_undisturbed(plan):
            self.explain(
                obstacle, ("Switch to overruns", lambda: searches.switch_to_overruns(self.bench))
            )
        else:
            self.explain(obstacle)
        self.units.refresh()
        self._show()

    def _follow_confidence(self) -> None:
        if self._level != confidence(self.bench):
            self._level = confidence(self.bench)
            self.search.clear("the confidence")
            self._show()

    def _search(self, plan: Plan, options: Options) -> Iterator[Offer]:
        from robust_core.optimization.due_dates import trade_off

        for point in trade_off(plan, options, self._level):
            yield Offer(point.plan, point.measures, outside_of(point.plan))

    def _show(self) -> None:
        points, project = self.search.items, self.document.plan.project
        self.promised = points[0] if points else None
        self._points = {str(point.measures.due): point for point in points}
        self.table.fill(list(self._points))
        for curve in (self.kept, self.cost):
            curve.project = project
            curve.measures = [point.measures for point in points]
        self._show_yours()
        self._show_answer()

    def _show_yours(self) -> None:
        settled = self.bench.meter.settled
        yours = settled.measures if settled.plan is self.document.plan else None
        self.kept.yours = self.cost.yours = yours
        shown = [*self.cost.measures, *([yours] if yours else [])]
        dues = [each.due for each in shown] or [self.cost.project.arrays.critical_path]
        is_whole = self.cost.measures and self.search.job is None
        # Room for the points to come, so that the axis does not jump at each one.
        self.cost.frame(min(dues), max(*dues, min(dues) * (1 if is_whole else 1.4)))
        self.kept.redraw()
        self.cost.redraw()

    def _show_answer(self) -> None:
        promised, level = self.promised, f"{self._level:.0%}"
        self.adopt.setVisible(promised is not None)
        outside = ""
        if promised is not None:
            project, due = promised.plan.project, promised.measures.due
            date = moment_text(project, due, finish=True)
            answer = f"Earliest date that holds with {level} in the simulation: {date}"
            remark = _gain_text(project, self.cost.measures)
            self.adopt.setEnabled(promised.plan != self.document.plan)
            if view := promised.outside:
                safe = moment_text(project, view.quantile(self._level), finish=True)
                outside = (
                    f"Going by how real projects ended, {chance_text(view.chance_by(due))} would "
                    f"be done by then, and {level} by {safe}."
                )
        elif self.search.job is not None:
            answer, remark = "Searching…", "The earliest date comes first, and later ones follow."
        else:
            answer = f"Which date holds with {level} in the simulation?"
            remark = "Click “Find the date” for the earliest, and for what later dates would buy."
        self.answer.setText(answer)
        self.remark.setText(remark)
        self.basis.display(promised.outside if promised else None, outside)

    def _cell(self, key: str, place: int) -> Cell:
        point = self._points.get(key)
        if point is None or self.promised is None:
            return Cell()
        if place == len(_HEADINGS) - 1:
            is_in_use = point.plan is self.document.plan
            return Cell("in use", colour="muted") if is_in_use else Cell("Adopt", is_link=True)
        project, measures = point.plan.project, point.measures
        later = measures.due - self.promised.measures.due
        text, order = (
            (finish_text(project, measures.due), measures.due),
            (f"+{short_span_text(project, later)}" if later else "", later),
            (chance_text(measures.on_promised_day), measures.on_promised_day),
            (daily_cost_text(project, measures.stability), measures.stability),
            (chance_text(measures.on_time), measures.on_time),
        )[place]
        return Cell(text, order, colour="text" if later else "good", bold=not later)

    def _adopt(self, point: Offer | None) -> None:
        if point is not None:
            date = moment_text(point.plan.project, point.measures.due, finish=True)
            self.document.apply(f"Adopt the plan for {date}", point.plan)


def _gain_text(project: Project, points: "Sequence[Measures]") -> str:
    """The first date's figures, and those of the date that has most of what there is to gain."""
    first = points[0]
    text = (
        f"With that plan {chance_text(first.on_promised_day)} of the starts keep their "
        f"{time_unit(project)}, at a stability cost of {daily_cost_text(project, first.stability)}."
    )
    if len(points) > 1 and points[-1].stability > (1 - _LITTLE) * first.stability:
        kept = ", and the deadlines stay where they are" * bool(open_deadlines(project))
        return f"{text} Later dates buy little{kept}."
    enough = _WORTHWHILE * (first.stability - points[-1].stability)
    for later in points[1:]:
        if first.stability - later.stability >= enough:
            return (
                f"{text} With {span_text(project, later.due - first.due)} more, "
                f"{chance_text(later.on_promised_day)} do, "
                f"at {daily_cost_text(project, later.stability)}."
            )
    return text


def _given(plan: Plan) -> object:
    return plan.project, plan.conditions, plan.seed, plan.scenarios
