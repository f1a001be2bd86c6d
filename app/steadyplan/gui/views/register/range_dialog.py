"""Give the selection, a group or the project a range of durations, and see its curve."""

from typing import Literal

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit

from robust_core import InputError, Plan
from robust_core.model import ThreePoint
from robust_core.model.register import with_range
from robust_core.wording.figures import chance_text, counted
from robust_core.wording.risk_cells import impact_cells, parse_range
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.widgets.basics import column, label
from steadyplan.gui.widgets.controls import choice, choose, sentence
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.selection_commands import naming
from steadyplan.gui.widgets.theme import faded, theme
from steadyplan.gui.workbench import Workbench

_Button = QDialogButtonBox.StandardButton
_USUAL = "90% / 100% / 150%"
_SHAPES = {"pert": "PERT: the extremes are rare", "triangular": "Triangular"}


def density(law: ThreePoint) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced multiples of the duration, and the share of the draws at each."""
    width = law.pessimistic - law.optimistic
    if not width:
        return np.array([law.likely]), np.ones(1)
    steps, mode = (np.arange(1000) + 0.5) / 1000, (law.likely - law.optimistic) / width
    if law.shape == "pert":
        heights = steps ** (4 * mode) * (1 - steps) ** (4 * (1 - mode))
    else:
        heights = np.minimum(steps / max(mode, 1e-9), (1 - steps) / max(1 - mode, 1e-9))
    return law.optimistic + width * steps, heights / heights.sum()


class RangeCurve(Plot):
    def __init__(self) -> None:
        super().__init__("How likely each duration is", across="{:.0%}".format)
        self.setMinimumSize(440, 180)
        self.law: ThreePoint | None = None
        self.reach(1, 0.3)

    def display(self, law: ThreePoint | None) -> None:
        self.law = law
        if law is not None:
            first, last = min(law.optimistic, 1), max(law.pessimistic, 1)
            margin = max(0.03, 0.1 * (last - first))
            self.frame(first - margin, last + margin)
        self.redraw()

    def draw(self) -> None:
        if (law := self.law) is None:
            return
        colours, (factors, shares) = theme(), density(law)
        xs, ys = [law.optimistic, *factors, law.pessimistic], [0, *shares / shares.max(), 0]
        self.curve(xs, ys, pen(colours.accent, 2), fillLevel=0, brush=faded(colours.accent, 0.18))
        self.curve([1, 1], [0, 1.15], pen(colours.text))
        self.flag("As planned", 1, 1.15, colours.text)


class RangeDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self.setWindowTitle("Range of durations")
        document = bench.document
        self._project, self._ids = document.plan.project, document.selection
        scopes = {"project": "The whole project"}
        if self._ids:
            what = f"The selection: {naming(self._ids)}"
            if len(document.summaries) == 1:
                what = f"{document.summaries[0]}: {counted(len(self._ids), 'activity')}"
            scopes = {"selection": what, **scopes}
        self.scope = choice("For", scopes, self._describe)
        self.field = QLineEdit(_USUAL)
        self.field.setPlaceholderText("Empty: as the rest of the project" * bool(self._ids))
        self.shape = choice("Shape", _SHAPES, self._describe)
        laws = {self._project.activity(id).uncertainty for id in self._ids}
        law = (laws.pop() if len(laws) == 1 else None) or self._project.uncertainty
        if isinstance(law, ThreePoint) and law.relative:
            self.field.setText(" / ".join(impact_cells(self._project, law)))
            choose(self.shape, law.shape)
        self.keep, self.curve = QCheckBox(), RangeCurve()
        self.keep.setChecked(not self._ids)  # A range for the project is for all the rest.
        self.remark = label(wrap=True)
        self.remark.setMinimumHeight(3 * self.fontMetrics().height())
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._ok = buttons.button(_Button.Ok)
        form = QFormLayout()
        form.addRow("&Best / likely / worst", self.field)
        form.addRow("&For", self.scope)
        form.addRow("&Shape", self.shape)
        layout = column(self.keep, self.curve, self.remark, buttons, margin=16, spacing=10)
        layout.insertLayout(0, form)
        self.setLayout(layout)
        self.field.textChanged.connect(self._describe)
        self.field.selectAll()
        self.field.setFocus()
        self._describe()
        self.resize(self.minimumSizeHint())

    def apply_to(self, plan: Plan) -> Plan:
        return with_range(plan, self._law(), self._chosen(), keep_estimates=self.keep.isChecked())

    def _chosen(self) -> tuple[str, ...] | None:
        return self._ids if self.scope.currentData() == "selection" else None

    def _law(self) -> ThreePoint | None:
        if self._chosen() and not self.field.text().strip():
            return None
        shape: Literal["pert", "triangular"] = self.shape.currentData()
        return parse_range(self.field.text(), shape)

    def _describe(self) -> None:
        project = self._project
        own = sum(bool(project.activity(id).uncertainty) for id in self._chosen() or project.index)
        self.keep.setText(f"&Spare the {counted(own, 'activity')} with an estimate already")
        self.keep.setVisible(own > 0)
        try:
            law = self._law()
        except InputError as error:
            self.remark.setText(sentence(error))
            self._ok.setEnabled(False)
            self.curve.display(None)
            return
        self._ok.setEnabled(True)
        self.curve.display(law)
        if law is None:
            self.remark.setText("They will vary as the rest of the project does.")
            return
        factors, shares = density(law)
        p80 = factors[np.searchsorted(shares.cumsum(), 0.8)]
        self.remark.setText(
            f"On average an activity takes {factors @ shares:.0%} of its planned duration, and "
            f"four times in five at most {p80:.0%}. It overruns in "
            f"{chance_text(min(1.0, float(shares[factors > 1].sum())))} of the runs."
        )


def edit_range(bench: Workbench) -> None:
    bench.finish_typing()
    dialog = RangeDialog(bench)
    dialog.accepted.connect(lambda: bench.edit("Set a range of durations", dialog.apply_to))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
