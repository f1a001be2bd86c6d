"""The planned and real lengths of past projects, as pasted from a spreadsheet, and back."""

import csv
import re
from collections.abc import Sequence

from robust_core.errors import InputError
from robust_core.model.checks import amount
from robust_core.wording.figures import number_text
from robust_core.wording.parsing import parse_exact

_MOST_APART = 10
"""A real length this many times the planned one, or the reverse, is a slip of the pen."""
_UNIT = r"(?:(h)(?:ours?|rs?)?|(d)(?:ays?)?|(w)(?:eeks?|ks?)?|(m)(?:onths?|o)?|(y)(?:ears?|rs?)?)"
_LENGTH = re.compile(rf"([-+]?[0-9.][0-9.,]*) ?{_UNIT}?", re.IGNORECASE)
_REAL = re.compile(r"real|actual|built", re.IGNORECASE)
_PLANNED = re.compile(r"plan|baseline|estimate", re.IGNORECASE)
_REMEDY = "Give the planned length, then the real one, as in 120 and 138"


def parse_past_projects(text: str) -> tuple[tuple[float, float], ...]:
    """A project a line. A header, and a name before the two lengths, are passed over.

    Any unit will do, as only the ratio counts. A header may put the real length first.
    """
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip(" \t;,")]
    real_first = False
    if lines and _is_header(header := lines[0][1]):
        real, planned = _REAL.search(header), _PLANNED.search(header)
        real_first = bool(real and planned and real.start() < planned.start())
        del lines[0]
    pairs = []
    for number, line in lines:
        try:
            first, second = _lengths(_cells(line))
        except InputError as error:
            raise error.at(f"line {number}") from None
        pairs.append((second, first) if real_first else (first, second))
    return tuple(pairs)


def past_projects_text(pairs: Sequence[tuple[float, float]]) -> str:
    return "\n".join("\t".join(map(number_text, pair)) for pair in pairs)


def _is_header(line: str) -> bool:
    return not any(_LENGTH.fullmatch(cell) or cell[0].isdigit() for cell in _cells(line))


def _cells(line: str) -> list[str]:
    """A comma parts cells only where nothing else does: `10,5 12,5` is two lengths."""
    words = re.sub(rf"(?i)(?<=[0-9]) (?={_UNIT}\b)", "", line).split()
    is_spaced = len(words) > 1 and all(
        _LENGTH.fullmatch(word) and not word.endswith(",") for word in words[-2:]
    )
    separator = next((s for s in ("\t;" if is_spaced else "\t;,") if s in line), None)
    try:
        cells = next(csv.reader([line], delimiter=separator)) if separator else words
    except csv.Error:
        cells = words
    return [cell.strip() for cell in cells if cell.strip()]


def _lengths(cells: Sequence[str]) -> tuple[float, float]:
    matches = [_LENGTH.fullmatch(cell) for cell in cells]
    numbers = sum(match is not None for match in matches)
    if numbers > 2:
        raise InputError("", f"it has {numbers} numbers", "Keep only the planned and real lengths")
    if len(cells) < 2 or (numbers == 1 and matches[-1] and len(cells) == 2):
        raise InputError("", "it does not have two lengths", _REMEDY)
    lengths, units = [], set()
    for cell, match in zip(cells[-2:], matches[-2:], strict=True):
        if match is None:
            raise InputError("", f"{cell[:30]!r} is not a length", _REMEDY)
        length = parse_exact(match[1], "length")
        if length <= 0:
            raise InputError("", f"the length {cell[:30]} is not above 0", "Correct it")
        lengths.append(amount(length, "length", ""))
        units |= {unit.lower() for unit in match.groups()[1:] if unit}
    if len(units) > 1:
        raise InputError("", "its two lengths are in different units", "Give both in the same")
    if max(lengths) > _MOST_APART * min(lengths):
        cause = f"one length is more than {_MOST_APART} times the other"
        raise InputError("", cause, "Check that both are in the same unit")
    return lengths[0], lengths[1]
