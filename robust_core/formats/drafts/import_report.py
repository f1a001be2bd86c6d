"""What a reader converted, assumed or left out, the most serious first."""

from dataclasses import dataclass, field

from robust_core.errors import listing
from robust_core.formats.notes import ROUTINE

_MOST_NAMED = 20


@dataclass
class _Entry:
    routine: bool
    serious: bool
    in_full: bool = False
    names: dict[str, None] = field(default_factory=dict)


class Report:
    """What befell several things alike is told once, with their names.

    A `routine` line cannot change the answer and folds away. A `serious` one leads the report.
    """

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}

    def say(self, sentence: str, *, routine: bool = False, serious: bool = False) -> None:
        self._entries[sentence] = _Entry(routine, serious)

    def add(
        self,
        heading: str,
        subject: object,
        *,
        routine: bool = False,
        serious: bool = False,
        in_full: bool = False,
    ) -> None:
        """A long list of subjects is cut short, unless it is wanted `in_full`."""
        if heading not in self._entries:
            self._entries[heading] = _Entry(routine, serious, in_full)
        self._entries[heading].names[str(subject)] = None

    def lines(self) -> list[str]:
        lines = []
        ranked = sorted(self._entries.items(), key=lambda e: (e[1].routine, not e[1].serious))
        for text, entry in ranked:
            if names := list(entry.names):
                most = len(names) if entry.in_full else _MOST_NAMED
                text = f"{text} ({len(names):,}): {listing(names, most)}."
            lines.append(ROUTINE * entry.routine + text)
        return lines
