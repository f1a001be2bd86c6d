"""Which columns a table of activities shows and which one sorts it, with the menus for both."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from robust_core import Plan
from robust_core.editing.edits import reorder
from steadyplan.gui.state.activity_filter import Sort
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.views.tables.activity_columns import ActivityColumn, columns_of
from steadyplan.gui.views.tables.typed_activity import DEMAND
from steadyplan.gui.widgets.basics import action, literal

_ALWAYS = ("id", "name")


def sort_of(key: str, descending: bool = False) -> Sort:
    def values(plan: Plan) -> list[Any]:
        places = range(len(plan.project.activities))
        column = next((c for c in columns_of(plan).all if c.key == key), None)
        return [column and column.sort_value(place) for place in places]

    return Sort(key, values, descending)


class ColumnChoice(QObject):
    """The planner's choices are kept from one project to the next."""

    changed = Signal(str)
    """With the key of a column that was added, or an empty text."""

    def __init__(self, bench: Workspace, name: str, is_usual: Callable[[str], bool]) -> None:
        super().__init__()
        self._bench, self._setting, self._is_usual = bench, f"columns/{name}", is_usual
        self._filter = bench.document.filter
        words = str(bench.settings.value(self._setting, "")).split()
        self._chosen = {word[1:]: word[0] == "+" for word in words}

    def is_shown(self, key: str) -> bool:
        return key in _ALWAYS or self._chosen.get(_family(key), self._is_usual(_family(key)))

    def show(self, key: str, shown: bool) -> None:
        self._keep({**self._chosen, _family(key): shown})
        self.changed.emit(key * shown)

    def cycle_sort(self, key: str) -> None:
        """Rising, then falling, then as in the plan."""
        sort = self._filter.sort
        if sort is None or sort.column != key:
            self._filter.sort_by(sort_of(key))
        else:
            self._filter.sort_by(None if sort.descending else sort_of(key, descending=True))

    def fill_columns(self, menu: QMenu) -> None:
        menu.clear()
        families = {_family(column.key): column for column in reversed(self._columns())}
        for family, column in reversed(families.items()):
            if column.key not in _ALWAYS:
                title = "One for each resource" if family != column.key else column.title
                shown = self.is_shown(family)
                _tick(menu, title, partial(self.show, column.key, not shown), shown)
        menu.addSeparator()
        menu.addAction(action(menu, "The usual columns", self._reset))

    def fill_sorts(self, menu: QMenu) -> None:
        menu.clear()
        sort, sort_by = self._filter.sort, self._filter.sort_by
        _tick(menu, "As in the plan", partial(sort_by, None), sort is None)
        for column in self._columns():
            if self.is_shown(column.key):
                is_on = sort is not None and sort.column == column.key
                _tick(menu, literal(column.title), partial(sort_by, sort_of(column.key)), is_on)
        if sort is not None:
            menu.addSeparator()
            turned = sort._replace(descending=not sort.descending)
            _tick(menu, "Highest first", partial(sort_by, turned), sort.descending)
            menu.addAction(action(menu, "Keep this order in the plan", self._keep_order))

    def _columns(self) -> Sequence[ActivityColumn]:
        return columns_of(self._bench.document.plan).all

    def _reset(self) -> None:
        self._keep({})
        self.changed.emit("")

    def _keep(self, chosen: dict[str, bool]) -> None:
        self._chosen = chosen
        words = (f"{'+' if shown else '-'}{key}" for key, shown in chosen.items())
        self._bench.settings.setValue(self._setting, " ".join(words))

    def _keep_order(self) -> None:
        order = self._filter.order
        if self._bench.edit("Keep the order", lambda plan: reorder(plan, order)):
            self._filter.sort_by(None)


def _family(key: str) -> str:
    """The resources' columns come and go together."""
    return "demands" if key.startswith(DEMAND) else key


def _tick(menu: QMenu, title: str, trigger: Callable[[], object], ticked: bool) -> None:
    entry = action(menu, title, trigger)
    entry.setCheckable(True)
    entry.setChecked(ticked)
    menu.addAction(entry)
