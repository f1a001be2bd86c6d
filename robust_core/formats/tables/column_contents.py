"""Fields that show in a column's cells, where its header says nothing or there is none."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from robust_core.errors import InputError
from robust_core.formats.delimited import Row
from robust_core.formats.tables import header_words as known
from robust_core.formats.tables.date_cells import is_date
from robust_core.formats.tables.header_meanings import LINKS, UNLISTED, Meaning
from robust_core.formats.tables.headers import sure_meaning
from robust_core.formats.tables.layouts import SAMPLE, Layout
from robust_core.formats.tables.link_lists import references
from robust_core.formats.tables.value_cells import Values, is_none, is_number, unit_of
from robust_core.formats.tables.vocabulary import LINK_TYPES, fold, squeeze, words

_GENERIC = set(map(squeeze, known.GENERIC_NAMES.split(",")))
_CODE = re.compile(r"\S{1,2}|\S{0,9}[0-9]\S?")
_VALUES = Values()


def close_ragged_rows(layout: Layout) -> None:
    """Without a header or quotes, a list of links in mid-row pushes the rest to the right."""
    rows = [_trimmed(row) for row in layout.body]
    width, labels = min(map(len, rows), default=0), {cells[0] for cells in rows}
    if all(len(cells) == width for cells in rows):
        return

    def is_list(cells: Sequence[str], column: int) -> bool:
        listed = cells[column : column + 1 + len(cells) - width]
        return all(is_none(cell) or (cell in labels and cell != cells[0]) for cell in listed)

    fitting = [c for c in range(1, width) if all(is_list(cells, c) for cells in rows)]
    if len(fitting) > 1:
        cause = "the rows differ in length, and with no header it is open which cells are links"
        remedy = "Add a header, and put each list of predecessors in quotes"
        raise InputError(layout.header_place, cause, remedy)
    if fitting and (column := fitting[0]) < width - 1:
        for place, cells in enumerate(rows):
            end = column + 1 + len(cells) - width
            closed = [*cells[:column], ";".join(cells[column:end]), *cells[end:]]
            layout.body[place] = replace(layout.body[place], cells=closed)
        layout.header = layout.header._replace(titles=[""] * width, meanings=[None] * width)


def _trimmed(row: Row) -> Sequence[str]:
    return row.cells[: max(place for place, cell in enumerate(row.cells, 1) if cell)]


def map_without_header(layout: Layout) -> None:
    """Labels come first, then the duration, and links name the labels."""

    def claim(name: str, columns: Sequence[int]) -> None:
        if layout.column(name) is None and (free := [c for c in columns if c not in layout.fields]):
            layout.fields[free[0]] = name

    samples = {c: cells for c in range(len(layout.titles)) if (cells := layout.sample(c))}
    full = [c for c, cells in samples.items() if len(cells) == len(layout.body[:SAMPLE])]
    dates = [c for c in samples if all(map(is_date, samples[c]))]
    spans = [c for c in full if c and c not in dates and all(map(_VALUES.is_span, samples[c]))]
    claim("id", [0] if 0 in full and all(map(_CODE.fullmatch, samples[0])) else [])
    claim("duration", spans)
    before = layout.column("duration") or next(iter(dates), 1)
    claim("name", sorted((c for c in full if c < before), key=lambda c: -len({*samples[c]})))
    claim("start", dates)
    claim("finish", dates)
    labels = layout.labels()
    # Something comes first, so a column of links has a gap.
    claim(
        "predecessors", [c for c in samples if c not in full and resolved(samples[c], labels) > 0.7]
    )
    if dates:  # Then the cells are MS Project's, whose last column has the resources.
        later = [c for c in samples if c > dates[-1] and samples[c][0][0].isalpha()]
        claim("resources", later[-1:])
    claim(
        "predecessors",
        [c for c in samples if c not in spans and resolved(samples[c], labels) > 0.7],
    )
    claim("name", [c for c in full if c not in spans])


def resolved(cells: Sequence[str], labels: Mapping[str, object]) -> float:
    """The share of the references in `cells` that are among the labels."""
    found = [
        reference.target is not None
        for cell in cells[:100]
        for reference in references(cell[:500], lambda label: labels.get(fold(label)))
    ]
    return sum(found) / max(1, len(found))


def find_ids(layout: Layout) -> None:
    """With no header for them, the ids are in whichever column the links refer to."""
    if layout.column("id") is not None:
        return
    links = layout.columns("predecessors") or layout.columns("successors")
    cells = layout.sample(links[0]) if links else []
    taken = [c for name in ("name", "wbs") for c in layout.columns(name)]
    by_uid = any(squeeze(layout.titles[c]).startswith("uniqueid") for c in links)
    candidates = [
        c for c in layout.free() if by_uid or squeeze(layout.titles[c]) not in known.UNIQUE_IDS
    ]

    def merit(column: int) -> float:
        labels = [fold(row[column]) for row in layout.body if row[column]]
        if column not in taken and not len(layout.body) / 2 < len(labels) == len(set(labels)):
            return 0
        share = resolved(cells, dict.fromkeys(labels, True))
        if by_uid or column in taken or not all(map(is_number, labels)):
            return share
        # Any column of small numbers holds some of the numbers in the links.
        is_rising = labels == sorted(labels, key=lambda label: (len(label), label))
        return share * (not column and _may_be_ids(layout.titles[0]) and (is_rising or share == 1))

    best = max((*taken, *candidates[:30]), key=merit, default=None) if cells else None
    generic = [c for c in candidates if squeeze(layout.titles[c]) in _GENERIC]
    if best is not None and best in candidates and merit(best) > 0.5:
        layout.fields[best] = "id"
    elif not cells and generic and len(set(ids := layout.sample(generic[0]))) == len(ids):
        layout.fields[generic[0]] = "id"


def _may_be_ids(title: str) -> bool:
    spelled = " ".join(words(title))
    if re.search(r"\b(u?id|no|nr|code|index|seq\w*|row|order|#)\b|task|activit|item", spelled):
        return True
    return not (known.NOT_RESOURCES.search(spelled) or known.RESOURCES.search(spelled))


def find_spills(layout: Layout) -> None:
    """A list of links may run on into the unnamed columns to its right."""
    labels = None
    for column in layout.free():
        before = layout.fields.get(column - 1)
        if before in LINKS and not layout.titles[column]:
            labels = labels or layout.labels()
            if resolved(layout.sample(column), labels) > 0.7 and not layout.is_full(column):
                layout.fields[column] = before


def find_units(layout: Layout) -> None:
    """`weeks`, `days` and `hours` beside the durations are their units, under any header."""
    for column in layout.free():
        is_beside = layout.fields.get(column - 1) in ("duration", "lag", "pessimistic")
        if is_beside and not sure_meaning(layout.titles[column]) and holds_units(layout, column):
            layout.fields[column] = "unit"


def holds_units(layout: Layout, column: int) -> bool:
    """Of time: in a bill of quantities, m and t are not minutes and Tage."""
    cells = layout.sample(column)
    before = layout.header.meanings[column - 1] if column else None
    named = [cell for cell in cells if unit_of(cell)]
    is_clear = any(len(cell) > 1 or cell.lower() in "dhw" for cell in named)
    return is_clear and len(named) >= 0.7 * len(cells) and not (before and before.field == "units")


def find_link_types(layout: Layout) -> None:
    """FS and SS are types of links, under any header."""
    if layout.column("link_type") is not None or set(LINKS).isdisjoint(layout.fields.values()):
        return
    for column in layout.free():
        cells = layout.sample(column)
        kinds = {squeeze(kind) for cell in cells for kind in re.split("[;,]", cell)} - {""}
        # Initials may look like the codes of other languages.
        if (
            kinds
            and kinds <= LINK_TYPES.keys()
            and (kinds & {"fs", "ss", "ff"} or len(max(kinds)) > 2)
        ):
            layout.fields[column] = "link_type"
            return


def release_false_links(layout: Layout) -> None:
    """`What needs doing` has a word of linking, but text in every row that names no other."""
    for column, meaning in list(layout.doubts.items()):
        if meaning.field in LINKS and layout.is_full(column):
            cells = layout.sample(column)
            if all(map(_has_words, cells)) and resolved(cells, layout.labels()) < 0.5:
                del layout.fields[column], layout.doubts[column]


def _has_words(cell: str) -> bool:
    return bool(re.search(r"[^\W\d]{2}", cell)) and not _VALUES.is_span(cell)


def may_hold_names(layout: Layout, column: int) -> bool:
    """Whether it has text that differs by row."""
    cells = layout.sample(column)
    is_varied = 5 * len(set(cells)) > 3 * len(layout.body[:SAMPLE]) and not is_date(cells[0])
    return is_varied and all(map(_has_words, cells))


def find_names(layout: Layout) -> None:
    """Names are never lost: without a header for them, they are the text that differs by row."""
    name = layout.column("name")
    if name is not None and (name in layout.chosen or not _holds_codes(layout, name)):
        _gather_staggered_names(layout, name)
        return
    spare = [c for c in layout.columns("group") if c not in layout.chosen]

    def merit(column: int) -> tuple[bool, int]:
        return column in spare, -len(set(layout.sample(column)))

    for column in sorted((*layout.free(), *spare), key=merit):
        is_other = known.NOT_NAMES.search(fold(layout.titles[column]))
        if is_other or not may_hold_names(layout, column):
            continue
        if name is not None:
            if (
                column != name + 1
                or layout.column("id") is not None
                or _holds_codes(layout, column)
            ):
                continue
            layout.fields[name] = "id"
        layout.fields[column] = "name"
        return


def _holds_codes(layout: Layout, column: int) -> bool:
    cells = layout.sample(column)
    return all(map(_CODE.fullmatch, cells)) and all(map(str.isascii, cells))


def _gather_staggered_names(layout: Layout, name: int) -> None:
    """An outline may be drawn with a column for each level."""
    levels = [name]
    while (column := levels[-1] + 1) < len(layout.titles) and column not in layout.fields:
        title, cells = layout.titles[column], layout.sample(column)
        if title and squeeze(title) not in known.SUBTASKS:
            break
        if not cells or any(map(is_number, cells)):
            break
        if any(row[column] and row[levels[-1]] for row in layout.body):
            if title and layout.column("group") is None and layout.is_full(column):
                layout.fields[name], layout.fields[column] = "group", "name"
            break
        levels.append(column)
    for place, row in enumerate(layout.body if len(levels) > 1 else ()):
        if column := next((c for c in levels[1:] if row[c]), 0):
            cells = list(row.cells)
            cells[name], cells[column] = cells[column], ""
            indents = [0] * name + [2 * (column - name)]
            layout.body[place] = replace(row, cells=cells, indents=indents)


def find_links(layout: Layout) -> None:
    """A column that names other rows may hold links, whatever its header."""
    if not set(LINKS).isdisjoint(layout.fields.values()):
        return
    labels = None
    for column in layout.free():
        title, cells = " ".join(words(layout.titles[column])), layout.sample(column)
        meaning = layout.header.meanings[column]
        is_other = meaning and not meaning.unknown and meaning.field not in ("start", "finish")
        if not cells or is_other or layout.is_full(column):
            continue
        if any(p.search(title) for p in (known.OTHER_MEASURES, known.RESOURCES, known.NOT_LINKS)):
            continue
        labels = labels or layout.labels()
        is_led = resolved(cells, labels) > 0.8 and _leads_elsewhere(layout, column, labels)
        if not is_led and column and 0 not in layout.fields and layout.column("id") is None:
            first = {fold(row[0]): place for place, row in enumerate(layout.body)}
            is_led = len(first) == len(layout.body) and resolved(cells, first) == 1
            if (
                is_led := is_led
                and _may_be_ids(layout.titles[0])
                and _leads_elsewhere(layout, column, first)
            ):
                layout.fields[0] = "id"
        if is_led:
            layout.fields[column] = "predecessors"
            layout.doubts[column] = Meaning("", UNLISTED, layout.title(column))
            return


def _leads_elsewhere(layout: Layout, column: int, labels: Mapping[str, int]) -> bool:
    """Any small number names a row, so numbers must also run one way, and to several rows."""
    steps = [
        reference.target - place
        for place, row in enumerate(layout.body[:SAMPLE])
        for reference in references(row[column][:500], lambda label: labels.get(fold(label)))
        if reference.target is not None
    ]
    cells = layout.sample(column)
    if not all(map(is_number, cells)):
        return 2 * steps.count(0) < len(steps)
    if known.NOT_RESOURCES.search(" ".join(words(layout.titles[column]))):
        return False
    is_chain = len(set(cells)) == len(cells) > 1 and "0" not in cells
    return (is_chain or len(set(cells)) > 2) and (max(steps) <= 0 or min(steps) >= 0) and any(steps)
