"""The commands on the selected activities, for the Edit menu, context menus and the keyboard."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from robust_core import InputError, Link, Plan
from robust_core.editing import edits
from robust_core.editing.drags import Move, shift, shift_due, stretch
from robust_core.wording.figures import counted
from steadyplan.gui.state.phrases import obstacle_text
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action


def naming(ids: tuple[str, ...]) -> str:
    return ids[0] if len(ids) == 1 else counted(len(ids), "activity")


class Commands(QObject):
    added = Signal()
    settings_requested = Signal()

    def __init__(self, bench: Workspace) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        new = partial(action, self)
        self.add = new(
            "&Add activity", self._add, "Ctrl+E", "plus", "A new activity, below the selected one."
        )
        self.delete = new("&Delete", self.delete_selection, "Del", "trash-can-outline")
        self.link = new(
            "&Link",
            self._link,
            "Ctrl+K",
            "link-variant",
            "Make the selected activities follow one another, in the order they were selected.",
        )
        self.unlink = new("U&nlink", self._unlink, "Ctrl+Shift+K", "link-variant-off")
        self.pin = new(
            "&Pin or unpin",
            self._pin,
            "Ctrl+T",
            "pin-outline",
            "A pinned activity keeps its start through every drag and every method.",
        )
        self.nudges = [
            new("Start earlier", partial(self._shift, -1), "Left"),
            new("Start later", partial(self._shift, 1), "Right"),
            new("Shorten", partial(self._stretch, -1), "Shift+Left"),
            new("Lengthen", partial(self._stretch, 1), "Shift+Right"),
        ]
        self.due = [
            new("Due date earlier", partial(self._shift_due, -1), "Ctrl+Left"),
            new("Due date later", partial(self._shift_due, 1), "Ctrl+Right"),
        ]
        self.select_all = new("Select all", self._select_all, "Ctrl+A")
        self.sorts = [new("Sort by start", self._sort), new("Sort by group", self._sort_groups)]
        self.settings = new(
            "Project &settings…",
            self.settings_requested.emit,
            "Ctrl+,",
            "cog-outline",
            "The name, calendar, uncertainty and cost of finishing late.",
        )
        # These keys mean something else in a table or a text field.
        for command in (self.delete, self.select_all, *self.nudges, *self.due):
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._document.changed.connect(self._enable)
        self._document.selection_changed.connect(self._enable)
        self._enable()

    def fill(self, menu: QMenu) -> None:
        groups: list[list[QAction]] = [
            [self.add, self.delete, self.link, self.unlink, self.pin],
            [*self.nudges, *self.due],
            [self.select_all, *self.sorts],
            [self.settings],
        ]
        for group in groups:
            menu.addActions(group)
            menu.addSeparator()

    def attach(self, chart: QWidget) -> None:
        """Give a chart the focus when clicked, and the keys that act on the selection."""
        chart.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        chart.addActions([self.delete, self.select_all, *self.nudges, *self.due])

    def pop_up(self, parent: QWidget, place: QPoint, *first: QAction) -> None:
        menu = QMenu(parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(first)
        menu.addSeparator()
        menu.addActions([self.add, self.delete, self.link, self.unlink, self.pin])
        menu.addSeparator()
        menu.addActions(self.sorts)
        menu.popup(place)

    def delete_selection(self) -> None:
        if ids := self._document.selection:
            self._bench.edit(f"Delete {naming(ids)}", lambda p: edits.remove_activities(p, ids))

    def _enable(self) -> None:
        document = self._document
        chosen, scheduled = len(document.selection), document.plan.schedule is not None
        filled = bool(document.plan.project.activities)
        for commands, enabled in (
            ((self.add, self.settings), document.is_open),
            ((self.select_all, *self.sorts), filled),
            ((self.delete, self.unlink), chosen > 0),
            ((self.link,), chosen > 1),
            ((self.pin, *self.nudges), chosen > 0 and scheduled),
            (self.due, filled and scheduled),
        ):
            for command in commands:
                command.setEnabled(enabled)

    def _select_all(self) -> None:
        self._document.select(self._document.plan.project.index)

    def _add(self) -> None:
        index, selection = self._document.plan.project.index, self._document.selection
        row = index[selection[-1]] + 1 if selection else len(index)
        if self._bench.edit("Add an activity", lambda plan: edits.add_activity(plan, row)):
            self._document.select([self._document.plan.project.activities[row].id])
            self.added.emit()

    def _link(self) -> None:
        ids = self._document.selection
        links = [Link(*pair) for pair in pairwise(ids)]
        self._bench.edit(f"Link {naming(ids)}", lambda plan: edits.change_links(plan, links))

    def _unlink(self) -> None:
        """The links among the selection, or all those of a single activity."""
        ids, links = self._document.selection, self._document.plan.project.links
        chosen, test = set(ids), any if len(ids) == 1 else all
        gone = {k for k in links if test(end in chosen for end in (k.predecessor, k.successor))}
        self._bench.edit(f"Unlink {naming(ids)}", lambda plan: edits.change_links(plan, (), gone))

    def _pin(self) -> None:
        ids, project = self._document.selection, self._document.plan.project
        pin = any(project.activity(id).pinned_start is None for id in ids)
        text = f"{'Pin' if pin else 'Unpin'} {naming(ids)}"
        self._bench.edit(text, lambda plan: edits.pin(plan, ids, pin))

    def _shift(self, periods: int) -> None:
        ids = self._document.selection
        self._nudge(f"Move {naming(ids)}", lambda plan: shift(plan, ids, periods))

    def _stretch(self, periods: int) -> None:
        id = self._document.selection[-1]
        self._nudge(f"Change the duration of {id}", lambda plan: stretch(plan, id, periods))

    def _shift_due(self, periods: int) -> None:
        self._nudge("Move the due date", lambda plan: shift_due(plan, periods))

    def _nudge(self, text: str, attempt: Callable[[Plan], Move]) -> None:
        def change(plan: Plan) -> Plan:
            move = attempt(plan)
            if move.obstacle:
                raise InputError("that does not work", obstacle_text(move), "Make room first")
            if move.pushed:
                self._bench.tell(f"Pushed along: {naming(move.pushed)}.")
            return move.plan

        if not self._document.previewing:
            self._bench.edit(text, change)

    def _sort(self) -> None:
        plan = self._document.plan
        starts = plan.schedule.start_array if plan.schedule else plan.project.arrays.earliest_starts
        rows = starts.argsort(kind="stable").tolist()
        self._bench.edit("Sort by start", lambda plan: edits.reorder(plan, rows))

    def _sort_groups(self) -> None:
        groups = [activity.group for activity in self._document.plan.project.activities]
        rank = {group: number for number, group in enumerate(dict.fromkeys(groups))}
        rows = sorted(range(len(groups)), key=lambda row: rank[groups[row]])
        self._bench.edit("Sort by group", lambda plan: edits.reorder(plan, rows))
