"""The planned work that each risk hits, and responses that do not do what they should."""

import numpy as np

from robust_core.model import NamedRisk, Plan, Project, ThreePoint
from robust_core.model.named_risks import places_hit
from robust_core.wording.figures import counted
from robust_core.wording.risk_cells import percent_text

NO_WORK = "hits no planned work"


def planned_hits(plan: Plan) -> dict[str, list[int]]:
    """By each risk's id, the places of the activities that it would lengthen, as planned."""
    project, hits = plan.project, {}
    for risk, named in zip(
        project.risks, places_hit(project.risks, project.activities), strict=True
    ):
        places, arrays = np.array(named, np.intp), project.arrays
        work = arrays.work[places]
        is_hit = (work > 0) | (not risk.effect.relative)
        if risk.has_window:
            begin = (plan.schedule.start_array if plan.schedule else arrays.earliest_starts)[places]
            opens, closes = risk.opens or 0, np.inf if risk.closes is None else risk.closes
            overlaps = np.minimum(begin + work, closes) > np.maximum(begin, opens)
            is_hit &= np.where(work > 0, overlaps, (opens <= begin) & (begin <= closes))
        hits[risk.id] = places[is_hit].tolist()
    return hits


def idle_risks(plan: Plan) -> set[str]:
    """The ids of those that hit no planned work."""
    return {id for id, places in planned_hits(plan).items() if not places}


def reach_text(risk: NamedRisk, count: int) -> str:
    """`added to each of 4 activities`, for a risk that hits so many."""
    if risk.closed:
        return "closed"
    if not count:
        return NO_WORK
    if risk.impact.relative:
        return f"multiplies {counted(count, 'activity')}"
    return f"added to {'each of ' * (count > 1)}{counted(count, 'activity')}"


def chance_in_force_text(risk: NamedRisk) -> str:
    """`5% with its response, 20% without`; empty unless a response has changed the chance."""
    if risk.closed or risk.chance == risk.probability:
        return ""
    return (
        f"{percent_text(risk.chance)} with its response, {percent_text(risk.probability)} without"
    )


def response_faults(project: Project, risk: NamedRisk, places: list[int]) -> dict[str, str]:
    """A sentence for each part of the response that is amiss, by the key of its cell."""
    response, faults = risk.response, dict[str, str]()
    if response is None or risk.closed:
        return faults
    subject = f"The response to {risk.id}"
    if response.probability is None and response.impact is None:
        return {"response": f"{subject} changes nothing: give it a chance or an impact after it."}
    if response.probability is not None and response.probability > risk.probability:
        rise = f"from {percent_text(risk.probability)} to {percent_text(response.probability)}"
        faults["response_probability"] = f"{subject} raises its chance {rise}."
    if response.impact is not None:
        lengths = [project.activities[place].duration for place in places]
        if _added(response.impact, lengths) > _added(risk.impact, lengths) + 1e-9:
            is_mixed = response.impact.relative != risk.impact.relative
            units = ": one is a percentage and the other added time" * is_mixed
            faults["response_impact"] = f"{subject} has a larger impact than the risk{units}."
    return faults


def _added(impact: ThreePoint, lengths: list[int]) -> float:
    """The periods that it adds to this work on average."""
    weight = 4 if impact.shape == "pert" else 1
    mean = (impact.optimistic + weight * impact.likely + impact.pessimistic) / (weight + 2)
    return (mean - 1) * sum(lengths) if impact.relative else mean * len(lengths)
