"""Which field each column holds: as the planner says, or else as its header and its cells do."""

import re
from collections.abc import Mapping, Sequence

from robust_core.errors import InputError
from robust_core.formats.choices import FIELDS, REPEATABLE, Choices
from robust_core.formats.delimited import Grid
from robust_core.formats.tables import column_contents as contents
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.date_cells import date_range, is_date, offset_of
from robust_core.formats.tables.demand_columns import find_demands
from robust_core.formats.tables.header_meanings import LINKS, UNLISTED, Meaning
from robust_core.formats.tables.header_words import STEMS
from robust_core.formats.tables.headers import find_header
from robust_core.formats.tables.lag_columns import find_lags
from robust_core.formats.tables.layouts import SAMPLE, Layout, arrange
from robust_core.formats.tables.link_lists import header_link_type
from robust_core.formats.tables.value_cells import Values, is_number, unit_of
from robust_core.formats.tables.vocabulary import ESTIMATES, fold, squeeze

_VALUES = Values()
_FULL_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-|[0-9]/[0-9]+/[0-9]|[0-9]\.[0-9]+\.20[0-9]{2}")
"""A list such as 1,2,14 may pass for a date too."""
_MOMENTS = ("start", "finish", "actual_start", "actual_finish", "promised_start", "deadline")
_ASKED = (*LINKS, "duration", "start", "finish", "lag", "lead")
"""A header that may name one of these is worth a question."""


def find_layout(grid: Grid, choices: Choices) -> Layout:
    header = find_header(grid.rows, [key for key in choices.columns if isinstance(key, str)])
    layout = arrange(grid, header)
    if not layout.has_header:
        contents.close_ragged_rows(layout)
    _apply_choices(layout, choices.columns)
    for column in layout.free():
        has_limit = layout.limits is not None and is_number(layout.limits[column].rstrip("%"))
        if has_limit or squeeze(layout.titles[column]) in map(squeeze, choices.capacities):
            layout.fields[column] = "demand"
    if layout.has_header:
        _map_by_header(layout)
    else:
        contents.map_without_header(layout)
    contents.find_ids(layout)
    contents.find_spills(layout)
    if layout.has_header and layout.limits is None:
        contents.find_units(layout)
        contents.release_false_links(layout)
        contents.find_names(layout)
        contents.find_links(layout)
        contents.find_link_types(layout)
        find_lags(layout)
        find_demands(layout)
    return layout


def _apply_choices(layout: Layout, chosen: Mapping[str | int, str]) -> None:
    for key, name in chosen.items():
        if name not in FIELDS:
            remedy = f"Use one of {', '.join(FIELDS)}"
            raise InputError("--column", f"there is no field {name!r}", remedy)
        spelling = squeeze(str(key))
        titled = [
            c for c, title in enumerate(layout.titles) if title and squeeze(title) == spelling
        ]
        if isinstance(key, str) and titled:
            column = next((c for c in titled if layout.titles[c] == key), titled[0])
        elif str(key).isdecimal() and 1 <= int(key) <= len(layout.titles):
            column = int(key) - 1
        else:
            remedy = f"Use {layout.column_names()}"
            raise InputError("--column", f"there is no column {key!r}", remedy)
        if name not in REPEATABLE and layout.column(name) not in (None, column):
            raise InputError("--column", f"two columns are given as {name}", "Choose one")
        layout.fields[column] = name
        layout.chosen.add(column)


