"""Schedule and Allocate: menus made from the method tables, and the jobs that they start."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QMenu,
    QWidget,
)

import robust_core
from robust_core import Options, Plan, Step
from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
from robust_core.baseline import BASELINES
from robust_core.methods import Family, Method
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import moment_text
from steadyplan.gui.shell.notices import Notices
from steadyplan.gui.shell.overload_notice import OverloadNotice
from steadyplan.gui.widgets.basics import action, column, label, literal, tooltip
from steadyplan.gui.workbench import Workbench

_Start = Callable[[str, Options | None], None]


class Methods(QObject):
    """`robust_core`'s planning steps are named inside the jobs: naming one loads the compiler."""

    def __init__(self, bench: Workbench, notices: Notices) -> None:
        super().__init__(bench)
        self._bench, self._document, self._notices = bench, bench.document, notices
        self.baseline = action(
            self,
            "S&chedule",
            self.make_baseline,
            "Ctrl+B",
            "chart-gantt",
            "Give every activity a new planned start, as early as links and resources allow.",
        )
        self.allocate = action(
            self,
            "&Allocate",
            self.make_allocation,
            "Ctrl+L",
            "transit-connection-variant",
            "Decide who hands which resource to whom, so that delays spread least. "
            "Schedules first if there are no starts yet.",
        )
        self.baseline_menu = self._menu("Schedule wit&h", BASELINES, self.make_baseline)
        self.allocate_menu = self._menu("Allocate &with", ALLOCATORS, self.make_allocation)
        self._overloads = OverloadNotice(bench, notices)
        self._document.changed.connect(partial(notices.withdraw, "longer"))
        bench.allocation_requested.connect(self.make_allocation)

    def make_baseline(self, name: str = "shortest", options: Options | None = None) -> None:
        text, bench = f"Schedule ({BASELINES[name].title})", self._bench
        bench.finish_typing()
        old, held = self._document.plan.schedule, list[Plan]()

        def change(plan: Plan, wired: Options) -> Plan:
            fresh = robust_core.make_baseline(plan, name, wired)
            if old is None or old.is_feasible or fresh.require_schedule().makespan <= old.makespan:
                return fresh
            held.append(fresh)
            return plan

        def report(plan: Plan) -> None:
            if held:
                self._ask_before_lengthening(text, held[0])
            else:
                self._report(text, plan.baseline)

        self._run(text, change, options, report)

    def _ask_before_lengthening(self, text: str, fresh: Plan) -> None:
        """The finish of starts that do not work is still the one that the planner expects."""
        old, new = (plan.require_schedule().makespan for plan in (self._document.plan, fresh))
        was, would = (moment_text(fresh.project, time, finish=True) for time in (old, new))
        self._notices.post(
            "longer",
            f"Within these capacities and links, scheduling afresh moves the finish from {was} "
            f"to {would}, {span_text(fresh.project, new - old)} later. Nothing has changed yet.",
            {"Schedule anyway": partial(self._document.apply, text, fresh)},
        )

    def make_allocation(self, name: str | None = None, options: Options | None = None) -> None:
        self._bench.finish_typing()
        plan = self._document.plan
        if plan.schedule is not None and not plan.schedule.is_feasible:
            self._overloads.post("Choose a way out before you allocate. ")
            return
        chosen = name or DEFAULT_ALLOCATOR
        text = f"Allocate ({ALLOCATORS[chosen].title})"
        self._run(
            text,
            lambda plan, wired: robust_core.allocate(plan, chosen, wired),
            options,
            partial(self._report_allocation, text),
        )

    def _report_allocation(self, text: str, plan: Plan) -> None:
        if plan.project.resources:
            self._report(text, plan.allocator)
        else:
            self._bench.tell("The project has no resources, so there is nothing to hand over.")

    def _run(
        self,
        text: str,
        change: Callable[[Plan, Options], Plan],
        options: Options | None,
        report: Callable[[Plan], object],
    ) -> None:
        if self._document.plan.project.activities:
            self._bench.run(text, change, options, done=report)
        else:
            self._bench.complain("There is nothing to plan yet. Add an activity first.")

    def _report(self, text: str, step: Step | None) -> None:
        self._bench.tell(f"{text}: {step.verdict if step and step.verdict else 'done'}.")

    def _menu(self, title: str, family: Family[Any, Any], start: _Start) -> QMenu:
        menu = QMenu(title, self._bench.window)
        menu.setToolTipsVisible(True)
        entries = {}
        for name, method in family.items():
            text = literal(f"{method.title}\t{method.aim}  ·  {method.cost}")
            entries[name] = entry = action(menu, text, partial(start, name, None), tip=method.aim)
            entry.setToolTip(tooltip(method.title, _summary(method)))
            menu.addAction(entry)

        def enable() -> None:
            for name, entry in entries.items():
                entry.setEnabled(family[name].handles(len(self._document.plan.project.activities)))

        def ask() -> None:
            step = getattr(self._document.plan, family.kind, None)
            dialog = MethodDialog(self._bench.window, family, step.method if step else "")
            if dialog.exec():
                start(dialog.method.currentData(), dialog.options())
            dialog.deleteLater()

        menu.addSeparator()
        menu.addAction(action(menu, "With an aim or a time limit…", ask))
        menu.aboutToShow.connect(enable)
        return menu


class MethodDialog(QDialog):
    def __init__(self, parent: QWidget, family: Family[Any, Any], current: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Schedule" if family is BASELINES else "Allocate")
        self._family = family
        self.method, self.criterion = QComboBox(), QComboBox()
        for name, method in family.items():
            self.method.addItem(method.title, name)
        self.method.setCurrentIndex(max(0, self.method.findData(current)))
        self.limit = QDoubleSpinBox(suffix=" s", decimals=1, maximum=86_400)
        self.limit.setSpecialValueText("The method's usual effort")
        self._summary = label(role="muted", wrap=True)
        self._summary.setMinimumSize(400, 3 * self.fontMetrics().height())
        form = QFormLayout()
        form.addRow("&Method", self.method)
        form.addRow("&Aim at", self.criterion)
        form.addRow("&Time limit", self.limit)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Run", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = column(self._summary, buttons, margin=14, spacing=10)
        layout.insertLayout(0, form)
        self.setLayout(layout)
        self.method.currentIndexChanged.connect(self._describe)
        self._describe()

    def options(self) -> Options:
        return Options(
            time_limit=self.limit.value() or None, criterion=self.criterion.currentData()
        )

    def _describe(self) -> None:
        method = self._family[self.method.currentData()]
        self._summary.setText(_summary(method))
        self.criterion.clear()
        for criterion in method.criteria:
            self.criterion.addItem(criterion.replace("_", " ").capitalize(), criterion)
        if not method.criteria:
            self.criterion.addItem("Its own objective")
        self.criterion.setEnabled(len(method.criteria) > 1)


def _summary(method: Method[Any, Any]) -> str:
    most = method.max_activities
    limit = "" if most is None else f" For up to {most:,} activities."
    return f"{method.aim}. Time: {method.cost}.{limit}"
