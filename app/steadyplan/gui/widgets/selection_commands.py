"""The commands on the selected activities, for the Edit menu, context menus and the keyboard."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from robust_core import InputError, Link, Plan
from robust_core.editing import edits
from robust_core.editing.drags import Move, shift_by_steps, shift_due, stretch
from robust_core.measures.critical_path import driving_chain
from robust_core.wording.figures import counted
from robust_core.wording.slack import origin_text
from steadyplan.gui.state.captions import obstacle_text
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action
from steadyplan.gui.widgets.outline_commands import OutlineCommands


def naming(ids: tuple[str, ...]) -> str:
    return ids[0] if len(ids) == 1 else counted(len(ids), "activity")


class Commands(QObject):
    added = Signal()
    settings_requested = Signal()
    range_requested = Signal()
    risk_requested = Signal()

    def __init__(self, bench: Workspace) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._filter = bench.document.filter
        self.outline = OutlineCommands(bench)
        self.step: Callable[[], int] = lambda: math.ceil(
            self._document.plan.project.periods_per_day
        )
        """The periods by which a key moves things. The Plan tab makes it follow the zoom."""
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
        self.trace = new(
            "Show what d&rives it",
            self._trace,
            "Ctrl+D",
            "source-branch",
            "Show only the chain of links and hand-offs that holds the selection where it is.",
        )
        self.only = new("Show only the selection", self._show_only)
        self.show_all = new(
            "Clear the &filter", self._filter.clear, "Ctrl+Shift+F", "filter-off-outline"
        )
        self.settings = new(
            "Project &settings…",
            self.settings_requested.emit,
            "Ctrl+,",
            "cog-outline",
            "The name, calendar, uncertainty and cost of finishing late.",
        )
        self.range = new(
            "Ran&ge of durations…",
            self.range_requested.emit,
            "",
            "chart-bell-curve",
            "Let the selection or the project vary by a range such as 90% / 100% / 150%.",
        )
        self.risk = new(
            "Add a ris&k",
            self.risk_requested.emit,
            "",
            "alert-plus-outline",
            "A new row in the risk register, which hits the selection.",
        )
        # These keys mean something else in a table or a text field.
        for command in (self.delete, self.select_all, *self.nudges, *self.due):
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._document.changed.connect(self._enable)
        self._document.selection_changed.connect(self._enable)
        self._filter.changed.connect(self._enable)
        self._enable()

    def fill(self, menu: QMenu) -> None:
        self.outline.fill(outline := QMenu("&Outline", menu))
        groups: list[list[QAction]] = [
            [self.add, self.delete, self.link, self.unlink, self.pin, outline.menuAction()],
            [*self.nudges, *self.due],
            [self.select_all, self.trace, self.only, self.show_all],
            [self.range, self.risk, self.settings],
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
        menu.addActions([self.outline.indent, self.outline.outdent, self.outline.rename])
        menu.addSeparator()
        menu.addActions([self.range, self.risk])
        menu.addSeparator()
        menu.addActions([self.trace, self.only, self.show_all])
        menu.popup(place)

    def delete_selection(self) -> None:
        if ids := self._document.selection:
            self._edit(f"Delete {naming(ids)}", lambda p: edits.remove_activities(p, ids))

    def _enable(self) -> None:
        document = self._document
        chosen, scheduled = len(document.selection), document.plan.schedule is not None
        filled = bool(document.plan.project.activities)
        for commands, enabled in (
            ((self.add, self.settings), document.is_open),
            ((self.select_all, self.range, self.risk), filled),
            ((self.show_all,), self._filter.ids is not None),
            ((self.delete, self.unlink, self.trace, self.only), chosen > 0),
            ((self.link,), chosen > 1),
            ((self.pin, *self.nudges), chosen > 0 and scheduled),
            (self.due, filled and scheduled),
        ):
            for command in commands:
                command.setEnabled(enabled)

    def _select_all(self) -> None:
        activities = self._document.plan.project.activities
        self._document.select(activities[place].id for place in self._filter.places())

    def _trace(self) -> None:
        plan, ids = self._document.plan, self._document.selection
        chain = driving_chain(plan, ids)
        self._filter.show_only((driver.activity for driver in chain), f"What drives {naming(ids)}")
        first = next((d for d in reversed(chain) if d.source not in plan.project.index), None)
        if first is not None:
            self._bench.tell(origin_text(plan.project, first.activity, first.cause))

    def _show_only(self) -> None:
        self._filter.show_only(self._document.selection, "Selected")

    def _edit(self, text: str, change: Callable[[Plan], Plan]) -> bool:
        with self._filter.steady():
            return self._bench.edit(text, change)

    def _add(self) -> None:
        index, selection = self._document.plan.project.index, self._document.selection
        row = index[selection[-1]] + 1 if selection else len(index)
        if self._edit("Add an activity", lambda plan: edits.add_activity(plan, row)):
            self._document.select([self._document.plan.project.activities[row].id])
            self.added.emit()

    def _link(self) -> None:
        ids = self._document.selection
        links = [Link(*pair) for pair in pairwise(ids)]
        self._edit(f"Link {naming(ids)}", lambda plan: edits.change_links(plan, links))

    def _unlink(self) -> None:
        """The links among the selection, or all those of a single activity."""
        ids, links = self._document.selection, self._document.plan.project.links
        chosen, test = set(ids), any if len(ids) == 1 else all
        gone = {k for k in links if test(end in chosen for end in (k.predecessor, k.successor))}
        self._edit(f"Unlink {naming(ids)}", lambda plan: edits.change_links(plan, (), gone))

    def _pin(self) -> None:
        ids, project = self._document.selection, self._document.plan.project
        waiting = [a for a in map(project.activity, ids) if not a.is_started]
        if not waiting:
            self._bench.tell("Work that has started needs no pin.")
            return
        pin = any(activity.pinned_start is None for activity in waiting)
        text = f"{'Pin' if pin else 'Unpin'} {naming(ids)}"
        self._edit(text, lambda plan: edits.pin(plan, ids, pin))

    def _shift(self, steps: int) -> None:
        ids, step = self._document.selection, self.step()
        self._nudge(f"Move {naming(ids)}", lambda p: shift_by_steps(p, ids, steps * step, step))

    def _stretch(self, steps: int) -> None:
        id, periods = self._document.selection[-1], steps * self.step()
        if not self._document.summaries:
            self._nudge(f"Change the duration of {id}", lambda plan: stretch(plan, id, periods))

    def _shift_due(self, steps: int) -> None:
        self._nudge("Move the due date", lambda plan: shift_due(plan, steps * self.step()))

    def _nudge(self, text: str, attempt: Callable[[Plan], Move]) -> None:
        def change(plan: Plan) -> Plan:
            move = attempt(plan)
            if move.obstacle:
                is_past = any(
                    plan.project.activity(id).is_started for id in self._document.selection
                )
                remedy = "Correct its progress in the table" if is_past else "Make room first"
                raise InputError("that does not work", obstacle_text(move), remedy)
            if move.pushed:
                self._bench.tell(f"Pushed along: {naming(move.pushed)}.")
            return move.plan

        if not self._document.previewing:
            self._edit(text, change)