def _map_by_header(layout: Layout) -> None:
    chosen = set(layout.fields.values())
    letters = {squeeze(layout.titles[column]): column for column in layout.free()}
    for trio in ("amb", "omp", ("to", "tm", "tp"), ("durationmin", "duration", "durationmax")):
        if letters.keys() >= set(trio) and chosen.isdisjoint(ESTIMATES):
            layout.fields.update(zip(map(letters.__getitem__, trio), ESTIMATES, strict=True))
    candidates = [
        (fitted, column)
        for column in layout.free()
        if (meaning := layout.header.meanings[column])
        if (fitted := _fitted(layout, column, meaning))
    ]
    spare: list[tuple[Meaning, int]] = []
    for meaning, column in sorted(candidates, key=lambda pair: (pair[0].rank, pair[1])):
        is_open = layout.column(meaning.field) is None or _is_further(layout, column, meaning.field)
        if is_open and not meaning.unknown and meaning.field not in chosen - {"demand"}:
            layout.fields[column] = meaning.field
        else:
            spare.append((meaning, column))
    doubtful = {m.field: (m.unknown, c) for m, c in spare if m.field in ESTIMATES and m.unknown}
    is_trio = len(doubtful) == 3 and len({unknown for unknown, _ in doubtful.values()}) == 1
    if is_trio and not layout.has_durations:  # The same word over all three says nothing new.
        layout.fields.update((column, name) for name, (_, column) in doubtful.items())
    _drop_incomplete(layout, chosen)
    _use_stand_ins(layout, spare)
    for meaning, column in spare:
        if meaning.unknown and _is_wanted(layout, column, meaning):
            layout.fields[column], layout.doubts[column] = meaning.field, meaning


def _fitted(layout: Layout, column: int, meaning: Meaning) -> Meaning | None:
    """A header may mean several things, of which the cells show one or none."""
    name, rank = meaning.field, meaning.rank
    cells, spelling = layout.sample(column), squeeze(layout.titles[column])
    are_numbers = bool(cells) and all(is_number(cell.rstrip("%")) for cell in cells)
    are_dates = name in (*_MOMENTS, *LINKS, "progress") and _mostly_dates(cells)
    if name == "resources" and are_numbers:
        name = "demand" if layout.limits is None else "ignore"
    elif spelling == "outline" and "." not in "".join(cells):
        name = "level"
    elif spelling in ("summary", "resumen") and _are_flags(cells):
        name = "summary"
    elif name == "units" and cells and all(map(unit_of, cells)):
        name = "unit"
    elif name == "progress" and are_dates:
        # A date in every row is a plan for it, not a record.
        is_planned = len(cells) > 0.9 * sum(
            row.filled > 2 for row in layout.body[:SAMPLE]
        ) and not re.search("ed|done", spelling)
        name, rank = ("finish", UNLISTED) if is_planned else ("actual_finish", rank)
    elif name in LINKS and are_dates and all(map(_FULL_DATE.search, cells)):
        name = "earliest_start" if spelling.endswith("after") else "ignore"
    elif name in ("start", "finish") and not are_dates:
        rank += 2 * UNLISTED  # Dates go before a count of days, and before an empty column.
    elif name == "lead":
        is_clear = spelling.startswith("overlap") and not meaning.unknown
        return Meaning(name, rank, "" if is_clear else spelling) if are_numbers else None
    elif name in ("duration", "work") and not cells:
        rank += 2 * UNLISTED
    if (meaning.unknown and not cells) or (
        name == "unit" and not contents.holds_units(layout, column)
    ):
        return None
    return Meaning(name, rank, meaning.unknown) if _suits(name, cells, spelling) else None


def _mostly_dates(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_date, cells[:50])) > len(cells[:50])


def _are_flags(cells: Sequence[str]) -> bool:
    return all(squeeze(cell) in known.YES or squeeze(cell) in known.NO for cell in cells)


