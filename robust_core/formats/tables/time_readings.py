"""How a table counts time: the unit of its durations, and whether a finish is a day of work.

Each reading is tested against the table's other columns. If two fit and differ, that is asked.
"""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from robust_core.formats.choices import ANSWERS, FIELDS
from robust_core.formats.delimited import Row
from robust_core.formats.drafts import Task
from robust_core.formats.drafts.clock import Moment, day_of
from robust_core.formats.questions import Question
from robust_core.formats.tables.date_cells import offset_of
from robust_core.formats.tables.header_meanings import LINKS
from robust_core.formats.tables.header_words import EXCLUSIVE, INCLUSIVE
from robust_core.formats.tables.layouts import SAMPLE
from robust_core.formats.tables.row_cells import LENGTHS, Cells
from robust_core.formats.tables.total_floats import float_column
from robust_core.formats.tables.value_cells import is_number, unit_of
from robust_core.formats.tables.vocabulary import squeeze, words
from robust_core.formats.tables.working_time import EVERY_DAY, find_clock
from robust_core.model import LinkType

_DAYS = {"day": 1, "hour": 1 / 8, "week": 5, "month": 21, "minute": 1 / 480, "second": 1 / 28_800}
_PERIODS = {"second": "day", "year": "month"}
"""The longest period for a table in a unit that cannot be one."""


def settle_time(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """Give the tasks their dates, and the draft its unit and working time."""
    if cells.has_dates:
        _read_dates(cells, rows)
    name = "duration" if cells.has("duration") else "likely"
    unit = _unit(cells, rows, name)
    if unit == "calendar-day":  # Then every day counts, whatever the weekday.
        cells.draft.clock, unit = EVERY_DAY, "day"
        cells.draft.report.say("Durations are in calendar days, so every day is a working day.")
    if unit and cells.has(name):
        stated = cells.units[name]
        cells.units |= {n: unit for n in (*LENGTHS, "lag") if cells.units[n] == stated and stated}
    cells.unit = unit or "day"
    cells.draft.unit = _PERIODS.get(cells.unit, cells.unit.removeprefix("calendar-"))
    if cells.has("work") and not cells.units["work"] and _are_seconds(cells, "work"):
        cells.units["work"] = "second"
    if cells.has("remaining") and not cells.units["remaining"] and _are_seconds(cells, "remaining"):
        cells.units["remaining"] = "second"
    if not cells.has_dates:
        cells.values.use(cells.draft.clock)
        _read_dates(cells, rows)
    _settle_doubts(cells, rows)
    for task, row in rows.items():
        task.duration = cells.span(row, name)
    has_floats = float_column(cells.layout) is not None
    find_clock(cells.draft, list(rows), cells.draft.clock is EVERY_DAY, has_floats)
    cells.values.use(cells.draft.clock)


def _read_dates(cells: Cells, rows: Mapping[Task, Row]) -> None:
    for task, row in rows.items():
        task.start, task.finish = cells.moment(row, "start"), cells.moment(row, "finish")


def _unit(cells: Cells, rows: Mapping[Task, Row], name: str) -> str | None:
    """The unit of bare durations: the header's, the cells' own, or the one that fits the dates."""
    layout, report, column = cells.layout, cells.draft.report, cells.columns[name]
    if column is None:
        return _counting_unit(cells)
    texts, title, stated = layout.sample(column), layout.title(column), cells.units[name]
    if not any(map(is_number, texts)) or cells.has("unit"):
        named = {unit_of(cell.lstrip("0123456789., ")) for cell in texts}
        only = named.pop() if len(named) == 1 else None
        return stated or (only[0] if only and not only[1] else None)
    doubt = layout.doubts.get(column)
    if (
        name == "duration"
        and re.search(r"(?i)\(\s*[sm]\s*\)", title)
        and "day" not in title.lower()
    ):
        stated, is_open = None, True  # Seconds or semanas; minutes or months.
    else:
        is_open = doubt is not None and not stated and not cells.has("finish")
    assumed = stated or _counting_unit(cells) or ("second" if _are_seconds(cells, name) else None)
    fitting = _fitting_units(cells, rows, name)
    found: str | None = assumed or "day"
    cause = f"the header {title!r} does not say what the durations are counted in"
    if fitting and (is_open or (found or "").removeprefix("calendar-") not in fitting):
        found = None if stated or len(fitting) > 1 else fitting[0]
        cause = f"the durations under {title!r} fit the dates if they are {fitting[0]}s"
    elif is_open:
        found = None
    elif "unit" not in cells.source.choices.answers:
        if not assumed and cells.strict and all(map(str.isdecimal, texts)):
            cells.draft.day_name = "period"
        if assumed and not stated:
            report.say(f"Durations without a unit are read as {assumed}s.")
        if assumed or cells.strict or fitting:
            return assumed
    question = Question("answers", "unit", f"What is “{title}” counted in?", ANSWERS["unit"], found)
    unit = cells.source.ask(question, layout.header_place, cause)
    if is_open:
        layout.doubts.pop(column, None)
    if question.given(cells.source.choices) is None:
        sentence = f"Durations without a unit are read as {ANSWERS['unit'][unit]}"
        report.say(f"{sentence}; --answer unit=UNIT changes that.", routine=unit == "day")
    return unit


def _counting_unit(cells: Cells) -> str | None:
    """That of starts such as 3 under `Start week`, or `Week 3`."""
    if cells.has_dates or (column := cells.columns["start"]) is None:
        return None
    first = next(iter(cells.layout.sample(column)), "")
    if offset_of(first):
        named = unit_of(first.rstrip("0123456789. "))
        return "month" if first[:-1].strip() == "M" else named and named[0]
    return cells.units["start"] or cells.units["finish"]


def _are_seconds(cells: Cells, name: str) -> bool:
    """Jira writes its estimates in seconds, and does not say so."""
    column = cells.columns[name]
    if column is None or not re.search("estimate|schatzung", squeeze(cells.layout.titles[column])):
        return False
    texts = cells.layout.sample(column)
    return all(t.isdecimal() and int(t) % 60 == 0 for t in texts) and any(len(t) > 3 for t in texts)


def _fitting_units(cells: Cells, rows: Mapping[Task, Row], name: str) -> list[str]:
    """Those in which most bare durations fill the time between their dates."""
    pairs = []
    for task, row in list(rows.items())[:SAMPLE]:
        text = cells.text(row, name).replace(",", ".")
        dated = isinstance(task.start, datetime.date) and isinstance(task.finish, datetime.date)
        if dated and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text) and float(text):
            pairs.append((float(text), *_days_between(cells, task)))

    def fits(length: float) -> float:
        return sum(least < n * length <= most for n, least, most in pairs) / len(pairs)

    if len(pairs) < 2:
        return ["day"] if pairs and fits(1) else []
    if fits(1) >= 0.5:
        return ["day", *(unit for unit in _DAYS if unit != "day" and fits(_DAYS[unit]) >= 0.5)]
    # Any small amount fits into a day, so a unit has to account for the longer tasks.
    pairs = [pair for pair in pairs if pair[1] > 0]
    return [unit for unit, length in _DAYS.items() if pairs and fits(length) >= 0.8]


