"""The commands on the outline: fold it, and move rows in and out of summaries."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from robust_core import Plan
from robust_core.editing.outlining import Row, indented, joined, outdented, parent_of
from robust_core.model.outline import Summary, path_of
from steadyplan.gui.state.project_facts import facts_of
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action

_LEVELS = 6


class OutlineCommands(QObject):
    name_requested = Signal()
    """The selected summary is to be named."""

    def __init__(self, bench: Workspace) -> None:
        super().__init__(bench)
        self._bench, self._document, self._filter = bench, bench.document, bench.document.filter
        new = partial(action, self)
        self.indent = new(
            "&Indent",
            partial(self._move, "Indent", indented),
            "Alt+Shift+Right",
            "format-indent-increase",
            "Move below the summary above, or below a new one.",
        )
        self.outdent = new(
            "&Outdent",
            partial(self._move, "Outdent", outdented),
            "Alt+Shift+Left",
            "format-indent-decrease",
        )
        self.rename = new("&Rename the summary", self.name_requested.emit, "Shift+F2")
        self.collapse = new("&Collapse", self._collapse, "Alt+Left")
        self.expand = new("&Expand", self._expand, "Alt+Right")
        self.levels = [
            new(f"Level {n}", partial(self._filter.collapse_to, n), f"Alt+{n}")
            for n in range(1, _LEVELS + 1)
        ]
        self.everything = new("&All levels", partial(self._filter.collapse_to, None), "Alt+0")
        self.summaries = new(
            "Show &summaries",
            lambda: self._filter.show_summaries(not self._filter.has_summaries),
            tip="Without them, a sort runs through the whole plan.",
        )
        self.summaries.setCheckable(True)
        self._depth = 0
        self._document.changed.connect(self._measure_depth)
        for signal in (self._document.selection_changed, self._filter.changed):
            signal.connect(self._enable)
        self._enable()

    def fill(self, menu: QMenu) -> None:
        for group in (
            [self.indent, self.outdent, self.rename],
            [self.collapse, self.expand],
            [*self.levels, self.everything],
            [self.summaries],
        ):
            menu.addActions(group)
            menu.addSeparator()

    def toggle(self, summary: Summary) -> None:
        self._document.select_rows([summary])
        self._filter.set_collapsed(self._filter.collapsed ^ {summary.group})

    def _measure_depth(self) -> None:
        summaries = facts_of(self._document.plan.project).summaries
        self._depth = max((summary.level + 1 for summary in summaries), default=0)
        self._enable()

    def _enable(self) -> None:
        shown, chosen = self._filter.has_summaries, bool(self._document.selection)
        self.summaries.setChecked(shown)
        self.indent.setEnabled(chosen and shown)
        self.rename.setEnabled(len(self._document.summaries) == 1 and shown)
        for command in (self.outdent, self.collapse, self.expand):
            command.setEnabled(chosen and shown and self._depth > 0)
        for command in (self.everything, self.summaries):
            command.setEnabled(self._depth > 0)
        for number, command in enumerate(self.levels):
            command.setVisible(number < self._depth)

    def _chosen(self) -> list[Row]:
        rows = self._filter.rows()
        return [rows[number] for number in self._document.selected_rows(rows)]

    def _collapse(self) -> None:
        """The selected summaries that are open, or else those above the selection."""
        chosen, collapsed, project = (
            self._chosen(),
            self._filter.collapsed,
            self._document.plan.project,
        )
        groups = {row.group for row in chosen if isinstance(row, Summary)} - collapsed
        groups = groups or {parent_of(project, row) for row in chosen} - {""}
        if groups:
            self._select(groups)
            self._filter.set_collapsed(collapsed | groups)

    def _expand(self) -> None:
        self._filter.set_collapsed(self._filter.collapsed - set(self._document.summaries))

    def _select(self, groups: Collection[str]) -> None:
        rows = self._filter.rows()
        self._document.select_rows(
            [r for r in rows if isinstance(r, Summary) and r.group in groups]
        )

    def _move(self, title: str, change: Callable[[Plan, Sequence[Row], list[int]], Plan]) -> None:
        self._bench.finish_typing()
        document, rows, before = self._document, self._filter.rows(), self._groups()
        numbers, old = document.selected_rows(rows), document.plan
        summaries = [row for number in numbers if isinstance(row := rows[number], Summary)]
        with self._filter.steady():
            self._bench.edit(title, lambda plan: change(plan, rows, numbers))
        if document.plan is old:
            return
        activities, step = document.plan.project.activities, 1 if change is indented else -1
        moved = {
            joined(
                *path_of(activities[summary.members[0]].group)[: max(1, summary.level + 1 + step)]
            )
            for summary in summaries
        }
        parents = {joined(*path_of(group)[:-1]) for group in moved}
        parents |= {activities[row].group for n in numbers if isinstance(row := rows[n], int)}
        for group in parents:
            self._filter.expand_to(group)
        if len(created := parents - before - {""}) == 1:
            self._select(created)
            self.name_requested.emit()
        elif moved:
            self._select(moved)

    def _groups(self) -> set[str]:
        return {summary.group for summary in facts_of(self._document.plan.project).summaries}
