"""The dialog's tables: the file's columns, the activities that result, and the capacities."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QHeaderView, QTableWidget, QTableWidgetItem

from robust_core import Activity, Plan, Project, Resource
from robust_core.formats.choices import FIELDS
from robust_core.formats.preview import Preview
from robust_core.wording.amounts import link_suffix, needs_text, people, span_text
from robust_core.wording.dates import activity_texts
from steadyplan.gui.widgets.theme import theme

_SHOWN_ACTIVITIES = 500
_WIDEST = 220
_TITLES = (
    "Id",
    "Name",
    "Duration",
    "Start",
    "Finish",
    "Predecessors",
    "Progress",
    "Resources",
    "Group",
)


class _Table(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setStretchLastSection(True)

    def fill(self, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(0)
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(list(titles))
        self.setRowCount(len(rows))
        for number, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.setItem(number, column, QTableWidgetItem(text[:300]))
        self.resizeColumnsToContents()
        for column in range(len(titles)):
            self.setColumnWidth(column, min(_WIDEST, self.columnWidth(column) + 12))


class ColumnTable(_Table):
    """The file's rows, under a list of fields for each column."""

    chosen = Signal(int, str)

    def __init__(self) -> None:
        super().__init__("The file's columns")
        self.boxes: list[QComboBox] = []
        self._shown: object = None

    def show_preview(self, preview: Preview) -> None:
        if self._shown != (preview.titles, preview.rows):
            self._shown = preview.titles, preview.rows
            self.fill(preview.titles, [[], *preview.rows])
            self.boxes = [self._box(column, title) for column, title in enumerate(preview.titles)]
        for column, (box, field) in enumerate(zip(self.boxes, preview.fields, strict=True)):
            box.setCurrentIndex(box.findData(field))
            room = self.fontMetrics().horizontalAdvance(FIELDS[field]) + 44
            self.setColumnWidth(column, max(self.columnWidth(column), room))
            colour = QColor(theme().muted if field == "ignore" else theme().text)
            colour.setAlpha(150 if field == "ignore" else 255)
            for number in range(1, self.rowCount()):
                if item := self.item(number, column):
                    item.setForeground(colour)

    def _box(self, column: int, title: str) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(f"What {title} holds")
        box.setMaxVisibleItems(20)
        for field, text in FIELDS.items():
            box.addItem(text, field)
        box.view().setMinimumWidth(box.sizeHint().width())
        box.activated.connect(lambda _: self.chosen.emit(column, box.currentData()))
        self.setCellWidget(0, column, box)
        self.setRowHeight(0, box.sizeHint().height() + 2)
        return box


class ActivityTable(_Table):
    def __init__(self) -> None:
        super().__init__("The activities as they will be imported")

    def show_plan(self, plan: Plan | None) -> None:
        if plan is None:
            self.fill([], [])
            return
        project = plan.project
        shown = project.activities[:_SHOWN_ACTIVITIES]
        links: dict[str, list[str]] = {activity.id: [] for activity in shown}
        for link in project.links:
            if link.successor in links:
                links[link.successor].append(
                    f"{link.predecessor} {link_suffix(project, link)}".strip()
                )
        rows = [
            [
                *(a.id, a.name, span_text(project, a.duration) if a.duration else "Milestone"),
                *_dates(plan, a),
                *(", ".join(links[a.id]), _progress(project, a), needs_text(project, a), a.group),
            ]
            for a in shown
        ]
        self.fill(_TITLES, rows)
        for column in range(self.columnCount()):
            self.setColumnHidden(column, not any(row[column] for row in rows))


def _dates(plan: Plan, activity: Activity) -> tuple[str, str]:
    if (schedule := plan.schedule) is None:
        return "", ""
    times = schedule.start(activity.id), schedule.finish(activity.id)
    return activity_texts(plan.project, activity, *times)


def _progress(project: Project, activity: Activity) -> str:
    if activity.is_finished or not activity.is_started:
        return "Done" * activity.is_finished
    return f"{span_text(project, activity.left_at(project.status_date or 0))} left"


class CapacityTable(_Table):
    chosen = Signal(str, float)

    def __init__(self) -> None:
        super().__init__("Capacities")
        self.boxes: dict[str, QDoubleSpinBox] = {}

    def show_resources(self, resources: Sequence[Resource]) -> None:
        if list(self.boxes) != [resource.id for resource in resources]:
            self.fill(["Resource", "Capacity"], [[resource.id] for resource in resources])
            self.horizontalHeader().setStretchLastSection(False)
            self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            self.setColumnWidth(1, self.fontMetrics().horizontalAdvance("Capacity") + 30)
            self.boxes = {r.id: self._box(number, r.id) for number, r in enumerate(resources)}
        for resource in resources:
            box = self.boxes[resource.id]
            box.blockSignals(True)
            box.setDecimals(0 if resource.scale == 1 else 2)
            if not box.hasFocus():
                box.setValue(people(resource, resource.capacity))
            box.blockSignals(False)

    def _box(self, number: int, name: str) -> QDoubleSpinBox:
        box = QDoubleSpinBox()
        box.setAccessibleName(f"Capacity of {name}")
        box.setMaximum(1e6)
        box.valueChanged.connect(lambda value: self.chosen.emit(name, value))
        self.setCellWidget(number, 1, box)
        self.setRowHeight(number, box.sizeHint().height() + 2)
        return box
