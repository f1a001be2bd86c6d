"""Lists of predecessors or successors, such as `5SS, 14FS+6d; A340: FS -4`."""

import re
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

from robust_core.formats.tables.value_cells import NUMBER, is_none, unit_of
from robust_core.formats.tables.vocabulary import LINK_TYPES, squeeze
from robust_core.model import LinkType

_Target = TypeVar("_Target")

_CODES = "|".join(code for code in LINK_TYPES if len(code) == 2)
_TYPE = rf"(?P<type>{_CODES}|(?:finish|start)[ -](?:to[ -])?(?:finish|start))"
_UNIT = r"(?P<unit>(?:[^\W\d_]{1,14}\.?\s?){0,2}%?)\??"
_OPEN, _CLOSE = r"[\s:(\[-]{0,3}", r"\s?[)\]]?\Z"
_SUFFIXES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_OPEN}{_TYPE}{_CLOSE}",
        rf"{_OPEN}{_TYPE}[\s:=(]{{0,3}}(?:lag\s?)?(?P<lag>[-+]?\s?{NUMBER})\s?{_UNIT}{_CLOSE}",
        rf"[\s(\[]{{0,2}}(?P<lag>[-+]\s?{NUMBER})\s?{_UNIT}{_CLOSE}",
    )
]
_GANTTPROJECT = re.compile(r"-(FS|SS|FF|SF)[=>]P(-?[0-9]+)D")
_DECIMAL_LAG = re.compile(r"([-+]\s?[0-9]{1,9}),([0-9]{1,9}\s?)(%|[^\W\d_]+)")
_BARE_LIST = re.compile(r"\w+(?:, ?\w+)+")
_LONGEST_NAME = 8
"""In pieces between commas or spaces."""


class Reference(NamedTuple, Generic[_Target]):
    text: str
    target: _Target | None
    """None if nothing is called that."""
    type: LinkType | None = None
    lag: str = ""


def references(cell: str, find: Callable[[str], _Target | None]) -> Iterator[Reference[_Target]]:
    """`find` looks up an id. What it knows decides where names end, so they may hold commas."""
    if (target := find(cell)) is not None:
        yield Reference(cell, target)
        return
    if "," in cell and _BARE_LIST.fullmatch(cell):
        found = [Reference(piece, find(piece)) for piece in cell.replace(" ", "").split(",")]
        if all(reference.target is not None for reference in found):
            yield from found
            return
    cell = cell.replace("−", "-")
    if "P" in cell:
        cell = _GANTTPROJECT.sub(r" \1 \2d", cell)
    if cell[:1] in "[{" and re.fullmatch(r"[\[{].*[\]}]", cell):  # A program's list: ['A', 'B'].
        cell = re.sub(r"['\"]", "", cell[1:-1])
    for part in re.split(r"[;\n|]", cell):
        part = _DECIMAL_LAG.sub(_with_point, part)
        for reference in _join(part.split(","), ",", find):
            if reference.target is not None:
                yield reference
            elif not is_none(reference.text):
                yield from _split_further(reference, find)


def _with_point(lag: re.Match[str]) -> str:
    """In `4FS+1,5d` the comma marks decimals; in `4FS+1,5SS` it parts two links."""
    return f"{lag[1]}.{lag[2]}{lag[3]}" if lag[3] == "%" or unit_of(lag[3]) else lag[0]


def _join(
    pieces: list[str], glue: str, find: Callable[[str], _Target | None]
) -> Iterator[Reference[_Target]]:
    """The longest runs of pieces that are one reference each."""
    singles = [_parse(piece.strip(), find) for piece in pieces]
    if len(pieces) == 1 or (glue == "," and all(s.target is not None for s in singles)):
        yield from singles
        return
    begin = 0
    while begin < len(pieces):
        for end in range(min(len(pieces), begin + _LONGEST_NAME), begin, -1):
            text = glue.join(pieces[begin:end]).strip()
            reference = _parse(text, find) if end > begin + 1 else singles[begin]
            # Only a name spans commas: those of lags are points by now.
            if reference.target is not None and "," not in reference.lag:
                break
        yield reference
        begin = end


def _split_further(
    whole: Reference[_Target], find: Callable[[str], _Target | None]
) -> list[Reference[_Target]]:
    """At spaces if that finds any, and at other signs if that finds all."""
    pieces = [
        p for p in whole.text.split() if p.lower() not in ("and", "&", "y", "e", "et", "und", "en")
    ]
    parts = list(_join(pieces, " ", find)) if len(pieces) > 1 else []
    found = sum(part.target is not None for part in parts)
    if found and 2 * found >= len(parts):
        return [part for part in parts if part.target is not None or not is_none(part.text)]
    parts = [Reference(p, find(p.strip())) for p in re.split("[-/+&:]", whole.text)]
    return parts if all(part.target is not None for part in parts) else [whole]


def _parse(text: str, find: Callable[[str], _Target | None]) -> Reference[_Target]:
    if (target := find(text)) is not None:
        return Reference(text, target)
    for suffix in _SUFFIXES:
        if not (found := suffix.search(text, max(1, len(text) - 60))):
            continue
        kind, lag, unit = (found.groupdict().get(key) or "" for key in ("type", "lag", "unit"))
        target = find(text[: found.start()].strip())
        if target is None or (unit and not unit.endswith("%") and not unit_of(unit)):
            continue
        if not kind and not unit and lag.startswith("-") and find(lag[1:].strip()) is not None:
            continue  # 1-3 lists two; a lead is written 1FS-3 or 1-3d.
        return Reference(text, target, LINK_TYPES.get(squeeze(kind)), lag + unit)
    return Reference(text, None)


def header_link_type(title: str) -> LinkType | None:
    """The type that a header such as `SS predecessors` gives all its links."""
    named = set(re.findall(r"(?<![A-Za-z0-9])(FS|SS|FF|SF)(?![A-Za-z])", title))
    return LinkType(named.pop()) if len(named) == 1 and "e.g" not in title else None
