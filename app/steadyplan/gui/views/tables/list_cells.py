"""Cells that hold a list: `A; B SS+2d` for links, and `3 × Crew, Crane` for resources."""

import re
from collections.abc import Container, Iterator

from robust_core import Activity, InputError, LinkType, Project
from robust_core.wording.amounts import link_suffix, people_text

_SUFFIX = re.compile(r"\s*(FS|SS|FF|SF)?\s*([-+−]\s*[0-9.].*)?", re.IGNORECASE)
_LONGEST_SUFFIX = 40
_NEED = re.compile(r"([0-9.,]+%?)\s*(?:[×*]|x\s|\s)\s*(.+)|(.+?)\s*\[([^\]]+)\]", re.DOTALL)


def link_cells(project: Project, successors: bool = False) -> list[str]:
    """For each activity its predecessors, or its successors."""
    cells: dict[str, list[str]] = {id: [] for id in project.index}
    for link in project.links:
        own, other = (link.successor, link.predecessor)[:: -1 if successors else 1]
        suffix = link_suffix(project, link)
        while suffix and f"{other} {suffix}" in cells:  # Another activity may be called that.
            suffix = " " + suffix
        cells[own].append(f"{other} {suffix}".rstrip())
    return [";".join(texts) for texts in cells.values()]


def typed_links(
    text: str, ids: Container[str], commas: bool
) -> Iterator[tuple[str, LinkType, str]]:
    """Each predecessor with its type and the text of its lag. `commas` separate them too."""
    for word in filter(None, map(str.strip, re.split("[;,]" if commas else ";", text))):
        # An id may end in what looks like a lag, so the longest one that exists is meant.
        for end in range(len(word), max(0, len(word) - _LONGEST_SUFFIX), -1):
            if word[:end] in ids and (suffix := _SUFFIX.fullmatch(word, end)):
                yield word[:end], LinkType((suffix[1] or "FS").upper()), suffix[2] or "0"
                break
        else:
            yield word, LinkType.FS, "0"


def needs_cell(project: Project, activity: Activity) -> str:
    needs = ((project.resource(id), units) for id, units in activity.demands.items())
    texts = (r.id if n == r.scale else f"{people_text(r, n)} × {r.id}" for r, n in needs)
    return f"{_separator(project)} ".join(texts)


def typed_needs(project: Project, text: str) -> dict[str, str]:
    """The text of the amount, by resource. `Crew[50%]` is how MS Project writes it."""
    names = {id.casefold(): id for id in project.resource_index}
    names |= {id: id for id in project.resource_index}
    needs = {}
    words = re.split(r";|,(?![0-9])" if _separator(project) == "," else ";", text)
    for word in filter(None, map(str.strip, words)):
        name, amount = word, "1"
        if word.casefold() not in names and (match := _NEED.fullmatch(word)):
            name, amount = match[2] or match[3], match[1] or match[4]
        if (id := names.get(name) or names.get(name.casefold())) is None:
            remedy = "Correct it, or add it in the Tables tab first"
            raise InputError("", f"there is no resource {name[:40]!r}", remedy)
        needs[id] = amount
    return needs


def _separator(project: Project) -> str:
    return ";" if any("," in id for id in project.resource_index) else ","
