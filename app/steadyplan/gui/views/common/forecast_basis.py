"""The outside view beside a simulated finish, and what each of the two rests on."""

from PySide6.QtWidgets import QWidget

from robust_core import Plan
from robust_core.measures.outside import OutsideView, outside_view, shows_outside_view
from robust_core.wording.figures import chance_text
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.outside_phrases import outside_source_text
from steadyplan.gui.views.common.past_projects_dialog import edit_past_projects
from steadyplan.gui.widgets.basics import column, label, row
from steadyplan.gui.widgets.controls import button
from steadyplan.gui.workbench import Workbench


def outside_of(plan: Plan) -> OutsideView | None:
    """None for a benchmark instance. It may have to level the plan: call it in a job."""
    return outside_view(plan) if shows_outside_view(plan.project) else None


def deadline_warning(plan: Plan, wanted: float | None) -> str:
    """The deadlines that are met less often than that. It simulates: call it in a job."""
    from robust_core.playback.finishes import deadline_outlooks

    short = [outlook for outlook in deadline_outlooks(plan) if outlook.chance < (wanted or 0.5)]
    if not short:
        return ""
    worst = f"{short[0].activity} meets its deadline in {chance_text(short[0].chance)} of the runs"
    return (
        f"{worst}; the Risk tab lists {len(short) - 1:,} more in doubt."
        if short[1:]
        else f"{worst}."
    )


class ForecastBasis(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document = bench.document
        self.outside, self.basis = label(wrap=True), label(role="muted", wrap=True)
        tip = "Draw the outside view toward how your own projects ended."
        self.own = button("Your past projects…", lambda: edit_past_projects(bench), tip=tip)
        lead = row(self.outside, self.own, spacing=12)
        lead.setStretch(0, 1)
        layout = column(lead, self.basis, spacing=2)
        layout.setContentsMargins(12, 6, 12, 6)
        self.setLayout(layout)

    def display(self, view: OutsideView | None, words: str) -> None:
        """`words` tell the outside view, if there is one."""
        self.outside.setText(words)
        for widget in (self.outside, self.own):
            widget.setVisible(view is not None)
        source = outside_source_text(view) if view else ""
        source = source and f" The outside view is {source[0].lower()}{source[1:]}"
        self.basis.setText(assumption_text(self._document.plan.conditions) + source)
