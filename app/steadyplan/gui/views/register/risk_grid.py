"""The register's table, and the commands on its rows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

from robust_core import InputError, Plan
from robust_core.formats.delimited import parse_delimited
from robust_core.formats.risk_table import parse_risks
from robust_core.formats.tables.risk_columns import find_risk_layout
from robust_core.model import NamedRisk
from robust_core.model.named_risks import EVERYTHING, Target, groups_above, places_hit
from robust_core.model.register import known_groups
from robust_core.wording.figures import counted
from steadyplan.gui.views.register.risk_sheet import RiskSheet, new_risk, with_register
from steadyplan.gui.widgets.basics import action, literal
from steadyplan.gui.widgets.cell_grid import Grid
from steadyplan.gui.widgets.selection_commands import naming
from steadyplan.gui.widgets.theme import theme
from steadyplan.gui.workbench import Workbench

_NAME, _IMPACT = 1, 4
_FILE_COLUMNS = 7
"""A register's file has at least these, because each point of the impact has its own."""
_MOST_LISTED = 40


class RiskGrid(Grid):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, RiskSheet)
        self.setAccessibleName("Risks")
        self.setShowGrid(True)
        self.horizontalHeader().setStretchLastSection(True)
        new = partial(action, self)
        tip = "A new risk, which hits the activities that are selected."
        self.add = new("Add", self.add_risk, "", "plus", tip)
        self.delete = new("Delete", self.delete_rows, picture="trash-can-outline")
        self.close_risks = new("Close or reopen", self._close, picture="archive-outline")
        self.show_work = new("Show its work on the Plan tab", self._show_work)
        self.targets = QMenu("Also hits", self)
        self.targets.aboutToShow.connect(self._list_targets)
        self._menu = QMenu(self)
        self._menu.addActions([self.copy_action, self.paste_action])
        self._menu.addSeparator()
        self._menu.addActions([self.add, self.delete, self.close_risks])
        self._menu.addActions([self.targets.menuAction(), self.show_work])
        self.selectionModel().selectionChanged.connect(self._enable)
        self.document.changed.connect(self._enable)
        self._enable()

    def refresh(self) -> None:
        super().refresh()
        if self.isVisible():
            self._enable()

    def swatch(self, row: int) -> str:
        return theme().border if self.cells.sheet.project.risks[row].closed else theme().warning

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._menu.popup(event.globalPos())

    def go_to(self, id: str) -> None:
        ids = [risk.id for risk in self.document.plan.project.risks]
        if id in ids:
            self.setCurrentIndex(self.cells.index(ids.index(id), _NAME))

    def add_risk(self) -> None:
        self.bench.finish_typing()
        project = self.document.plan.project
        risk = self._on_selection(new_risk(project.risks, project.index))
        if self.bench.edit("Add a risk", lambda p: with_register(p, [*p.project.risks, risk])):
            self.setFocus()
            self.go_to(risk.id)
            self.edit(self.currentIndex())

    def delete_rows(self) -> None:
        self._change("Delete", lambda _: None)

    def paste(self) -> None:
        """Rows of a register are added, or replace those with their ids. Other text fills cells."""
        text, notes = QApplication.clipboard().text(), list[str]()
        if not self._is_register(text):
            super().paste()
            return

        def merge(plan: Plan) -> Plan:
            risks, remarks = parse_risks(text, plan.project)
            merged = {risk.id: risk for risk in (*plan.project.risks, *risks)}
            added = len(merged) - len(plan.project.risks)
            replaced = f" and replaced {len(risks) - added:,}" * (added < len(risks))
            notes.extend((f"Added {counted(added, 'risk')}{replaced}.", *remarks))
            return with_register(plan, merged.values())

        if self.bench.edit("Paste risks", merge):
            self.bench.tell(" ".join(notes))

    def _is_register(self, text: str) -> bool:
        """Whether it is laid out as a register's file is, and not as this table."""
        if len(text.split()) < 2 and "," not in text:
            return False
        try:
            grid = parse_delimited(f"{text.rstrip()}\n".replace("\r\n", "\n"))
        except InputError:
            return False
        first = text.lstrip("\r\n").splitlines()[0].split("\t" if "\t" in text else ",")
        titles = {column.title for column in self.cells.sheet.columns}
        if "\t" in text and titles.issuperset(first) and "Hits" in first:
            return False
        if find_risk_layout(grid):
            return True
        is_file_row = len(first) >= _FILE_COLUMNS and "/" not in first[_IMPACT]
        is_new = self.currentIndex().column() < 1 or not self.chosen_rows()
        return is_file_row and is_new and len(first) != len(titles)

    def _enable(self) -> None:
        for command in (self.delete, self.close_risks, self.show_work, self.targets.menuAction()):
            command.setEnabled(bool(self.chosen_rows()))

    def _chosen(self) -> list[NamedRisk]:
        return [self.cells.sheet.project.risks[row] for row in self.chosen_rows()]

    def _change(self, verb: str, change: Callable[[NamedRisk], NamedRisk | None]) -> None:
        self.bench.finish_typing()
        ids = [risk.id for risk in self._chosen()]

        def changed(plan: Plan) -> Plan:
            risks = (change(risk) if risk.id in ids else risk for risk in plan.project.risks)
            return with_register(plan, filter(None, risks))

        if ids:
            self.bench.edit(f"{verb} {counted(len(ids), 'risk')}", changed)

    def _close(self) -> None:
        closed = not all(risk.closed for risk in self._chosen())
        self._change("Close" if closed else "Reopen", lambda risk: replace(risk, closed=closed))

    def _show_work(self) -> None:
        activities = self.document.plan.project.activities
        places = sorted(set[int]().union(*places_hit(self._chosen(), activities)))
        self.document.filter.clear()
        self.document.select(activities[place].id for place in places)
        if isinstance(self.bench, Workbench):
            self.bench.show_view("plan")

    def _on_selection(self, risk: NamedRisk) -> NamedRisk:
        """A selected summary is taken as its group, so that work added to it later is hit too."""
        document, groups = self.document, set(self.document.summaries)
        chosen = map(document.plan.project.activity, document.selection)
        ids = [each.id for each in chosen if groups.isdisjoint(groups_above(each.group))]
        return replace(
            risk, activities=(*risk.activities, *ids), groups=(*risk.groups, *document.summaries)
        )

    def _list_targets(self) -> None:
        menu, project, ids = self.targets, self.document.plan.project, self.document.selection
        menu.clear()

        def offer(title: str, kind: Target, name: str) -> None:
            def wider(risk: NamedRisk) -> NamedRisk:
                return replace(risk, **{kind: (*getattr(risk, kind), name)})  # type: ignore[arg-type]

            menu.addAction(action(menu, literal(title), partial(self._change, "Widen", wider)))

        title = f"The selection: {naming(ids)}" if ids else "The selection (none on the Plan tab)"
        take = action(menu, literal(title), partial(self._change, "Widen", self._on_selection))
        take.setEnabled(bool(ids))
        menu.addAction(take)
        offer("The whole project", "groups", EVERYTHING)
        groups = sorted(known_groups(project) - {EVERYTHING}, key=lambda g: len(groups_above(g)))
        menu.addSeparator()
        for group in sorted(groups[:_MOST_LISTED]):
            offer(f"Group: {group}", "groups", group)
        menu.addSeparator()
        for resource in project.resources[:_MOST_LISTED]:
            offer(f"Resource: {resource.id}", "resources", resource.id)
