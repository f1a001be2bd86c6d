"""Columns of times that no header claims. They may hold lags, so none is dropped quietly."""

import re

from robust_core.formats.tables import header_words as known
from robust_core.formats.tables.header_meanings import LINKS, UNLISTED, Meaning
from robust_core.formats.tables.layouts import SAMPLE, Layout
from robust_core.formats.tables.value_cells import Values, header_unit, is_number
from robust_core.formats.tables.vocabulary import with_hours_spelled, words

_VALUES = Values()
_WAITS = re.compile(
    r"\b(wait(ing)?|lags?|espera|attente|attesa)\b|warte(zeit|tage)|wacht(tijd|dagen)"
    r"|\b(delay|gap|offset|pause|time|days|weeks|hours) (after|from) (the )?pre(d|vious)"
)
_LINKING = re.compile(
    r"\b(delay|gap|offset|pause|after|pred\w*|succ(essor\w*)?|link|overlap|stagger|cur(e|ing)"
    r"|retraso|demora|delai|retard|solape|ritardo|atraso)\b|abstand|versatz|verzog|uberlapp"
)
_OTHER = re.compile(
    r"mitigat|impact|puffer|holgura|marge|speling|\bper\b|rate\b|kost|cout|effort|[0-9]|\bids?\b"
)


def find_lags(layout: Layout) -> None:
    """A wait in the rows that have links is their lag. What only may be one is a question."""
    links = [column for name in LINKS for column in layout.columns(name)]
    for column in layout.free():
        title = " ".join(words(with_hours_spelled(layout.titles[column])))
        meaning, cells = layout.header.meanings[column], layout.sample(column)
        is_known = meaning and not meaning.unknown
        if meaning and meaning.field in LINKS and header_unit(layout.titles[column]):
            is_known = False  # Days after
        if is_known or not cells or _is_other(title):
            continue
        is_linking = bool(_WAITS.search(title) or _LINKING.search(title))
        is_timed = header_unit(layout.titles[column]) and not known.RESOURCES.search(title)
        if not (is_linking or is_timed) or not all(map(_VALUES.is_span, cells)):
            continue
        used = [row for row in layout.body[:SAMPLE] if re.search("[1-9]", row[column])]
        if not used:
            continue
        fits = all(any(row[c].strip("-–") for c in links) for row in used)
        is_open = bool(links) and layout.column("lag") is None and "lead time" not in title
        if is_open and (fits or is_linking):
            layout.fields[column] = "lag"
        is_plain = is_open and fits and _WAITS.search(title) and all(map(is_number, cells))
        layout.doubts[column] = Meaning("lag", UNLISTED, "" if is_plain else title)


def _is_other(title: str) -> bool:
    """Floats, costs and records of what happened move no date."""
    is_record = any(kind.intersection(title.split()) for kind in known.QUALIFIERS.values())
    rest = re.sub(r"\b(delay|buffer)\b", "", title)
    return is_record or bool(known.OTHER_MEASURES.search(rest) or _OTHER.search(title))
