"""A remedy for each overloaded resource, with the effects shown before anything changes."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QRadioButton,
    QScrollArea,
    QWidget,
)

from robust_core import Plan
from robust_core.errors import listing
from robust_core.optimization.overloads import Outcome, Remedy, Shortage, shortage_text
from robust_core.wording.amounts import people_text, span_text
from robust_core.wording.dates import moment_text
from robust_core.wording.figures import counted
from steadyplan.gui.state.way_outs import Way, WayOuts
from steadyplan.gui.widgets.basics import column, label, tooltip
from steadyplan.gui.widgets.controls import button, sentence
from steadyplan.gui.workbench import Workbench

REMEDIES = {
    Remedy.LEVEL: ("Level", "Move work until it fits; light and low-priority work first."),
    Remedy.RAISE: ("Raise to the peak", "Make the capacity as large as these dates need."),
    Remedy.UNLIMITED: (
        "Treat as unlimited",
        "Its load is still drawn, but it limits nothing. This suits costs and materials.",
    ),
}
LINK_WAYS = {
    False: (
        "Move the work",
        "As little as the links allow. A pin that they cannot meet is lifted.",
    ),
    True: ("Keep the dates", "Shorten the lags, and move the pins, until these starts work."),
}
"""By whether the dates are kept."""


def outcome_text(plan: Plan, outcome: Outcome) -> str:
    """What would become of `plan`, in a sentence or two."""
    if outcome.plan is None:
        return sentence(outcome.refusal or "")
    project, finish = plan.project, plan.require_schedule().makespan
    old, new = (moment_text(project, t, finish=True) for t in (finish, finish + outcome.delay))
    change = (
        f"{span_text(project, abs(outcome.delay))} {'later' if outcome.delay > 0 else 'sooner'}"
    )
    text = f"moves from {old} to {new}, {change}" if outcome.delay else f"stays at {old}"
    count = len(outcome.moved)
    moved = f"{counted(count, 'activity')} move{'s' * (count == 1)}" if count else "No work moves"
    lifted = f" Pins lifted: {listing(outcome.unpinned)}." if outcome.unpinned else ""
    return f"{moved}, and the finish {text}.{lifted}"


class OverloadDialog(QDialog):
    def __init__(
        self, bench: Workbench, outs: WayOuts, short: Sequence[Shortage], faults: int
    ) -> None:
        super().__init__(bench.window)
        self.setWindowTitle("Overloaded resources")
        self._plan, self._outs = bench.document.plan, outs
        self.choices: dict[str, dict[Remedy, QRadioButton]] = {}
        self.link_choices: dict[bool, QRadioButton] = {}
        self._grid = QGridLayout()
        self._grid.setContentsMargins(12, 10, 12, 10)
        self._grid.setHorizontalSpacing(18)
        self._grid.setColumnStretch(0, 1)
        for number, (remedy, (title, tip)) in enumerate(REMEDIES.items(), 1):
            every = button(f"{title}: all", partial(self._choose_all, remedy), tip=tip)
            every.setAutoDefault(False)
            self._grid.addWidget(every, 0, number)
        self._grid.setColumnMinimumWidth(1, 30 * self.fontMetrics().horizontalAdvance("0"))
        for shortage in short:
            self._add_resource(shortage)
        if faults:
            remark = f"{counted(faults, 'start')} against a link, a pin or an earliest start"
            radios = self._add_row("Links and pins", remark, list(LINK_WAYS.values()))
            self.link_choices = dict(zip(LINK_WAYS, radios, strict=True))
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        self._lay_out()
        outs.found.connect(self._show_effects)
        bench.document.changed.connect(self.reject)
        self._ask()

    def way(self) -> Way:
        remedies = {
            id: next(remedy for remedy, radio in radios.items() if radio.isChecked())
            for id, radios in self.choices.items()
        }
        return Way.of(remedies, self._keeps_dates())

    def _lay_out(self) -> None:
        rows = QWidget()
        rows.setProperty("role", "surface")
        rows.setLayout(self._grid)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(rows)
        self.effect = label(role="heading", wrap=True)
        self.effect.setMinimumHeight(2 * self.fontMetrics().height())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply = buttons.addButton("Apply", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        hint = "Beside Level is what levelling that resource alone does. The others move no work."
        self.setLayout(column(label(hint, "muted"), area, self.effect, buttons, margin=14))
        self.apply.setDefault(True)
        self.resize(920, min(640, rows.sizeHint().height() + 150))

    def _add_resource(self, shortage: Shortage) -> None:
        project = self._plan.project
        resource = project.resource(shortage.resource)
        texts = dict(REMEDIES)
        if not resource.availability:
            peak = people_text(resource, shortage.needed)
            texts[Remedy.RAISE] = f"Raise to {peak}", texts[Remedy.RAISE][1]
        remark = sentence(shortage_text(project, shortage))
        radios = self._add_row(resource.id, remark, list(texts.values()))
        self.choices[resource.id] = dict(zip(texts, radios, strict=True))

    def _add_row(self, name: str, remark: str, texts: list[tuple[str, str]]) -> list[QRadioButton]:
        line, group = self._grid.rowCount(), QButtonGroup(self)
        words = label(name, "heading", wrap=True), label(remark, "muted", wrap=True)
        self._grid.addLayout(column(*words, spacing=0), line, 0)
        radios = [QRadioButton(title) for title, _ in texts]
        for number, (radio, (title, tip)) in enumerate(zip(radios, texts, strict=True), 1):
            radio.setAccessibleName(f"{name}: {title}")
            radio.setToolTip(tooltip("", tip))
            group.addButton(radio)
            self._grid.addWidget(radio, line, number)
        radios[0].setChecked(True)
        group.buttonToggled.connect(lambda _, checked: self._ask() if checked else None)
        return radios

    def _choose_all(self, remedy: Remedy) -> None:
        for radios in self.choices.values():
            radios[remedy].setChecked(True)

    def _keeps_dates(self) -> bool:
        return bool(self.link_choices) and self.link_choices[True].isChecked()

    def _alone(self, id: str) -> Way:
        others = {other: Remedy.UNLIMITED for other in self.choices if other != id}
        return Way.of(others, self._keeps_dates())

    def _ask(self) -> None:
        self._outs.want([self.way(), *map(self._alone, self.choices)])
        self._show_effects()

    def _show_effects(self) -> None:
        for id, radios in self.choices.items():
            radios[Remedy.LEVEL].setText(f"Level: {self._outs.effect(self._alone(id))}")
        outcome = self._outs.outcomes.get(self.way())
        self.effect.setText(outcome_text(self._plan, outcome) if outcome else "Working it out…")
        self.apply.setEnabled(outcome is not None and outcome.plan is not None)
