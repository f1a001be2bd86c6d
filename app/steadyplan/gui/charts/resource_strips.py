"""What the load profile and the unit lanes share: a strip for each resource that matters now."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from robust_core import Plan, Project
from robust_core.model import Overload
from robust_core.model.work_load import work_demands
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import faded, theme

_FEW = 5
"""Of more resources than this, the overloaded come first and those without work last."""


class ResourceChart(TimeChart):
    """Below a Gantt, whose header it shares."""

    resource_opened = Signal(str)
    """With the id of a resource that was double-clicked."""

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.header = 0
        self.picture = Picture(Plan(Project(())))
        self.selection: Collection[str] = ()
        self.demands = work_demands(self.project)
        self.passing: np.ndarray | None = None
        """By activity, whether the filter lets it through; None if nothing is filtered."""
        self.listed: list[int] = []
        """The resources that have a strip, from the top."""
        self._document: Document | None = None

    def follow(self, document: Document) -> None:
        """From now on keep to the document's filter, and scroll to the selection's resources."""
        self._document = document
        document.filter.changed.connect(self._refilter)
        document.selection_changed.connect(self._reveal_selection)
        document.opened.connect(self._scroll_to_top)

    def set_picture(self, picture: Picture, passing: bool = False) -> None:
        """For a `passing` one, as in a drag, the labels are left as they are."""
        is_alike = self.demands.shape == (
            len(picture.project.index),
            len(picture.project.resources),
        )
        if picture.project is not self.project:
            self.demands = work_demands(picture.project)
        self.picture, self.project = picture, picture.project
        if passing and is_alike:
            self.forget()
            self.update(self.plot.toRect())
        else:
            self._refilter()

    def forget(self) -> None:
        """Drop what was worked out for the last picture or filter."""

    def has_strip(self, number: int) -> bool:
        return True

    def strip_heights(self) -> list[float]:
        """For those that are `listed`."""
        raise NotImplementedError

    def content_height(self) -> float:
        return sum(self.strip_heights())

    def strips(self) -> list[tuple[int, QRectF]]:
        """The resources that are in view, with their areas."""
        found, y, plot = [], float(self.top), self.plot
        for number, height in zip(self.listed, self.strip_heights(), strict=True):
            if y + height > 0 and y < self.height():
                found.append((number, QRectF(plot.left(), y, plot.width(), height)))
            y += height
        return found

    def strip_at(self, point: QPointF) -> tuple[int, QRectF] | None:
        """Its label counts too."""
        return next((s for s in self.strips() if s[1].top() <= point.y() < s[1].bottom()), None)

    def paint_gutter(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().grid))
        for _, area in self.strips():
            painter.drawLine(QLineF(0, area.bottom(), self.gutter, area.bottom()))

    def paint_overlay(self, painter: QPainter) -> None:
        colours, schedule = theme(), self.picture.plan.schedule
        if self.passing is not None and not self.listed:
            self.paint_message(painter, "The filtered activities need no resources from here on.")
            return
        if self.project.status_date:
            x = self._pixel(self.project.status_date)
            painter.fillRect(0, 0, max(0, x), self.height(), faded(colours.muted, 0.08))
            painter.setPen(pen(colours.accent))
            painter.drawLine(x, 0, x, self.height())
        if schedule is not None:
            x = self._pixel(schedule.due)
            painter.setPen(pen(colours.text, 1, Qt.PenStyle.DashLine))
            painter.drawLine(x, 0, x, self.height())

    def paint_message(self, painter: QPainter, text: str) -> None:
        painter.fillRect(self.plot, QColor(theme().surface))
        painter.setPen(pen(theme().muted))
        painter.drawText(self.plot, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def paint_name(self, painter: QPainter, number: int, area: QRectF) -> float:
        """The resource's name, in the area's left; returns where the text ends."""
        metrics, elide = self.fontMetrics(), Qt.TextElideMode.ElideRight
        name = metrics.elidedText(self.project.resources[number].id, elide, int(area.width()))
        painter.setPen(pen(theme().text))
        painter.drawText(area, LEFT, name)
        return area.left() + metrics.horizontalAdvance(name)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        strip = self.strip_at(event.position())
        if strip is not None and event.position().x() < self.gutter:
            self.resource_opened.emit(self.project.resources[strip[0]].id)
        else:
            super().mouseDoubleClickEvent(event)

    def _pixel(self, time: int) -> int:
        return round(min(max(float(self.x_of(time)), -1e4), 1e5))

    def _refilter(self) -> None:
        project, view = self.project, self._document.filter if self._document else None
        listed = list(filter(self.has_strip, range(len(project.resources))))
        self.passing = None
        if view is not None and view.ids is not None:
            self.passing = self.picture.mask(view.ids)[: len(project.activities)]
            is_needed = np.count_nonzero(self.demands[self.passing], axis=0)
            asked = project.resource_index.get(view.criteria.resource)
            listed = [n for n in listed if (is_needed[n] if asked is None else n == asked)]
        if len(listed) > _FEW:
            short = {v.resource for v in self.picture.violations if isinstance(v, Overload)}
            has_work = np.count_nonzero(self.demands, axis=0)
            listed.sort(key=lambda n: (project.resources[n].id not in short, not has_work[n]))
        self.listed = listed
        self.forget()
        self.relayout()

    def _scroll_to_top(self) -> None:
        self.scroll_bar.setValue(0)

    def _reveal_selection(self) -> None:
        selection = self._document.selection if self._document else ()
        if not selection or selection[-1] not in self.project.index:
            return
        needs = self.demands[self.project.index[selection[-1]]]
        if not any(needs[number] for number, _ in self.strips()):
            for rank in [rank for rank, number in enumerate(self.listed) if needs[number]][:1]:
                self.scroll_bar.setValue(round(sum(self.strip_heights()[:rank])))
