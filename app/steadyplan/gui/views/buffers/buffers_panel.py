"""The Buffers panel: try a due date and a method, see what they buy, then apply them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QCheckBox

import robust_core
from robust_core import InputError, Options, Plan, Schedule
from robust_core.buffers import BUFFERS
from robust_core.wording.amounts import people_text
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.forecast_basis import deadline_warning, outside_of
from steadyplan.gui.views.common.least_chance import (
    LeastChanceBox,
    Shortfall,
    date_that_works,
    least_chance,
)
from steadyplan.gui.views.common.live_page import LivePage, flaw
from steadyplan.gui.widgets.basics import column, label, row, tooltip
from steadyplan.gui.widgets.before_after import Outcome
from steadyplan.gui.widgets.controls import Rule, button, choice, choose, sentence, side_panel
from steadyplan.gui.widgets.due_field import Due, DueField
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core import Measures
    from robust_core.measures.outside import OutsideView

_USUAL_PERCENT = 15
_NO_TIME_BUFFERS = ""


@dataclass(frozen=True)
class _Request:
    due: Due
    method: str | None
    resource_buffers: bool
    on_time: float | None

    def plans(self, plan: Plan, options: Options) -> tuple[Plan, Plan]:
        """For this due date, the plan without buffers and with them."""
        bare = robust_core.make_baseline(robust_core.remove_buffers(plan, options), None, options)
        bare = self.due.set_on(bare)
        if bare.allocation is None:
            bare = robust_core.allocate(bare, None, options)
        return bare, robust_core.add_buffers(
            bare, self.method, options, resource_buffers=self.resource_buffers, on_time=self.on_time
        )


@dataclass(frozen=True)
class _Proposal:
    plan: Plan
    before: "Measures"
    after: "Measures"
    outside: "OutsideView | None"
    date_that_works: int | None
    deadlines: str


class BuffersPanel(LivePage):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._proposal: _Proposal | None = None
        self._followed: object = None
        self.due = DueField(self.document, _USUAL_PERCENT)
        self.chance = LeastChanceBox(bench)
        self.shortfall = Shortfall("Try", self.due.put)
        titles = {name: method.title for name, method in BUFFERS.items()}
        self.method = choice("Time buffers", {**titles, _NO_TIME_BUFFERS: "None"}, self.outdate)
        self.aim = label(role="muted", wrap=True)
        self.spare = QCheckBox("Keep spare units")
        self.spare.setToolTip(
            tooltip(
                "Resource buffers",
                "Plans with as few units as the due date allows, so that the others can stand in "
                "when one breaks down.",
            )
        )
        self.conditions = ConditionsBox(bench, upright=True)
        self.outcome = Outcome()
        self.remark = label(role="muted", wrap=True)
        self.refusal = label(role="bad", wrap=True)
        self.use_earliest = button(
            "Use the planned finish", lambda: self.due.put(self.due.makespan)
        )
        self.apply = button("Apply", self._apply, primary=True)
        self.remove = button("Remove", self._remove, tip="Go back to the starts without buffers.")
        panel = side_panel(
            *(label("Due date", "heading"), self.due, self.chance, 2),
            *(label("Buffers", "heading"), self.method, self.aim, self.spare, 2),
            *(label("What goes wrong", "heading"), self.conditions, 2, Rule()),
            *(self.outcome, self.shortfall, 2, row(self.apply, self.remove)),
            *(self.remark, self.refusal, self.use_earliest),
        )
        self.setLayout(column(panel))
        self.setFocusProxy(self.due)
        self.due.changed.connect(self.outdate)
        self.chance.changed.connect(self.outdate)
        self.spare.clicked.connect(self.outdate)

    def summon(self) -> None:
        self.setFocus()

    def forget(self) -> None:
        self._proposal = None

    def refresh(self) -> None:
        plan = self.document.plan
        self._follow(plan)
        request = self._request()
        self.aim.setText(f"{BUFFERS[request.method].aim}." if request.method else "")
        self.aim.setVisible(request.method is not None)
        sides = "Without and with buffers, both for this due date."
        self.outcome.setToolTip(tooltip("", sides, assumption_text(plan.conditions)))
        self.remove.setEnabled(plan.unbuffered is not None)
        if reason := flaw(plan):
            self._say(reason)
        elif request.method is None and not request.resource_buffers:
            self._say("Choose time buffers, spare units or both.")
        else:
            self._say("Trying it out…", may_apply=True)
            self.work_out(
                "Trying buffers", lambda options: _propose(plan, request, options), self._show
            )

    def _follow(self, plan: Plan) -> None:
        self.due.follow()
        if (plan.buffers, plan.reserved) != self._followed and plan.buffers is not None:
            name = plan.buffers.method
            if name in BUFFERS or plan.reserved:
                choose(self.method, name if name in BUFFERS else _NO_TIME_BUFFERS)
            self.spare.setChecked(self.spare.isChecked() or bool(plan.reserved))
        self._followed = plan.buffers, plan.reserved

    def _request(self) -> _Request:
        method = self.method.currentData() or None
        return _Request(self.due.due, method, self.spare.isChecked(), least_chance(self.bench))

    def _say(self, remark: str, may_apply: bool = False) -> None:
        self.outcome.clear()
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark))
        self.refusal.hide()
        self.shortfall.hide()
        self.use_earliest.hide()
        self.apply.setEnabled(may_apply)

    def _show(self, proposal: _Proposal | None) -> None:
        if proposal is None:
            self._say("The trial was stopped.", may_apply=True)
            return
        self._proposal, plan = proposal, proposal.plan
        wanted, kept, later = (
            least_chance(self.bench),
            proposal.after.on_time,
            proposal.date_that_works,
        )
        is_applied = plan == self.document.plan
        remarks = ["The plan has these buffers."] * is_applied
        detail = plan.buffers.detail if plan.buffers else ""
        if is_vetoed := "left out" in detail:
            remarks.append(f"{sentence(detail)}.")
        if self.spare.isChecked() and (plan.reserved or not is_vetoed):
            spare = ", ".join(
                f"{people_text(plan.project.resource(id), units)} × {id}"
                for id, units in plan.reserved.items()
            )
            remarks.append(f"Spare: {spare}." if spare else "No unit can be spared by this date.")
        if plan.reserved and wanted is not None and kept < wanted:
            remarks.append(f"With spare units it is on time less often than {wanted:.0%}.")
        if late := lateness_text(plan.require_schedule()):
            remarks.append(f"The plan is {late}, so no time is left for buffers at its end.")
        elif plan.reserved and not plan.conditions.breakdowns:
            remarks.append("Spare units help only against breakdowns, which are not simulated.")
        elif _moves_nothing(plan) and not (is_applied or is_vetoed) and later is None:
            remarks.append("It moves no start for this due date. Try a later one.")
        elif (
            proposal.after.stability > proposal.before.stability + proposal.before.stability_margin
        ):
            remarks.append(f"These buffers do not pay under {plan.conditions}.")
        remarks.append(proposal.deadlines)
        self._say(" ".join(remarks).strip(), may_apply=not is_applied)
        self.outcome.display(plan.project, proposal.before, proposal.after, [proposal.outside] * 2)
        self.shortfall.display(plan.project, wanted, kept, later)
        self.use_earliest.setVisible(bool(late) and later is None)

    def explain(self, reason: InputError) -> None:
        self._say("")
        self.refusal.setText(sentence(reason))
        self.refusal.show()

    def _apply(self) -> None:
        if not self.due.commit():
            return
        self.chance.commit()
        request = self._request()
        titles = [BUFFERS[request.method].title] if request.method else []
        text = f"Buffers ({' + '.join(titles + ['spare units'] * request.resource_buffers)})"
        if self._proposal is not None:
            self.document.apply(text, self._proposal.plan)
        else:
            self.bench.run(text, lambda plan, options: request.plans(plan, options)[1])

    def _remove(self) -> None:
        self.bench.run("Remove buffers", lambda *inputs: robust_core.remove_buffers(*inputs))


def _moves_nothing(plan: Plan) -> bool:
    bare = plan.unbuffered
    return (
        bare is not None and Schedule(plan.project, bare).starts == plan.require_schedule().starts
    )


def _propose(plan: Plan, request: _Request, options: Options) -> _Proposal | None:
    """None if it was stopped, as figures from a few runs would mislead."""
    bare, buffered = request.plans(plan, options)
    before, after = (robust_core.measure(each, options) for each in (bare, buffered))
    # Spare units would spend a later date's time too, so the date is that of the plan without them.
    subject, kept = (bare, before) if buffered.reserved else (buffered, after)
    later = date_that_works(subject, request.on_time, kept.on_time)
    deadlines = deadline_warning(buffered, request.on_time)
    proposal = _Proposal(buffered, before, after, outside_of(bare), later, deadlines)
    return None if options.stop and options.stop() else proposal
