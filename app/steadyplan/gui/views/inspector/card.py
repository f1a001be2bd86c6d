"""The pieces that the inspector's pages are made of."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QToolButton, QWidget

from robust_core import ThreePoint
from robust_core.editing.edits import Rule, rule_hand_off
from robust_core.model import Uncertainty
from robust_core.wording.amounts import days, plain
from robust_core.wording.dates import time_unit
from robust_core.wording.phrases import title_of, uncertainty_text
from steadyplan.gui.widgets.basics import column, label, row, tooltip
from steadyplan.gui.widgets.controls import button as push_button
from steadyplan.gui.widgets.painting import LEFT, pen
from steadyplan.gui.widgets.theme import icon, theme
from steadyplan.gui.workbench import Workbench

MOST_ENTRIES = 40

_RULES: dict[Rule, tuple[str, str, str]] = {
    "locked": ("Lock", "lock-outline", "Drags, the search allocator and Optimize keep it."),
    "forbidden": ("Forbid", "cancel", "The units are taken from elsewhere, now and from now on."),
}


class Jump(QAbstractButton):
    """An activity's name, shortened to fit, which selects it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.setAccessibleName(name)
        self.setToolTip(tooltip("", name))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        font, elide = self.font(), Qt.TextElideMode.ElideRight
        font.setUnderline(self.hasFocus())
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.setPen(pen(theme().accent))
            name = self.fontMetrics().elidedText(self._name, elide, self.width())
            painter.drawText(self.rect(), LEFT, name)


class Card(QWidget):
    """A column of headings and entries. Its buttons are named, so that focus survives a rebuild."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.plan = bench, bench.document.plan
        self.project = self.plan.project
        self.setProperty("role", "surface")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.lines = column(margin=13, spacing=3)
        self.setLayout(self.lines)

    def say(self, text: str, role: str = "") -> None:
        if text:
            self.lines.addWidget(self._words(text, role))

    def section(self, title: str) -> None:
        self.lines.addSpacing(11)
        self.say(title, "heading")

    def entry(self, id: str | None, detail: str, *buttons: QWidget, name: str = "") -> None:
        """Another activity, or the pool, with what joins it to this one."""
        heading: QWidget = label(name or "The pool")
        if id is not None:
            heading = Jump(name or title_of(self.project.activity(id)))
            heading.clicked.connect(lambda: self.bench.document.select([id]))
        text = column(heading, *([self._words(detail, "muted")] if detail else []), spacing=0)
        line = row(text, *buttons, spacing=0)
        line.setStretch(0, 1)
        self.lines.addLayout(line)

    def count_rest(self, count: int) -> None:
        self.say(f"and {count - MOST_ENTRIES:,} more" * (count > MOST_ENTRIES), "muted")

    def offer(self, text: str, call: Callable[[], object]) -> None:
        self.offer_row({text: call})

    def offer_row(self, offers: Mapping[str, Callable[[], object]]) -> None:
        buttons = [push_button(text, call) for text, call in offers.items()]
        for each in buttons:
            each.setObjectName(each.text())
        self.lines.addSpacing(4)
        self.lines.addLayout(row(*buttons, None))

    def law_text(self, law: Uncertainty) -> str:
        if not isinstance(law, ThreePoint) or law.relative:
            return uncertainty_text(law)
        times = law.optimistic, law.likely, law.pessimistic
        low, likely, high = (plain(days(self.project, time)) for time in times)
        shown = replace(law, optimistic=low, likely=likely, pessimistic=high)
        return f"{uncertainty_text(shown)} {time_unit(self.project)}s"

    def button(self, name: str, picture: str, tip: str, call: Callable[[], object]) -> QToolButton:
        button = QToolButton()
        button.setObjectName(name)
        button.setAccessibleName(name)
        button.setToolTip(tooltip(name, tip))
        button.setIcon(icon(picture, theme().muted))
        button.setIconSize(QSize(15, 15))
        button.clicked.connect(lambda: call())
        return button

    def rule_buttons(self, pair: tuple[str, str], *rules: Rule) -> list[QToolButton]:
        buttons = []
        for rule in rules:
            verb, picture, tip = _RULES[rule]
            is_on = pair in getattr(self.project, rule)
            name = f"{verb} {pair[0]} → {pair[1]}"
            button = self.button(name, picture, tip, partial(self._rule, pair, rule, is_on))
            button.setCheckable(True)
            button.setChecked(is_on)
            if is_on:
                button.setIcon(icon(picture.removesuffix("-outline"), theme().accent))
            buttons.append(button)
        return buttons

    def _rule(self, pair: tuple[str, str], rule: Rule, is_on: bool) -> None:
        verb = _RULES[rule][0]
        name = f"{verb} {pair[0]} → {pair[1]}"
        text = f"Lift the rule on {pair[0]} → {pair[1]}" if is_on else name
        if not self.bench.edit(text, lambda p: rule_hand_off(p, *pair, None if is_on else rule)):
            for button in self.findChildren(QToolButton, name):
                button.setChecked(is_on)

    def _words(self, text: str, role: str) -> QWidget:
        words = label(text, role, wrap=True)
        words.setMinimumWidth(1)  # One long word must not widen the panel.
        return words
