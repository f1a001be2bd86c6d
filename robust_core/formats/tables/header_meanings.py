"""What the words of one header say that its column holds. Every word counts."""

import re
from functools import lru_cache
from typing import NamedTuple

from robust_core.formats.tables import header_words as known
from robust_core.formats.tables.header_words import HEADERS, NEUTRAL, QUALIFIERS, STEMS
from robust_core.formats.tables.vocabulary import (
    ESTIMATES,
    UNITS,
    squeeze,
    with_hours_spelled,
    words,
)

LINKS = ("predecessors", "successors")
_RANKS = {spelling: rank for rank, spelling in enumerate(HEADERS)}
UNLISTED = len(HEADERS)
_PHRASED = (*ESTIMATES, *LINKS, "lag", "start", "finish", "work", "duration")
"""The fields whose headers may have further words, the most telling first."""
_SMALL_WORDS = frozenset(
    ("to", "from", "von", "bis", "tot", "min", "max", "low", "high", "best", "worst", "opt", "od")
)
_PERIODS = frozenset(("date", "day", "week", "wk", "cw", "month", "mo", "period", "no", "nr"))
_QUALIFIED = {
    ("actual", "start"): "actual_start",
    ("actual", "finish"): "actual_finish",
    ("actual", "duration"): "actual_duration",
    ("remaining", "duration"): "remaining",
    ("baseline", "start"): "promised_start",
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class Meaning(NamedTuple):
    field: str
    rank: int
    """Of several columns for one field, the lowest is the likeliest."""
    unknown: str = ""
    """The words that were not understood. With any, the field is only a candidate."""


def opposite(links: str) -> str:
    return LINKS[1 - LINKS.index(links)]


@lru_cache(4096)
def meaning_of(title: str) -> Meaning | None:
    title = re.sub(r"(?i)\Acustom field \((.*)\)\Z", r"\1", title[:200].strip())
    title = re.sub(r"(?<=\w)\((e?s|e?n|e)\)", "", with_hours_spelled(title))
    bare = _BRACKETS.sub(" ", title)
    phrase = " ".join(words(bare))
    if (owned := known.OWNED_BY.search(phrase)) and known.ROLES.search(phrase):
        role = meaning_of(phrase[: owned.start()])
        if role and role.field in LINKS:
            return role._replace(field=opposite(role.field), rank=UNLISTED)
    if squeeze(title) in HEADERS and not title.lower().endswith("(min)"):
        return _listed(squeeze(title))
    if phrase in known.PHRASES:
        return Meaning(known.PHRASES[phrase], UNLISTED)
    if (usual := either_way(title)) and squeeze(bare) not in HEADERS:
        return Meaning(usual, UNLISTED, phrase)
    unitless = " ".join(w for w in words(bare) if w not in UNITS and w != "%")
    for spelling in map(squeeze, (bare, unitless)):
        is_count = spelling != squeeze(bare) and HEADERS.get(spelling) in ("id", "name", "dates")
        if spelling in HEADERS and HEADERS[spelling] not in _PHRASED and not is_count:
            return _listed(spelling)
    if HEADERS.get(stem := squeeze(title).rstrip("0123456789")) in (*LINKS, "resources"):
        return _listed(stem)
    parts = {HEADERS.get(squeeze(part)) for part in re.split(r"[/&|]| or | - ", bare)}
    if len(parts) == 1 and (field := parts.pop()) and field not in _PHRASED:
        return Meaning(field, UNLISTED)  # Name / Title
    others = [word for word in words(bare) if word != "completion"]
    if all(
        _is_plain(w, "finish", False) and not re.fullmatch("days|weeks|time", w) for w in others
    ):
        title, bare = (re.sub("(?i)completion", "finish", text) for text in (title, bare))
    return _phrased(title, bare)


def either_way(title: str) -> str | None:
    """If it is a header of links that may run in either direction, the more usual one."""
    spelled = words(_BRACKETS.sub(" ", title))
    phrase = (
        " ".join(spelled) if len(spelled) < 7 and not known.ROLES.search(" ".join(spelled)) else ""
    )
    return next((name for name, way in known.EITHER_WAY.items() if way.search(phrase)), None)


def _listed(spelling: str) -> Meaning:
    return Meaning(HEADERS[spelling], _RANKS[spelling])


def _phrased(title: str, bare: str) -> Meaning | None:
    """A word for the field, with others around it that leave it as it is, change it, or are new."""
    outside = words(bare)
    inside = words(" ".join(_BRACKETS.findall(title)))
    if len(outside) > 8 or not (found := _head(outside) or _head(inside, ESTIMATES)):
        return None
    meaning, head = found
    if meaning.field in ("duration", "work") and (estimate := _head(inside, ESTIMATES)):
        meaning, head = estimate[0], [*head, *estimate[1]]
    rest = [word for word in (*outside, *inside) if word not in head]
    if meaning.field in LINKS:  # A bracket may well explain how to write them.
        rest = [word for word in rest if word not in ("type", "lag") or word not in inside]
    if known.OTHER_MEASURES.search(" ".join(rest)):
        return None
    kinds = [kind for kind, spelled in QUALIFIERS.items() if spelled.intersection(rest)]
    unknown = [w for w in rest if not _is_plain(w, meaning.field, w in inside)]
    if meaning.field in LINKS and (other := _head(inside, LINKS)):
        turns = other[0].field != meaning.field and not known.ROLES.search(" ".join(inside))
        if turns and "depend" in "".join(head):  # Dependencies (blocking)
            return other[0]
    rank = meaning.rank if squeeze(bare) in HEADERS and not kinds else UNLISTED
    if not kinds or meaning.field in LINKS:
        return Meaning(meaning.field, rank + UNLISTED * bool(unknown), " ".join(unknown))
    if field := _QUALIFIED.get((kinds[0], meaning.field)):
        return Meaning(field, rank, " ".join(unknown))
    # A baseline's finish or duration stands in where the table has no other.
    is_stand_in = kinds[0] == "baseline" and not unknown
    return Meaning(meaning.field, 3 * UNLISTED) if is_stand_in else None


def _head(
    spelled: list[str], fields: tuple[str, ...] = _PHRASED
) -> tuple[Meaning, list[str]] | None:
    """The run of words that names the most telling field, and of those the longest."""
    found = []
    for begin, word in enumerate(spelled):
        for end in range(begin + 1, min(len(spelled), begin + 4) + 1):
            spelling = "".join(spelled[begin:end])
            is_small = spelling in _SMALL_WORDS and not _stands_alone(spelled, word)
            if HEADERS.get(spelling) in fields and not is_small:
                found.append((_listed(spelling), spelled[begin:end]))
        if word not in HEADERS and word not in NEUTRAL:
            stems = (f for f in STEMS if f in fields and re.search(STEMS[f], word))
            found += [(Meaning(field, UNLISTED), [word]) for field in stems][:1]

    def merit(entry: tuple[Meaning, list[str]]) -> tuple[bool, int, int, int]:
        meaning, head = entry
        # In `Start week` the week is a unit, but in `Work days` the days are the point.
        is_filler = all(word in NEUTRAL for word in head) and meaning.field != "duration"
        order = fields.index(LINKS[0] if meaning.field in LINKS else meaning.field)
        return is_filler, order, -len(head), meaning.rank

    return min(found, key=merit, default=None)


def _stands_alone(spelled: list[str], word: str) -> bool:
    """Whether a word such as `min` or `from` is all that the header says, but for time."""
    others = [w for w in spelled if w != word]
    is_time = all(w in NEUTRAL or w in UNITS or HEADERS.get(w) == "duration" for w in others)
    return (
        is_time
        and bool(others)
        and "units" not in others
        and (word != "min" or spelled[0] == word or len(others) == 1)
        and (word not in ("to", "from") or _PERIODS.issuperset(others))
    )


def _is_plain(word: str, field: str, is_bracketed: bool) -> bool:
    if word in NEUTRAL or word.isdecimal() or any(word in q for q in QUALIFIERS.values()):
        return True
    if field == "finish" and (word in known.EXCLUSIVE or word in known.INCLUSIVE):
        return True
    if word in UNITS and (len(word) > 1 or is_bracketed or field in ESTIMATES):
        return True
    if field in ESTIMATES and len(word) < 3:  # The textbooks' letters.
        return True
    alike = ("duration", field) if field in (*ESTIMATES, "lag", "work") else (field,)
    if field in LINKS and re.match("depend|abhang", word):
        return True
    return HEADERS.get(word) in alike or any(re.search(STEMS[f], word) for f in alike if f in STEMS)
