"""The outside view in a planner's words."""

from typing import Protocol

from robust_core.model import Project
from robust_core.wording.dates import moment_text


class _Reference(Protocol):
    @property
    def public_projects(self) -> int: ...
    @property
    def own_projects(self) -> int: ...
    @property
    def own_share(self) -> float: ...


class _View(Protocol):
    """What is needed of an `OutsideView`, which lies above the wording."""

    @property
    def reference(self) -> _Reference: ...
    def quantile(self, p: float) -> float: ...


def outside_text(project: Project, view: _View, simulated_p80: float | None = None) -> str:
    """`Simulated P80: 16 Jun 2027. Going by how real projects ended, four in five would…`."""
    finish = moment_text(project, view.quantile(0.8), finish=True)
    if project.activities and all(activity.is_finished for activity in project.activities):
        return f"All the work was done by {finish}."
    outside = f"Going by how real projects ended, four in five would be done by {finish}."
    if simulated_p80 is None:
        return outside
    return f"Simulated P80: {moment_text(project, simulated_p80, finish=True)}. {outside}"


def outside_source_text(view: _View) -> str:
    """What the outside view rests on. It belongs wherever the view is given."""
    reference = view.reference
    public = f"{reference.public_projects} real projects, mostly construction"
    credit = "Ghent University; Batselier and Vanhoucke 2015"
    applied = "applied to the plan's length without buffers"
    if not reference.own_projects:
        return f"From only {public} ({credit}), {applied}."
    own = f"{reference.own_projects:,} of your own projects"
    share = f"{min(reference.own_share, 0.99):.0%} of the weight"
    return f"From {own} ({share}) and {public} ({credit}), {applied}."
