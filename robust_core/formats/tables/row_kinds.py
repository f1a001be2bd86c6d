"""Which rows are work, and which are headings, totals or summaries that only repeat it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import takewhile

from robust_core.errors import InputError
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Span, Task
from robust_core.formats.drafts.summaries import ancestors
from robust_core.formats.tables import vocabulary as known
from robust_core.formats.tables.header_meanings import meaning_of
from robust_core.formats.tables.header_words import NEUTRAL
from robust_core.formats.tables.outline_checks import check_outline, is_timed
from robust_core.formats.tables.row_cells import Cells
from robust_core.formats.tables.row_labels import part_repeated_ids
from robust_core.formats.tables.vocabulary import fold, squeeze, words
from robust_core.model import LinkType

_PHASE = re.compile(
    r"\b(phase|stage|fase|etapa|etape|abschnitt|bauabschnitt|section|lot|wp ?[0-9])"
)
_LENGTH = re.compile(
    r"(proje[ck]t)?(length|duration|duracion|duracao|durata|duree|dauer|laufzeit|duur|looptijd)"
    r"|overall|makespan|timeframe"
)
_WHOLE = re.compile(r"pro[jy]e[ck]?to?s?|progetto|program(me)?|whole|entire|critical|path|works")
_MISSES = 100
"""After so many rows that looked like totals and were none, the adding up stops."""


def sort_out_rows(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """Give the draft its tasks."""
    draft = cells.draft
    check_outline(cells, rows)
    linked = {end for relation in draft.relations for end in relation[:2]}
    tasks = _without_totals(cells, rows, linked)
    if len(tasks) < len(rows):  # A spreadsheet's total may sum the predecessors too.
        kept = set(tasks)
        draft.relations = [r for r in draft.relations if r.successor in kept]
    if not cells.strict:
        _find_summaries(cells, rows, tasks, linked)
    gone = _inactive(cells, rows) | _checklists(cells, tasks)
    tied, untimed = {task.parent for task in tasks if task not in gone}, []
    heading: Task | None = None
    for task in tasks:
        if task in gone:
            continue
        if not is_timed(task) and task not in tied and not task.is_summary:
            is_free = task not in linked or _PHASE.match(fold(task.name))
            if is_free and task is not tasks[-1] and _is_heading(cells, task, rows[task]):
                heading, task.is_summary = task, True
                task.name = (
                    task.name or task.group or task.id or next(filter(None, rows[task].cells))
                )
                why = "Rows with no duration are read as headings"
                draft.report.add(why, task.name, routine=rows[task].filled == 1)
                draft.tasks.append(task)
                continue
            if task not in linked and rows[task].filled == 1 and task is tasks[-1]:
                draft.report.add("Remarks below the table are left out", task.place)
                continue
            untimed.append(task)
        task.id = task.id or ("" if cells.strict else task.name or task.place)
        if heading and task.parent is heading.parent and task.group in ("", heading.name):
            task.parent = heading
        draft.tasks.append(task)
    gone |= _settle_untimed(cells, untimed, linked)
    draft.tasks = [task for task in draft.tasks if task not in gone]
    for relation in [r for r in draft.relations if not gone.isdisjoint(r[:2])] if gone else ():
        draft.leave_out_link("Links of the rows that are left out go with them", relation)
    draft.relations = [r for r in draft.relations if gone.isdisjoint(r[:2])]
    work = [task for task in draft.tasks if task not in tied and not task.is_summary]
    part_repeated_ids(cells, work)
    _name_misfits(cells, work)


def _is_heading(cells: Cells, task: Task, row: Row) -> bool:
    if row.filled == 1:
        return True
    is_dated = any(m is not None for m in (task.start, task.finish, task.actual_start))
    is_listed = is_dated or bool(cells.text(row, "id") and (task.name or not cells.has("name")))
    has_work = task.demands or any(row[c] for c in cells.layout.columns("progress"))
    is_faulty = any((row.place, name) in cells.faults for name in ("duration", "start", "finish"))
    return not (cells.strict or is_listed or has_work or is_faulty)


def _without_totals(cells: Cells, rows: Mapping[Task, Row], linked: set[Task]) -> list[Task]:
    tasks: list[Task] = []
    parents, run_begins = {task.parent for task in rows}, 0
    misses = 0
    leading = {relation.predecessor for relation in cells.draft.relations}
    has_labels = cells.has("name") or cells.has("id")
    for task, row in rows.items():
        label = task.name or cells.text(row, "id") or next(filter(None, row.cells))
        is_nameless = has_labels and not task.name and not cells.text(row, "id")
        is_length = _names_the_length(label)
        is_called_so = is_length or known.TOTAL.search(fold(label)) is not None
        is_tied = task in linked and not (
            is_called_so and task not in leading and _says_only_total(label)
        )
        if is_tied or task in parents or not (is_called_so or is_nameless):
            tasks.append(task)
            run_begins = len(tasks) if row.filled == 1 else run_begins
            continue
        siblings = (
            list(takewhile(lambda t: t not in parents, reversed(tasks))) if misses < _MISSES else []
        )
        runs = (tasks[run_begins:], siblings, tasks) if misses < _MISSES else ()
        is_listed = bool(cells.text(row, "id") and task.name)
        if any(_adds_up(cells, task, run, is_called_so) for run in runs) or (
            not is_listed and is_called_so and (_says_only_total(label) or not is_timed(task))
        ):
            cells.draft.report.add("Rows of totals are left out", row.place, routine=True)
            if is_length:
                heading = "Rows that give the length of the whole are not read as work"
                cells.draft.report.add(heading, label)
            run_begins = len(tasks)
        else:
            misses += 1
            tasks.append(task)
    if len(tasks) > 3 and not cells.strict and (last := tasks[-1]) not in linked:
        work = [task for task in tasks[:-1] if task not in parents]
        if len(work) > 2 and _adds_up(cells, last, work, is_called_so=False):
            heading = "The last row is read as work, though it may be the total of the others"
            cells.draft.report.add(heading, last.name or last.id, serious=True)
    return tasks


def _names_the_length(label: str) -> bool:
    """As `Project length` does, but not `Cut to length`."""
    if not _LENGTH.search(fold(label)):
        return False
    spelled = words(label)
    rest = [word for word in spelled if not _LENGTH.fullmatch(word)]
    is_bare = all(w in NEUTRAL or w in known.UNITS or _WHOLE.fullmatch(w) for w in rest)
    return is_bare and len(rest) < len(spelled) and not {"plan", "planning", "schedule"} & {*rest}


def _says_only_total(label: str) -> bool:
    if _names_the_length(label):
        return True
    rest = words(known.TOTAL.sub(" ", fold(label)))
    return all(
        w in NEUTRAL or len(w) < 3 or w in ("sub", "grand", "overall") or meaning_of(w)
        for w in rest
    )


def _adds_up(cells: Cells, total: Task, run: Sequence[Task], is_called_so: bool) -> bool:
    """Whether it has the sum of those durations, or just spans their dates."""
    if (
        not run
        or len(run) > 5_000
        or (len(run) < 2 and not is_called_so and total.id[:1].isalpha())
    ):
        return False
    days = total.duration and total.duration.days
    is_sum = days and days == sum(task.duration.days for task in run if task.duration)
    return bool(is_sum) or _spans(cells, total, run)


def _spans(cells: Cells, outer: Task, inner: Sequence[Task]) -> bool:
    starts = [cells.position(task.start) for task in inner if task.start is not None]
    finishes = [cells.position(task.finish, True) for task in inner if task.finish is not None]
    if outer.start is None or outer.finish is None or not starts or not finishes:
        return False
    ends = cells.position(outer.start), cells.position(outer.finish, True)
    return ends == (min(starts), max(finishes))


def _find_summaries(
    cells: Cells, rows: Mapping[Task, Row], tasks: Sequence[Task], linked: set[Task]
) -> None:
    """In a table with no outline, a row that looks like a title and just covers the next is one."""
    if any(task.parent for task in tasks):
        return
    work = [task for task in tasks if task.duration is None or task.duration.days]
    assigned = sum(bool(task.demands) for task in work) > len(work) / 2
    numbered = sum(bool(cells.text(row, "id")) for row in rows.values()) > len(rows) / 2
    in_capitals = sum(task.name.isupper() for task in tasks) > len(tasks) / 2

    def is_title(task: Task) -> bool:
        return not task.demands and bool(
            _PHASE.match(fold(task.name))
            or (not task.name and task.group)
            or (task.name.isupper() and len(task.name) > 3 and not in_capitals)
            or (numbered and not cells.text(rows[task], "id"))
            or (assigned and task not in linked)
        )

    titles = [
        p for p, task in enumerate(tasks) if is_title(task) and task.duration != Span(Fraction(0))
    ]
    neighbours = defaultdict(set)
    for first, second, kind, *_ in cells.draft.relations if titles else ():
        if kind is LinkType.FS:
            neighbours[first].add(second)
            neighbours[second].add(first)
    for place, end in zip(titles, [*titles[1:], len(tasks)], strict=False):
        task, below = tasks[place], list(tasks[place + 1 : end])
        # Milestones at the end may lie beyond the summary.
        if not _adds_up(cells, task, below, is_called_so=True):
            while below and below[-1].duration == Span(Fraction(0)):
                below.pop()
        # A sum may be chance. Work comes before or after those rows, and a title is seldom alone.
        is_lone = len(titles) == 1 and task in linked and not _PHASE.match(fold(task.name))
        is_tied = is_lone or not neighbours[task].isdisjoint(below)
        if is_tied and not _spans(cells, task, below):
            continue
        if len(below) > (task.name != "") and _adds_up(cells, task, below, is_called_so=True):
            task.name = task.name or task.group
            for member in below:
                member.parent = task
            heading = "Rows that only sum up the ones below them are read as summaries"
            cells.draft.report.add(heading, task.name, serious=True)


def _inactive(cells: Cells, rows: Mapping[Task, Row]) -> set[Task]:
    gone = set()
    columns = cells.layout.columns("progress")
    for task, row in rows.items() if cells.has("active") or columns else ():
        is_off = (flag := cells.text(row, "active")) and squeeze(flag) in known.NO
        if is_off or any(squeeze(row[column]) in known.CANCELLED for column in columns):
            gone.add(task)
    gone |= {task for task in rows if not gone.isdisjoint(ancestors(task))} if gone else set()
    for task in filter(gone.__contains__, rows):
        cells.draft.leave_out_task(
            "Inactive and cancelled tasks are left out", task.name or task.id
        )
    return gone


def _checklists(cells: Cells, tasks: Sequence[Task]) -> set[Task]:
    """If none of its subtasks takes any time, the parent is the work and they are its details."""
    nested = [task for task in tasks if task.parent is not None]
    full = {above for task in nested if is_timed(task) for above in ancestors(task)}
    gone = set()
    for task in nested:
        if not is_timed(task) and any(
            a not in full and is_timed(a) and not a.is_summary for a in ancestors(task)
        ):
            heading = "Subtasks with no duration are left out, and their parent is the work"
            cells.draft.leave_out_task(heading, task.name or task.id)
            gone.add(task)
    return gone


def _settle_untimed(cells: Cells, untimed: Sequence[Task], linked: set[Task]) -> set[Task]:
    """Rows with neither a duration nor two dates stay, to hold their links. A backlog does not."""
    draft = cells.draft
    if untimed and (cells.strict or not any(map(is_timed, draft.tasks))):
        error = InputError(
            untimed[0].place, "the duration is empty", "Give one, or 0 for a milestone"
        )
        raise next(iter(cells.faults.values()), error)
    is_backlog, gone = 2 * len(untimed) > len(draft.tasks), set()
    for task in untimed:
        if is_backlog and task not in linked:
            draft.leave_out_task(
                "Rows with no duration, dates or links are left out", task.name or task.id
            )
            gone.add(task)
        else:
            task.duration = Span(Fraction(0))
            heading = "Rows with no duration take no time until you give them one"
            draft.report.add(heading, task.name or task.id, serious=True)
    return gone


def _name_misfits(cells: Cells, work: Sequence[Task]) -> None:
    """Typed durations are kept where the dates say otherwise."""
    for task in work if cells.has_dates else ():
        if task.start is None or task.finish is None or task.dates_rule:
            continue
        days = cells.days_between(task.start, task.finish)
        if task.duration is None and days < 0 and len(work) > 1:
            task.duration, task.finish = Span(Fraction(0)), None
            heading = "Rows that finish before they start take no time until you give them one"
            cells.draft.report.add(heading, task.name or task.id, serious=True)
        is_comparable = task.duration and not task.duration.elapsed and not task.progress.value
        if (
            is_comparable
            and task.duration
            and task.finish
            and abs(days - float(task.duration.days)) > 1.001
        ):
            heading = "Durations do not match the time between the dates, and are kept"
            cells.draft.report.add(heading, task.id)
