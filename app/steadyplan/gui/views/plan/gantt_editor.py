"""The Gantt in which the plan is changed: bars, their ends and the due date can be dragged."""

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from robust_core import InputError, Link, LinkType
from robust_core.editing.edits import change_links
from robust_core.model.outline import Summary
from robust_core.wording.amounts import link_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.state.activity_filter import Row
from steadyplan.gui.state.captions import obstacle_text
from steadyplan.gui.views.plan.cues import (
    HANDLE,
    handle_at,
    paint_ghosts,
    paint_handles,
    paint_hint,
    paint_signposts,
)
from steadyplan.gui.views.plan.gantt_drag import Drag, Grip, step_at
from steadyplan.gui.views.plan.row_selection import select_by_click, select_by_key
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme
from steadyplan.gui.workbench import Workbench

_Cursor = Qt.CursorShape
_CURSORS = {
    None: _Cursor.ArrowCursor,
    Grip.BAR: _Cursor.OpenHandCursor,
    Grip.START: _Cursor.SizeHorCursor,
    Grip.FINISH: _Cursor.SizeHorCursor,
    Grip.DUE: _Cursor.SplitHCursor,
    Grip.LINK_FROM_START: _Cursor.CrossCursor,
    Grip.LINK_FROM_FINISH: _Cursor.CrossCursor,
}
_SLOP = 4
"""Pixels that a click may wander before it is a drag."""
_EMPTY = (
    "Type a name in the table to add the first activity, or paste rows from a spreadsheet.\n"
    "Crews and equipment go in the Tables tab."
)