def _days_between(cells: Cells, task: Task) -> tuple[float, float]:
    """The fewest and the most days of work, under any working week."""
    assert isinstance(task.start, datetime.date) and isinstance(task.finish, datetime.date)
    start, finish = day_of(task.start), day_of(task.finish)
    working = float(cells.draft.clock.between(start, finish))
    return max(0.0, 0.9 * working - 1.01), (finish - start).days + 1.01


def _settle_doubts(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """A header that is only partly understood holds if durations and dates agree. Else ask."""
    layout = cells.layout
    doubts = {c: m for c, m in layout.doubts.items() if layout.fields.get(c, LINKS[0]) not in LINKS}
    if not doubts:
        return
    agree = cells.unit.removeprefix("calendar-") in _fitting_units(cells, rows, "duration")
    ends = [meaning.unknown for meaning in doubts.values() if meaning.field in ("start", "finish")]
    is_pair = (
        len(ends) == 2 and ends[0] == ends[1] and cells.has_dates and not cells.has("duration")
    )
    for column, meaning in doubts.items():
        holds = not meaning.unknown if meaning.field in ("lag", "lead") else agree or is_pair
        readings = {meaning.field: FIELDS[meaning.field].lower(), "ignore": "something else"}
        title = layout.title(column)
        question = Question("columns", column + 1, f"What does “{title}” hold?", readings)
        if not holds:
            cause = f"the header {title!r} is only partly understood"
            cells.source.ask(question, layout.header_place, cause)
        elif meaning.field == "lag":
            cells.source.ask(replace(question, answer="lag"), "", "")
            sentence = f"{title} is read as the lag of each row's links"
            cells.draft.report.say(f"{sentence}; {question.option('ignore')} leaves it out.")


def settle_finishes(cells: Cells, rows: Mapping[Task, Row]) -> None:
    """Whether a task that finishes on the 4th, or in week 4, still works then."""
    dated = [t for t in rows if _is_counted(t.start) and _is_counted(t.finish)]
    parents = {task.parent for task in rows}
    work = [t for t in dated if t not in parents and not t.is_summary and not _is_marked(t)]
    if not work:
        return
    are_dates = cells.has_dates
    step = Fraction(1) if are_dates else _step(cells)
    open_ = [task for task in work if task.duration is None]
    found = _by_durations(cells, work, step)
    is_usual = found is not None and not open_
    if stated := _stated_finish(cells):
        is_usual = found in (None, stated)
        found = stated if is_usual else None
    elif found is None:
        if not open_:
            return
        found, is_usual = _by_sequence(cells, open_, step)
    if not is_usual or "finish" in cells.source.choices.answers:
        noun = "day" if are_dates else cells.unit
        readings = {
            "inclusive": f"the last {noun} of work",
            "exclusive": f"the {noun} after the work",
        }
        question = Question("answers", "finish", "What does a finish stand for?", readings, found)
        cause = f"a finish may be the last {noun} of work or the one after, and nothing tells which"
        if stated:
            cause = f"the header calls the finishes {stated}, but the durations say otherwise"
        found = cells.source.ask(question, work[0].place, cause)
        if question.given(cells.source.choices) is None:
            sentence = f"A finish is read as {readings[found]}; --answer changes that."
            cells.draft.report.say(sentence)
    if are_dates and found == "exclusive":
        for task in dated:
            assert isinstance(task.finish, datetime.date)
            task.finish = datetime.datetime.combine(task.finish, datetime.time())
    elif not are_dates and found == "inclusive":
        _count_from_zero(list(rows), step)


def _stated_finish(cells: Cells) -> str | None:
    """As in `End (exclusive)`. In `End (excl. snagging)` the word is about something else."""
    column = cells.columns["finish" if cells.columns["finish"] is not None else "dates"]
    if column is None or ((meaning := cells.layout.header.meanings[column]) and meaning.unknown):
        return None
    spelled = words(cells.layout.titles[column])
    if EXCLUSIVE.intersection(spelled):
        return "exclusive"
    return "inclusive" if INCLUSIVE.intersection(spelled) else None


def _is_counted(moment: object) -> bool:
    return isinstance(moment, Fraction) or type(moment) is datetime.date


def _is_marked(task: Task) -> bool:
    return task.duration is not None and not task.duration.days


def _step(cells: Cells) -> Fraction:
    return cells.values.span("1", _counting_unit(cells) or cells.unit).days


def _length(cells: Cells, task: Task) -> Fraction:
    """From its start to the beginning of its finish."""
    assert task.start is not None and task.finish is not None
    return cells.position(task.finish) - cells.position(task.start)


def _by_durations(cells: Cells, work: Sequence[Task], step: Fraction) -> str | None:
    extra = [t.duration.days - _length(cells, t) for t in work[:SAMPLE] if t.duration]
    inclusive, exclusive = extra.count(step), extra.count(Fraction(0))
    if inclusive == exclusive:
        return None
    return "inclusive" if inclusive > exclusive or 2 * exclusive <= len(extra) else "exclusive"


def _by_sequence(cells: Cells, work: Sequence[Task], step: Fraction) -> tuple[str | None, bool]:
    """The reading under which tasks follow each other, and whether it is the usual one."""
    among = set(work)
    plain = (r for r in cells.draft.relations if r.type is LinkType.FS and not r.lag.days)
    links = [(a, b) for a, b, *_ in plain if a in among and b in among]
    gaps = [
        cells.position(b.start) - cells.position(a.finish)
        for a, b in links or pairwise(work)
        if a.finish is not None and b.start is not None
    ]
    touching, following = gaps.count(Fraction(0)), gaps.count(step)
    has_single = any(not _length(cells, task) for task in work)
    if cells.has_dates:
        if links and touching > 2 * following and not has_single:
            return "exclusive", False
        is_open = touching > max(1, following) and (bool(links) or not (has_single or following))
        return (None, False) if is_open and 2 * touching >= len(gaps) else ("inclusive", True)
    times = [t for task in work for t in (task.start, task.finish) if isinstance(t, Fraction)]
    if (min(times) == 0 and not (following > touching)) or any(time % step for time in times):
        return "exclusive", True
    if touching > following and not has_single:
        return ("exclusive" if links or not _counting_unit(cells) else None), False
    is_ordinal = following > touching or has_single or _counting_unit(cells) is not None
    return "inclusive" if is_ordinal else None, False


def _count_from_zero(tasks: Sequence[Task], step: Fraction) -> None:
    """Weeks 1 to 3 run from time 0 to time 3."""
    starts = [task.start for task in tasks if isinstance(task.start, Fraction)]
    first = step if min(starts) >= step else 0

    def moved(moment: Moment | None, is_finish: bool = False) -> Moment | None:
        return moment + step * is_finish - first if isinstance(moment, Fraction) else moment

    for task in tasks:
        task.finish = moved(task.finish, not _is_marked(task) or task.start is None)
        task.start, task.promised_start = moved(task.start), moved(task.promised_start)
        task.actual_start = moved(task.actual_start)
        task.actual_finish = moved(task.actual_finish, is_finish=True)
        task.deadline = moved(task.deadline, is_finish=True)
        task.constraints = [(kind, moved(moment)) for kind, moment in task.constraints]
