"""Lengths for a table's cells, float and slips, and their causes."""

from robust_core.model import Link, Project
from robust_core.wording.amounts import days, link_suffix, plain, span_text


def rough_span_text(project: Project, periods: float, digits: int = 1) -> str:
    """For reading only: `12d`, `145.4d`, or the bare number of periods."""
    return f"{plain(days(project, periods), digits):,}{'d' * project.counts_days}"


def change_text(project: Project, periods: int) -> str:
    """`+3d`, `-0.5d`, `0d`."""
    return "+" * (periods > 0) + rough_span_text(project, periods)


def slip_text(project: Project, periods: int) -> str:
    """`3 days later`, `1 day earlier`."""
    return f"{span_text(project, abs(periods))} {'later' if periods > 0 else 'earlier'}"


def origin_text(project: Project, id: str, cause: str) -> str:
    """A sentence on the activity with which a chain of drivers begins."""
    endings = {
        "started": "has finished" if project.activity(id).is_finished else "has started",
        "pin": "is pinned",
        "not before": "may not start sooner",
        "resume": "is paused",
        "hand-off": "waits for units that are away",
        "status date": "waits for nothing but the status date",
        "first day": "waits for nothing",
    }
    return f"The chain begins with {id}, which {endings[cause]}."


def driver_text(
    project: Project, cause: str, source: str | None, link: Link | None, gap: int
) -> str:
    """What holds an activity, in a few words: `A2 SS+1d`, `Hand-off from A7, then 2d idle`."""
    if link is not None:
        text = f"{source} {link_suffix(project, link)}".rstrip()
    elif source is not None:
        text = f"Hand-off from {source}" if source in project.index else project.node(source).label
    else:
        text = {"resume": "Paused", "pin": "Pinned"}.get(cause, cause.capitalize())
    return f"{text}, then {rough_span_text(project, gap)} idle" if gap > 0 else text
