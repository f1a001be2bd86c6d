"""The order of `Plan.notes`: what could change the answer, then the routine conversions.

An import opens them with its count of tasks and links, which is routine though it has no mark.
"""

import re
from collections.abc import Iterable

ROUTINE = "Routine: "
_COUNT = re.compile(r"The file's [0-9,]+ tasks? and [0-9,]+ links? became ")


def split_notes(notes: Iterable[str]) -> tuple[list[str], list[str]]:
    """The notes that matter, and the routine ones without their mark."""
    important, routine = [], []
    for note in notes:
        if note.startswith(ROUTINE) or _COUNT.match(note):
            routine.append(note.removeprefix(ROUTINE))
        else:
            important.append(note)
    return important, routine
