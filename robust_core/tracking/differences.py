"""What an update did, in a planner's words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from robust_core.model import Activity, Plan, Project
from robust_core.wording.amounts import link_text, needs_text, span_text
from robust_core.wording.dates import activity_texts, moment_text, status_text
from robust_core.wording.figures import counted
from robust_core.wording.phrases import lateness_text, title_of


@dataclass(frozen=True)
class Update:
    """The updated plan, and a line for each thing that differs from before."""

    plan: Plan
    started: Sequence[str] = ()
    finished: Sequence[str] = ()
    added: Sequence[str] = ()
    removed: Sequence[str] = ()
    changed: Sequence[str] = ()
    notes: Sequence[str] = ()
    """What was assumed, converted or could not be kept."""
    _: KW_ONLY
    pushes: Sequence[int] = ()
    """For each waiting activity that now starts later, by how many periods."""

    def sections(self) -> dict[str, Sequence[str]]:
        """Those that hold anything, by title."""
        titles = ("added", "removed", "changed", "finished", "started")
        return {title.capitalize(): lines for title in titles if (lines := getattr(self, title))}

    @property
    def headline(self) -> str:
        project, schedule = self.plan.project, self.plan.require_schedule()
        counts = [f"{len(lines):,} {title.lower()}" for title, lines in self.sections().items()]
        if self.pushes:
            most = "up to " * (min(self.pushes) < max(self.pushes))
            delay = span_text(project, max(self.pushes))
            counts.append(f"{len(self.pushes):,} pushed by {most}{delay}")
        when = "Updated" if project.status_date is None else f"Status date {status_text(project)}"
        finish = [moment_text(project, schedule.makespan, True), lateness_text(schedule)]
        return (
            f"{when}: {', '.join(counts) or 'no activity has changed'}. "
            f"The planned finish is {', '.join(filter(None, finish))}."
        )


def compared(old: Project, plan: Plan, notes: Sequence[str], starts: Mapping[str, int]) -> Update:
    """`old` and its `starts` count time as the plan does."""
    new, schedule = plan.project, plan.require_schedule()
    links = _link_changes(old, new)
    started, finished, changed, freed = [], [], [], []
    for activity in new.activities:
        was = old.activity(activity.id) if activity.id in old.index else None
        title = title_of(activity)
        if activity.is_finished and not (was and was.is_finished):
            finished.append(f"{title}: {_progress_text(new, activity)}")
        elif activity.is_started and not (was and was.is_started):
            started.append(f"{title}: {_progress_text(new, activity)}")
        if was is None:
            continue
        if was.pinned_start is not None and activity.pinned_start is None:
            when = moment_text(new, was.pinned_start)
            freed.append(f"{activity.id} cannot start as pinned, on {when}, and is now unpinned.")
        if parts := [*_changes(old, was, new, activity), *links[activity.id]]:
            changed.append(f"{title}: {'; '.join(parts)}")
    added = [title_of(a) for a in new.activities if a.id not in old.index]
    added += [f"The resource {id}" for id in new.resource_index if id not in old.resource_index]
    removed = [title_of(a) for a in old.activities if a.id not in new.index]
    lapsed = [
        f"The lock on the hand-off {a} → {b} has lapsed."
        for a, b in old.locked
        if (a, b) not in new.locked
    ]
    notes = [*notes, *freed, *lapsed]
    if not schedule.is_feasible:
        problems = counted(len(schedule.violations), "conflict")
        notes.append(
            f"The plan has {problems}; repair it or replan. The forecast counts them as pushed."
        )
    pushes = tuple(
        start - starts[activity.id]
        for activity, start in zip(new.activities, schedule.starts, strict=True)
        if not activity.is_started and start > starts.get(activity.id, start)
    )
    lines = map(tuple, (started, finished, added, removed, changed, notes))
    return Update(plan, *lines, pushes=pushes)


def _progress_text(project: Project, activity: Activity) -> str:
    start, finish = activity.actual_start, activity.actual_finish
    if start is None:
        return "not started"
    if finish is None:
        left = span_text(project, activity.left_at(project.status_date or 0))
        return f"since {moment_text(project, start)}, {left} left"
    return " to ".join(dict.fromkeys(activity_texts(project, activity, start, finish)))


def _changes(old: Project, was: Activity, new: Project, now: Activity) -> Iterator[str]:
    if was.name != now.name:
        yield f"was called {was.label}"
    if was.group != now.group:
        yield f"moved to {now.group or 'the top level'}"
    # A scheduler restates the duration of started work as it goes.
    if was.duration != now.duration and not now.is_started:
        yield f"lasts {span_text(new, now.duration)}, not {span_text(new, was.duration)}"
    if was.demands != now.demands and not now.is_finished:
        needs, needed = (needs_text(p, a) or "nothing" for p, a in ((new, now), (old, was)))
        yield f"needs {needs}, not {needed}"
    if (was.is_started and was.actual_start != now.actual_start) or (
        was.is_finished and was.actual_finish != now.actual_finish
    ):
        yield f"recorded as {_progress_text(new, now)}, not {_progress_text(old, was)}"
    elif was.is_started and not now.is_finished:
        elapsed = (new.status_date or 0) - (old.status_date or 0)
        left, before = now.left_at(new.status_date or 0), was.left_at(old.status_date or 0)
        if left != before - elapsed:
            yield f"{span_text(new, left)} left, after {span_text(new, before)} at the last update"
    if now.is_started:
        return
    floor = new.status_date or 0
    if max(floor, was.earliest_start) != max(floor, now.earliest_start):
        when = moment_text(new, now.earliest_start)
        yield f"may not start before {when}" if now.earliest_start else "has no earliest start"
    if now.pinned_start not in (None, was.pinned_start):
        yield f"is pinned to {moment_text(new, now.pinned_start or 0)}"
    if now.deadline not in (None, was.deadline):
        yield f"has the deadline {moment_text(new, now.deadline or 0, True)}"


def _link_changes(old: Project, new: Project) -> dict[str, list[str]]:
    """By successor."""
    changes = defaultdict(list)
    for one, other, word in ((new, old, "new"), (old, new, "lost the")):
        known = set(other.links)
        for link in one.links:
            if link not in known:
                changes[link.successor].append(f"{word} link {link_text(one, link)}")
    return changes
