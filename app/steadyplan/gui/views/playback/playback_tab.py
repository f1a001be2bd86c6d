"""The Playback tab: one simulated execution, for one plan or for two, one above the other."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox

from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.views.common.conditions_choice import ConditionsBox
from steadyplan.gui.views.common.live_page import Tab, offer
from steadyplan.gui.views.playback.commentary import Report
from steadyplan.gui.views.playback.gauges import CostChart, OutageChart
from steadyplan.gui.views.playback.stage import Stage
from steadyplan.gui.views.playback.strike_lanes import StrikeChart
from steadyplan.gui.views.playback.takes import RUNS, Cast, Named, Take, casts, record
from steadyplan.gui.views.playback.transport import Transport
from steadyplan.gui.widgets.basics import (
    action,
    column,
    holder,
    label,
    tool_button,
    tooltip,
    zoom_actions,
)
from steadyplan.gui.widgets.controls import Rule, choice, choose, split
from steadyplan.gui.workbench import Workbench

_MOST_IN_VIEW = 150


class PlaybackView(Tab):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.take: Take | None = None
        """What is on the stage, which may be of the last plan while the next is simulated."""
        self._reusable: Take | None = None
        self._casts: dict[str, Cast] = {}
        self._guests: dict[str, Cast] = {}
        self._told = 0
        """The stage whose chain is told: the one that was clicked last."""
        self._plays_when_ready = False
        self.conditions = ConditionsBox(bench)
        self.which = choice("Run", RUNS, self._record)
        self.which.setToolTip(tooltip("", "Half of the runs cost less than the typical one."))
        self.another = action(self, "Another random run", self._draw, "R", "dice-5-outline")
        self.cast = choice("Plans to play", {}, self._recast)
        self.cast.setFixedWidth(24 * self.fontMetrics().horizontalAdvance("0"))
        self.fit_rows = QCheckBox("All rows in view")
        self.fit_rows.setChecked(True)
        self.transport = Transport()
        self.axis = TimeAxis(self)
        self.stages = Stage(self.document, self.axis), Stage(self.document, self.axis)
        self.outages, self.cost = OutageChart(self.axis), CostChart(self.axis)
        self.strikes = StrikeChart(self.axis)
        self.report = Report()
        self._lay_out()
        for number, stage in enumerate(self.stages):
            stage.clicked.connect(partial(self._tell_of, number))
            stage.scroll_bar.valueChanged.connect(self.stages[1 - number].scroll_bar.setValue)
        self.fit_rows.toggled.connect(self._fit_rows)
        self.transport.moved.connect(self._show_time)
        self.cost.scrubbed.connect(self.transport.seek)
        self.report.chosen.connect(self._select)
        self.document.selection_changed.connect(self._show_chain)
        self.document.opened.connect(self._choose_rows)
        self._choose_rows()

    def _lay_out(self) -> None:
        self.stages[1].header = 0
        for chart in (*self.stages, self.strikes, self.outages):
            chart.gutter = self.cost.gutter
        self._lower = holder(column(Rule(), self.stages[1], spacing=0))
        self.transport.setContentsMargins(8, 3, 12, 3)
        charts = column(
            *(self.stages[0], self._lower, Rule(), self.strikes, self.outages, self.cost),
            *(Rule(), self.transport),
            spacing=0,
        )
        charts.setStretch(0, 8)
        charts.setStretch(1, 7)
        theatre = holder(charts)
        theatre.addActions([*self.transport.commands, self.another])
        self.another.setShortcutContext(self.transport.toggle.shortcutContext())
        zoom_actions(self, self.axis.zoom, self.axis.fit)
        bar = [label("Under"), self.conditions, self.which, tool_button(self.another), self.cast]
        self.lay_out(
            [*bar, None, self.fit_rows],
            split(self.bench, "playback", {theatre: 10, self.report: 3}),
        )
        self.setFocusProxy(self.stages[0])

    def summon(self, guests: Sequence[Named] = ()) -> None:
        """Play from the start as soon as possible. Guests are on offer until the plan changes."""
        if guests:
            title = " against ".join(name for name, _ in guests)
            self._guests = {title: lambda _: guests}
            self._offer(title)
            self._recast()
        self._plays_when_ready = self._reusable is None
        if self._reusable is not None:
            self.setFocus()
            self.transport.seek(0)
            self.transport.play()

    def forget(self) -> None:
        self._reusable, self._guests = None, {}
        self.transport.pause()

    def refresh(self) -> None:
        self._offer(self.cast.currentText())
        self._record()

    def _offer(self, chosen: str) -> None:
        self._casts = {**casts(self.document.plan, self.document.previous), **self._guests}
        offer(self.cast, {title: title for title in self._casts}, chosen)
        self.cast.view().setMinimumWidth(self.cast.view().sizeHintForColumn(0) + 24)

    def _recast(self) -> None:
        self._reusable = None
        self._record()

    def _draw(self) -> None:
        choose(self.which, "random")
        self._record()

    def _record(self) -> None:
        title = self.cast.currentData()
        if self.is_ready(self.document.plan, "watch the plan unfold", title not in self._guests):
            self.report.run.setText("Simulating…")
            work = partial(record, self._casts[title], self.which.currentData(), self._reusable)
            self.work_out("Recording a run", work, self._show)

    def _show(self, take: Take) -> None:
        self.take = self._reusable = take
        is_fitted, is_pair = self.axis.fitted, len(take.runs) > 1
        for stage, title, player, run in zip(
            self.stages, take.titles, take.players, take.runs, strict=False
        ):
            stage.title = title * is_pair
            stage.set_run(player.plan, run)
        self._lower.setVisible(is_pair)
        self.axis.set_horizon(max(max(run.end, run.schedule.horizon) for run in take.runs))
        if is_fitted:
            self.axis.fit()
        self.outages.set_run(max(take.runs, key=lambda run: run.end))
        self.strikes.set_run(take.runs[0])
        self.cost.set_runs(take.runs)
        self.report.show_take(take)
        self.show_content()
        self.transport.load(np.unique(np.concatenate([run.moments for run in take.runs])))
        self._show_chain()
        if self._plays_when_ready and self.isVisible():
            self.summon()
        self._plays_when_ready = False

    def _show_time(self) -> None:
        now, is_playing = self.transport.now, self.transport.is_playing
        self.stages[0].set_now(now, follow=is_playing)
        self.stages[1].set_now(now, follow=False)
        self.cost.set_now(now)
        self.strikes.set_now(now)
        self.outages.now = now
        self.outages.update()
        if is_playing:
            self.axis.reveal(now, now)
        if self.take is not None:
            self.report.show_time(self.take, now)

    def _select(self, id: str) -> None:
        if id in self.document.plan.project.index:  # A chain may hold an absence.
            self.document.select([id])

    def _tell_of(self, number: int, _: str) -> None:
        self._told = number
        self._show_chain()

    def _show_chain(self) -> None:
        if self.take is None:
            return
        told = min(self._told, len(self.take.runs) - 1)
        selected = next(reversed(self.document.selection), None)
        for number, (stage, run) in enumerate(zip(self.stages, self.take.runs, strict=False)):
            index = run.schedule.project.index
            id = selected if selected in index else None
            chain = (
                self.report.show_chain(run, id, stage.title) if number == told else run.chain(id)
            )
            stage.chain = [index[cause.activity] for cause in chain if cause.activity in index]
            stage.update()

    def _choose_rows(self) -> None:
        self.fit_rows.setChecked(len(self.document.plan.project.activities) <= _MOST_IN_VIEW)

    def _fit_rows(self, fits: bool) -> None:
        for stage in self.stages:
            stage.fit_rows = fits
            stage.relayout()
