"""What MS Project and Primavera files share: several calendars, and dates that a scheduler made."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from robust_core.formats.drafts.clock import Clock
from robust_core.formats.drafts.draft import Constraint, Draft, Progress, Relation, Span, Task

_NEARLY_ALL = Fraction(9, 10)
_LONGEST_WALK = 1000
"""Days. A longer lag on another calendar is converted by the length of the working weeks."""


@dataclass(frozen=True, eq=False)
class NamedClock:
    name: str
    clock: Clock


def adopt_calendar(draft: Draft, calendars: Mapping[Task, NamedClock]) -> None:
    """Take the calendar that most work runs on."""
    if not calendars:
        return
    main = Counter(calendars.values()).most_common(1)[0][0]
    draft.clock, draft.is_from_scheduler = main.clock, True
    for other in dict.fromkeys(calendars.values()):
        if other.clock != main.clock:
            draft.report.add(f"Calendars other than {main.name} are left out", other.name)


def weigh_dates(draft: Draft, calendars: Mapping[Task, NamedClock]) -> None:
    """Trust the stored dates if they bear out the durations. The resources must be known."""
    agreeing = checked = 0
    for task, calendar in calendars.items():
        start, finish, duration = task.start, task.finish, task.duration
        if not (isinstance(start, datetime.date) and isinstance(finish, datetime.date)):
            continue
        task.dates_rule = True
        if duration and duration.days and not duration.elapsed and not task.progress.value:
            checked += 1
            # Short days and part-time resources make for small differences.
            excess = calendar.clock.between(start, finish) - duration.days
            may_pause = not draft.days_off.keys().isdisjoint(task.demands)
            agreeing += abs(excess) <= duration.days / 5 or (excess > 0 and may_pause)
    if 2 * agreeing < checked:
        draft.report.say("The stored finishes do not match the durations, which are kept.")
        for task in calendars:
            task.dates_rule = task.dates_rule and bool(task.progress.value)


def lag_on(draft: Draft, relation: Relation, minutes: Fraction, clock: Clock) -> Relation:
    """The link with a lag of so many working minutes on `clock`, in the project's working days."""
    days, main, first = minutes / clock.day_minutes, draft.clock, relation.predecessor
    if not minutes or clock is main or clock == main:
        return relation._replace(lag=Span(days))
    leaves = first.finish if relation.type.from_finish else first.start
    if isinstance(leaves, datetime.datetime) and abs(days) <= _LONGEST_WALK:
        reaches = clock.after(leaves, round(minutes))
        days = main.position(reaches) - main.position(leaves) if reaches else days
    else:
        days *= Fraction(len(main.working_days), len(clock.working_days))
    heading = "Lags on another calendar are now the working time that they span in the file"
    draft.report.add(heading, relation)
    return relation._replace(lag=Span(days))


def impose(draft: Draft, relation: Relation) -> None:
    """A link from another project becomes a date, no later than the file has the successor."""
    first, second, kind = relation[:3]
    leaves = first.finish if kind.from_finish else first.start
    stored = second.finish if kind.to_finish else second.start
    if not isinstance(leaves, datetime.datetime):
        draft.leave_out_link("Links with other projects are left out", relation)
        return
    days = (
        draft.clock.elapsed(relation.lag.days, leaves)
        if relation.lag.elapsed
        else relation.lag.days
    )
    date = draft.clock.after(leaves, round(days * draft.clock.day_minutes)) if days else leaves
    if isinstance(stored, datetime.datetime):
        date = min(date or stored, stored)
    bound = Constraint.FINISH_FROM if kind.to_finish else Constraint.START_FROM
    second.constraints.append((bound, date))
    draft.links_left_out += 1
    draft.report.add("Links from other projects are now earliest dates", relation)


def take_days_off(draft: Draft, name: str, own: Clock) -> None:
    """From a resource's own calendar."""
    main = draft.clock
    if days := [day for day, shifts in own.exceptions.items() if not shifts and main.shifts(day)]:
        draft.days_off[name] = days
    if own.week != main.week:
        draft.report.add("Resources' own working weeks and hours are left out", name)


def assign_between(
    draft: Draft,
    task: Task,
    name: str,
    units: Fraction,
    start: datetime.datetime | None,
    finish: datetime.datetime | None,
) -> None:
    """An assignment with dates of its own. The model holds a demand for all the work left."""
    begins, ends = task.resume or task.start, task.finish
    if (
        finish
        and task.progress is not Progress.FINISHED
        and isinstance(begins, datetime.datetime)
        and isinstance(ends, datetime.datetime)
        and (length := draft.clock.between(begins, ends)) > 0
    ):
        share = draft.clock.between(max(start or begins, begins), min(finish, ends)) / length
        if task.progress is Progress.STARTED and finish <= begins:
            heading = "Assignments that are finished no longer count"
            draft.report.add(heading, f"{name} on {task}", routine=True)
            return
        # Dates that miss the activity altogether were not kept up to date.
        if 0 < share < _NEARLY_ALL:
            heading = "Assignments to part of an activity are spread thinly over all of it"
            draft.report.add(heading, f"{name} on {task}", serious=True)
            units *= share
    draft.assign(task, name, units)
