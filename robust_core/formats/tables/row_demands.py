"""What each task of a table needs: from columns of demands, lists of names or assignments."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from robust_core.errors import InputError
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_labels import Labels
from robust_core.formats.tables.side_tables import Assignment, SideTables
from robust_core.formats.tables.vocabulary import fold
from robust_core.model.checks import text

_Need = tuple[str, Fraction | None]


def read_demands(cells: Cells, rows: Mapping[Task, Row], labels: Labels, sides: SideTables) -> None:
    layout, draft, listed = cells.layout, cells.draft, sides.capacities
    names = {fold(name).rstrip("."): name for name in listed}
    draft.capacities = {name: units for name, units in listed.items() if units is not None}
    columns = {c: text(layout.title(c), "resource", "header") for c in layout.columns("demand")}
    for column, name in columns.items():
        name = columns[column] = names.get(fold(name).rstrip("."), name)
        if layout.limits and layout.limits[column]:
            draft.capacities[name] = cells.share(layout.limits, column, "capacity")
    assigned = _assigned(cells, labels, sides.assignments)
    lists = _Lists(cells, names)
    materials = {}
    for task, row in rows.items():
        for column, name in columns.items():
            if (units := cells.share(row, column, f"demand for {name}")) is not None:
                draft.assign(task, name, units)
        for name, share in assigned.get(task) or lists.needs(row):
            name = names.setdefault(fold(name).rstrip("."), text(name, "resource", ""))
            if share is None or listed.get(name, 1) is None:
                materials[name] = True
            else:
                draft.assign(task, name, share)
    for name in materials:
        draft.report.add("Material and cost resources are left out", name, routine=True)


class _Lists:
    def __init__(self, cells: Cells, names: Mapping[str, str]) -> None:
        self._cells, self._names = cells, frozenset(names)
        self._columns = cells.layout.columns("resources")
        texts = {row[column] for row in cells.layout.body for column in self._columns}
        self._separators = ";\n|" if any(";" in cell for cell in texts) else ",\n|"
        self._read: dict[str, list[_Need]] = {}

    def needs(self, row: Row) -> Iterator[_Need]:
        cells = self._cells
        each = cells.share(row, cells.columns["units"], "number of units")
        for cell in filter(None, map(row.__getitem__, self._columns)):
            try:
                if cell not in self._read:
                    found = cells.values.assignments(cell, self._separators, self._names)
                    self._read[cell] = (
                        [(cell, Fraction(1))] if fold(cell) in self._names else [*found]
                    )
            except InputError as error:
                cells.forgive(row, "resources", error)
                continue
            for name, share in self._read[cell]:
                yield name, share if each is None or share is None else share * each


def _assigned(
    cells: Cells, labels: Labels, assignments: Sequence[Assignment]
) -> dict[Task, list[_Need]]:
    """They follow the order of the tasks, which tells apart those of one name."""
    needs: dict[Task, dict[str, Fraction | None]] = {}
    last = 0
    for entry in assignments:
        if not (named := labels.find(entry.task)):
            cells.draft.report.add("Assignments to missing tasks are left out", entry.task)
            continue
        free = [task for task in named if entry.resource not in needs.get(task, ())] or named
        task = next((task for task in free if labels.places[task] >= last), free[0])
        last = labels.places[task]
        needs.setdefault(task, {})[entry.resource] = entry.units
    return {task: list(units.items()) for task, units in needs.items()}
