"""The open plan, its history and the selection that all views share."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from robust_core import Plan, Project, Schedule
from robust_core.model.outline import Summary
from steadyplan.gui.state.activity_filter import Filter, Row

_UNDO_STEPS = 200


def empty_plan() -> Plan:
    """It has a schedule, so that each new activity gets a start at once."""
    project = Project((), name="Untitled", period="day")
    return Plan(project, Schedule(project, ()))


class Document(QObject):
    """Plans are immutable, so an undo step is just the plan before and the plan after."""

    opened = Signal()
    """Another project took the place of the last one; `changed` follows."""
    changed = Signal()
    """`plan` is another one, after an edit, an undo or an opening."""
    shown_changed = Signal()
    """`shown` is another one: after `changed`, and at each step of a drag."""
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.plan = empty_plan()
        self.shown = self.plan
        """The plan, or what a drag under way would make of it."""
        self.previous: Plan | None = None
        """The plan before the last edit, undo or redo."""
        self.is_open = False
        self.path: Path | None = None
        """The file that it was read from or last saved to."""
        self.selection: tuple[str, ...] = ()
        """Activity ids; the last is the one that the inspector shows."""
        self.summaries: tuple[str, ...] = ()
        """The groups whose summary rows are selected. `selection` has their activities."""
        self.filter = Filter(self, self.plan)
        self.filter.changed.connect(self._deselect_filtered)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_STEPS)

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def previewing(self) -> bool:
        return self.shown is not self.plan

    def open(self, plan: Plan, path: Path | None = None) -> None:
        """Start afresh on a plan, with nothing to undo."""
        self.select(())
        self.plan = self.shown = plan
        self.path, self.is_open = path, True
        self.undo_stack.clear()
        self.filter.start_afresh(plan)
        self.opened.emit()
        self._adopt(plan)
        self.filter.changed.emit()

    def apply(self, text: str, plan: Plan) -> None:
        """Make `plan` the current one, as one undo step called `text`, unless nothing differs."""
        if plan == self.plan:
            self.preview(None)
        else:
            self.undo_stack.push(_Change(self, text, plan))

    def preview(self, plan: Plan | None) -> None:
        """Show a plan without keeping it; None goes back to the current one."""
        plan = plan or self.plan
        if plan is not self.shown:
            self.shown = plan
            self.shown_changed.emit()

    def select(self, ids: Iterable[str], summaries: Iterable[str] = ()) -> None:
        selection = tuple(id for id in dict.fromkeys(ids) if id in self.plan.project.index)
        groups = tuple(summaries)
        if (selection, groups) != (self.selection, self.summaries):
            self.selection, self.summaries = selection, groups
            self.selection_changed.emit()

    def select_rows(self, rows: Sequence[Row]) -> None:
        """A summary stands for all below it, unless some of that is among the rows too."""
        activities, ids, groups = self.plan.project.activities, list[str](), list[str]()
        direct = {row for row in rows if isinstance(row, int)}
        for row in rows:
            if isinstance(row, int):
                ids.append(activities[row].id)
            elif direct.isdisjoint(row.members):
                ids += (activities[place].id for place in row.members)
                groups.append(row.group)
        self.select(ids, groups)

    def selected_rows(self, rows: Sequence[Row]) -> list[int]:
        """Where the selection is among `rows`, in its order. A summary hides what it stands for."""
        if not self.selection:
            return []
        index, groups = self.plan.project.index, set(self.summaries)
        numbers = {row: number for number, row in enumerate(rows) if isinstance(row, int)}
        for number, row in reversed(list(enumerate(rows))) if groups else ():
            if isinstance(row, Summary) and row.group in groups:
                numbers.update(dict.fromkeys(row.members, number))
        found = (numbers.get(index[id]) for id in self.selection)
        return [number for number in dict.fromkeys(found) if number is not None]

    def toggle(self, id: str) -> None:
        """Add an activity to the selection, or take it out."""
        others = [other for other in self.selection if other != id]
        self.select(others if id in self.selection else [*others, id])

    def _deselect_filtered(self) -> None:
        """Or a command would change activities that the planner cannot see."""
        if (ids := self.filter.ids) is not None:
            self.select([id for id in self.selection if id in ids], self.summaries)

    def _adopt(self, plan: Plan) -> None:
        self.previous = None if plan is self.plan else self.plan
        self.plan = self.shown = plan
        before = self.selection
        self.selection = tuple(id for id in before if id in plan.project.index)
        self.summaries = self.summaries if self.selection else ()
        others_pass = self.filter.follow(plan)
        self.changed.emit()
        self.shown_changed.emit()
        if others_pass:
            self.filter.changed.emit()
        if self.selection != before:
            self.selection_changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, text: str, plan: Plan) -> None:
        super().__init__(text.replace("&", "&&"))  # A menu shows it, where & marks a shortcut.
        self._document, self._before, self._after = document, document.plan, plan

    def redo(self) -> None:
        self._document._adopt(self._after)

    def undo(self) -> None:
        self._document._adopt(self._before)
