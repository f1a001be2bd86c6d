"""The forecast at a status date, kept with the plan so that its trend can be shown."""

from dataclasses import replace

import numpy as np

from robust_core.methods import Options
from robust_core.model import Forecast, Plan
from robust_core.tracking.pushing import layout_of, push


def with_forecast(plan: Plan) -> Plan:
    """The plan with today's forecast, in place of an earlier one for the same status date."""
    if (latest := forecast(plan)) is None:
        return plan
    earlier = (f for f in plan.forecasts if f.status_date < latest.status_date)
    return replace(plan, forecasts=(*earlier, latest))


def forecast(plan: Plan) -> Forecast | None:
    """An overloaded plan counts as pushed until it works; None if that finds no room."""
    from robust_core import planning
    from robust_core.measures.stability import on_time

    if not plan.require_schedule().is_feasible:
        plan = push(plan, plan.project, layout_of(plan)._replace(levelled=True))
    schedule = plan.require_schedule()
    if not schedule.is_feasible:
        return None
    runs = planning.runs(plan if plan.conditions.breakdowns else allocated(plan))
    median, p80 = np.quantile(runs.finishes, (0.5, 0.8)).tolist()
    chance = float(on_time(runs, schedule.due).mean())
    now = plan.project.status_date or 0
    return Forecast(now, schedule.makespan, median, p80, schedule.due, chance)


def allocated(plan: Plan, options: Options | None = None) -> Plan:
    """With quickly made hand-offs, if it has none."""
    from robust_core import planning

    if plan.allocation is not None:
        return plan
    return planning.allocate(plan, "mabo", options)
