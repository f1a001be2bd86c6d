"""A table's outline: from its levels, its WBS codes, dotted ids or indentation."""

import re
from collections import Counter

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.drafts.summaries import nest
from robust_core.formats.tables.row_tasks import Tasks, at


def read_outline(tasks: Tasks) -> dict[Task, str]:
    """Give the tasks their parents, and return the WBS code of each that has one of its own."""
    codes = {task: tasks.cell(row, "wbs") for task, row in tasks.rows.items()}
    if len({*codes.values()} - {""}) < sum(map(bool, codes.values())):
        for task, code in codes.items():  # Shared codes are those of groups, as in Primavera.
            task.group = task.group or code
        codes = dict.fromkeys(codes, "")
    if tasks.layout.column("level") is not None:
        nest((task, _level(tasks, row)) for task, row in tasks.rows.items())
    elif any(codes.values()):
        _nest_by_code(codes)
    elif not tasks.strict and not _nest_by_code({task: task.id for task in codes}):
        _nest_by_indent(tasks)
    return codes


def _level(tasks: Tasks, row: Row) -> int:
    with at(row):
        return int(tasks.values.number(tasks.cell(row, "level") or "1", "outline level"))


def _nest_by_indent(tasks: Tasks) -> None:
    for column in (*tasks.layout.columns("name"), *tasks.layout.columns("id")):
        indents = {
            task: row.indents[column] if column < len(row.indents) else 0
            for task, row in tasks.rows.items()
            if row[column]
        }
        depths = list(indents.values())
        if depths and depths[0] == min(depths) and max(depths) > depths[0] + 1:
            nest((task, depth // 2) for task, depth in indents.items())
            tasks.draft.report.say("The outline is taken from the indentation.")
            return


def _nest_by_code(codes: dict[Task, str]) -> bool:
    """2.1 lies in 2, which may be written 2.0. Returns whether any task lies in another."""
    paths = {task: re.sub(r"(\.0+)*\.?$", "", code[:200]) for task, code in codes.items()}
    counts = Counter(paths.values())
    tasks = {path: task for task, path in paths.items() if path and counts[path] == 1}
    root = tasks.get("0") if any("." in path for path in tasks) else None
    for task, path in paths.items():
        while "." in path and task.parent is None:
            path = path.rpartition(".")[0]
            task.parent = tasks.get(path)
        if task.parent is None and task is not root:
            task.parent = root
    return any(task.parent for task in codes)
