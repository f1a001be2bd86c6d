"""Two plans side by side, with the hand-offs that only one of them has."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from robust_core import Plan
from robust_core.wording.amounts import people_text
from robust_core.wording.figures import counted
from robust_core.wording.phrases import title_of
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.overview import Overview
from steadyplan.gui.views.common.naming_columns import HEADINGS, group_cell, telling_columns
from steadyplan.gui.widgets.basics import column, label
from steadyplan.gui.widgets.controls import button, captioned, split
from steadyplan.gui.widgets.result_table import Cell, Heading, Sheet
from steadyplan.gui.workbench import Workbench

_Pair = tuple[str, str]

_MOST_ARROWS = 64


def hand_offs(plan: Plan) -> dict[_Pair, list[str]]:
    """For each supplier and receiver, what passes between them."""
    passed, index = defaultdict(list), plan.project.index
    for supplier, receiver, resource, units in plan.require_allocation().flows:
        if supplier in index and receiver in index:  # Neither the pool nor an absence.
            assert supplier is not None and receiver is not None
            count = people_text(plan.project.resource(resource), units)
            passed[supplier, receiver].append(f"{count} × {resource}")
    return passed


def _later_starts(plan: Plan, other: Plan) -> int:
    ours, theirs = plan.require_schedule(), other.require_schedule()
    shared = plan.project.index.keys() & other.project.index.keys()
    return sum(ours.start(id) > theirs.start(id) for id in shared)


class PairView(QWidget):
    def __init__(self, bench: Workbench, play: Callable[[], object]) -> None:
        super().__init__()
        self.plans: Sequence[tuple[str, Plan]] = ()
        self.differences: dict[str, tuple[int, _Pair, str]] = {}
        """By key: the side that has the hand-off, its ends, and what passes."""
        self._axis = TimeAxis(self)
        self.gantts = Overview(bench.document, self._axis), Overview(bench.document, self._axis)
        self.titles = label(role="heading"), label(role="heading")
        self.remarks = label(role="muted"), label(role="muted")
        self.list = Sheet("Hand-offs that differ", self._cell)
        ends = (Heading(title, is_text=True) for title in ("From", "To"))
        self.list.set_headings((Heading("Only", "", 7, True), *ends, replace(HEADINGS[2], width=9)))
        self.list.picked.connect(self._mark)
        self._filter = bench.document.filter
        self._filter.changed.connect(self._list)
        self.play = button("Play both", play, "play", "Watch the two plans meet the same run.")
        self.count = label(role="muted")
        parts = {
            captioned(title, remark, gantt): 7
            for title, remark, gantt in zip(self.titles, self.remarks, self.gantts, strict=True)
        }
        parts[captioned("Differences", self.count, self.list, self.play)] = 11
        self.setLayout(column(split(bench, "compare/pair", parts)))
        for one, other in (self.gantts, self.gantts[::-1]):
            one.scroll_bar.valueChanged.connect(other.scroll_bar.setValue)

    def show_plans(self, plans: Sequence[tuple[str, Plan]]) -> None:
        if [(t, id(plan)) for t, plan in plans] == [(t, id(plan)) for t, plan in self.plans]:
            return
        self.plans = plans
        self.list.fill(())
        self.list.setColumnHidden(3, not telling_columns(plans[0][1].project)[2])
        self.differences = {}
        passed = [hand_offs(plan) for _, plan in plans]
        for side, (title, plan) in enumerate(plans):
            own = [pair for pair in passed[side] if pair not in passed[1 - side]]
            for pair in own:
                self.differences[repr((side, pair))] = side, pair, ", ".join(passed[side][pair])
            self.titles[side].setText(title)
            later = _later_starts(plan, plans[1 - side][1])
            remark = f"{counted(len(own), 'hand-off')} of its own"
            self.remarks[side].setText(remark + f", {counted(later, 'later start')}" * bool(later))
            self.gantts[side].set_plan(plan)
        self._axis.set_horizon(max(gantt.picture.horizon for gantt in self.gantts))
        self._list()

    def _list(self) -> None:
        def by_receiver(key: str) -> tuple[int, str, int]:
            side, (_, receiver), _ = self.differences[key]
            return self.plans[side][1].require_schedule().start(receiver), receiver, side

        ids, found = self._filter.ids, self.differences
        keys = [key for key in found if ids is None or not ids.isdisjoint(found[key][1])]
        self.count.setText(f"{len(keys):,}" + f" of {len(found):,}" * (ids is not None))
        self.list.fill(sorted(keys, key=by_receiver))
        if len(keys) > _MOST_ARROWS:
            self.list.select(self.list.keys[:1])
        self._mark()

    def _cell(self, key: str, place: int) -> Cell:
        side, pair, passed = self.differences[key]
        title, plan = self.plans[side]
        if place == 0:
            return Cell(("◂ left", "right ▸")[side], side, f"Only in {title}", "muted")
        if place == 3:
            return group_cell(plan.project.activity(pair[1]))
        names = [title_of(plan.project.activity(id)) for id in pair]
        return Cell(names[place - 1], names[place - 1], f"{' → '.join(names)}: {passed}")

    def _mark(self) -> None:
        """All that differs for the receivers that are picked in the list, or for everyone."""
        picked = self.list.selection
        receivers = {self.differences[key][1][1] for key in picked}
        for side, gantt in enumerate(self.gantts):
            own = (pair for owner, pair, _ in self.differences.values() if owner == side)
            gantt.marked = {pair for pair in own if pair[1] in receivers or not picked}
            gantt.named = {id for pair in gantt.marked for id in pair if picked}
            if picked and gantt.marked:
                gantt.reveal_activity(min(gantt.marked)[1])
            gantt.update()
