"""How many there are of each resource, and when: a crane on hire, a fitter on leave."""

from collections.abc import Callable
from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QScrollArea,
    QStackedWidget,
    QWidget,
)

from robust_core import InputError, Plan, Project, Resource
from robust_core.editing.capacity_edits import set_spells
from robust_core.model.spells import Spell, spells_of
from robust_core.wording.amounts import people
from robust_core.wording.parsing import parse_units
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action, column, holder, label, row, tool_button
from steadyplan.gui.widgets.controls import button, sentence
from steadyplan.gui.widgets.time_field import TimeField

_Button = QDialogButtonBox.StandardButton
_HINT = (
    "For a crane on hire, have 0 as a rule and 1 for its dates. "
    "For a fitter on leave, have one fewer for that week. Both dates count."
)


class UnitsField(QLineEdit):
    def __init__(self, resource: Resource, units: int) -> None:
        super().__init__(str(people(resource, units)))
        self._resource, self._given = resource, (self.text(), units)
        self.setAccessibleName("How many")
        self.setFixedWidth(8 * self.fontMetrics().horizontalAdvance("0"))

    def units(self) -> Fraction:
        if self.text() == self._given[0]:
            return Fraction(self._given[1])
        return parse_units(self._resource, self.text(), "capacity")


class SpellRow(QWidget):
    def __init__(
        self, project: Project, resource: Resource, spell: Spell | None, remove: Callable[[], None]
    ) -> None:
        super().__init__()
        start, stop, units = spell or (None, None, 0)
        self.units = UnitsField(resource, units)
        self.first = TimeField(project, start, "first day")
        self.last = TimeField(project, stop, "last day", finish=True)
        self.first.setPlaceholderText("the beginning")
        self.last.setPlaceholderText("for good")
        self.remove = tool_button(action(self, "Remove these dates", remove, picture="close"))
        self.setLayout(
            row(self.units, label("from"), self.first, label("to"), self.last, self.remove)
        )

    def spell(self) -> tuple[int, int | None, Fraction]:
        start, stop = self.first.time(), self.last.time()
        if start is None and stop is None:
            raise InputError("", "a line has no dates", "Give at least one, or remove the line")
        return start or 0, stop, self.units.units()


class ResourcePage(QScrollArea):
    def __init__(self, project: Project, resource: Resource) -> None:
        super().__init__(widgetResizable=True)
        self._project, self._resource = project, resource
        usual, spells = spells_of(resource)
        self.unlimited = QCheckBox("&Unlimited: its load is drawn, but it holds no work back")
        self.usual = UnitsField(resource, usual)
        self.rows: list[SpellRow] = []
        self._lines = column()
        self.add = button("&Add dates", lambda: self._add(None).first.setFocus(), "plus")
        self.add.setAutoDefault(False)
        rule = row(self.usual, label("as a rule"), None)
        limits = holder(column(rule, self._lines, row(self.add, None), label(_HINT, "muted", True)))
        for spell in spells:
            self._add(spell)
        self.unlimited.toggled.connect(limits.setDisabled)
        self.unlimited.setChecked(resource.unlimited)
        title = label(resource.id, "title", wrap=True)
        self.setWidget(holder(column(title, self.unlimited, 4, limits, None, margin=12), "surface"))

    def apply_to(self, plan: Plan) -> Plan:
        id = self._resource.id
        try:
            usual, spells = self.usual.units(), [line.spell() for line in self.rows]
        except InputError as error:
            raise error.at(f"resource {id}") from None
        return set_spells(plan, id, usual, spells, self.unlimited.isChecked())

    def _add(self, spell: Spell | None) -> SpellRow:
        def remove() -> None:
            self.rows.remove(line)
            self.add.setFocus()
            line.hide()
            line.deleteLater()

        line = SpellRow(self._project, self._resource, spell, remove)
        if spell is None:
            # One fewer than usual, or one where there is none.
            usual = spells_of(self._resource)[0] / self._resource.scale
            is_hired = self.usual.text().strip() == "0"
            line.units.setText("1" if is_hired else f"{max(0, usual - 1):.10g}")
        before: QWidget = self.rows[-1].remove if self.rows else self.usual
        self.rows.append(line)
        self._lines.addWidget(line)
        for field in (line.units, line.first, line.last, line.remove):
            self.setTabOrder(before, field)
            before = field
        return line


class CapacityDialog(QDialog):
    """A resource's page is made when it is first chosen, and only those pages are applied."""

    def __init__(self, parent: QWidget | None, bench: Workspace, id: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Capacities")
        self._bench, self._project = bench, bench.document.plan.project
        self.pages: dict[str, ResourcePage] = {}
        self.names, self._stack = QListWidget(), QStackedWidget()
        self.names.setAccessibleName("Resources")
        self.names.addItems(list(self._project.resource_index))
        self.names.setFixedWidth(210)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problem = label(role="bad", wrap=True)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        body = row(self.names, self._stack, spacing=10)
        self.setLayout(column(body, self.problem, buttons, margin=14))
        self.resize(760, 400)
        self.names.currentRowChanged.connect(self._turn_to)
        self.names.setCurrentRow(self._project.resource_index.get(id, 0))

    def accept(self) -> None:
        self._bench.engine.wait()
        plan = self._bench.document.plan
        for id, page in self.pages.items():
            try:
                plan = page.apply_to(plan)
            except InputError as error:
                self.names.setCurrentRow(self._project.resource_index[id])
                self.problem.setText(sentence(error))
                return
        super().accept()
        self._bench.document.apply("Change the capacities", plan)

    def _turn_to(self, number: int) -> None:
        resource = self._project.resources[number]
        if resource.id not in self.pages:
            self.pages[resource.id] = ResourcePage(self._project, resource)
            self._stack.addWidget(self.pages[resource.id])
        self._stack.setCurrentWidget(self.pages[resource.id])


def edit_capacities(bench: Workspace, id: str = "") -> None:
    bench.finish_typing()
    if not bench.document.plan.project.resources:
        bench.complain("There are no resources yet. Add them in the Tables tab.")
        return
    window = bench.parent()
    dialog = CapacityDialog(window if isinstance(window, QWidget) else None, bench, id)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
