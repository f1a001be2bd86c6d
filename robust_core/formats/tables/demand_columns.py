"""Which columns of small numbers are demands for resources, and which are floors or scores."""

import re

from robust_core.formats.tables import header_words as known
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.header_meanings import UNLISTED, Meaning
from robust_core.formats.tables.headers import sure_meaning
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.value_cells import header_unit
from robust_core.formats.tables.vocabulary import words

_SMALL = re.compile(r"[0-9]{1,2}([.,][0-9]{1,2})?|[0-9]{1,4}%")
_COUNT = re.compile(r"qty|quantit|count|size|number|units|needed|required|workers|people|\bmen\b")
_HEADS = ("units", "leads", "hands", "heads", "mates", "sets", "needs", "requirements", "demands")


def find_demands(layout: Layout) -> None:
    """Small numbers are demands if the header names a resource, or in a block of such columns."""
    possible = [c for c in layout.free() if c not in layout.doubts and _may_be_demands(layout, c)]
    if layout.columns("resources"):
        for column in possible:
            is_count = (
                layout.fields.get(column - 1) == "resources" and layout.column("units") is None
            )
            if is_count and _COUNT.search(" ".join(words(layout.titles[column]))):
                layout.fields[column] = "units"
            elif not layout.is_full(column):
                layout.doubts[column] = Meaning("demand", UNLISTED, layout.titles[column])
        return
    for column in possible:
        if _names_a_resource(layout.titles[column]):
            layout.fields[column] = "demand"
    # Each task has a floor or a score, but few need every resource.
    gaps = {column: layout.gap_mark(column) for column in possible}
    for column in (column for column in possible if column not in layout.fields):
        beside = [c for c in (column - 1, column + 1) if c in gaps]
        is_alike = any(gaps[c] == gaps[column] for c in beside)
        follows = gaps[column] == "0" and any(layout.fields.get(c) == "demand" for c in beside)
        is_amid = all(layout.fields.get(c) == "demand" for c in (column - 1, column + 1))
        if is_amid or (gaps[column] is not None and (is_alike or follows)):
            layout.fields[column] = "demand"
        else:
            layout.doubts[column] = Meaning("demand", UNLISTED, layout.titles[column])


def _names_a_resource(title: str) -> bool:
    """`Pump crews` does, but `Pump failures` counts something else."""
    *others, last = words(re.sub(r"\(.*\)", "", title)) or [""]
    is_counted = others and re.fullmatch(r"\w{3,}[^su]s", last) and last not in _HEADS
    return bool(known.RESOURCES.search(last if is_counted else " ".join(words(title))))


def _may_be_demands(layout: Layout, column: int) -> bool:
    title, cells = layout.titles[column], layout.sample(column)
    if sure_meaning(title) or header_unit(title) or is_date(title):
        return False
    spelled = " ".join(words(title))
    if not re.search(r"[^\W\d]", title) or known.NOT_RESOURCES.search(spelled):
        return False
    is_index = len(cells) > 3 and cells == [str(n + 1) for n in range(len(cells))]
    is_small = all(map(_SMALL.fullmatch, cells)) and any(cell.strip("0.,%") for cell in cells)
    return is_small and (not is_index or _names_a_resource(title))
