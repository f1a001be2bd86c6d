"""Searches whose results come one by one, with a button that starts and stops each."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtWidgets import QSpinBox

from robust_core import Options, Plan
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.common.live_page import flaw
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.widgets.controls import button
from steadyplan.gui.workbench import Workbench

_Item = TypeVar("_Item")


def obstacle(plan: Plan) -> str:
    """Why the plan cannot be optimised as it is; empty if it can."""
    calm = f"The plan is measured under {plan.conditions}, so there is nothing to optimize."
    return flaw(plan) or calm * is_undisturbed(plan)


def is_undisturbed(plan: Plan) -> bool:
    return not (plan.conditions.overruns or plan.conditions.breakdowns)


def needs_overruns(plan: Plan) -> bool:
    """For a search that knows overruns alone, as Replan does."""
    return plan.conditions.breakdowns or not plan.conditions.overruns


def switch_to_overruns(bench: Workbench) -> None:
    plan = bench.document.plan
    conditions = replace(plan.conditions, overruns=True, breakdowns=False)
    bench.document.apply("Simulate overruns", replace(plan, conditions=conditions))


def seconds_box(bench: Workbench, key: str, usual: int, tip: str) -> QSpinBox:
    """How long a search may take. It keeps the planner's last choice under `key`."""
    box = QSpinBox(minimum=1, maximum=9999, suffix=" s")
    box.setAccessibleName("Time to spend")
    box.setToolTip(tooltip("Time to spend", tip))
    kept = str(bench.settings.value(f"seconds/{key}", ""))
    box.setValue(int(kept) if kept.isdecimal() and len(kept) < 5 else usual)
    box.valueChanged.connect(lambda seconds: bench.settings.setValue(f"seconds/{key}", seconds))
    return box


class Series(Generic[_Item]):
    """`changed` is called when the search starts, at each item, and when it ends."""

    def __init__(
        self,
        bench: Workbench,
        text: str,
        search: Callable[[Plan, Options], Iterable[_Item]],
        seconds: QSpinBox,
        changed: Callable[[], object],
    ) -> None:
        self._bench, self._text, self._search, self._changed = bench, text, search, changed
        self._seconds = seconds
        self.items: list[_Item] = []
        self.base: Plan | None = None
        """The plan that the search began from."""
        self.job: Job | None = None
        self.button = button(text, self._start_or_stop, primary=True)
        self.button.setMinimumWidth(self.button.sizeHint().width())

    def clear(self, changed: str = "the plan") -> None:
        self.items, self.base = [], None
        if self.job is not None and not self.job.cancelled:
            self.job.cancel()
            self._bench.tell(f"“{self._text}” was dropped, because {changed} changed while it ran.")

    def _start_or_stop(self) -> None:
        if self.job is not None:
            self.job.stop()
            return
        jobs, plan = self._bench.jobs, self._bench.document.plan
        self.base, self.items = plan, []
        items = self.items

        def arrive(item: _Item) -> None:
            items.append(item)
            self._changed()

        def work(options: Options) -> None:
            for item in self._search(plan, options):
                jobs.post(partial(arrive, item))

        self._seconds.interpretText()
        options = Options(seed=plan.seed, time_limit=self._seconds.value())
        self.job = jobs.start(self._text, work, lambda _: None, options=options, ended=self._ended)
        self.button.setText("Stop")
        self._changed()

    def _ended(self) -> None:
        self.job = None
        self.button.setText(self._text)
        self._changed()
