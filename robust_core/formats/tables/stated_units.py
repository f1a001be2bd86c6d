"""Units that a table states in a title or a remark, as in `All durations in weeks`."""

import re

from robust_core.formats.tables.header_meanings import meaning_of
from robust_core.formats.tables.header_words import NEUTRAL, OTHER_MEASURES, STEMS
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.value_cells import header_unit
from robust_core.formats.tables.vocabulary import UNITS, fold, words

_SUBJECT = re.compile(rf"{STEMS['duration']}|\b(times?|units?|estimates|unidad|unite)\b|einheit")
_BETWEEN = ("are", "is", "all", "of", "measure", "working", "business", "calendar", "elapsed")
_LAG = re.compile(r"\b(lags?|desfases?|decalages?)\b|abstand")


def stated_units(layout: Layout) -> dict[str, tuple[str, str]]:
    """For `duration` and `lag`, the unit and the place that states it."""
    remarks = [row for row in layout.body[-3:] if row.filled == 1]
    found: dict[str, tuple[str, str]] = {}
    for row in (*layout.grid.rows[: layout.header.first], *remarks):
        text = fold(" ".join(filter(None, row.cells))[:500])
        for clause in re.split(r"[,;]|\. |\b(?:and|und|et|unless|except)\b", text):
            has_subject = bool(_SUBJECT.search(clause) or _LAG.search(clause))
            if (has_subject or row not in remarks) and (unit := _unit_in(clause)):
                if _LAG.search(clause):
                    found.setdefault("lag", (unit, row.place))
                else:
                    found.setdefault("duration", (unit, row.place))
    return found


def _unit_in(clause: str) -> str | None:
    """`Duration: 12 weeks`, `Week 3` and `Effort in hours` say nothing of the durations."""
    spelled = words(clause)
    for place, word in enumerate(spelled):
        if len(word) < 3 or word not in UNITS:
            continue
        before, after = spelled[:place], spelled[place + 1 :]
        if any(map(str.isdecimal, before[-2:])) or (
            after and after[0].isdecimal() and "(" not in clause
        ):
            return None
        is_other = any((m := meaning_of(w)) and m.field == "work" for w in before[-3:])
        if is_other or OTHER_MEASURES.search(" ".join(w for w in before[-3:] if "note" not in w)):
            return None
        is_led = bool({"in", "en", "em"}.intersection(before[-2:])) or f"({word})" in clause
        ends = not after or after[0] in NEUTRAL or re.search(rf"{word}\s*[()\-–]", clause)
        # `Duration: weeks` and `times are hours` name a unit, but `time: first week` does not.
        last = next((w for w in reversed(before) if w not in _BETWEEN), "")
        is_named = bool(_SUBJECT.search(last) or _LAG.search(last))
        if ends and (is_named or is_led) and "per" not in (*before[-1:], *after[:1]):
            return header_unit(" ".join(spelled[max(0, place - 1) : place + 2]))
    return None
