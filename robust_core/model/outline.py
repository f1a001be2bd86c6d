"""The outline that the activities' groups spell out: summaries, and the rows that show them."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from robust_core.model.activity import SEPARATOR
from robust_core.model.project import Project

_DEEPEST = 50


class Summary(NamedTuple):
    group: str
    """Its whole path, which identifies it."""
    name: str
    level: int
    """0 at the top."""
    members: list[int]
    """The places of all activities below it."""


def path_of(group: str) -> list[str]:
    """The names of the summaries above an activity, from the top. Their count is its level."""
    return group.split(SEPARATOR, _DEEPEST) if group else []


def outline_rows(
    project: Project, places: Iterable[int] | None = None, collapsed: Container[str] = ()
) -> list[Summary | int]:
    """Summaries and activities' places, top to bottom, each summary where its first member is.

    `places` chooses and orders the activities. Nothing is listed below a group in `collapsed`.
    """
    children: dict[str, list[Summary | int]] = {"": []}
    chains: dict[str, list[Summary]] = {"": []}

    def chain_of(group: str) -> list[Summary]:
        if group not in chains:
            *above, name = path_of(group)
            parent = SEPARATOR.join(above)
            summary = Summary(group, name, len(above), [])
            chains[group], children[group] = [*chain_of(parent), summary], []
            children[parent].append(summary)
        return chains[group]

    def list_below(group: str) -> None:
        for row in children[group]:
            rows.append(row)
            if isinstance(row, Summary) and row.group not in collapsed:
                list_below(row.group)

    activities = project.activities
    for place in range(len(activities)) if places is None else places:
        group = activities[place].group
        for summary in chains.get(group) or chain_of(group):
            summary.members.append(place)
        children[group].append(place)
    rows: list[Summary | int] = []
    list_below("")
    return rows
