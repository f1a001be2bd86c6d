"""Who must be told what: the starts that differ from their promises."""

from typing import NamedTuple

from robust_core.model import Activity, Schedule
from robust_core.tracking import has_promises


class Notice(NamedTuple):
    activity: Activity
    promised: int | None
    """None for work that has had no promise yet."""
    start: int

    @property
    def move(self) -> int:
        """In periods; negative for an earlier start."""
        return 0 if self.promised is None else self.start - self.promised


def notices(schedule: Schedule) -> list[Notice]:
    """For work that has not started. Whoever expects to start soonest comes first."""
    if not has_promises(schedule.project):
        return []
    found = [
        Notice(activity, activity.promised_start, start)
        for activity, start in zip(schedule.project.activities, schedule.starts, strict=True)
        if not activity.is_started and activity.promised_start != start
    ]
    return sorted(found, key=lambda notice: notice.start - max(0, notice.move))
