"""The bytes of a file, and their text."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from robust_core.errors import InputError
from robust_core.formats.choices import Choices
from robust_core.formats.code_pages import ENCODINGS
from robust_core.formats.decoding import Decoded, decode
from robust_core.formats.notes import ROUTINE, split_notes
from robust_core.formats.questions import Question
from robust_core.formats.size_limits import MOST_BYTES, check_limit
from robust_core.formats.writing import write_atomically as write_atomically
from robust_core.model import Plan

_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f]")


@dataclass(frozen=True)
class Source:
    """What a reader is given."""

    name: str
    """The file's name without its extension, which names a project that has no other."""
    data: bytes
    seed: int = 0
    choices: Choices = field(default_factory=Choices)
    asked: dict[tuple[str, str | int], Question] = field(default_factory=dict, compare=False)
    """The questions that reading it has raised, whether or not they were settled."""
    stop: Callable[[], bool] | None = field(default=None, compare=False)
    """Polled while another program converts the file."""

    def ask(self, question: Question, place: str, cause: str) -> str:
        """The planner's answer, or else the one that the question came with, or else a refusal."""
        answer = question.given(self.choices) or question.answer
        self.asked[question.choice, question.key] = replace(question, answer=answer)
        if answer is None:
            raise question.refusal(place, cause)
        return answer

    @cached_property
    def _decoded(self) -> Decoded:
        return decode(self.data, self.choices.encoding)

    def ask_encoding(self, plan: Plan | None = None) -> None:
        """If it is in doubt, unless the doubt only touches text that `plan` does not hold."""
        if "_decoded" not in vars(self) or not (rivals := self._decoded.rivals):
            return
        words = next(iter(rivals.values()))
        telling = list(range(len(words)))
        if plan is not None:
            project = plan.project
            labels = [text for a in project.activities for text in (a.id, a.name, a.group)]
            held = set("".join((*labels, *project.resource_index)))
            telling = [n for n in telling if held >= {c for c in words[n] if not c.isascii()}]
        if telling:
            readings = {
                name: f"{ENCODINGS[name]}: {' '.join(read[n][:20] for n in telling[:3])}"
                for name, read in rivals.items()
            }
            question = Question("encoding", "", "Which of these reads rightly?", readings)
            cause = "the text is not UTF-8, and more than one encoding fits it"
            self.ask(question, self._decoded.place, cause)

    def noted(self, plan: Plan) -> Plan:
        """The plan with a note, if the content was read as text and its encoding guessed."""
        if "_decoded" not in vars(self) or not (note := self._decoded.note):
            return plan
        self.ask_encoding(plan)
        account, (important, routine) = plan.notes[:1], split_notes(plan.notes[1:])
        return replace(plan, notes=(*account, *important, note, *(ROUTINE + n for n in routine)))

    def text(self, controls: bool = False) -> str:
        """The content, with plain line ends. Unless `controls` may occur, they mean binary data."""
        text = self._decoded.text.lstrip("\ufeff").removesuffix("\x1a")
        if not controls and (found := _CONTROLS.search(text)):
            line = text.count("\n", 0, found.start()) + 1
            cause = f"it has the control character {found[0]!r}, so it is binary data or damaged"
            raise InputError(f"line {line}", cause, "Remove that, or choose a project file")
        if not text.strip():
            raise InputError("content", "the file is empty", "Choose a file that holds a project")
        return re.sub(r"\r\r?\n?", "\n", text)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            check_limit(os.fstat(file.fileno()).st_size, MOST_BYTES, "bytes")
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        cause = f"it cannot be read ({error.strerror})"
        raise InputError("", cause, "Check the name, and that you may open it") from None
    check_limit(len(data), MOST_BYTES, "bytes")  # A pipe has no size to ask for.
    return data


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"the folder cannot be created ({error.strerror})"
        raise InputError("", cause, "Choose another", str(folder)) from None
