"""The questions that a file raises, each with its answers side by side."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QGridLayout, QRadioButton, QWidget

from robust_core.formats.choices import Choices
from robust_core.formats.questions import Question
from steadyplan.gui.widgets.basics import column, holder, label, literal, row
from steadyplan.gui.widgets.theme import theme

_MOST_SHOWN = 4
"""The others are about columns, which have their own lists."""
_LINE = 110
"""So many characters of answers fit beside a question."""


class QuestionPanel(QFrame):
    answered = Signal(object, str)
    """With the question."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("questions")
        self.setAccessibleName("Questions")
        self.questions: list[Question] = []
        self.buttons: list[dict[str, QRadioButton]] = []
        self._lines: list[QWidget] = []
        self._layout = column(margin=10, spacing=8)
        self.setLayout(self._layout)

    @property
    def is_open(self) -> bool:
        return any(question.answer is None for question in self.questions)

    def show_questions(self, raised: Sequence[Question], choices: Choices) -> None:
        """A question that its answer has made needless stays, so that the answer can be changed."""
        new = {(question.choice, question.key): question for question in raised}
        shown = {}
        for old in self.questions:
            key, given = (old.choice, old.key), old.given(choices)
            if key in new or (given and old.choice in ("columns", "encoding")):
                shown[key] = new.get(key) or replace(old, answer=given)
        merged = list((shown | new).values())
        questions = [q for n, q in enumerate(merged) if n < _MOST_SHOWN or q.answer is None]
        if _asks(questions) != _asks(self.questions):
            self._build(questions)
        self.questions = questions
        for question, buttons in zip(questions, self.buttons, strict=True):
            for answer, button in buttons.items():
                button.group().setExclusive(False)
                button.setChecked(answer == question.answer)
                button.group().setExclusive(True)
        edge = theme().warning if self.is_open else theme().border
        frame = f"background: {theme().surface}; border: 1px solid {edge}; border-radius: 6px"
        self.setStyleSheet(f"#questions {{ {frame} }}")
        self.setHidden(not questions)

    def _build(self, questions: Sequence[Question]) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()
        self.buttons = []
        self._lines = [self._line(question) for question in questions]
        for line in self._lines:
            self._layout.addWidget(line)

    def _line(self, question: Question) -> QWidget:
        caption, grid = label(question.text, "heading", wrap=True), QGridLayout()
        caption.setFixedWidth(330)
        grid.setHorizontalSpacing(18)
        layout = row(caption, spacing=12)
        layout.addLayout(grid)
        layout.addStretch()
        line = holder(layout)
        group, buttons = QButtonGroup(line), {}
        across = len(question.readings) if sum(map(len, question.readings.values())) < _LINE else 2
        for number, (answer, text) in enumerate(question.readings.items()):
            button = buttons[answer] = QRadioButton(literal(text[:1].upper() + text[1:60]))
            button.setAccessibleDescription(question.text)
            button.clicked.connect(lambda _, answer=answer: self.answered.emit(question, answer))
            group.addButton(button)
            grid.addWidget(button, *divmod(number, across), Qt.AlignmentFlag.AlignLeft)
        self.buttons.append(buttons)
        return line


def _asks(questions: Sequence[Question]) -> list[Question]:
    return [replace(question, answer=None) for question in questions]
