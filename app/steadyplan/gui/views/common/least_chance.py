"""The least chance on time: one remembered setting, which every search in the window keeps."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from robust_core import Plan, Project
from robust_core.wording.dates import moment_text
from robust_core.wording.forecast_phrases import shortfall_text
from steadyplan.gui.widgets.basics import column, label, row, tooltip
from steadyplan.gui.widgets.controls import button
from steadyplan.gui.workbench import Workbench

_PERCENT, _IS_ON = "on_time/percent", "on_time/on"
_LEAST, _USUAL, _MOST = 50, 80, 99
_TIP = (
    "Only plans count that meet the due date in this share of the simulated runs, which assume "
    "that the links are complete and that work varies as estimated. "
    "The setting is the same in every view."
)


def confidence(bench: Workbench) -> float:
    """The chosen level, even while it is switched off."""
    kept = str(bench.settings.value(_PERCENT, ""))
    is_valid = kept in map(str, range(_LEAST, _MOST + 1))
    return (int(kept) if is_valid else _USUAL) / 100


def least_chance(bench: Workbench) -> float | None:
    """What to pass as `on_time`. Read it before a job starts, not in the job."""
    return None if str(bench.settings.value(_IS_ON, "")) == "no" else confidence(bench)


class _Relay(QObject):
    """Tells all the boxes of one window."""

    changed = Signal()


class LeastChanceBox(QWidget):
    """Without `has_switch` it shows the level alone, for a view that cannot do without one."""

    changed = Signal()
    """Also when the planner changed it in another view."""

    def __init__(self, bench: Workbench, has_switch: bool = True) -> None:
        super().__init__()
        self._bench, self._has_switch = bench, has_switch
        self._relay = bench.findChild(_Relay) or _Relay(bench)
        self.switch = QCheckBox("On time at least")
        self.percent = QSpinBox(minimum=_LEAST, maximum=_MOST, singleStep=5, suffix="%")
        self.percent.setKeyboardTracking(False)
        self.percent.setAccessibleName("Least chance on time")
        self.setToolTip(tooltip("Least chance on time", _TIP))
        self.setLayout(row(self.switch, self.percent))
        self.switch.setVisible(has_switch)
        self._show()
        self.switch.clicked.connect(lambda is_on: self._keep(_IS_ON, "yes" if is_on else "no"))
        self.percent.valueChanged.connect(lambda percent: self._keep(_PERCENT, str(percent)))
        self._relay.changed.connect(self._follow)

    def commit(self) -> float | None:
        """Take in what is typed but not yet entered, and give `least_chance`."""
        self.percent.interpretText()
        return least_chance(self._bench)

    def _keep(self, key: str, value: str) -> None:
        self._bench.settings.setValue(key, value)
        self._relay.changed.emit()

    def _follow(self) -> None:
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        is_on = least_chance(self._bench) is not None
        self.switch.setChecked(is_on)
        self.percent.setEnabled(is_on or not self._has_switch)
        with QSignalBlocker(self.percent):
            self.percent.setValue(round(100 * confidence(self._bench)))


def date_that_works(plan: Plan, wanted: float | None, kept: float) -> int | None:
    """A later due date, if the plan keeps less than is wanted. It simulates: call it in a job."""
    from robust_core.planning import earliest_due

    if wanted is None or kept >= wanted:
        return None
    due = earliest_due(plan, wanted)
    return due if due is not None and due > plan.require_schedule().due else None


class Shortfall(QWidget):
    """Says that the chance is out of reach. Its button calls `take` with the date that works."""

    def __init__(self, verb: str, take: Callable[[int], object]) -> None:
        super().__init__()
        self._verb, self._due = verb, 0
        self.words = label(role="bad", wrap=True)
        tip = "The earliest due date that this order and these hand-offs meet that often."
        self.offer = button("", lambda: take(self._due), tip=tip)
        self.setLayout(column(self.words, self.offer, spacing=4))
        self.hide()

    def display(self, project: Project, wanted: float | None, kept: float, due: int | None) -> None:
        """`due` is from `date_that_works`. Without one there is nothing to say."""
        self.setVisible(due is not None)
        if wanted is not None and due is not None:
            self._due = due
            self.words.setText(shortfall_text(wanted, kept))
            self.offer.setText(f"{self._verb} {moment_text(project, due, finish=True)}")
