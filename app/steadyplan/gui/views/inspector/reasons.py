"""Why an activity starts when it does, and how much room it has, in a planner's words."""

from robust_core import Plan
from robust_core.measures.critical_path import Driver, drivers, floats
from robust_core.wording.amounts import link_suffix, span_text
from robust_core.wording.dates import moment_text, status_text
from steadyplan.gui.charts.picture import Picture


def why_it_starts(plan: Plan, id: str) -> str:
    project, activity = plan.project, plan.project.activity(id)
    if activity.is_finished:
        return ""
    if plan.schedule is None:
        return "It has no planned start yet. The bar shows the earliest that its links allow."
    if faults := Picture(plan).faults_of(id):
        return f"This start does not work: {'; '.join(faults)}."
    held = drivers(plan, id)
    cause, gap = held[0].cause, held[0].gap
    if cause == "pin":
        return "It is pinned to this start."
    if cause == "started":
        return "It is under way, and goes on from the status date."
    subject, verb = ("The rest", "go on") if activity.is_started else ("It", "start")
    waits_for = ", and for ".join(filter(None, (_awaited(plan, driver) for driver in held[:4])))
    if not gap and waits_for:
        return f"{subject} waits for {waits_for}."
    if not gap and cause == "status date":
        return f"It starts on the status date, {status_text(project)}."
    if not gap:
        return "It starts with the project."
    spare = span_text(project, gap)
    if plan.allocation is None and project.node(id).demands:
        return f"Its links would let it {verb} {spare} sooner. Allocate to see who has its units."
    if waits_for:
        return f"{subject} waits for {waits_for}, then has {spare} of slack to absorb delay."
    return f"Nothing holds it back: it could {verb} {spare} sooner."


def float_lines(plan: Plan, id: str) -> list[str]:
    """Total float through the links, and through the hand-offs too where that differs."""
    project, place = plan.project, plan.project.index[id]
    if project.activity(id).is_finished:
        return []
    alone = floats(plan)
    has_hand_offs = plan.allocation is not None and len(plan.allocation.arcs) > 0
    tied = floats(plan, hand_offs=True) if has_hand_offs else alone
    lines = []
    for words, found in (("Total float", alone), ("With hand-offs", tied)):
        length = span_text(project, int(found.total[place]))
        lines.append((words, length + ", critical" * bool(found.critical[place])))
    shown = lines[:1] if lines[0][1] == lines[1][1] else lines
    return [f"{words}: {value}" for words, value in shown]


def _awaited(plan: Plan, driver: Driver) -> str:
    project, activity = plan.project, plan.project.activity(driver.activity)
    if driver.source is None:
        if driver.cause == "resume":
            return f"the end of its pause, {moment_text(project, activity.resume or 0)}"
        earliest = f"its earliest start, {moment_text(project, activity.earliest_start)}"
        return earliest * (driver.cause == "not before")
    source = project.node(driver.source)
    if driver.link is not None:
        end, suffix = driver.link.type.from_finish, link_suffix(project, driver.link)
        return f"the {'finish' if end else 'start'} of {source.label}" + f" ({suffix})" * bool(
            suffix
        )
    if source.id not in project.index:
        return f"the arrival of {', '.join(source.demands)}"
    ends = project.index[source.id], project.index[activity.id]
    table = plan.require_allocation().table
    handed = table[(table[:, :2] == ends).all(axis=1), 2].tolist()
    return f"{', '.join(project.resources[number].id for number in handed)} from {source.label}"
