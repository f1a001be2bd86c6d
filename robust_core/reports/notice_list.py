"""A replan for people: how it compares with pushing, and who must be told what."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from robust_core.errors import InputError
from robust_core.formats.delimited import write_delimited
from robust_core.formats.files import write_atomically
from robust_core.model import Project
from robust_core.reports.workbook import workbook_bytes
from robust_core.tracking.announcements import Notice
from robust_core.wording.amounts import daily_cost_text, days, needs_text, plain, span_text
from robust_core.wording.dates import activity_dates, activity_texts, finish_text, time_unit
from robust_core.wording.figures import chance_text
from robust_core.wording.phrases import is_named

if TYPE_CHECKING:
    from robust_core.tracking.replanning import Outcome, Proposal

EXTENSIONS = (".xlsx", ".csv")
HEADINGS = ("ID", "Name", "Group", "Resources", "Promised start", "New start", "Move")


class Figure(NamedTuple):
    title: str
    text: str
    merit: float
    """Higher is better."""


def figures(outcome: "Outcome") -> list[Figure]:
    project, measures = outcome.plan.project, outcome.measures
    moves = [abs(notice.move) for notice in outcome.notices if notice.move]
    costs = {
        "Cost against the promises": outcome.cost,
        "  of announced moves": outcome.announced,
        "  of expected surprises": measures.stability,
    }
    finishes = {"Planned finish": measures.makespan, "P80 finish": measures.p80_finish}
    return [
        Figure("Starts that move", f"{len(moves):,}", -len(moves)),
        Figure("Moved in all", span_text(project, sum(moves)), -sum(moves)),
        Figure(
            "Starts likely to keep their day",
            chance_text(measures.on_promised_day),
            measures.on_promised_day,
        ),
        *(Figure(title, finish_text(project, time), -time) for title, time in finishes.items()),
        Figure("Chance on time", chance_text(measures.on_time), measures.on_time),
        *(Figure(title, daily_cost_text(project, cost), -cost) for title, cost in costs.items()),
    ]


def verdict(proposal: "Proposal") -> str:
    pushed, replanned = proposal.pushed, proposal.replanned
    if replanned is not pushed and replanned.cost >= pushed.cost:
        new, old = (chance_text(each.measures.on_time) for each in (replanned, pushed))
        return f"Replanning costs more than pushing, to be on time in {new} of the runs, not {old}."
    if replanned.cost >= pushed.cost:
        hope = " More time may find one." * proposal.ran_out
        return f"No plan was found that costs less than pushing.{hope}"
    saved = 1 - replanned.cost / pushed.cost
    text = f"Replanning costs {chance_text(saved)} less than pushing."
    if len(replanned.notices) > len(pushed.notices):
        text += " It announces more moves now, to spare surprises later."
    return text


def notice_texts(project: Project, notice: Notice) -> list[str]:
    """A cell for each of `HEADINGS`."""
    activity = notice.activity
    promised, start = (
        "" if time is None else activity_texts(project, activity, time, time + activity.duration)[0]
        for time in (notice.promised, notice.start)
    )
    move = f"{span_text(project, abs(notice.move))} {'later' if notice.move > 0 else 'earlier'}"
    who = activity.id, activity.name * is_named(activity), activity.group
    return [*who, needs_text(project, activity), promised, start, move if promised else "new"]


def notice_table(project: Project, notices: Sequence[Notice]) -> list[list[object]]:
    """With dates and numbers that a spreadsheet can sort by."""

    def when(notice: Notice, time: int | None) -> object:
        if time is None or project.calendar is None:
            return time and plain(days(project, time), 4)
        activity = notice.activity
        return activity_dates(project, activity, time, time + activity.duration).start

    table: list[list[object]] = [[*HEADINGS[:-1], f"Later by ({time_unit(project)}s)"]]
    for notice in notices:
        move = None if notice.promised is None else plain(days(project, notice.move), 4)
        times = (when(notice, time) for time in (notice.promised, notice.start))
        table.append([*notice_texts(project, notice)[:4], *times, move])
    return table


def check_list_name(path: str | os.PathLike[str]) -> None:
    """Refuse a file that `save_notices` could not write, before any time is spent."""
    if Path(path).suffix.lower() not in EXTENSIONS:
        cause = "the list of who must be told cannot be written in this format"
        raise InputError("file name", cause, "Use .csv or .xlsx", os.fspath(path))
    if not Path(path).absolute().parent.is_dir():
        raise InputError("", "its folder does not exist", "Create it first", os.fspath(path))


def save_notices(project: Project, notices: Sequence[Notice], path: str | os.PathLike[str]) -> None:
    check_list_name(path)
    table, is_text = notice_table(project, notices), Path(path).suffix.lower() == ".csv"
    data = write_delimited(table) if is_text else workbook_bytes({"Who must be told": table})
    write_atomically(Path(path), data)
