"""The model's things in a planner's words."""

from robust_core.errors import listing
from robust_core.model import (
    Activity,
    Beta,
    BrokenLink,
    Disturbance,
    Overload,
    Project,
    Schedule,
    ThreePoint,
    Uncertainty,
    Violation,
)
from robust_core.wording.amounts import link_text, people_text, span_text
from robust_core.wording.dates import moment_text


def is_named(activity: Activity) -> bool:
    """Whether its name says more than its id, as `Job 12` does not."""
    return activity.name not in ("", activity.id, f"Job {activity.id}", f"Activity {activity.id}")


def title_of(activity: Activity) -> str:
    return f"{activity.id}  {activity.name}" if is_named(activity) else activity.label


def lateness_text(schedule: Schedule) -> str:
    """`7 days late`, or nothing for a plan that meets its due date."""
    return f"{span_text(schedule.project, schedule.lateness)} late" if schedule.lateness else ""


def violation_text(project: Project, violation: Violation) -> str:
    if project.calendar is None and project.periods_per_day == 1 and _is_in_whole_units(project):
        return str(violation)
    start = moment_text(project, violation.start)
    match violation:
        case Overload(resource, _, finish, excess, activities):
            end = moment_text(project, finish, finish=True)
            when = f"on {start}" if start == end else f"from {start} to {end}"
            too_many = people_text(project.resource(resource), excess)
            return f"{resource} is overloaded by {too_many} {when} ({listing(activities)})"
        case BrokenLink(link, _, excess):
            early = f"{span_text(project, excess)} too early"
            return f"{link.successor} starts {early} for the link {link_text(project, link)}"
    rule = "is pinned to" if violation.pinned else "may not start before"
    return f"{violation.activity} {rule} {moment_text(project, violation.required)}"


def _is_in_whole_units(project: Project) -> bool:
    return all(resource.scale == 1 for resource in project.resources)


def uncertainty_text(law: Uncertainty) -> str:
    match law:
        case Beta(rounded):
            return "From half to 2¼ times the plan" + ", in whole periods" * rounded
        case ThreePoint(low, likely, high, shape, relative):
            kind = "PERT" if shape == "pert" else "Triangular"
            return f"{kind}: {low:g}, {likely:g}, {high:g}" + " times the plan" * relative
        case Disturbance(probability):
            return f"A {probability:.0%} chance of a long overrun"
    return "Not at all"
