"""What MS Project and Primavera files share: several calendars, and dates that a scheduler made."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from robust_core.formats.drafts.clock import Clock
from robust_core.formats.drafts.draft import Draft, Task


@dataclass(frozen=True, eq=False)
class NamedClock:
    name: str
    clock: Clock


def adopt_calendar(draft: Draft, calendars: Mapping[Task, NamedClock]) -> None:
    """Take the calendar that most work runs on, and trust the dates if they bear it out."""
    if not calendars:
        return
    main = Counter(calendars.values()).most_common(1)[0][0]
    draft.clock = main.clock
    for other in dict.fromkeys(calendars.values()):
        if other.clock != main.clock:
            draft.report.add(f"Calendars other than {main.name} are left out", other.name)
    agreeing = checked = 0
    for task, calendar in calendars.items():
        start, finish, duration = task.start, task.finish, task.duration
        if not (isinstance(start, datetime.date) and isinstance(finish, datetime.date)):
            continue
        task.dates_rule = True
        if duration and duration.days and not duration.elapsed and not task.progress.value:
            checked += 1
            # Short days and part-time resources make for small differences.
            difference = abs(calendar.clock.between(start, finish) - duration.days)
            agreeing += difference <= duration.days / 5
    if 2 * agreeing < checked:
        draft.report.say("The stored finishes do not match the durations, which are kept.")
        for task in calendars:
            task.dates_rule = task.dates_rule and bool(task.progress.value)
