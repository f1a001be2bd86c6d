"""Progress that comes in cell by cell, and gives the plan that it would give all at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from robust_core.baseline import GIVEN
from robust_core.model import Activity, Plan, Project, Schedule
from robust_core.tracking.pushing import layout_of, push

_PROGRESS = ("actual_start", "actual_finish", "remaining", "resume")


@dataclass(frozen=True)
class Intent:
    """What the planner had decided before progress pushed it.

    Each cell is pushed from here and not from the last cell's result, so neither the order of
    typing nor a corrected mistake leaves a trace.
    """

    base: Plan | None = None
    """None if the plan has been edited since, and so is its own base."""
    wanted: Mapping[str, int] = field(default_factory=dict)
    """By id, starts to go back to that the base does not show."""

    def after_edit(self, old: Plan, new: Plan) -> "Intent":
        """Work that the edit did not move still wants to go back."""
        if old.schedule is None or new.schedule is None:
            return Intent()
        if old.project.status_date != new.project.status_date:
            return Intent()
        wanted = {**(layout_of(self.base).wanted if self.base else {}), **self.wanted}
        was, now = _places(old.schedule), _places(new.schedule)
        kept = (id for id in wanted if id in now and was.get(id) == now[id])
        return Intent(None, {id: wanted[id] for id in kept if wanted[id] < now[id][0]})


def _places(schedule: Schedule) -> dict[str, tuple[int, int | None]]:
    pairs = zip(schedule.project.activities, schedule.starts, strict=True)
    return {activity.id: (start, activity.promised_start) for activity, start in pairs}


def progress_of(activity: Activity) -> list[int | None]:
    return [getattr(activity, key) for key in _PROGRESS]


def recorded(plan: Plan, project: Project, intent: Intent) -> tuple[Plan, Intent]:
    """The plan for `project`, which differs from the plan's own in progress alone."""
    base = intent.base or plan
    # Pins and locks that an earlier cell made lapse get another chance.
    pins = {a.id: a.pinned_start for a in base.project.activities if a.pinned_start is not None}
    lifted = (
        replace(activity, pinned_start=pins[activity.id])
        for activity in project.activities
        if activity.pinned_start is None and activity.id in pins
    )
    if base is not plan:
        project = replace(project.with_activities(*lifted), locked=base.project.locked)
    layout = layout_of(base)
    pushed = push(base, project, layout._replace(wanted={**layout.wanted, **intent.wanted}))
    is_given = base.baseline is not None and base.baseline.method == GIVEN
    baseline = base.baseline if is_given else pushed.baseline
    return replace(pushed, baseline=baseline, forecasts=plan.forecasts), replace(intent, base=base)
