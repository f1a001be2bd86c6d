"""What a table says has happened: actual dates, shares that are complete, and words of status."""

import datetime
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Progress, Span, Task
from robust_core.formats.drafts.clock import Moment, day_of
from robust_core.formats.drafts.recorded_progress import FALSE_START
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.date_cells import is_date, parse_date
from robust_core.formats.tables.headers import sure_meaning
from robust_core.formats.tables.layouts import Layout
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.value_cells import is_number
from robust_core.formats.tables.vocabulary import squeeze
from robust_core.model import LinkType

_Saying = tuple[Progress | None, Fraction | None]
_SHARE = re.compile(r"0?[.,][0-9]+|[01]([.,]0+)?")


def stated_status_date(layout: Layout) -> Iterator[tuple[str, str]]:
    """The place and text of a date such as `Data date: 29 Aug 2023`, above the table or in it."""
    for row in layout.grid.rows[: layout.header.first]:
        cells = [cell for cell in row.cells if cell]
        for cell, following in zip(cells, [*cells[1:], ""], strict=True):
            label, text = re.split(r"(?=[0-9])|:|\Z", cell, maxsplit=1)
            meaning, text = sure_meaning(label), text.strip() or following
            if meaning and meaning.field == "status_date" and is_date(text):
                yield row.place, text
    column = layout.column("status_date")
    if column is not None:
        yield from ((row.place, row[column]) for row in layout.body if is_date(row[column]))


def read_progress(cells: Cells, rows: Mapping[Task, Row]) -> None:
    layout, draft = cells.layout, cells.draft
    if stated := next(stated_status_date(layout), None):
        draft.status_date = parse_date(stated[1], cells.order) if cells.has_dates else None
    wholes = {column: _whole(layout, column) for column in layout.columns("progress")}
    has_times = any(isinstance(task.start, datetime.datetime) for task in rows)
    unsure = []
    sayings: dict[tuple[str, ...], _Saying] = {}
    for task, row in rows.items():
        if (key := tuple(map(row.__getitem__, wholes))) not in sayings:
            sayings[key] = _said(cells, row, wholes)
        said, task.done = sayings[key]
        _read_actuals(cells, row, task, said, has_times)
        if said is Progress.WAITING and task.progress is Progress.STARTED:
            unsure.append(task)
        task.dates_rule |= draft.is_from_scheduler and task.progress is not Progress.WAITING
    if unsure and draft.status_date is None:
        _forget_expected_starts(cells, rows, unsure)
    if draft.is_from_scheduler:
        _settle_waits(cells)


def _settle_waits(cells: Cells) -> None:
    """A scheduler's finishes show whether work that began out of sequence waits, and until when."""
    draft, position = cells.draft, cells.position
    waits: dict[Task, list[Moment]] = {}
    for first, second, kind, lag, *_ in draft.relations:
        is_early = second.progress is Progress.STARTED and first.progress is not Progress.FINISHED
        if is_early and kind is LinkType.FS and not lag.days and first.finish and second.finish:
            waits.setdefault(second, []).append(first.finish)
            draft.retained_logic &= position(first.finish, True) <= position(second.finish, True)
    if not draft.retained_logic:
        draft.report.say("Work that began out of sequence does not wait, as the dates show.")
        return
    for task, finishes in waits.items():
        if task.remaining is None and task.finish is not None:
            last = max(position(finish, True) for finish in finishes)
            task.remaining = Span(position(task.finish, True) - last)


def _whole(layout: Layout, column: int) -> int:
    """With no value above 1, a bare 1 is the whole and not one percent."""
    bare = {row[column] for row in layout.body if is_number(row[column])}
    return 1 if all(map(_SHARE.fullmatch, bare)) else 100


def _said(cells: Cells, row: Row, wholes: Mapping[int, int]) -> _Saying:
    """The furthest state that any column gives, and the share that is done of running work."""
    states, share = [], None
    for column, whole in wholes.items():
        cell = row[column]
        if is_number(cell.rstrip("% ")):
            done = (cells.share(row, column, "progress") or Fraction(0)) / (
                1 if "%" in cell else whole
            )
            states.append(Progress.FINISHED if done >= 1 else Progress(int(done > 0)))
            if 0 < done < 1 and share is None:
                share = done
        elif (state := known.STATUSES.get(squeeze(cell))) is not None:
            states.append(state)
        elif cell in known.TICKS or squeeze(cell) in known.YES:
            states.append(Progress.FINISHED)
    return max(states, key=lambda state: state.value, default=None), share


def _read_actuals(
    cells: Cells, row: Row, task: Task, said: Progress | None, has_times: bool
) -> None:
    start, finish = cells.moment(row, "actual_start"), cells.moment(row, "actual_finish")
    if (
        start or finish
    ) and not has_times:  # When a tracker's box was ticked is no reason to count in minutes.
        start, finish = (day_of(m) if isinstance(m, datetime.date) else m for m in (start, finish))
    # Primavera writes an A behind an actual date.
    if start is None and known.ACTUAL_MARK.search(cells.text(row, "start")):
        start = task.start
    if finish is None and known.ACTUAL_MARK.search(cells.text(row, "finish")):
        finish = task.finish
    if finish is not None or said is Progress.FINISHED:
        task.progress, task.done = Progress.FINISHED, None
        if finish is None and start is not None:
            finish = cells.finish_after(start, cells.span(row, "actual_duration"))
    elif start is not None or said is Progress.STARTED:
        task.progress, task.remaining = Progress.STARTED, cells.span(row, "remaining")
    task.actual_start, task.actual_finish = start, finish


def _forget_expected_starts(cells: Cells, rows: Mapping[Task, Row], unsure: list[Task]) -> None:
    """People fill in the actual start that they expect. With no work done, it has to be past."""
    sure = rows.keys() - unsure
    facts = [m for task in sure for m in (task.actual_start, task.actual_finish) if m is not None]
    now = max(map(cells.position, facts), default=None)
    for task in unsure:
        if task.actual_start is None or (
            now is not None and cells.position(task.actual_start) <= now
        ):
            continue
        task.start = task.actual_start if task.start is None else task.start
        task.progress, task.actual_start, task.remaining = Progress.WAITING, None, None
        cells.draft.report.add(FALSE_START, task.name or task.id)
