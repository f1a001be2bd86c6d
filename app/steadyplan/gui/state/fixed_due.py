"""A plan that has figures has a due date, and only the planner moves it.

Without one the figures would judge each plan against its own finish, and a delay would look good.
"""

from dataclasses import replace
from pathlib import Path

from robust_core import Options, Plan, Schedule
from robust_core.allocation.artigues import artigues
from steadyplan.gui.state.meter import is_measurable
from steadyplan.gui.state.open_plan import Document


class FixedDueDocument(Document):
    """Every plan comes in through here, so the undo history holds the due date too."""

    def open(self, plan: Plan, path: Path | None = None) -> None:
        super().open(_with_fixed_due(_with_figures(plan)), path)

    def apply(self, text: str, plan: Plan) -> None:
        old = self.plan
        due = old.schedule.due_date if old.schedule else None
        if due is None and old.schedule and plan.schedule and not old.schedule.is_feasible:
            # Overloaded starts have no figures, but the planner has seen their due date.
            due = old.schedule.due if plan.schedule.is_feasible else None
        if due is not None:
            if plan.schedule is not None and plan.schedule.due_date is None:
                finer = plan.project.periods_per_day / old.project.periods_per_day
                plan = with_due(plan, round(due * finer))
            plan = _with_figures(plan)
        super().apply(text, _with_fixed_due(plan))


def with_due(plan: Plan, due: int) -> Plan:
    """`robust_core.set_due` with lateness allowed, which this spares the compiler's import."""
    schedule = replace(plan.require_schedule(), due_date=due)
    allocation = plan.allocation and plan.allocation.with_schedule(schedule)
    return replace(plan, schedule=schedule, allocation=allocation)


def _with_fixed_due(plan: Plan) -> Plan:
    schedule = plan.schedule
    if schedule is None or schedule.due_date is not None or not plan.project.activities:
        return plan
    return with_due(plan, schedule.makespan) if is_measurable(plan) else plan


def _with_figures(plan: Plan) -> Plan:
    """Where no work needs a limited resource, there is nothing for Allocate to decide."""
    project, arrays = plan.project, plan.project.arrays
    if plan.allocation or not project.activities or arrays.demands[: arrays.activities].any():
        return plan
    schedule = plan.schedule or Schedule(project, arrays.earliest_starts.tolist())
    if not schedule.is_feasible:
        return plan
    return plan.with_allocation(artigues(schedule, Options()).allocation)
