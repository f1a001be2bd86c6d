"""Dated capacities and absences in a planner's words."""

from robust_core.model import Project, Resource
from robust_core.model.spells import spells_of
from robust_core.wording.amounts import people_text
from robust_core.wording.dates import moment_text, start_text


def spell_text(project: Project, start: int, stop: int | None) -> str:
    """`from 1 Mar 2027 to 31 May 2027`, `on 4 Jun 2027`, `from day 12 on`."""
    first = moment_text(project, start)
    if stop is None:
        return f"from {first} on"
    if project.calendar is None:
        return f"from {first} to {start_text(project, stop)}"
    last = moment_text(project, stop, finish=True)
    return f"on {first}" if first == last else f"from {first} to {last}"


def availability_text(project: Project, resource: Resource, most: int = 3) -> str:
    """`1 from 1 Mar 2027 to 31 May 2027; otherwise 0`. Empty if the capacity never changes."""
    usual, spells = spells_of(resource)
    if not spells:
        return ""
    # The spells that are over matter least.
    spells.sort(key=lambda spell: (spell.stop or float("inf")) <= (project.status_date or 0))
    parts = [f"{people_text(resource, n)} {spell_text(project, a, b)}" for a, b, n in spells[:most]]
    parts += [f"{len(spells) - most:,} more"] * (len(spells) > most)
    return "; ".join((*parts, f"otherwise {people_text(resource, usual)}"))
