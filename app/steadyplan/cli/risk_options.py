"""Named risks in the terminal: the option that reads a register, and the summary's part."""

from collections.abc import Iterator
from dataclasses import replace

import click
from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from robust_core.model import Plan
from robust_core.model.conditions import EXECUTIONS
from robust_core.model.register import with_risks
from robust_core.wording.amounts import daily_cost_text, days, span_text
from robust_core.wording.dates import moment_text, time_unit
from robust_core.wording.figures import chance_text, counted
from robust_core.wording.risk_phrases import EXECUTION_DIFFERENCE, risk_title
from robust_core.wording.risk_reach import chance_in_force_text, idle_risks
from robust_core.wording.risk_units import UNIT_NOTE

_NONE = "none"
_SHOWN = 5

risks_option = click.option(
    "--risks",
    metavar="FILE",
    help=f"A risk register, as CSV or Excel, in place of the plan's own; {_NONE} for no risks.",
)
execution_option = click.option(
    "--execution",
    type=click.Choice(list(EXECUTIONS)),
    help=f"{EXECUTION_DIFFERENCE}  [default: a saved plan's own, else railway]",
)


def with_register(plan: Plan, file: str | None) -> Plan:
    """The plan with the risks that `--risks` gives."""
    from robust_core.formats.risk_table import load_risks
    from robust_core.formats.tables.risk_columns import OFFER

    if file is None:
        return plan
    risks, notes = ([], []) if file == _NONE else load_risks(file, plan.project)
    kept = (note for note in plan.notes if not note.endswith(OFFER) and note not in notes)
    kept = (note for note in kept if not note.startswith(UNIT_NOTE))
    return replace(with_risks(plan, risks), notes=[*notes, *kept])


def risk_summary(plan: Plan) -> Iterator[RenderableType]:
    """The contingency and the top of the ranking; nothing for a plan without risks."""
    from robust_core.playback.risk_effects import contingency, rank_risks

    project, ranking = plan.project, rank_risks(plan)
    if not ranking:
        return
    reserve = contingency(plan)
    alone = moment_text(project, reserve.finish_without_risks, finish=True)
    held = span_text(project, max(0, reserve.total))
    yield Text(f"Contingency for P80: {held} after the planned finish", "bold")
    yield Text(
        f"The {counted(len(ranking), 'open risk')} put{'s' * (len(ranking) == 1)} P80 "
        f"{span_text(project, abs(reserve.of_risks))} "
        f"{'earlier' if reserve.of_risks < 0 else 'later'}; without risks it is {alone}."
    )
    table = Table(box=box.SIMPLE_HEAD)
    table.add_column("Saved without")
    for title in ("Chance", f"P80, {time_unit(project)}s", "Stability cost"):
        table.add_column(title, justify="right")
    idle = idle_risks(plan)
    for effect in ranking[:_SHOWN]:
        table.add_row(
            Text(risk_title(effect.risk, effect.risk.id in idle)),
            chance_text(effect.risk.chance)
            + " with response" * bool(chance_in_force_text(effect.risk)),
            f"{days(project, effect.p80):z.1f}",
            daily_cost_text(project, effect.cost),
        )
    if rest := len(ranking[_SHOWN:]):
        table.add_row(f"and {rest:,} more", style="dim")
    yield table
