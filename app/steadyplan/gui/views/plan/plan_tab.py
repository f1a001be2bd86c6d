"""The Plan tab, which keeps the table, the Gantt and the resource profile in step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QScrollBar, QSplitter, QStackedWidget, QWidget

from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.gantt import GanttChart
from steadyplan.gui.charts.legend import Legend
from steadyplan.gui.charts.profile import LoadChart
from steadyplan.gui.charts.resource_strips import ResourceChart
from steadyplan.gui.charts.unit_lanes import LaneChart
from steadyplan.gui.state.criteria import Criteria
from steadyplan.gui.state.project_facts import facts_of
from steadyplan.gui.views.plan.framing import fit_columns, frame_places, frame_project
from steadyplan.gui.views.plan.gantt_editor import GanttEditor
from steadyplan.gui.views.plan.plan_tools import PlanTools
from steadyplan.gui.views.tables.activity_grid import ActivityGrid
from steadyplan.gui.views.tables.column_choice import ColumnChoice
from steadyplan.gui.views.tables.filter_bar import FilterBar
from steadyplan.gui.widgets.basics import (
    action,
    column,
    holder,
    label,
    row,
    tool_button,
)
from steadyplan.gui.widgets.capacity_dialog import edit_capacities
from steadyplan.gui.widgets.controls import remember
from steadyplan.gui.workbench import Workbench

_PAN_STEPS = 10_000
_OVERVIEW_GUTTER = 170
_POSTER_ROWS = 600
_SMALL = 11
_UNUSUAL = (
    *("successors", "driver", "demands", "group", "optimistic", "likely", "pessimistic"),
    *("earliest_start", "pinned_start", "priority"),
)


class PlanView(QSplitter):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._bench, self._document = bench, bench.document
        self.axis = TimeAxis(self)
        self.table = ActivityGrid(bench, ColumnChoice(bench, "plan", self._is_usual), outlined=True)
        self.gantt = GanttEditor(bench, self.axis)
        self.load, self.lanes = LoadChart(self.axis), LaneChart(self.axis, bench.jobs)
        self._legend, self._lone_legend = Legend(), Legend()
        self._pan = QScrollBar(Qt.Orientation.Horizontal)
        self._pan.setSingleStep(_PAN_STEPS // 50)
        self._is_fresh = True
        self._was_previewing = False
        self._framed = Criteria()
        self._unfiltered_view = 0.0, 1.0
        self._lay_out_schedule()
        self._lay_out_resources()
        self.tools = PlanTools(bench, self, self.table, self.axis, self.filter_bar.opener)
        self.arrows, self.overview = self.tools.arrows, self.tools.overview
        bench.commands.step = lambda: self.gantt.step
        self.setSizes([2000, 1040])
        remember(bench, "layout/plan", self)

        self.axis.changed.connect(self._show_pan)
        self._pan.valueChanged.connect(self._take_pan)
        self._document.opened.connect(self._start_afresh)
        self._document.shown_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._follow_selection)
        self._document.filter.changed.connect(self._follow_filter)
        self.tools.switched.connect(self._apply_switches)
        self.filter_bar.left.connect(self.gantt.setFocus)
        for chart in (self.load, self.lanes):
            chart.follow(self._document)
            chart.resource_opened.connect(partial(edit_capacities, bench))
        bench.ghosts_changed.connect(self._annotate)
        bench.meter.measured.connect(self._annotate)
        bench.whiskers_changed.connect(self._annotate)

    def poster(self) -> QWidget:
        """The rows that the filter and the outline show, over the whole horizon, for export."""
        gantt = GanttChart()
        profile = type(self._profile)(gantt.axis)
        gantt.set_plan(self._document.plan, rows=self._document.filter.rows())
        gantt.fit_rows = True
        for name in ("whiskers", "unavoidable", "all_arrows", "critical", "ghosts"):
            setattr(gantt, name, getattr(self.gantt, name))
        profile.set_picture(gantt.picture)
        gantt.gutter = profile.gutter = 240
        rows = min(len(gantt.rows), _POSTER_ROWS)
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
        upper = holder(layout := column(spacing=0), "surface")
        self.filter_bar = FilterBar(self._bench, upper)
        for part in (self.filter_bar, self._columns, self._lone_legend):
            layout.addWidget(part, stretch=part is self._columns)
        self.addWidget(upper)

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

    def _is_usual(self, column: str) -> bool:
        if column == "deadline":
            return facts_of(self._document.shown.project).has_deadlines
        return column not in _UNUSUAL

    def _apply_switches(self) -> None:
        gantt, overview = self.gantt, self.overview.isChecked()
        if overview and not gantt.fit_rows:
            self.axis.fit()
        gantt.critical, gantt.fit_rows = self._bench.critical, overview
        gantt.gutter = _OVERVIEW_GUTTER * overview
        self.table.setVisible(not overview)
        self._columns.refresh()
        gantt.relayout()
        self._align()
        self._annotate()

    def _start_afresh(self) -> None:
        self._is_fresh, self._framed = True, Criteria()

    def _follow_filter(self) -> None:
        view, axis = self._document.filter, self.axis
        if not self.isVisible():
            return
        if self.gantt.rows is not view.rows():
            self._refresh()
        if view.criteria == self._framed:
            return
        if self._framed == Criteria():
            self._unfiltered_view = axis.start, axis.span
        self._framed = view.criteria
        self.gantt.scroll_bar.setValue(0)
        if view.ids is None:
            axis.show(*self._unfiltered_view)
            self._reveal_selection()
        elif view.ids:
            frame_places(self.gantt, view.places(), view.criteria.periods(self.gantt.project))

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan, gantt = self._document.shown, self.gantt
        gantt.set_plan(plan, gantt.drag is not None, self._document.filter.rows())
        is_drag_over, self._was_previewing = self._was_previewing, self._document.previewing
        for chart in (self.load, self.lanes):
            if chart.picture is not gantt.picture or is_drag_over:
                chart.set_picture(gantt.picture, self._document.previewing)
        if self._is_fresh:
            self._is_fresh = False
            self._frame_project()
        if not self._document.previewing:
            self._resources.setVisible(bool(plan.project.resources))
        self._annotate()

    def _frame_project(self) -> None:
        """Rows, columns and zoom that suit a project that has just been opened."""
        gantt, table, size = self.gantt, self.table, self.gantt.picture.size
        is_small = 0 < len(gantt.rows) <= _SMALL
        gantt.full_row = self.fontMetrics().height() + (14 if is_small else 4)
        table.verticalHeader().setDefaultSectionSize(gantt.full_row)
        table.refresh()
        # The view itself may not have been laid out yet, so the window's width sets the limit.
        whole = self.window().width()
        width = fit_columns(table, whole * 41 // 100, whole * 50 // 100)
        self._columns.setSizes([width, max(300, self.width() - width)])
        self.arrows.setChecked(is_small)
        self._apply_switches()
        gantt.scroll_bar.setValue(0)
        frame_project(gantt)
        if not size:
            table.setCurrentIndex(table.cells.index(0, 1))
        (gantt if size else table).setFocus()

    def _annotate(self) -> None:
        reading, previewing = self._bench.meter.reading, self._document.previewing
        self.gantt.unavoidable = reading.unavoidable if self._bench.meter.is_current else ()
        self.gantt.whiskers = None if previewing else self._bench.whiskers
        self.gantt.ghosts = self._bench.ghosts
        is_traced = self._document.filter.criteria.chosen is not None
        self.gantt.all_arrows = self.arrows.isChecked() or is_traced
        self.gantt.update()
        if not previewing:
            self._explain_marks()

    def _explain_marks(self) -> None:
        """The legend lies above the resource profile, or by itself if it has news."""
        plan = self._document.plan
        facts, has_resources = facts_of(plan.project), bool(plan.project.resources)
        used = {
            "Before": bool(self.gantt.ghosts),
            "Critical": self.gantt.critical is not None,
            "Done": facts.has_started,
            "Promised": facts.has_promises,
            "Deadline": facts.has_deadlines,
            "Buffer": plan.buffers is not None,
            "Reserve": bool(plan.reserved),
        }
        marks = [mark for mark, is_used in used.items() if is_used]
        self._legend.list(*marks, "Link", *("Hand-off", "Unavoidable") * has_resources)
        self._lone_legend.list(*self._legend.entries)
        self._lone_legend.setVisible(bool(marks) and not has_resources)

    def _follow_selection(self) -> None:
        selection = self._document.selection
        for chart in (self.gantt, self.load, self.lanes):
            chart.selection = selection
            chart.update()
        if not selection or not self.isVisible():
            return
        view, project = self._document.filter, self._document.plan.project
        if view.ids is not None and selection[-1] not in view.ids:
            self._bench.tell(f"The filter hides {selection[-1]}. Ctrl+Shift+F clears it.")
        elif len(selection) == 1 and not self._document.summaries:
            view.expand_to(project.activity(selection[0]).group)
        self._reveal_selection()

    def _reveal_selection(self) -> None:
        if rows := self._document.selected_rows(self.gantt.rows):
            self.gantt.reveal(rows[-1])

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
        self._follow_filter()
        self._follow_selection()
        self._align()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._align()
