"""The Flow network tab."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from steadyplan.gui.charts.legend import Legend
from steadyplan.gui.views.common.live_page import Tab, offer
from steadyplan.gui.views.network.diagram import Diagram
from steadyplan.gui.views.network.flow_chart import NetworkChart
from steadyplan.gui.widgets.basics import holder, label, row, tool_button, zoom_actions
from steadyplan.gui.widgets.controls import choice
from steadyplan.gui.workbench import Workbench

_FEW_ACTIVITIES = 20
"""Up to this many, all resources fit into one readable drawing."""
_READABLE = 0.85
_POSTER_WIDTH = 9000


class NetworkView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._fitted: object = None
        """The resource and the filter whose drawing was last fitted."""
        self.chart = NetworkChart()
        self.resource = choice("Resource", {}, self.refresh)
        self.resource.setFixedWidth(190)
        zooms = zoom_actions(self, self.chart.zoom, self.chart.fit)
        self.tools = holder(row(*map(tool_button, zooms), 4, spacing=1))
        hint = label("Numbers are people or machines.", "muted")
        hint.setMinimumWidth(1)
        legend = Legend("Link", "Hand-off", "Unavoidable")
        self.lay_out([label("Resource", "heading"), self.resource, hint, legend], self.chart)
        self.chart.clicked.connect(self._select)
        self.document.opened.connect(self.resource.clear)
        self.document.filter.changed.connect(self.outdate)
        self.document.selection_changed.connect(self._mark)
        bench.meter.measured.connect(self._mark)

    def poster(self) -> QWidget:
        chart, extent = NetworkChart(), self.chart.extent
        if self.chart.diagram is None or not self.chart.isVisible():
            return self
        chart.set_diagram(self.chart.diagram)
        chart.unavoidable = self.chart.unavoidable
        chart.resize((extent.size() * min(1, _POSTER_WIDTH / extent.width())).toSize())
        return chart

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys go to the nearest activity in their direction."""
        directions: dict[int, tuple[int, int]] = {
            Qt.Key.Key_Left: (-1, 0),
            Qt.Key.Key_Right: (1, 0),
            Qt.Key.Key_Up: (0, -1),
            Qt.Key.Key_Down: (0, 1),
        }
        diagram, selection = self.chart.diagram, self.document.selection
        if diagram is None or event.key() not in directions:
            super().keyPressEvent(event)
            return
        here = diagram.ids.index(selection[-1]) if selection and selection[-1] in diagram.ids else 0
        offsets = diagram.centres - diagram.centres[here]
        ahead = offsets @ directions[event.key()] > 1
        nearest = (node for node in abs(offsets).sum(axis=1).argsort() if ahead[node])
        ids = (diagram.ids[node] for node in nearest)
        if id := next(filter(diagram.plan.project.index.__contains__, ids), ""):
            self.document.select([id])

    def refresh(self) -> None:
        plan, purpose = self.document.plan, "to see who hands which resource to whom"
        self._list_resources()
        resource, line = self.resource.currentData() or None, self.fontMetrics().height()
        if self.resource.count() == 1:
            self.explain(f"Give resources to the work that is left {purpose}.")
        elif plan.allocation is None:
            self.explain(f"Allocate {purpose}.", ("Allocate", self.bench.allocation_requested.emit))
        else:
            ids = self.document.filter.ids
            self.work_out("Laying out", lambda _: Diagram(plan, resource, line, ids), self._adopt)

    def _list_resources(self) -> None:
        project, chosen = self.document.plan.project, self.resource.currentData()
        needed = {id for node in project.nodes for id in node.demands}
        used = [id for id in project.resource_index if id in needed]
        if not self.resource.count():
            many = len(project.activities) > _FEW_ACTIVITIES
            chosen, self._fitted = next(iter(used), "") * many, None
        titles = {"": "All resources", **{id: id for id in used}}
        offer(self.resource, titles, chosen)

    def _adopt(self, diagram: Diagram) -> None:
        if not diagram.arcs:
            self.explain("No activity that passes the filter uses this resource.")
            return
        self.chart.set_diagram(diagram)
        self.show_content()
        if self._fitted != (subject := (self.resource.currentData(), diagram.passing)):
            self._fitted = subject
            self.chart.fit(_READABLE)
        self._mark()

    def _select(self, point: QPointF, add: bool) -> None:
        id = self.chart.activity_at(point)
        if add and id:
            self.document.toggle(id)
        else:
            self.document.select([id] if id else [])

    def _mark(self) -> None:
        self.chart.unavoidable = self.bench.meter.settled.unavoidable
        self.chart.selection = selection = self.document.selection
        centre = self.chart.centre_of(selection[-1]) if selection else None
        if centre is not None and not (view := self.chart.box.viewRect()).contains(centre):
            self.chart.box.translateBy(centre - view.center())
        self.chart.viewport().update()
