"""The Flow network tab."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from steadyplan.gui.charts.legend import Legend
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.network.diagram import Diagram
from steadyplan.gui.views.network.flow_chart import NetworkChart
from steadyplan.gui.widgets.basics import column, holder, label, row, tool_button, zoom_actions
from steadyplan.gui.workbench import Workbench

_FEW_ACTIVITIES = 20
"""Up to this many, all resources fit into one readable drawing."""
_READABLE = 0.85
_POSTER_WIDTH = 9000


class NetworkView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self._job: Job | None = None
        self._is_fresh = self._refit = True
        self.chart = NetworkChart()
        self.chart.setAccessibleName("Flow network")
        self.chart.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.resource = QComboBox()
        self.resource.setFixedWidth(190)
        self.resource.setAccessibleName("Resource")
        zooms = zoom_actions(self, self.chart.zoom, self.chart.fit)
        self.tools = holder(row(*map(tool_button, zooms), 4, spacing=1))
        hint = label("Numbers are units. Drag to pan.", "muted")
        hint.setMinimumWidth(1)
        legend = Legend("Link", "Hand-off", "Unavoidable")
        bar = row(label("Resource", "heading"), self.resource, hint, legend, margin=7, spacing=10)
        layout = column(bar, self.chart, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resource.activated.connect(self._filter)
        self.chart.clicked.connect(self._select)
        self._document.opened.connect(self._start_afresh)
        self._document.changed.connect(self._refresh)
        self._document.selection_changed.connect(self._follow_selection)
        bench.meter.measured.connect(self._annotate)

    def poster(self) -> QWidget:
        chart, extent = NetworkChart(), self.chart.extent
        chart.set_diagram(self.chart.diagram, self.chart.message)
        chart.unavoidable = self.chart.unavoidable
        size = extent.size() * min(1, _POSTER_WIDTH / extent.width())
        chart.resize(size.toSize() if chart.diagram else self.chart.size())
        chart.fit()
        return chart

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys go to the nearest activity in their direction."""
        directions: dict[int, tuple[int, int]] = {
            Qt.Key.Key_Left: (-1, 0),
            Qt.Key.Key_Right: (1, 0),
            Qt.Key.Key_Up: (0, -1),
            Qt.Key.Key_Down: (0, 1),
        }
        diagram, selection = self.chart.diagram, self._document.selection
        if diagram is None or event.key() not in directions:
            super().keyPressEvent(event)
            return
        here = diagram.ids.index(selection[-1]) if selection and selection[-1] in diagram.ids else 0
        offsets = diagram.centres - diagram.centres[here]
        ahead = offsets @ directions[event.key()] > 1
        nearest = (node for node in abs(offsets).sum(axis=1).argsort() if ahead[node])
        if id := next((diagram.ids[node] for node in nearest if diagram.ids[node]), ""):
            self._document.select([id])

    def _start_afresh(self) -> None:
        self._is_fresh = True

    def _filter(self) -> None:
        self._refit = True
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan = self._document.plan
        self._list_resources()
        if self._job is not None:
            self._job.cancel()
        if plan.allocation is None or not plan.project.resources:
            self._refit = True
            missing = "Click Allocate" if plan.project.resources else "Add resources and allocate"
            self.chart.set_diagram(None, f"{missing} to see who hands which resource to whom.")
            return
        if self._refit:
            self.chart.set_diagram(None, "Laying out…")
        resource, line = self.resource.currentData(), self.fontMetrics().height()
        self._job = self._bench.jobs.start(
            "Laying out", lambda _: Diagram(plan, resource, line), self._adopt, quiet=True
        )

    def _list_resources(self) -> None:
        project, chosen = self._document.plan.project, self.resource.currentData()
        self.resource.clear()
        self.resource.addItem("All resources")
        for resource in project.resources:
            self.resource.addItem(resource.id, resource.id)
        if self._is_fresh:
            self._is_fresh, self._refit = False, True
            many = len(project.activities) > _FEW_ACTIVITIES
            chosen = project.resources[0].id if many and project.resources else None
        self.resource.setCurrentIndex(project.resource_index.get(chosen, -1) + 1)

    def _adopt(self, diagram: Diagram) -> None:
        self.chart.set_diagram(diagram)
        if self._refit:
            self._refit = False
            self.chart.fit(_READABLE)
        self._annotate()
        self._follow_selection()

    def _annotate(self) -> None:
        self.chart.unavoidable = self._bench.meter.settled.unavoidable
        self.chart.update()

    def _select(self, point: QPointF, add: bool) -> None:
        id = self.chart.activity_at(point)
        if add and id:
            self._document.toggle(id)
        else:
            self._document.select([id] if id else [])

    def _follow_selection(self) -> None:
        self.chart.selection = selection = self._document.selection
        centre = self.chart.centre_of(selection[-1]) if selection else None
        if centre is not None and not self.chart.in_view.contains(centre):
            self.chart.look_at(centre)
        self.chart.update()
