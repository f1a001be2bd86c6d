"""What a simulated forecast assumes, and the words for a chance that cannot be reached."""

from robust_core.model import Conditions, Project
from robust_core.wording.dates import activity_texts
from robust_core.wording.figures import chance_text


def assumption_text(conditions: Conditions) -> str:
    """It belongs wherever a simulated chance is stated."""
    work = "varies only as estimated" if conditions.overruns else "takes just its planned time"
    if conditions.breakdowns:
        return (
            f"The simulation assumes that the links are complete, that work {work}, "
            "and that units fail as estimated."
        )
    return f"The simulation assumes that the links are complete and that work {work}."


def shortfall_text(wanted: float, kept: float) -> str:
    """`80% on time is out of reach by this date. The plan keeps 34%.`"""
    is_close = chance_text(kept) == chance_text(wanted)
    share = f"{int(1000 * kept) / 10:.1f}%" if is_close else chance_text(kept)
    rest = f"The plan keeps {share}." if kept else "No simulated run meets it."
    return f"{chance_text(wanted)} on time is out of reach by this date. {rest}"


def activity_finish_text(project: Project, id: str, time: float) -> str:
    """The date of an activity's finish at that time. A start milestone opens its day."""
    activity = project.activity(id)
    return activity_texts(project, activity, time - activity.duration, time)[1]
