"""Why an activity starts when it does, in a planner's words."""

from collections import defaultdict

from robust_core import Plan
from steadyplan.gui.charts.picture import Picture
from steadyplan.gui.state.phrases import moment_text, span_text


def why_it_starts(plan: Plan, id: str) -> str:
    project, schedule = plan.project, plan.schedule
    if schedule is None:
        return "It has no planned start yet. The bar shows the earliest that its links allow."
    activity, start = project.activity(id), schedule.start(id)
    if faults := Picture(plan).faults_of(id):
        return f"This start does not work: {'; '.join(faults)}."
    if activity.pinned_start is not None:
        return "It is pinned to this start."
    causes = _causes(plan, id)
    ready = max(causes, default=0)
    waits_for = ", and for ".join(causes.get(ready, [])[:4])
    if ready == start:
        return f"It waits for {waits_for}." if waits_for else "It starts with the project."
    spare = span_text(project, start - ready)
    if plan.allocation is None and activity.demands:
        return f"Its links would let it start {spare} sooner. Allocate to see who has its units."
    if waits_for:
        return f"It waits for {waits_for}, then has {spare} of slack to absorb delay."
    return f"Nothing holds it back: it could start {spare} sooner."


def _causes(plan: Plan, id: str) -> dict[int, list[str]]:
    """What it waits for, by the start that each allows."""
    project, schedule = plan.project, plan.require_schedule()
    causes, linked = defaultdict(list), set()
    for link, offset in zip(project.links, project.arrays.offsets.tolist(), strict=True):
        if link.successor == id:
            end = "finish" if link.type.from_finish else "start"
            text = f"the {end} of {project.activity(link.predecessor).label}"
            allowed = schedule.start(link.predecessor) + offset
            if link.type.from_finish and not link.type.to_finish and link.lag >= 0:
                linked.add(link.predecessor)
            causes[allowed].append(f"{text} ({link.suffix})" if link.suffix else text)
    handed = defaultdict(list)
    for flow in plan.allocation.flows if plan.allocation else ():
        if flow.receiver == id and flow.supplier is not None and flow.supplier not in linked:
            handed[flow.supplier].append(flow.resource)
    for supplier, resources in handed.items():
        text = f"{', '.join(resources)} from {project.activity(supplier).label}"
        causes[schedule.finish(supplier)].append(text)
    if earliest := project.activity(id).earliest_start:
        causes[earliest].append(f"its earliest start, {moment_text(project, earliest)}")
    return {time: texts for time, texts in causes.items() if time >= 0}
