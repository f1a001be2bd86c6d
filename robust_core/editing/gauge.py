"""Measures plans that differ by small edits, quickly enough to follow a drag."""

from robust_core import planning
from robust_core.measures.stability import Measures
from robust_core.model import Plan
from robust_core.rehearsal import tiny_schedule


class Gauge:
    def is_quick(self, plan: Plan) -> bool:
        return False

    def measure(self, plan: Plan) -> Measures:
        return planning.measure(plan)


def rehearse_editing() -> None:
    schedule = tiny_schedule()
    Gauge().measure(planning.allocate(Plan(schedule.project, schedule), "artigues"))
