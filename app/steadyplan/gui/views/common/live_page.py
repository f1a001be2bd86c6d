"""Pages that follow the plan, but do their work only while they are in view."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QStackedWidget, QWidget

from robust_core import InputError, Options, Plan
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.widgets.basics import Item, column, holder, label, row
from steadyplan.gui.widgets.controls import Rule, button, choose, sentence
from steadyplan.gui.workbench import Workbench

_Result = TypeVar("_Result")

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

_QUICK_ACTIVITIES = 500


def flaw(plan: Plan, purpose: str = "first") -> str:
    """What the planner must put right before any view can work with the plan; empty if nothing."""
    if not plan.project.activities:
        return f"Add activities {purpose}."
    is_broken = plan.schedule is not None and not plan.schedule.is_feasible
    return f"The planned starts do not work. Mend them {purpose}." * is_broken


def offer(box: QComboBox, titles: Mapping[str, str], chosen: str) -> None:
    """Refill a list with titles by key."""
    box.clear()
    for key, title in titles.items():
        box.addItem(title, key)
    choose(box, chosen)


class LivePage(QWidget):
    """`forget` is called at each change of plan; `refresh` follows once the page is in view."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self._is_stale = True
        self._job: Job | None = None
        self._next: Callable[[], Job] | None = None
        self.document.changed.connect(self.outdate)

    def forget(self) -> None:
        """Drop what held for the last plan."""

    def refresh(self) -> None:
        raise NotImplementedError

    def is_needed(self) -> bool:
        return self.isVisible()

    def outdate(self) -> None:
        self._is_stale = True
        self.drop_work()
        self.forget()
        self._catch_up()

    def work_out(
        self, title: str, work: Callable[[Options], _Result], done: Callable[[_Result], object]
    ) -> None:
        """One job at a time, of which only the last counts. The status bar shows the slow ones."""
        plan = self.document.plan
        quick = len(plan.project.activities) <= _QUICK_ACTIVITIES and not plan.conditions.breakdowns
        self.drop_work()
        start = partial(self.bench.jobs.start, title, work, done, options=Options(seed=plan.seed))
        self._next = partial(start, quiet=quick, failed=self._failed, ended=self._start_next)
        if self._job is None:
            self._start_next()

    def explain(self, reason: InputError) -> None:
        """Say why the work was refused."""
        self.bench.complain(reason)

    def drop_work(self) -> None:
        self._next = None
        if self._job is not None:
            self._job.cancel()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.explain(error)
        else:
            self.bench.complain(error)

    def _start_next(self) -> None:
        self._job, self._next = self._next() if self._next else None, None

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self._is_stale and self.is_needed():
            self._is_stale = False
            self.refresh()


class Tab(LivePage):
    """A bar of controls over the content, or over the reason why there is none yet."""

    def lay_out(self, bar: list[Item], content: QWidget) -> None:
        self.content = content
        self.reason = label(role="muted", wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reason.setFixedWidth(440)
        self._remedy: Remedy | None = None
        self.remedy = button("", lambda: self._remedy and self._remedy[1](), primary=True)
        centred = (row(None, widget, None) for widget in (self.reason, self.remedy))
        self._stack = QStackedWidget()
        self._stack.addWidget(holder(column(None, *centred, None, spacing=12)))
        self._stack.addWidget(content)
        self.lateness = label(role="bad")
        self.lateness.setMinimumWidth(1)
        gap = bar.index(None) if None in bar else len(bar)
        controls = row(*bar[:gap], 6, self.lateness, *bar[gap:])
        controls.setContentsMargins(12, 6, 12, 6)
        self.setLayout(column(controls, Rule(), self._stack, spacing=0))
        self.document.opened.connect(lambda: self.explain(""))
        self.document.changed.connect(self._show_lateness)
        self._show_lateness()

    def _show_lateness(self) -> None:
        schedule = self.document.plan.schedule
        late = lateness_text(schedule) if schedule else ""
        self.lateness.setText(late and f"The plan is {late}")

    def show_content(self) -> None:
        self._stack.setCurrentWidget(self.content)

    def explain(self, reason: str | InputError, remedy: Remedy | None = None) -> None:
        self.reason.setText(sentence(reason))
        self._remedy = remedy
        self.remedy.setText(remedy[0] if remedy else "")
        self.remedy.setVisible(remedy is not None)
        self._stack.setCurrentIndex(0)

    def is_ready(self, plan: Plan, purpose: str, hand_offs: bool = True) -> bool:
        """Whether the plan can be simulated. If not, the tab says what is missing for `purpose`."""
        if reason := flaw(plan, f"to {purpose}"):
            self.explain(reason)
        elif plan.schedule is None or (
            hand_offs and plan.allocation is None and not plan.conditions.breakdowns
        ):
            remedy = "Allocate", self.bench.allocation_requested.emit
            self.explain(f"Allocate the resources to {purpose}.", remedy)
        else:
            if not self.content.isVisibleTo(self):
                self.explain("Working…")
            return True
        return False
