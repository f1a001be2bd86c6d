"""Test an outline against the dates, durations, links and crews, before work is lost to it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.drafts.summaries import ancestors
from robust_core.formats.questions import Question
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_outline import may_be_storeys, read_outline
from robust_core.model import LinkType


class _Evidence(NamedTuple):
    """What a supposed parent shows of itself."""

    fits: bool
    """It has no time of its own, or just the span or the sum of its children."""
    is_short: bool = False
    """It does not cover them."""
    is_apart: bool = False
    """None of them lies within its dates."""
    is_linked: bool = False
    """It has to finish before one of them starts, or the other way round."""
    has_crew: bool = False

    @property
    def objections(self) -> int:
        return 0 if self.fits else self.is_short + self.has_crew + self.is_linked


def is_timed(task: Task) -> bool:
    has_start = task.start is not None or task.actual_start is not None
    has_finish = task.finish is not None or task.actual_finish is not None
    return task.duration is not None or (has_start and has_finish)


def check_outline(cells: Cells, rows: Mapping[Task, Row]) -> None:
    parents = _weigh(cells, rows)
    if parents and may_be_storeys(cells) and not _levels_hold(cells, rows, parents):
        for task in rows:
            task.parent = None
        read_outline(cells, rows)
        parents = _weigh(cells, rows)
    is_given = any(
        cells.columns[name] in cells.layout.chosen for name in ("level", "parent", "wbs")
    )
    work, is_sound = set(), any(seen.fits for seen in parents.values())
    for parent, seen in parents.items():
        # A summary's typed dates may be stale, and it may name whoever answers for it.
        is_tied = seen.is_linked and not seen.fits and (seen.objections > 1 or not is_sound)
        is_work = seen.is_apart or is_tied or (seen.objections > 1 and not is_sound)
        if is_work and not is_given:
            work.add(parent)
            heading = "Rows with others under them are read as work, as they do not sum those up"
        elif seen.objections:
            heading = (
                "Rows are read as summaries, not work, though they do not match their subtasks"
            )
        else:
            continue
        cells.draft.report.add(heading, parent.name or parent.id, serious=True)
    for task in rows if work else ():
        while task.parent is not None and task.parent in work:
            task.parent = task.parent.parent


def _levels_hold(cells: Cells, rows: Mapping[Task, Row], parents: Mapping[Task, _Evidence]) -> bool:
    """Whether a column that is only called Level holds the outline's. If not, it is left out."""
    layout, column = cells.layout, cells.columns["level"]
    assert column is not None
    against = sum(seen.is_linked or seen.objections > 0 for seen in parents.values())
    fitting = sum(seen.fits for seen in parents.values())
    title = layout.title(column)
    heading = f"By the column {title}, rows are read as summaries and not as work"
    if 2 * fitting > len(parents) and 2 * against < len(parents):
        if fitting == 1 and is_timed(parent := next(iter(parents))):  # One sum may be chance.
            cells.draft.report.add(heading, parent.name or parent.id, serious=True)
        return True
    # An outline comes back up for its next summary, while a building only rises.
    returns = any(len(ancestors(a)) > len(ancestors(b)) for a, b in pairwise(rows))
    found = "level" if returns else None
    if 2 * against >= len(parents):
        has_headings = any(not is_timed(parent) or parent.is_summary for parent in parents)
        found = None if has_headings or (fitting and returns) else "ignore"
    readings = {"level": "the level in the outline", "ignore": "something else, such as a storey"}
    question = Question("columns", column + 1, f"What does “{title}” hold?", readings, found)
    cause = f"the column {title!r} may hold an outline, whose summaries are no work, or storeys"
    answer = cells.source.ask(question, layout.header_place, cause)
    if answer == "level":
        for parent in parents:
            cells.draft.report.add(heading, parent.name or parent.id, serious=True)
        return True
    layout.fields[column], cells.columns["level"] = "ignore", None
    cells.draft.report.say(
        f"The column {title} is no outline, as the rows do not sum each other up; "
        f"{question.option('level')} reads it as one."
    )
    return False


def _weigh(cells: Cells, rows: Mapping[Task, Row]) -> dict[Task, _Evidence]:
    children = defaultdict(list)
    for task in rows:
        if task.parent is not None:
            children[task.parent].append(task)
    linked = set()
    for first, second, kind, lag, *_ in cells.draft.relations if children else ():
        for outer, inner in ((first, second), (second, first)):
            if outer in children and kind is LinkType.FS and lag.days >= 0:
                linked |= {outer}.intersection(ancestors(inner))
    return {
        parent: _evidence(cells, parent, below)._replace(
            is_linked=parent in linked, has_crew=bool(parent.demands)
        )
        for parent, below in children.items()
    }


def _evidence(cells: Cells, parent: Task, children: Sequence[Task]) -> _Evidence:
    timed = [task for task in children if is_timed(task)]
    is_blank = parent.duration is not None and not parent.duration.days
    if parent.is_summary or is_blank or not is_timed(parent) or not timed:
        return _Evidence(fits=True)
    own, *spans = (
        (cells.position(task.start), cells.position(task.finish, True))
        if task.start is not None and task.finish is not None
        else None
        for task in (parent, *timed)
    )
    if own and (dated := [span for span in spans if span]):
        # A milestone's date does not say at which end of the day it lies.
        slack = any(task.duration and not task.duration.days for task in timed)
        early, late = own[0] - min(a for a, _ in dated), max(b for _, b in dated) - own[1]
        is_apart = all(b <= own[0] or a >= own[1] for a, b in dated) and not slack
        return _Evidence(max(abs(early), abs(late)) <= slack, max(early, late) > slack, is_apart)
    lengths = [task.duration.days for task in timed if task.duration]
    if parent.duration is None or not lengths:
        return _Evidence(fits=False)
    days = parent.duration.days
    is_sum = days == sum(lengths) and (len(lengths) > 1 or not may_be_storeys(cells))
    return _Evidence(is_sum, is_short=days < max(lengths))
