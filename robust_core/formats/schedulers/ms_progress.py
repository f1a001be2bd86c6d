"""Progress, the status date and the baseline of an MS Project XML file."""

import datetime
from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.formats.drafts import Clock, Draft, Progress, Task
from robust_core.formats.drafts.recorded_progress import FALSE_START
from robust_core.formats.fields import Fields
from robust_core.formats.schedulers import ms_fields as ms
from robust_core.wording.dates import date_text

_WORK_DONE = ("ActualDuration", "ActualWork")


def read_progress(task: Task, record: Fields, clock: Clock) -> datetime.datetime | None:
    """Returns the actual start of a task on which no work is done."""
    task.actual_start = record.moment("ActualStart")
    task.actual_finish = record.moment("ActualFinish")
    done = record.number("PercentComplete")
    if done >= 100 or task.actual_finish:
        task.progress = Progress.FINISHED
    elif done > 0 or task.actual_start:
        task.progress, task.done = Progress.STARTED, max(done, Fraction(0)) / 100
        if record["RemainingDuration"]:
            left = ms.minutes_of(record, "RemainingDuration")
            task.remaining = ms.span_of(left, record["DurationFormat"], clock)
        task.resume = record.moment("Resume")
        if done <= 0 and not any(ms.minutes_of(record, key) for key in _WORK_DONE):
            return record.moment("ActualStart")
    return None


def drop_false_starts(
    draft: Draft, project: Fields, clock: Clock, idle: Mapping[Task, datetime.datetime]
) -> None:
    """Some programs write every planned start as an actual one."""
    work = [task for task in draft.tasks if not task.is_summary]
    saved = [moment for key in ("CurrentDate", "LastSaved") if (moment := project.moment(key))]
    limit = project.moment("StatusDate") or max(saved, default=None)
    position = clock.position
    false = [task for task, start in idle.items() if limit and position(start) > position(limit)]
    if all(task.actual_start for task in work) and (false or len(set(idle.values())) > 1):
        # With a status date, the starts before it are as the planner confirmed them.
        false = false if project.moment("StatusDate") else list(idle)
    for task in false:
        task.progress, task.actual_start = Progress.WAITING, None
        task.remaining = task.resume = None
        draft.report.add(FALSE_START, task)


def take_status_date(draft: Draft, project: Fields) -> None:
    """MS Project moves nothing to its status date, so an unused one may be years old."""
    draft.status_date = status = project.moment("StatusDate")
    work = [task for task in draft.tasks if not task.is_summary]
    if status is None or any(task.progress.value for task in work):
        return
    position = draft.clock.position
    if any(
        position(task.start) < position(status)
        for task in work
        if task.start and not isinstance(task.start, Fraction)
    ):
        draft.status_date = None
        when = date_text(status.date())
        draft.report.say(f"The status date, {when}, is left out, as no progress is recorded.")


def baseline_start(element: Element, record: Fields) -> datetime.datetime | None:
    """From the main baseline, or else from the first numbered one that has a start."""
    baselines = [ms.fields_of(entry, record.place) for entry in element.iterfind("Baseline")]
    baselines.sort(key=lambda baseline: baseline.number("Number"))
    return next(filter(None, (baseline.moment("Start") for baseline in baselines)), None)
