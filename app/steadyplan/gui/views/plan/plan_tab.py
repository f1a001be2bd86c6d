"""The Plan tab, which keeps the table, the Gantt and the resource profile in step."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QScrollBar, QSplitter, QStackedWidget, QWidget

from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.charts.legend import Legend
from steadyplan.gui.charts.profile import LoadChart, ResourceChart
from steadyplan.gui.charts.unit_lanes import LaneChart
from steadyplan.gui.views.plan.gantt_editor import GanttEditor
from steadyplan.gui.views.tables.activity_grid import ActivityGrid
from steadyplan.gui.widgets.basics import (
    action,
    column,
    holder,
    label,
    row,
    tool_button,
    zoom_actions,
)
from steadyplan.gui.widgets.controls import remember
from steadyplan.gui.workbench import Workbench

_PAN_STEPS = 10_000
_OVERVIEW_GUTTER = 170
_POSTER_ROWS = 600
_SMALL = 11
_BARS_ACROSS = 160
"""Where more bars than this would fit end to end, they are too thin to grab."""


class PlanView(QSplitter):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._bench, self._document = bench, bench.document
        self.axis = TimeAxis(self)
        self.table = ActivityGrid(bench)
        self.gantt = GanttEditor(bench, self.axis)
        self.load, self.lanes = LoadChart(self.axis), LaneChart(self.axis, bench.jobs)
        self._legend = Legend()
        self._pan = QScrollBar(Qt.Orientation.Horizontal)
        self._pan.setSingleStep(_PAN_STEPS // 50)
        self._is_fresh = True
        self._lay_out_schedule()
        self._lay_out_resources()
        self.tools = self._make_tools()
        self.setSizes([2000, 1040])
        remember(bench, "layout/plan", self)

        self.axis.changed.connect(self._show_pan)
        self._pan.valueChanged.connect(self._take_pan)
        self._document.opened.connect(self._start_afresh)
        self._document.shown_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._follow_selection)
        bench.meter.measured.connect(self._annotate)
        bench.whiskers_changed.connect(self._annotate)

    def poster(self) -> QWidget:
        """Every row and the whole horizon, for export."""
        gantt = GanttChart()
        profile = type(self._profile)(gantt.axis)
        gantt.set_plan(self._document.plan)
        gantt.fit_rows = True
        for name in ("selection", "whiskers", "unavoidable", "all_arrows"):
            setattr(gantt, name, getattr(self.gantt, name))
        profile.set_picture(gantt.picture)
        gantt.gutter = profile.gutter = 240
        rows = min(len(gantt.picture.starts), _POSTER_ROWS)
        gantt.setFixedSize(1500, gantt.header + rows * gantt.full_row + 8)
        profile.setFixedSize(1500, 64 * len(gantt.project.resources))
        profile.setFixedHeight(round(profile.content_height()) + 1)
        title = row(label(gantt.project.name, "title"), Legend(*self._legend.entries), margin=8)
        sheet = holder(column(title, gantt, profile, 8, spacing=0), "surface")
        sheet.resize(sheet.sizeHint())
        return sheet

    @property
    def _profile(self) -> ResourceChart:
        return self.lanes if self._profiles.currentWidget() is self.lanes else self.load

    def _lay_out_schedule(self) -> None:
        table, gantt = self.table, self.gantt
        table.horizontalHeader().setFixedHeight(gantt.header)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.verticalScrollBar().valueChanged.connect(gantt.scroll_bar.setValue)
        gantt.scroll_bar.valueChanged.connect(table.verticalScrollBar().setValue)
        self._columns = QSplitter(handleWidth=1, childrenCollapsible=False)
        self._columns.addWidget(table)
        self._columns.addWidget(holder(column(gantt, self._pan, spacing=0)))
        self._columns.setStretchFactor(1, 1)
        self._columns.splitterMoved.connect(self._align)
        self.addWidget(self._columns)

    def _lay_out_resources(self) -> None:
        self._profiles = QStackedWidget()
        group, self.profile_buttons = QActionGroup(self), []
        for chart, title, tip in (
            (self.load, "Load", "The units in use over time, against the capacity."),
            (self.lanes, "Units", "A lane for each person or machine, with what it does when."),
        ):
            self._profiles.addWidget(chart)
            chart.setAccessibleName(f"Resource profile: {title}")
            chart.clicked.connect(lambda id: self._document.select([id] if id else []))
            choice = action(group, title, self._chooser(chart), tip=tip)
            choice.setCheckable(True)
            self.profile_buttons.append(tool_button(choice))
        group.actions()[self._bench.settings.value("layout/profile", "") == "lanes"].trigger()
        heading = label("Resources", "heading")
        bar = row(10, heading, 8, *self.profile_buttons, self._legend, margin=2, spacing=2)
        self._resources = holder(column(bar, self._profiles, spacing=0))
        self.addWidget(self._resources)

    def _chooser(self, chart: ResourceChart) -> Callable[[], None]:
        def choose() -> None:
            self._profiles.setCurrentWidget(chart)
            self._bench.settings.setValue("layout/profile", "lanes" * (chart is self.lanes))

        return choose

    def _make_tools(self) -> QWidget:
        commands = self._bench.commands
        self.search = QLineEdit(placeholderText="Find")
        self.search.setMaximumWidth(96)
        self.search.setToolTip("Find an activity by its id or name (Ctrl+F). Enter finds the next.")
        self.search.returnPressed.connect(self._find)
        self.arrows = self._switch(
            "Arrows",
            "Ctrl+Shift+A",
            "arrow-right-bottom",
            "Draw every link and hand-off, not only those of the selection.",
        )
        self.overview = self._switch(
            "Overview",
            "Ctrl+Shift+O",
            "arrow-collapse-vertical",
            "Put the table away and squeeze all activities into view.",
        )
        zooms = zoom_actions(self, self.axis.zoom, self.axis.fit)
        self.addAction(action(self, "Find", self.search.setFocus, QKeySequence.StandardKey.Find))
        edits = map(tool_button, (commands.add, commands.link, commands.pin, commands.delete))
        views = [tool_button(switch, text=True) for switch in (self.arrows, self.overview)]
        views += map(tool_button, zooms)
        return holder(row(*edits, 6, self.search, 6, *views, 4, spacing=1))

    def _switch(self, text: str, shortcut: str, picture: str, tip: str) -> QAction:
        switch = action(self, text, self._apply_switches, shortcut, picture, tip)
        switch.setCheckable(True)
        self.addAction(switch)
        return switch

    def _apply_switches(self) -> None:
        gantt, overview = self.gantt, self.overview.isChecked()
        if overview and not gantt.fit_rows:
            self.axis.fit()
        gantt.all_arrows, gantt.fit_rows = self.arrows.isChecked(), overview
        gantt.gutter = _OVERVIEW_GUTTER * overview
        self.table.setVisible(not overview)
        self._columns.refresh()
        gantt.relayout()
        self._align()

    def _find(self) -> None:
        project, selection = self._document.plan.project, self._document.selection
        word = self.search.text().strip().casefold()
        first = project.index[selection[-1]] + 1 if selection else 0
        for activity in (*project.activities[first:], *project.activities[:first]):
            if word in f"{activity.id} {activity.name}".casefold():
                self._document.select([activity.id])
                return
        self._bench.tell(f"No activity has “{self.search.text()}” in its id or name.")

    def _start_afresh(self) -> None:
        self._is_fresh = True

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan, gantt = self._document.shown, self.gantt
        gantt.set_plan(plan, hold_axis=gantt.drag is not None)
        for chart in (self.load, self.lanes):
            chart.set_picture(gantt.picture, self._document.previewing)
        if self._is_fresh:
            self._is_fresh = False
            self._frame_project()
        if not self._document.previewing:
            extras = ["Buffer"] * (plan.buffers is not None) + ["Reserve"] * bool(plan.reserved)
            self._resources.setVisible(bool(plan.project.resources))
            self._legend.list("Link", "Hand-off", "Unavoidable", *extras)
        self._annotate()

    def _frame_project(self) -> None:
        """Rows, columns and zoom that suit a project that has just been opened."""
        gantt, table, durations = self.gantt, self.table, self.gantt.project.arrays.durations
        is_small = 0 < len(durations) <= _SMALL
        gantt.full_row = self.fontMetrics().height() + (14 if is_small else 4)
        table.verticalHeader().setDefaultSectionSize(gantt.full_row)
        table.refresh()
        # The view itself may not have been laid out yet, so the window's width sets the limit.
        excess = max(0, sum(map(table.columnWidth, range(4))) - self.window().width() * 3 // 8)
        table.setColumnWidth(1, max(table.columnWidth(1) - excess, table.columnWidth(1) // 2))
        width = sum(map(table.columnWidth, range(4)))
        self._columns.setSizes([width, max(300, self.width() - width)])
        self.arrows.setChecked(is_small)
        self._apply_switches()
        gantt.scroll_bar.setValue(0)
        self.axis.fit()
        usual = float(np.median(durations[durations > 0])) if durations.any() else self.axis.span
        if self.axis.span > _BARS_ACROSS * usual and not gantt.fit_rows:
            span = _BARS_ACROSS * usual / 2
            self.axis.show(int(gantt.picture.starts[0]) - span / 50, span)
        if not len(durations):
            table.setCurrentIndex(table.cells.index(0, 1))
        (gantt if len(durations) else table).setFocus()

    def _annotate(self) -> None:
        reading, previewing = self._bench.meter.reading, self._document.previewing
        self.gantt.unavoidable = reading.unavoidable if self._bench.meter.is_current else ()
        self.gantt.whiskers = None if previewing else self._bench.whiskers
        self.gantt.update()

    def _follow_selection(self) -> None:
        selection = self._document.selection
        for chart in (self.gantt, self.load, self.lanes):
            chart.selection = selection
            chart.update()
        index = self.gantt.project.index
        if selection and selection[-1] in index and self.isVisible():
            self.gantt.reveal(index[selection[-1]])

    def _align(self) -> None:
        """The profile's labels take the table's width, so that both time axes line up."""
        left = 0 if self.table.isHidden() else self._columns.sizes()[0] + 1
        for chart in (self.load, self.lanes):
            chart.gutter = left + self.gantt.gutter
            chart.update()

    def _show_pan(self) -> None:
        axis, bar = self.axis, self._pan
        steps = _PAN_STEPS / (axis.last - axis.first)
        bar.blockSignals(True)
        bar.setPageStep(round(axis.span * steps))
        bar.setMaximum(max(0, _PAN_STEPS - bar.pageStep()))
        bar.setValue(round((axis.start - axis.first) * steps))
        bar.blockSignals(False)
        bar.setEnabled(bar.maximum() > 0)

    def _take_pan(self, value: int) -> None:
        axis = self.axis
        axis.show(axis.first + value * (axis.last - axis.first) / _PAN_STEPS, axis.span)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
        self._follow_selection()
        self._align()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._align()
