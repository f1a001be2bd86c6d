"""A table's outline: from its parents, levels, WBS codes, dotted ids, indentation or headings."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, pairwise

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.drafts.summaries import nest
from robust_core.formats.size_limits import MOST_LEVELS
from robust_core.formats.tables.header_meanings import meaning_of
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.value_cells import is_none
from robust_core.formats.tables.vocabulary import squeeze
from robust_core.model.outline import SEPARATOR

_DASHED = re.compile(r"[0-9]+(-[0-9]+)+")


def read_outline(cells: Cells, rows: Mapping[Task, Row]) -> dict[Task, str]:
    """Give the tasks their parents, and return the WBS code of each that has one of its own."""
    codes = with_lost_zeros({task: cells.text(row, "wbs") for task, row in rows.items()})
    _fill_groups_down(list(rows))
    given = list(filter(None, codes.values()))
    if _are_shared(given):
        _group_by_code(codes)
        codes = dict.fromkeys(codes, "")
    if cells.has("parent") and _nest_by_parent(cells, rows, codes):
        return codes
    if cells.has("level"):
        levels = (
            cells.share(row, cells.columns["level"], "outline level") for row in rows.values()
        )
        nest(zip(rows, (1 if level is None else int(level) for level in levels), strict=True))
    elif any(codes.values()):
        _nest_by_code(codes)
    elif not cells.strict and not _nest_by_code({task: task.id for task in codes}):
        _nest_by_indent(cells, rows)
    if not any(task.parent for task in rows) and any(task.is_summary for task in rows):
        nest((task, not task.is_summary) for task in rows)
    return codes


def may_be_storeys(cells: Cells) -> bool:
    """Whether the levels stand under a header that does not speak of an outline."""
    column = cells.columns["level"]
    if column is None or column in cells.layout.chosen:
        return False
    return squeeze(cells.layout.titles[column]) in ("level", "nivel", "niveau", "ebene")


def with_lost_zeros(codes: dict[Task, str]) -> dict[Task, str]:
    """A spreadsheet takes the 1.10 that follows 1.9 for a number, and makes it 1.1."""
    mended, last = dict(codes), dict[str, int]()
    for task, code in codes.items():
        head, _, tail = code.partition(".")
        if head.isdecimal() and tail.isdecimal() and len(tail) < 9:
            following = str(last.get(head, 0) + 1)
            if following != tail and following.rstrip("0") == tail:
                mended[task], tail = f"{head}.{following}", following
            last[head] = int(tail)
    return mended


def _are_shared(codes: list[str]) -> bool:
    """Whether they are those of groups, as in Primavera, and not the tasks' own with a slip."""
    repeats = len(codes) - len(set(codes))
    is_numeric = all(re.fullmatch(r"[0-9.]+", code) for code in codes[:100])
    return repeats > (max(1, len(codes) / 10) if is_numeric and len(codes) > 3 else 0)


def _group_by_code(codes: Mapping[Task, str]) -> None:
    paths = {code: code.split(".", MOST_LEVELS) for code in codes.values() if code}
    roots = {path[0] for path in paths.values()}
    # Primavera begins each code with the project's.
    skipped = int(len(roots) == 1 and len(paths) > 1 and not roots.pop().isdecimal())
    groups = {}
    for code, path in paths.items():
        # A bare number says little, so it is shown with what leads up to it.
        parts = accumulate(path[skipped:], lambda a, b: f"{a}.{b}" if b.isdecimal() else b)
        groups[code] = SEPARATOR.join(filter(None, map(str.strip, parts)))
    for task, code in codes.items():
        task.group = task.group or groups.get(code, "")


def _fill_groups_down(tasks: list[Task]) -> None:
    """A merged cell, or one that is only typed where it changes, holds for the rows below."""
    given = [task.group for task in tasks if task.group]
    if tasks[0].group and 1 < len(given) == len(set(given)) <= 2 * len(tasks) / 3:
        for above, task in pairwise(tasks):
            task.group = task.group or above.group


def _nest_by_parent(cells: Cells, rows: Mapping[Task, Row], codes: Mapping[Task, str]) -> bool:
    """A parent is called by an id, a code or a name; of several, it is the nearest one above."""
    layout = cells.layout
    ids = [c for c, t in enumerate(layout.titles) if (m := meaning_of(t)) and m.field == "id"]
    labels = {
        task: (task.name, codes[task], *(row[c] for c in ids), task.id)
        for task, row in rows.items()
    }
    known = {label: task for task in reversed(list(rows)) for label in labels[task]}
    columns = layout.columns("parent")
    for task, row in rows.items():
        called = [row[column] for column in columns if not is_none(row[column])]
        parent = next((known[label] for label in called if label in known), None)
        if parent is not None and not _lies_in(parent, task):
            task.parent = parent
        elif called and called[-1] != "0":
            task.group = task.group or called[-1]
        known |= dict.fromkeys(labels[task], task)
    return any(task.parent for task in rows)


def _lies_in(task: Task | None, summary: Task) -> bool:
    for _ in range(MOST_LEVELS):
        if task is None or task is summary:
            break
        task = task.parent
    return task is not None


def _nest_by_indent(cells: Cells, rows: Mapping[Task, Row]) -> None:
    for column in (*cells.layout.columns("name"), *cells.layout.columns("id")):
        indents = {
            task: row.indents[column] if column < len(row.indents) else 0
            for task, row in rows.items()
            if row[column]
        }
        depths = list(indents.values())
        if depths and depths[0] == min(depths) and max(depths) > depths[0] + 1:
            nest((task, depth // 2) for task, depth in indents.items())
            cells.draft.report.say("The outline is taken from the indentation.", routine=True)
            return


def _nest_by_code(codes: dict[Task, str]) -> bool:
    """2.1 lies in 2, which may be written 2.0. Returns whether any task lies in another."""
    if not any("." in code for code in codes.values()):
        if not any(map(_DASHED.fullmatch, codes.values())):
            return False
        codes = {task: code.replace("-", ".") for task, code in codes.items()}
    paths = {task: re.sub(r"(\.0+)*\.?$", "", code[:200]) for task, code in codes.items()}
    counts = Counter(paths.values())
    tasks = {path: task for task, path in paths.items() if path and counts[path] == 1}
    root = tasks.get("0") if any("." in path for path in tasks) else None
    for task, path in paths.items():
        if path and counts[path] > 1:
            tasks[path] = task
        while "." in path and task.parent is None:
            path = path.rpartition(".")[0]
            task.parent = tasks.get(path)
        if task.parent is None and task is not root:
            task.parent = root
    return any(task.parent for task in codes)
