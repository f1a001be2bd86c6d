"""A plan's figures for the terminal."""

from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from robust_core.model import Plan, Step
from robust_core.optimization.due_dates import Point, promise
from robust_core.optimization.extra_units import Saving
from robust_core.planning import cautions, measure, metrics, run_count
from robust_core.wording.figures import chance_text, cost_text, counted


def summary(plan: Plan, written: Sequence[Path]) -> Group:
    project, figures = plan.project, metrics(plan)
    sizes = (
        counted(len(project.activities), "activity"),
        counted(len(project.links), "link"),
        counted(len(project.resources), "resource"),
    )

    table = Table.grid(padding=(0, 2))
    table.add_column()
    table.add_column(justify="right", style="bold")
    table.add_column(style="dim")
    steps = {"Baseline": plan.baseline, "Allocator": plan.allocator, "Buffers": plan.buffers}
    for label, step in steps.items():
        if step is not None:
            table.add_row(label, step.method, step.verdict)
    if plan.reserved:
        units = ", ".join(f"{count} {resource}" for resource, count in plan.reserved.items())
        table.add_row("Kept spare", str(sum(plan.reserved.values())), units)
    table.add_row()
    table.add_row(
        "Stability cost",
        cost_text(figures["stability"]),
        f"± {cost_text(figures['stability_margin'])}; weighted start delay, lower is better",
    )
    table.add_row(
        "  unweighted",
        cost_text(figures["unweighted_stability"]),
        f"± {cost_text(figures['unweighted_margin'])} {project.period}s of delay in all",
    )
    if "lb0" in figures:
        bound = cost_text(figures["lb0"])
        table.add_row("  lower bound", bound, "no allocation of these starts costs less (LB0)")
    table.add_row("Chance on time", chance_text(figures["on_time"]), "of finishing by the due date")
    for label, key, digits in (
        ("Makespan", "makespan", 0),
        ("Due date", "due", 0),
        ("Expected finish", "expected_finish", 1),
        ("P80 finish", "p80_finish", 1),
    ):
        table.add_row(label, f"{figures[key]:,.{digits}f}", _date(plan, figures[key]))
    return Group(
        Text(f"{project.name}: {', '.join(sizes)}\n", "bold"),
        table,
        Text(f"\nFrom {run_count(plan):,} runs under {plan.conditions}, seed {plan.seed}.", "dim"),
        *(Text(f"Note: {note}") for note in (*plan.notes, *cautions(plan))),
        *(Text(f"Wrote {path}") for path in written),
    )


def one_line(plan: Plan, file: Path) -> tuple[str, float]:
    """A line for a list of files, and the plan's stability cost."""
    figures = measure(plan)
    steps = [step for step in (plan.baseline, plan.allocator, plan.buffers) if step is not None]
    line = (
        f"{file.stem:<14} stability {cost_text(figures.stability):>7}  "
        f"on time {chance_text(figures.on_time):>4}  makespan {figures.makespan:>4}  "
        f"due {figures.due:>4}  {', '.join(dict.fromkeys(map(_step_text, steps)))}"
    )
    notes = "".join(f"\n  Note: {note}" for note in (*plan.notes, *cautions(plan)))
    return line + notes, figures.stability


def curve_table(points: Sequence[Point], confidence: float) -> Group:
    table = Table(box=box.SIMPLE_HEAD)
    for title in ("Due date", "", "Stability cost", "Chance on time"):
        table.add_column(title, justify="right")
    promised, level = promise(points, confidence), f"{100 * confidence:g}% confidence"
    answers = [Text(f"No plan on the curve is on time with {level}.", "bold")]
    for point in sorted(points, key=lambda point: (point.puts_finish_first, point.measures.due)):
        due, cost = point.measures.due, cost_text(point.measures.stability)
        date = _date(point.plan, due)
        when = ", ".join(filter(None, (f"{point.plan.project.period} {due}", date)))
        if point.puts_finish_first:
            sooner = f"If only the finish matters: {when}, at a stability cost of {cost}."
            answers.append(Text(f"{sooner} A higher --finish-weight moves the curve that way."))
            continue
        if point is promised:
            answers[0] = Text(f"With {level} you can promise {when}.", "bold")
        chance = chance_text(point.measures.on_time)
        table.add_row(str(due), date, cost, chance, style="bold" if point is promised else None)
    return Group(table, *answers, Text())


def savings_table(savings: Sequence[Saving]) -> Table:
    table = Table("One more unit of", box=box.SIMPLE_HEAD)
    table.add_column("Saves in stability cost", justify="right")
    for saving in sorted(savings, key=lambda saving: -saving.saving):
        is_clear = saving.saving > max(saving.margin, 0.05)
        amount = f"{cost_text(saving.saving)} ± {cost_text(saving.margin)}"
        table.add_row(saving.resource, amount if is_clear else "nothing measurable")
    return table


def _date(plan: Plan, finish: float) -> str:
    """The day on which work that ends at `finish` ends, if the project has a calendar."""
    calendar = plan.project.calendar
    return "" if calendar is None else f"{calendar.date_of(max(0, finish - 1e-3)):%a %d %b %Y}"


def _step_text(step: Step) -> str:
    return f"{step.method} ({step.verdict})" if step.verdict else step.method