def _suits(name: str, cells: Sequence[str], spelling: str) -> bool:
    kinds = set(map(squeeze, cells)) if name in ("milestone", "link_type") else set()
    match name:
        case "milestone":
            milestone = rf"[a-z]{{0,6}}({known.MILESTONE.pattern})[a-z]*"
            return _are_flags(cells) or any(
                re.fullmatch(milestone, kind) or known.SUMMARY.fullmatch(kind) for kind in kinds
            )
        case "summary" | "active":
            return _are_flags(cells)
        case "start" | "finish" if spelling in ("from", "to", "von", "bis", "tot", "due", "until"):
            return any(map(is_date, cells))
        case "finish" | "actual_finish" if "completion" in spelling and all(map(is_number, cells)):
            return not cells or bool(re.search("week|wk|day|month|date", spelling))
        case _ if name in _MOMENTS:
            is_exact = spelling in ("start", "finish") or not cells
            return is_exact or any(is_date(c) or offset_of(c) or _VALUES.is_span(c) for c in cells)
        case "dates":
            return 2 * sum(date_range(cell) is not None for cell in cells) > len(cells)
        case _ if name in ("duration", "work", "remaining", "actual_duration", *ESTIMATES):
            return any(map(_VALUES.is_span, cells)) or spelling == "duration"
        case "level" | "units":
            return all(is_number(cell.rstrip("%")) for cell in cells)
        case "priority":  # On a scale from 1 to 5, nobody knows which end is urgent.
            return all(map(str.isdecimal, cells)) and any(len(cell) > 2 for cell in cells)
        case "link_type":
            return any(kind[-2:] in known.LINK_TYPES or kind in known.LINK_TYPES for kind in kinds)
    return name != "ignore"


def _is_further(layout: Layout, column: int, name: str) -> bool:
    """Whether it adds to the columns that have the field, and does not say the same again."""
    if name not in LINKS:
        return name in REPEATABLE
    title = layout.titles[column]
    stems = {squeeze(layout.titles[other]).rstrip("0123456789") for other in layout.columns(name)}
    is_typed = any(header_link_type(layout.titles[c]) for c in (column, *layout.columns(name)))
    return is_typed or squeeze(title).rstrip("0123456789") in stems


def _drop_incomplete(layout: Layout, chosen: set[str]) -> None:
    held = set(layout.fields.values())
    lone = set()
    if not held >= {"optimistic", "pessimistic"}:
        lone |= {"optimistic", "pessimistic"}
    units = layout.column("units")
    if units is not None and layout.fields.get(units - 1) != "resources":
        lone.add("units")  # Elsewhere it is a quantity of work.
    if held >= {"start", "finish"}:
        lone.add("dates")
    layout.fields = {c: name for c, name in layout.fields.items() if name not in lone - chosen}


def _use_stand_ins(layout: Layout, spare: list[tuple[Meaning, int]]) -> None:
    """Where the table lacks a field, a poorer column may do for it."""

    def promote(name: str, to: str) -> None:
        column = layout.column(name)
        if column is not None and column not in layout.chosen and layout.sample(column):
            layout.fields[column] = to

    for meaning, column in spare:
        is_due = re.match("due|falligkeit|fechavenc|datedech", squeeze(layout.titles[column]))
        if meaning.field == "finish" and is_due and layout.column("deadline") is None:
            layout.fields[column] = "deadline"
    if layout.column("start") is None and layout.column("dates") is None:
        promote("promised_start", "start")
    if any(meaning.field in ("duration", "finish") and meaning.unknown for meaning, _ in spare):
        return
    if not layout.has_durations and layout.column("start") is not None:
        promote("deadline", "finish")
    for name in ("work", "remaining", "actual_duration"):
        if not layout.has_durations:
            promote(name, "duration")


def _is_wanted(layout: Layout, column: int, meaning: Meaning) -> bool:
    """Whether a header that is only partly understood would fill a gap."""
    name, held = meaning.field, set(layout.fields.values())
    if name not in _ASKED or name in held:
        return False
    if name in LINKS:
        return held.isdisjoint(LINKS)
    if name in ("lag", "lead"):
        return not held.isdisjoint(LINKS)
    if name == "duration":
        is_named = re.search(STEMS["duration"], fold(layout.titles[column]))
        return not layout.has_durations or bool(is_named and "likely" not in held)
    is_dated = _mostly_dates(layout.sample(column)) and "dates" not in held
    return not layout.has_durations or (name == "start" and is_dated)
