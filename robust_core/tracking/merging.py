"""A newer export of a project, with what the planner added to the older one."""

from dataclasses import replace

from robust_core.editing.drags import with_duration
from robust_core.errors import InputError, listing
from robust_core.model import Activity, Project, Resource
from robust_core.model.named_risks import regrouped
from robust_core.model.register import unknown_names
from robust_core.wording.amounts import people_text

_PROGRESS = ("actual_start", "actual_finish", "remaining", "resume")


def check_same_project(project: Project, newer: Project) -> None:
    shared = len(project.index.keys() & newer.index.keys())
    if 4 * shared < min(len(project.activities), len(newer.activities)):
        cause = f"only {shared:,} of its {len(newer.activities):,} ids are in the plan"
        remedy = "Choose a newer export of the same project, with the same ids"
        raise InputError("activities", cause, remedy)


def merged(project: Project, newer: Project, status_date: int | None) -> tuple[Project, list[str]]:
    """The work, links and progress of `newer`, and notes. Both count time in the same way."""
    notes = []
    activities = [_activity(project, newer, activity) for activity in newer.activities]
    links = newer.links
    if project.links and not links:
        links = [k for k in project.links if {k.predecessor, k.successor} <= newer.index.keys()]
        notes.append("The file has no links, so the plan keeps its own.")
    known = project.resource_index
    resources = [*project.resources, *(r for r in newer.resources if r.id not in known)]
    for place, resource in enumerate(resources):
        resources[place] = kept = _resource(resource, newer, activities)
        if kept.capacity > resource.capacity:
            notes.append(
                f"The capacity of {kept.id} rises from {people_text(kept, resource.capacity)} to "
                f"{people_text(kept, kept.capacity)}, which one activity now needs."
            )
    needed = {id for a in activities if not a.is_finished for id in a.demands}
    if absent := [id for id in known if id in needed and id not in newer.resource_index]:
        notes.append(f"The file does not have {listing(absent)}; the plan keeps the demands.")
    locked, forbidden = (
        [pair for pair in pairs if set(pair) <= newer.index.keys()]
        for pairs in (project.locked, project.forbidden)
    )
    kept_work = (a for a in activities if a.id in project.index)
    moves = ((project.activity(a.id).group, a.group) for a in kept_work)
    result = replace(
        project,
        activities=activities,
        links=links,
        resources=resources,
        locked=locked,
        forbidden=forbidden,
        risks=regrouped(project.risks, moves),
        status_date=status_date,
        retained_logic=(project if newer.status_date is None else newer).retained_logic,
    )
    for risk, name in unknown_names(result):
        notes.append(f"The risk {risk.id} names the {name}, which the project no longer has.")
    return result, notes


def _activity(project: Project, newer: Project, activity: Activity) -> Activity:
    demands = {}
    for id, units in activity.demands.items():
        theirs = newer.resource(id).scale
        ours = project.resource(id).scale if id in project.resource_index else theirs
        demands[id] = -(-units * ours // theirs)
    if activity.id not in project.index:
        return replace(activity, demands=demands)
    old = project.activity(activity.id)
    if activity.duration:
        own = {id: n for id, n in old.demands.items() if id not in newer.resource_index}
        demands = {**own, **demands}
    resized = with_duration(
        Activity(old.id, old.duration, uncertainty=old.uncertainty), activity.duration
    )
    pin = old.pinned_start if activity.pinned_start is None else activity.pinned_start
    # A file that knows nothing of progress does not undo it.
    progress = old if newer.status_date is None else activity
    return replace(
        activity,
        demands=demands,
        weight=old.weight,
        uncertainty=(old if old.duration == activity.duration else resized).uncertainty
        or activity.uncertainty,
        promised_start=old.promised_start,
        pinned_start=None if pin is None or pin < activity.earliest_start else pin,
        deadline=old.deadline if activity.deadline is None else activity.deadline,
        **{name: getattr(progress, name) for name in _PROGRESS},
    )


def _resource(resource: Resource, newer: Project, activities: list[Activity]) -> Resource:
    """The planner's, with the file's dates if it has none and the two agree on the capacity."""
    if resource.id in newer.resource_index and not resource.availability:
        theirs = newer.resource(resource.id)
        if theirs.capacity * resource.scale == resource.capacity * theirs.scale:
            steps = ((t, n * resource.scale // theirs.scale) for t, n in theirs.availability)
            resource = replace(resource, availability=tuple(steps))
    most = max((activity.demands.get(resource.id, 0) for activity in activities), default=0)
    if resource.unlimited or most <= resource.capacity:
        return resource
    steps = ((t, most if n == resource.capacity else n) for t, n in resource.availability)
    return replace(resource, capacity=most, availability=tuple(steps))
