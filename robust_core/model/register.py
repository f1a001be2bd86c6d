"""Changes to a plan's risks and ranges. Its starts and hand-offs stay as they are."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from robust_core.errors import InputError, listing
from robust_core.model.named_risks import EVERYTHING, NamedRisk, groups_above
from robust_core.model.plan import Plan
from robust_core.model.project import Project
from robust_core.model.uncertainty import ThreePoint


def with_risks(plan: Plan, risks: Iterable[NamedRisk]) -> Plan:
    """The plan with this register. A new or changed risk may name only what the project has."""
    project, old = replace(plan.project, risks=tuple(risks)), set(plan.project.risks)
    for risk, name in unknown_names(project):
        if risk not in old:
            raise InputError(f"risk {risk.id}", f"the project has no {name}", "Correct the name")
    return plan.with_project(project)


def with_responses(plan: Plan, ids: Collection[str]) -> Plan:
    """The plan with the responses to these risks adopted, and no others."""
    risks = plan.project.risks
    if lacking := sorted(set(ids) - {risk.id for risk in risks if risk.response}):
        cause = f"there is no response to {listing(lacking)}"
        raise InputError("responses", cause, "Add one to the register first")
    responding = [risk.responding(risk.id in ids) for risk in risks]
    return plan.with_project(replace(plan.project, risks=responding))


def known_groups(project: Project) -> set[str]:
    groups = {activity.group for activity in project.activities}
    return {EVERYTHING}.union(*map(groups_above, groups))


def unknown_names(project: Project) -> Iterator[tuple[NamedRisk, str]]:
    """What risks name and the project lacks, as a newer export may, such as `activity W9`."""
    groups = known_groups(project) if project.risks else set()
    for risk in project.risks:
        yield from ((risk, f"activity {id}") for id in risk.activities if id not in project.index)
        yield from ((risk, f"group {group}") for group in risk.groups if group not in groups)
        absent = (id for id in risk.resources if id not in project.resource_index)
        yield from ((risk, f"resource {id}") for id in absent)


def with_range(
    plan: Plan,
    law: ThreePoint | None,
    ids: Collection[str] | None = None,
    *,
    group: str | None = None,
    keep_estimates: bool = False,
) -> Plan:
    """Let these activities, those below a group, or else the whole project vary by one range.

    It replaces their own estimates unless `keep_estimates`. None gives them the project's again.
    """
    project = plan.project
    if law is not None and not law.relative:
        raise InputError("range", "it is not in percentages", "Write it as 90% / 100% / 150%")
    if unknown := [id for id in ids or () if id not in project.index]:
        raise InputError("range", f"there is no activity {listing(unknown)}", "Correct the id")
    if group is not None and group not in known_groups(project):
        raise InputError("range", f"there is no group {group}", "Correct the name")
    if ids is None and not group:
        chosen, default, law = set(project.index), law or project.uncertainty, None
    else:
        below = (a.id for a in project.activities if group in groups_above(a.group))
        chosen, default = {*(ids or ()), *below}, project.uncertainty
    activities = [
        replace(a, uncertainty=law)
        if a.id in chosen and a.duration and not (keep_estimates and a.uncertainty)
        else a
        for a in project.activities
    ]
    return plan.with_project(replace(project, activities=activities, uncertainty=default))
