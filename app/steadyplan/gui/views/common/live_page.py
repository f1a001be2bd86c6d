"""Pages that follow the plan, but do their work only while they are in view."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from robust_core import InputError, Options, Plan
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.widgets.basics import Item, column, holder, label, row
from steadyplan.gui.widgets.controls import Rule, button, sentence
from steadyplan.gui.workbench import Workbench

_Result = TypeVar("_Result")

Remedy = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""

_QUICK_ACTIVITIES = 500


class Latest:
    """One job at a time, of which only the last one asked for counts."""

    def __init__(self, bench: Workbench, refused: Callable[[InputError], object]) -> None:
        self._bench, self._refused = bench, refused
        self._job: Job | None = None
        self._next: Callable[[], None] | None = None

    def start(
        self, title: str, work: Callable[[Options], _Result], done: Callable[[_Result], object]
    ) -> None:
        """The status bar shows the job unless it will be over in a blink."""
        plan = self._bench.document.plan
        quick = len(plan.project.activities) <= _QUICK_ACTIVITIES and not plan.conditions.breakdowns

        def begin() -> None:
            self._job = self._bench.jobs.start(
                title,
                work,
                done,
                options=Options(seed=plan.seed),
                quiet=quick,
                failed=self._failed,
                ended=self._ended,
            )

        self.cancel()
        self._next = begin
        if self._job is None:
            self._ended()

    def cancel(self) -> None:
        self._next = None
        if self._job is not None:
            self._job.cancel()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._refused(error)
        else:
            self._bench.complain(error)

    def _ended(self) -> None:
        begin, self._next, self._job = self._next, None, None
        if begin is not None:
            begin()


class LivePage(QWidget):
    """`forget` is called at each change of plan; `refresh` follows once the page is in view."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.document = bench, bench.document
        self._is_stale = True
        self.document.changed.connect(self.outdate)

    def forget(self) -> None:
        """Drop the work under way for the last plan."""

    def refresh(self) -> None:
        raise NotImplementedError

    def is_needed(self) -> bool:
        return self.isVisible()

    def outdate(self) -> None:
        self._is_stale = True
        self.forget()
        self._catch_up()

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
        controls = row(*bar)
        controls.setContentsMargins(12, 6, 12, 6)
        self.setLayout(column(controls, Rule(), self._stack, spacing=0))
        self.document.opened.connect(lambda: self.explain(""))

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
        schedule = plan.schedule
        if not plan.project.activities:
            self.explain(f"Add activities to {purpose}.")
        elif schedule is not None and not schedule.is_feasible:
            self.explain(f"The planned starts do not work. Mend them to {purpose}.")
        elif schedule is None or (
            hand_offs and plan.allocation is None and not plan.conditions.breakdowns
        ):
            remedy = "Allocate", self.bench.allocation_requested.emit
            self.explain(f"Allocate the resources to {purpose}.", remedy)
        else:
            if not self.content.isVisibleTo(self):
                self.explain("Simulating…")
            return True
        return False
