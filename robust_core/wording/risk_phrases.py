"""Named risks, and the two kinds of execution, in a planner's words."""

from collections.abc import Iterator, Sequence

from robust_core.errors import listing
from robust_core.model import NamedRisk, Plan, Project, ThreePoint
from robust_core.model.register import unknown_names
from robust_core.wording.amounts import span_text
from robust_core.wording.dates import moment_text
from robust_core.wording.risk_cells import impact_cells
from robust_core.wording.risk_reach import NO_WORK, planned_hits, response_faults

EXECUTION_DIFFERENCE = (
    "Under railway execution work waits for its planned start, so time gained is lost; under "
    "early execution it starts as soon as its links and crews allow, as most risk tools assume."
)


def risk_title(risk: NamedRisk, is_idle: bool = False) -> str:
    if is_idle:  # Before the name, which a narrow column cuts short.
        return f"{risk.id}  ({NO_WORK}) {risk.name}".rstrip()
    return f"{risk.id}  {risk.name}" if risk.name else f"Risk {risk.id}"


def impact_text(project: Project, impact: ThreePoint) -> str:
    """`110% / 125% / 160%` or `3d / 5d / 12d`. It suits a range too."""
    cells = impact_cells(project, impact)
    return cells[0] if cells[0] == cells[-1] else " / ".join(cells)


def window_text(project: Project, risk: NamedRisk) -> str:
    """`from 1 Dec 2027 until 28 Feb 2028`; empty for a risk without a window."""
    opens = "" if risk.opens is None else f"from {moment_text(project, risk.opens)}"
    closes = "" if risk.closes is None else f"until {moment_text(project, risk.closes, True)}"
    return f"{opens} {closes}".strip()


def strike_text(project: Project, risk: NamedRisk, impact: float, ids: Sequence[str]) -> str:
    """`Wet spring struck: W1, W2 took 31% longer.` The arguments are a `Strike`'s."""
    who = listing(ids, 5)
    if not risk.effect.relative:
        # Running work loses only its share.
        most = "up to " * any(project.activity(id).is_started for id in ids)
        each = " each" * (len(ids) > 1)
        return f"{risk.label} struck: {who} lost {most}{span_text(project, impact)}{each}."
    change = f"{abs(impact - 1):.0%} {'longer' if impact >= 1 else 'less'}"
    if risk.has_window:
        return f"{risk.label} struck: work on {who} {window_text(project, risk)} took {change}."
    return f"{risk.label} struck: {who} took {change}."


def risk_cautions(plan: Plan, every_response: bool = False) -> Iterator[str]:
    """Where the register does not count as the planner may think.

    A response without figures is named only if it is adopted, or with `every_response`.
    """
    project = plan.project
    if project.live_risks and not plan.conditions.overruns:
        yield "The risks do not count, because the plan is measured without overruns."
    hits, astray = planned_hits(plan), set()
    for risk, name in unknown_names(project):
        astray.add(risk.id)
        if not risk.closed:
            yield f"The risk {risk.id} names the {name}, which the project does not have."
    for risk in project.live_risks:
        if not (risk.activities or risk.groups or risk.resources):
            yield f"The risk {risk.id} hits no work."
        elif not hits[risk.id] and risk.id not in astray:
            dates = f" {window_text(project, risk)}; check its dates" * risk.has_window
            yield f"The risk {risk.id} {NO_WORK}{dates}."
        if risk.effect.relative and risk.effect.pessimistic < 1:
            yield f"The risk {risk.id} makes its work shorter; a quarter longer is written 125%."
    for risk in project.risks:
        for key, fault in response_faults(project, risk, hits[risk.id]).items():
            if key != "response" or every_response or (risk.response and risk.response.adopted):
                yield fault
