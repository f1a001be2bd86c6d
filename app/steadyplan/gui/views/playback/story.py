"""A run in words: how an activity fared, and the chain that made it late."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from robust_core import Project
from robust_core.errors import listing
from robust_core.wording.amounts import days, span_text
from robust_core.wording.dates import time_unit
from robust_core.wording.phrases import title_of
from robust_core.wording.risk_savings import blow_text

if TYPE_CHECKING:
    from robust_core.playback.run import Cause, PlayedRun

NOTICEABLE = 0.005
"""Periods."""

_WAITS = {
    "link": "waited for {holder}",
    "units": "waited for {resources} from {holder}",
    "repair": "waited for {resources} to be repaired",
    "turn": "waited for its turn behind {holder}",
}


def periods_text(project: Project, periods: float) -> str:
    """Never `0 days`."""
    is_slight = days(project, periods) < 0.05
    return f"under 0.1 {time_unit(project)}s" if is_slight else span_text(project, periods)


def against_plan(project: Project, delay: float) -> str:
    """`2.5 days late`."""
    if abs(delay) < NOTICEABLE:
        return "on time"
    return f"{periods_text(project, abs(delay))} {'late' if delay > 0 else 'early'}"


def outcome_of(run: "PlayedRun", place: int) -> str:
    project = run.schedule.project
    activity = project.activities[place]
    if activity.is_finished:
        return "Done."
    start, finish = (against_plan(project, float(run.delays[2 * place + end])) for end in (0, 1))
    if activity.is_started:
        return f"Already under way; finished {finish}.{struck_by(run, activity.id)}"
    return f"Started {start}, finished {finish}.{struck_by(run, activity.id)}"


def struck_by(run: "PlayedRun", id: str) -> str:
    """A further sentence that names the risks which struck the activity, if any did."""
    project = run.schedule.project
    blows = [blow_text(project, each.risk, each.impact) for each in run.strikes_on(id)]
    return f" Struck by {listing(blows, 4)}." if blows else ""


def tell(project: Project, chain: Sequence["Cause"]) -> list[tuple[str, str]]:
    """For each activity on the chain, its name and a sentence."""
    nodes = [project.node(cause.activity) for cause in chain]
    names = [title_of(node) if node.id in project.index else node.label for node in nodes]
    holders = [*(node.label for node in nodes[1:]), "another activity"]
    return [
        (name, _sentence(project, cause, holder))
        for name, cause, holder in zip(names, chain, holders, strict=False)
    ]


def _sentence(project: Project, cause: "Cause", holder: str) -> str:
    parts = []
    if cause.hold is not None:
        resources = listing(cause.hold.resources, 3)
        parts.append(_WAITS[cause.hold.reason].format(holder=holder, resources=resources))
    if project.node(cause.activity).is_started and cause.late < NOTICEABLE:
        parts.append("was under way")
    elif cause.hold is None or cause.late >= NOTICEABLE:
        parts.append(f"started {against_plan(project, cause.late)}")
    if cause.interrupted >= NOTICEABLE:
        parts.append(f"lost {periods_text(project, cause.interrupted)} to breakdowns")
    if abs(cause.overrun) >= NOTICEABLE:
        verb = "overran by" if cause.overrun > 0 else "made up"
        parts.append(f"{verb} {periods_text(project, abs(cause.overrun))}")
    text = parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
    return f"{text[0].upper()}{text[1:]}."
