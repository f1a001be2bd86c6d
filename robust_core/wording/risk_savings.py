"""What risks cost a plan and what responses gain, in a planner's words."""

from typing import Protocol

from robust_core.model import NamedRisk, Project
from robust_core.wording.amounts import daily_cost_text, span_text
from robust_core.wording.dates import moment_text
from robust_core.wording.risk_cells import percent_text
from robust_core.wording.risk_phrases import impact_text


class _Reserve(Protocol):
    @property
    def finish(self) -> float: ...
    @property
    def total(self) -> float: ...
    @property
    def of_risks(self) -> float: ...


class _Figures(Protocol):
    @property
    def p80_finish(self) -> float: ...
    @property
    def stability(self) -> float: ...


def contingency_text(project: Project, reserve: _Reserve) -> str:
    end = moment_text(project, reserve.finish, finish=True)
    held = f"{span_text(project, reserve.total)} after the planned finish, to {end}"
    if reserve.total <= 0:
        held = f"none, as four runs in five end by {end}"
    shift = _shift(project, -reserve.of_risks)
    return f"Contingency for P80: {held}. The named risks put P80 {shift}."


def saving_text(project: Project, p80: float, cost: float) -> str:
    """`P80 2.5 days earlier, cost 31 lower`."""
    change = f"{daily_cost_text(project, abs(cost))} {'higher' if cost < 0 else 'lower'}"
    return f"P80 {_shift(project, p80)}, cost {change}"


def gain_text(project: Project, before: _Figures, after: _Figures) -> str:
    p80, cost = before.p80_finish - after.p80_finish, before.stability - after.stability
    return saving_text(project, p80, cost).removeprefix("P80 ")


def response_text(project: Project, risk: NamedRisk) -> str:
    """`Trial pits: chance 5%`; empty for a risk without a response."""
    if (response := risk.response) is None:
        return ""
    left = [] if response.probability is None else [f"chance {percent_text(response.probability)}"]
    if response.impact is not None:
        left.append(f"impact {impact_text(project, response.impact)}")
    figures = ", ".join(left) or "no chance or impact given, so it changes nothing"
    return ": ".join(filter(None, (response.name, figures)))


def blow_text(project: Project, risk: NamedRisk, impact: float) -> str:
    """`Wet spring (31% longer)`, for the drawn factor or periods."""
    if not risk.effect.relative:
        return f"{risk.label} ({span_text(project, impact)} more)"
    inside = " within its dates" * risk.has_window
    return f"{risk.label} ({abs(impact - 1):.0%} {'longer' if impact >= 1 else 'less'}{inside})"


def _shift(project: Project, earlier: float) -> str:
    return f"{span_text(project, abs(earlier))} {'earlier' if earlier > 0 else 'later'}"