class GanttEditor(GanttChart):
    def __init__(self, bench: Workbench, axis: TimeAxis) -> None:
        super().__init__(axis)
        self._bench, self._document = bench, bench.document
        self.drag: Drag | None = None
        self._has_moved = False
        self._pointer = self._origin = QPointF()
        self._hovered: int | None = None
        self._modifiers = Qt.KeyboardModifier.NoModifier
        self._edge_timer = QTimer(self, interval=40)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self.setMouseTracking(True)
        self.setAccessibleName("Gantt chart")
        bench.commands.attach(self)
        self.clicked.connect(self._select_row)
        self._document.changed.connect(self.cancel)

    def content_height(self) -> float:
        """With room for the table's row for a new activity."""
        return super().content_height() + (0 if self.fit_rows else self.row_height)

    @property
    def step(self) -> int:
        return step_at(self.project, self.scale)

    def is_selected(self, entry: Row, selected: np.ndarray) -> bool:
        if isinstance(entry, Summary):
            return entry.group in self._document.summaries
        return super().is_selected(entry, selected)

    def traces_selection(self) -> bool:
        """Not a whole summary's, which would bury its bars."""
        return not self._document.summaries

    def grip_at(self, point: QPointF) -> Grip | None:
        row, x = self.row_at(point.y()), point.x()
        if x < self.gutter:
            return None
        if row is not None and isinstance(place := self.rows[row], int):
            bar, activity = self.bar_rect(row), self.project.activities[place]
            inside = min(5, bar.width() / 4)
            if activity.duration and bar.width() >= 8 and not activity.is_finished:
                if -inside <= x - bar.right() <= 3:
                    return Grip.FINISH
                if -3 <= x - bar.left() <= inside and not activity.is_started:
                    return Grip.START
            if bar.left() - 3 <= x <= bar.right() + 3:
                return None if activity.is_finished else Grip.BAR
            if bar.left() - HANDLE - 5 <= x <= bar.right() + HANDLE + 5:
                return Grip.LINK_FROM_FINISH if x > bar.right() else Grip.LINK_FROM_START
        schedule, reach = self.picture.plan.schedule, 18 if point.y() < self.header else 4
        if schedule and schedule.starts and abs(x - self.x_of(schedule.due)) <= reach:
            return Grip.DUE
        return None

    def tooltip_at(self, point: QPointF) -> str:
        grip = self.grip_at(point)
        if grip is Grip.DUE:
            return "The due date. Drag it to see what more time buys."
        if grip is not None and grip.is_link:
            return "Drag to another activity to link the two."
        return "" if self.drag else super().tooltip_at(point)

    def cancel(self) -> None:
        if self.drag is not None:
            self._let_go()
            self._document.preview(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self.drag is not None:
            self.cancel()
            return
        grip = self.grip_at(point) if event.button() == Qt.MouseButton.LeftButton else None
        choosing = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        self._modifiers, self._pointer = event.modifiers(), point
        if grip is None or event.modifiers() & choosing:
            super().mousePressEvent(event)
            return
        id, selection = self.activity_at(point), self._document.selection
        ids: tuple[str, ...] = ()
        if grip is not Grip.DUE:
            together = grip is Grip.BAR and id in selection
            others = (other for other in selection if together and other != id)
            ids = (*(other for other in others if not self.project.activity(other).is_started), id)
            self._document.select(ids)
        self.drag = Drag(self._document.plan, grip, ids, self.time_at(point.x()))
        self._origin = point
        self._has_moved = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = point = event.position()
        if self.drag is None and event.buttons():
            super().mouseMoveEvent(event)
        elif self.drag is None:
            grip = self.grip_at(point)
            self.setCursor(_CURSORS[grip])
            self._hover(None if grip in (None, Grip.DUE) else self.row_at(point.y()))
        elif self._has_moved or (point - self._origin).manhattanLength() >= _SLOP:
            self._follow_pointer(self.drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self.drag
        if drag is None:
            super().mouseReleaseEvent(event)
            return
        link = self._link_under_pointer(drag)
        self._let_go()
        if not self._has_moved:
            self._document.select(drag.ids[-1:] or self._document.selection)
        elif link is not None:
            with self._document.filter.steady():
                self._bench.edit(f"Link {link}", lambda plan: change_links(plan, [link]))
        elif drag.move.obstacle:
            self._document.preview(None)
            self._bench.tell(f"Nothing was moved: {obstacle_text(drag.move)}.")
        else:
            with self._document.filter.steady():
                self._document.apply(drag.title, drag.move.plan)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        row = self.row_at(event.position().y())
        if row is not None and isinstance(summary := self.rows[row], Summary):
            self._bench.commands.outline.toggle(summary)
            return
        if row is not None:
            self._bench.show_view("inspector")
        self.mousePressEvent(event)

    def leaveEvent(self, event: object) -> None:
        self._hover(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.cancel()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self.row_at(event.pos().y()) if event.reason() == event.Reason.Mouse else None
        if row is not None and not self.is_selected(
            self.rows[row], self.picture.mask(self.selection)
        ):
            self._document.select_rows([self.rows[row]])
        self._bench.commands.pop_up(self, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        document, page = self._document, max(1, len(self.visible_rows()) - 1)
        if event.key() == Qt.Key.Key_Escape and self.drag is not None:
            self.cancel()
        elif event.key() == Qt.Key.Key_Escape:
            self._document.select(())
        elif event.key() == Qt.Key.Key_Space and document.summaries:
            document.filter.set_collapsed(document.filter.collapsed ^ set(document.summaries))
        elif self.drag or not select_by_key(
            document, self.rows, event.key(), event.modifiers(), page
        ):
            super().keyPressEvent(event)

    def paint_plot(self, painter: QPainter) -> None:
        drag = self.drag if self._has_moved else None
        if drag is not None and drag.plan.schedule is not None:
            paint_ghosts(painter, self, drag.plan.schedule)
        super().paint_plot(painter)
        paint_signposts(painter, self)
        if not self.rows:
            painter.setPen(pen(theme().muted))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            text = "No activity passes the filter." if self.project.activities else _EMPTY
            painter.drawText(self.plot.adjusted(20, 0, -20, 0), centred, text)
        linking = drag is not None and drag.grip.is_link
        row = self.row_at(self._pointer.y()) if linking else None if drag else self._hovered
        is_activity = row is not None and row < len(self.rows) and isinstance(self.rows[row], int)
        if row is not None and is_activity and self.row_height > 10:
            paint_handles(painter, self.bar_rect(row))

    def paint_overlay(self, painter: QPainter) -> None:
        super().paint_overlay(painter)
        drag = self.drag
        if drag is None or not self._has_moved:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if drag.grip.is_link:
            bar = self.bar_rect(self.row_of[self.project.index[drag.ids[-1]]])
            painter.setPen(pen(theme().accent, 2))
            painter.drawLine(handle_at(bar, drag.grip is Grip.LINK_FROM_FINISH), self._pointer)
            link = self._link_under_pointer(drag)
            hint = f"Link {link_text(self.project, link)}" if link else "Drop on what follows it"
        else:
            hint = drag.hint
        paint_hint(painter, hint, self._pointer, self.plot, bool(drag.move.obstacle))

    def _follow_pointer(self, drag: Drag) -> None:
        if not drag.grip.is_link:
            if drag.plan.schedule is None or self._bench.engine.is_loading:
                unscheduled = "There are no planned starts yet: click Schedule or Allocate first."
                self._bench.tell("One moment…" if drag.plan.schedule else unscheduled)
                self.cancel()
                return
            try:
                if drag.reach(self.time_at(self._pointer.x()), self.step):
                    self._document.preview(drag.move.plan)
            except InputError as error:
                self._bench.tell(str(error))
            blocked = _Cursor.ForbiddenCursor if drag.move.obstacle else None
            held = _Cursor.ClosedHandCursor if drag.grip is Grip.BAR else _CURSORS[drag.grip]
            self.setCursor(blocked or held)
        if not self._has_moved:
            self._has_moved = True
            self._edge_timer.start()
        self.update()

    def _scroll_at_edge(self) -> None:
        plot, point = self.plot, self._pointer
        beyond = point.x() - min(max(point.x(), plot.left()), plot.right())
        below = point.y() - min(max(point.y(), plot.top()), plot.bottom())
        if self.drag is not None and self.drag.grip.is_link and below:
            self.scroll_bar.setValue(self.scroll_bar.value() + round(below / 2))
        if self.drag is not None and beyond:
            self.axis.pan(min(max(beyond, -60), 60) / 4 / self.scale)
            self._follow_pointer(self.drag)

    def _link_under_pointer(self, drag: Drag) -> Link | None:
        row, id = self.row_at(self._pointer.y()), self.activity_at(self._pointer)
        if not drag.grip.is_link or row is None or id in ("", *drag.ids):
            return None
        to_finish = abs(self._pointer.x() - handle_at(self.bar_rect(row), True).x()) <= 6
        kind = "SF"[drag.grip is Grip.LINK_FROM_FINISH] + "SF"[to_finish]
        return Link(drag.ids[-1], id, LinkType(kind))

    def _let_go(self) -> None:
        self.drag = None
        self._edge_timer.stop()
        self.unsetCursor()
        self.update()

    def _hover(self, row: int | None) -> None:
        if row != self._hovered:
            self._hovered = row
            self.update()

    def _select_row(self) -> None:
        select_by_click(self._document, self.rows, self.row_at(self._pointer.y()), self._modifiers)
