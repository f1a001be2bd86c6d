"""Measures plans that differ by small edits, quickly enough to follow a drag."""

from robust_core import planning
from robust_core.allocation.artigues import artigues
from robust_core.allocation.feasibility import possible_arcs, route
from robust_core.editing.drags import shift
from robust_core.editing.edits import change_links
from robust_core.measures.stability import Measures, Scenarios
from robust_core.methods import Options
from robust_core.model import Activity, Link, Plan, Project
from robust_core.rehearsal import tiny_schedule

_QUICK_RUNS = 1_300_000
_QUICK_DRAWS = 400_000
"""Activities times scenarios that take a few milliseconds to simulate, and to draw."""


class Gauge:
    """Gives what `planning.measure` gives, but draws again only for the activities that changed."""

    def __init__(self) -> None:
        self._last: tuple[Plan, Scenarios] | None = None

    def is_quick(self, plan: Plan) -> bool:
        size = len(plan.project.activities)
        if plan.conditions.breakdowns or size * plan.scenarios > _QUICK_RUNS:
            return False
        stale = self._stale_rows(plan)
        return (size if stale is None else len(stale)) * plan.scenarios <= _QUICK_DRAWS

    def measure(self, plan: Plan, options: Options | None = None) -> Measures:
        if plan.conditions.breakdowns:
            return planning.measure(plan, options)
        stale = self._stale_rows(plan)
        if stale is None or self._last is None:
            scenarios = planning.scenarios_of(plan)
        else:
            scenarios = self._last[1]
        if stale:
            project = plan.project
            activities = [
                Activity(node.id, node.duration, uncertainty=node.uncertainty)
                for node in (project.nodes[row] for row in stale)
            ]
            few = Plan(
                Project(activities, uncertainty=project.uncertainty),
                seed=plan.seed,
                scenarios=plan.scenarios,
                conditions=plan.conditions,
            )
            scenarios = scenarios.redrawn(project, stale, planning.scenarios_of(few))
        self._last = plan, scenarios
        return scenarios.measure(plan.require_allocation())

    def _stale_rows(self, plan: Plan) -> list[int] | None:
        """The activities whose draws differ from the last plan's; None if all may."""
        if self._last is None or _setting(self._last[0]) != _setting(plan):
            return None
        pairs = zip(self._last[0].project.nodes, plan.project.nodes, strict=True)
        return [row for row, (a, b) in enumerate(pairs) if a is not b and _law(a) != _law(b)]


def _setting(plan: Plan) -> tuple[object, ...]:
    project = plan.project
    size = len(project.activities)
    return (
        plan.seed,
        plan.scenarios,
        plan.conditions,
        project.uncertainty,
        project.live_risks,
        size,
        project.nodes[size:],
    )


def _law(activity: Activity) -> tuple[object, ...]:
    return activity.id, activity.duration, activity.uncertainty


def rehearse_editing() -> None:
    """Load or compile every kernel that an edit needs, with a lead and a ban among the cases."""
    schedule = tiny_schedule()
    allocation = artigues(schedule, Options()).allocation
    plan = change_links(
        Plan(schedule.project).with_allocation(allocation), [Link("B", "C", lag=-3)]
    )
    Gauge().measure(shift(plan, ["A"], 1).plan)
    route(schedule, possible_arcs(schedule), allocation)
