"""The order of `Plan.notes`: what could change the answer, then the routine conversions."""

from collections.abc import Iterable

ROUTINE = "Routine: "


def split_notes(notes: Iterable[str]) -> tuple[list[str], list[str]]:
    """The notes that matter, and the routine ones without their mark."""
    important, routine = [], []
    for note in notes:
        if note.startswith(ROUTINE):
            routine.append(note.removeprefix(ROUTINE))
        else:
            important.append(note)
    return important, routine
