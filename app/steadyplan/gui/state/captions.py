"""The few words that only the window needs. The rest are in `robust_core.wording`."""

from typing import Any

from robust_core import Plan, Step
from robust_core.allocation import ALLOCATORS
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.editing.drags import Move
from robust_core.methods import Family
from robust_core.wording.parsing import parse_exact
from robust_core.wording.phrases import violation_text

_TITLES = {"given": "The dates as they came", "repaired": "Levelled"}


def steps_of(plan: Plan) -> dict[str, tuple[str, str]]:
    """For each part of the plan that has been made, its method's title and how that ended."""
    parts: dict[str, tuple[Step | None, Family[Any, Any]]] = {
        "Schedule": (plan.baseline, BASELINES),
        "Allocation": (plan.allocator, ALLOCATORS),
        "Buffers": (plan.buffers, BUFFERS),
    }
    return {
        part: (
            family[step.method].title
            if step.method in family
            else _TITLES.get(step.method, step.method.capitalize()),
            step.verdict,
        )
        for part, (step, family) in parts.items()
        if step is not None
    }


def obstacle_text(move: Move) -> str:
    return violation_text(move.plan.project, move.violation) if move.violation else move.obstacle


def parse_figure(text: str, what: str) -> int | float:
    figure = parse_exact(text, what)
    return int(figure) if figure.denominator == 1 else float(figure)
