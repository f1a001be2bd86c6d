"""The Compare tab: methods side by side on the same runs."""

from robust_core import InputError, Plan
from robust_core.reports import comparisons
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.live_page import Tab
from steadyplan.gui.views.common.prompts import ask_target
from steadyplan.gui.views.compare.contest import YOURS, Contest
from steadyplan.gui.views.compare.entries import FIELDS
from steadyplan.gui.views.compare.method_bars import ComparisonChart
from steadyplan.gui.views.compare.method_table import COST, MEASURES, ComparisonTable
from steadyplan.gui.views.compare.pair import PairView
from steadyplan.gui.widgets.basics import column, holder, label, row
from steadyplan.gui.widgets.controls import Rule, button, choice, split
from steadyplan.gui.workbench import Workbench

_KEY = "★ best    ≈ within sampling noise of the best    Ctrl+click picks a second row"


class CompareView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.contest = Contest(bench)
        titles = {name: field.title for name, field in FIELDS.items()}
        self.field = choice("What to compare", titles, self._turn)
        self.conditions = ConditionsBox(bench)
        self.measures = choice("Measures", {name: name for name in MEASURES}, self._show_measures)
        self.snapshot = button(
            "Snapshot",
            self.contest.snapshot,
            "camera-outline",
            "Keep your plan as a row, to compare later changes with it or to return to it.",
        )
        self.export = button("Export…", self._export, "export-variant", "Save every measure.")
        self.table = ComparisonTable(self.contest, self.document)
        self.chart = ComparisonChart(self.table, self.contest)
        self.pair = PairView(bench, self._play)
        self.remark = label(role="muted")
        self.remark.setMinimumWidth(1)
        footing = row(self.remark, None, key := label(_KEY, "muted"))
        key.setMinimumWidth(1)
        footing.setContentsMargins(12, 3, 12, 3)
        figures = split(bench, "compare/chart", {self.table: 4, self.chart: 1})
        upper = column(figures, Rule(), footing, spacing=0)
        upper.setStretch(0, 1)
        choices = [self.field, label("under"), self.conditions, self.measures]
        self.lay_out(
            [*choices, None, self.snapshot, self.export],
            split(bench, "compare/rows", {holder(upper): 5, self.pair: 4}, upright=True),
        )
        self.setFocusProxy(self.table)
        self._show_measures()
        self.contest.changed.connect(self._show_rows)
        self.contest.progressed.connect(self.table.viewport().update)
        self.table.ticked.connect(self.contest.tick)
        self.table.triggered.connect(self._stop_or_adopt)
        self.table.picked.connect(self._show_pair)

    def forget(self) -> None:
        self.contest.pause()

    def refresh(self) -> None:
        plan = self.document.plan
        is_ready = self.is_ready(plan, "compare methods", hand_offs=False)
        self.snapshot.setEnabled(plan.allocation is not None)
        self.export.setEnabled(False)
        if is_ready:
            self.contest.resume()
            self.show_content()

    def _turn(self) -> None:
        self.contest.turn_to(self.field.currentData())

    def _show_measures(self) -> None:
        self.table.show_measures(self.measures.currentData())

    def _show_rows(self) -> None:
        self.table.refill()
        remark, schedule = self.contest.field.remark, self.document.plan.schedule
        if self.contest.name == "allocators" and self.document.plan.conditions.breakdowns:
            remark = "Under breakdowns any unit may stand in, so hand-offs do not change the cost."
        elif self.contest.name == "buffers" and schedule and _is_tight(self.document.plan):
            remark = (
                "No time is left before the due date. Set a later one to give the buffers room."
            )
        self.remark.setText(remark)
        self.export.setEnabled(any(row.plan for row in self.table.rows.values()))
        self._show_pair()

    def _show_pair(self) -> None:
        """The picked rows. Your plan and the cheapest that differs stand in for missing picks."""
        rows = self.table.rows
        made = {key: row.plan for key, row in rows.items() if row.plan is not None}
        keys = [key for key in self.table.selection if key in made][-2:]
        if len(keys) < 2 and YOURS in made and YOURS not in keys:
            keys.insert(0, YOURS)
        first = made[keys[0]].allocation if keys else None
        others = (key for key in made if key not in keys)
        keys += sorted(
            others, key=lambda k: (made[k].allocation == first, rows[k].values[COST.key])
        )
        plans = [(rows[key].label, made[key]) for key in keys[:2]]
        if len(plans) == 2:
            self.pair.show_plans(plans)
        self.pair.setVisible(len(plans) == 2)

    def _stop_or_adopt(self, key: str) -> None:
        row = self.table.rows.get(key)
        if row is None:
            self.contest.stop(key)
        elif row.plan is not None:
            self.document.apply(f"Adopt {row.label}", row.plan)
            self.bench.tell(f"Adopted {row.label}.")

    def _play(self) -> None:
        self.bench.summon("playback", self.pair.plans)

    def _export(self) -> None:
        rows, bounds = self.table.rows, self.contest.bounds
        shown = [rows[key] for key in self.table.keys if key in rows]
        path = ask_target(self.bench, "Export", "Comparison", comparisons.EXTENSIONS, " comparison")
        try:
            if path:
                comparisons.save_comparison(shown, path, bounds.by_name if bounds else None)
                self.bench.tell(f"Exported {path}")
        except InputError as error:
            self.bench.complain(error)


def _is_tight(plan: Plan) -> bool:
    schedule = plan.require_schedule()
    return plan.buffers is None and schedule.due <= schedule.makespan
