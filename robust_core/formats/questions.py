"""What a file leaves open: a control in the dialog, and in the terminal a refusal."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from robust_core.errors import InputError
from robust_core.formats.choices import Choices


@dataclass(frozen=True)
class Question:
    choice: Literal["answers", "columns", "date_order", "encoding"]
    """The field of `Choices` that answers it."""
    key: str | int
    """Its entry there: a key of `ANSWERS`, or a column's number. Empty for the other two."""
    text: str
    """As the dialog asks it."""
    readings: Mapping[str, str]
    """What each answer would mean."""
    answer: str | None = None
    """The planner's, or the one that the file's evidence gives. None while it is open."""

    def option(self, answer: str) -> str:
        """How the command line gives that answer."""
        if self.choice == "columns":
            return f"--column {answer}={self.key}"
        if self.choice == "answers":
            return f"--answer {self.key}={answer}"
        return f"--{self.choice.replace('_', '-')} {answer}"

    def given(self, choices: Choices) -> str | None:
        held = getattr(choices, self.choice)
        answer: str | None = held.get(self.key) if isinstance(held, Mapping) else held
        return answer

    def answered(self, choices: Choices, answer: str) -> Choices:
        held = getattr(choices, self.choice)
        value = {**held, self.key: answer} if isinstance(held, Mapping) else answer
        return replace(choices, **{self.choice: value})  # type: ignore[arg-type]

    def refusal(self, place: str, cause: str) -> InputError:
        ways = [f"{self.option(answer)} ({text})" for answer, text in self.readings.items()]
        return InputError(place, cause, f"Say which with {', '.join(ways[:-1])} or {ways[-1]}")
