"""Bare impacts that are read as lengths, but were probably meant to multiply the durations."""

import re
from collections.abc import Iterator, Mapping
from statistics import median

from robust_core.model import NamedRisk, Project, ThreePoint
from robust_core.model.named_risks import places_hit
from robust_core.wording.amounts import days
from robust_core.wording.dates import time_unit
from robust_core.wording.risk_cells import POINTS, RESPONSE_POINTS

UNIT_NOTE = "Check the unit of risk"
"""How a note on such an impact begins."""
_BARE = re.compile(r"[0-9.,+/;\s]+")


def unit_doubts(
    project: Project, risk: NamedRisk, cells: Mapping[str, str], was_relative: bool = False
) -> Iterator[tuple[str, str]]:
    """A cause and a remedy for each doubtful impact in the cells that the risk was read from."""
    left = risk.response and risk.response.impact
    for what, impact, keys, among_percentages in (
        ("impact", risk.impact, (*POINTS, "impact"), was_relative),
        ("response's impact", left, (*RESPONSE_POINTS, "response_impact"), risk.impact.relative),
    ):
        if not impact or not _BARE.fullmatch("".join(cells.get(key, "") for key in keys)):
            continue
        if scale := _percent_scale(project, risk, impact, among_percentages):
            typed, percent = _listed(project, impact), _listed(project, impact, "%", scale)
            looks = "like a factor" if scale > 1 else "out of proportion"
            cause = f"the {what} {typed} has no unit, and as {time_unit(project)}s it looks {looks}"
            added = f", or {_listed(project, impact, 'd')} to add days" * project.counts_days
            yield cause, f"Write {percent} to multiply the durations{added}"


def _percent_scale(
    project: Project, risk: NamedRisk, impact: ThreePoint, among_percentages: bool
) -> int:
    """What turns the numbers into the percentages they may stand for; 0 if they are believable."""
    low, likely, high = points = _points(project, impact)
    if low >= 0.8 and high <= 3 and any(point % 1 for point in points):
        return 100
    if likely < 20:
        return 0
    (places,) = places_hit([risk], project.activities)
    lengths = [length for place in places if (length := project.activities[place].duration)]
    # A milestone has no length to judge by, and a late delivery may well take months.
    usual = days(project, median(lengths)) if lengths else float("inf")
    is_percent_like = low >= 50 and high >= 100 and (among_percentages or likely > usual)
    return int(is_percent_like or likely > 10 * usual)


def _points(project: Project, impact: ThreePoint) -> list[float]:
    points = impact.optimistic, impact.likely, impact.pessimistic
    return [round(days(project, point), 6) for point in points]


def _listed(project: Project, impact: ThreePoint, unit: str = "", scale: int = 1) -> str:
    texts = [f"{scale * point:g}{unit}" for point in _points(project, impact)]
    return texts[0] if texts[0] == texts[-1] else " / ".join(texts)
