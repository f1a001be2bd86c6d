"""Beside the stage: the clock, each plan's cost so far, and why an activity was late."""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QTextBrowser, QWidget

from robust_core.wording.amounts import daily_cost_text
from robust_core.wording.dates import moment_text
from robust_core.wording.figures import chance_text
from steadyplan.gui.views.playback.gauges import Key
from steadyplan.gui.views.playback.story import NOTICEABLE, against_plan, struck_by, tell
from steadyplan.gui.views.playback.takes import Take
from steadyplan.gui.widgets.basics import column, label
from steadyplan.gui.widgets.controls import Rule
from steadyplan.gui.widgets.theme import theme, theme_changed
from steadyplan.gui.widgets.tile import Tile

if TYPE_CHECKING:
    from robust_core.playback.run import Cause, PlayedRun

_MOST_CAUSES = 200


class Report(QWidget):
    chosen = Signal(str)
    """With the id of an activity on the chain."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumWidth(32 * self.fontMetrics().horizontalAdvance("0"))
        self.costs = Tile("", size=1.4), Tile("", size=1.4)
        self.run = label(role="muted", wrap=True)
        self.question = label(role="heading", wrap=True)
        self.story = QTextBrowser(openLinks=False)
        self.story.setAccessibleName("The chain of delay")
        self.story.document().setDocumentMargin(0)
        self.story.anchorClicked.connect(self._choose)
        self._chain: Sequence[Cause] = ()
        self._lines: list[tuple[str, str]] = []
        self._hint = ""
        self._key = Key()
        words = column(self.run, 2, self.question, self.story, Rule(), self._key, margin=12)
        self.setLayout(column(*self.costs, words, spacing=0))
        theme_changed.connect(self._write)

    def show_take(self, take: Take) -> None:
        self.costs[1].setVisible(len(take.runs) > 1)
        self._key.has_past = take.runs[0].schedule.project.status_date is not None
        self._key.update()
        count, share = len(take.players[0].runs.costs), chance_text(take.share_below)
        self.run.setText(f"Run {take.runs[0].number + 1:,} of {count:,}; {share} cost less.")

    def show_time(self, take: Take, now: float) -> None:
        for tile, title, run in zip(self.costs, take.titles, take.runs, strict=False):
            project = run.schedule.project
            tile.caption = f"{title}: cost so far" if now < run.end else f"{title}: cost"
            if now >= run.end:
                remark = f"ends {against_plan(project, float(run.delays[-1]))}"
            else:
                remark = moment_text(project, now if project.calendar else round(now, 1))
            tile.display(daily_cost_text(project, run.cost_at(now)), remark)

    def show_chain(self, run: "PlayedRun", id: str | None, title: str) -> Sequence["Cause"]:
        """For an activity, or with None for the project's end."""
        project = run.schedule.project
        self._chain = run.chain(id)
        told = zip(self._chain, tell(project, self._chain), strict=True)
        # A risk played no part where only the activity's start held the next one up.
        self._lines = [
            (name, text + struck_by(run, cause.activity) * bool(cause.overrun))
            for cause, (name, text) in told
        ]
        self._hint = ""
        if id is None:
            question = "What decided the end"
            self._hint = "Click any bar to see why it was late."
        else:
            place, name = project.index[id], project.activity(id).label
            is_late = run.delays[2 * place : 2 * place + 2].max() >= NOTICEABLE
            question = f"Why {name} was late" if is_late else f"{name} kept to the plan"
            if project.activity(id).is_finished:
                question, self._chain, self._lines = f"{name} is done", (), []
        self.question.setText(f"{question} ({title})" if title else question)
        self._write()
        return self._chain

    def _write(self) -> None:
        colours, style = theme(), f"color: {theme().accent}; text-decoration: none"
        parts = [f'<span style="color: {colours.muted}">{self._hint}</span>'] * bool(self._hint)
        parts += [
            f'<a href="#{number}" style="{style}">{html.escape(name)}</a><br>{html.escape(text)}'
            for number, (name, text) in enumerate(self._lines[:_MOST_CAUSES])
        ]
        if len(self._lines) > _MOST_CAUSES:
            parts.append(f"And {len(self._lines) - _MOST_CAUSES:,} more before these.")
        self.story.setHtml("".join(f'<p style="margin: 0 0 7px">{part}</p>' for part in parts))

    def _choose(self, link: QUrl) -> None:
        self.chosen.emit(self._chain[int(link.fragment())].activity)
