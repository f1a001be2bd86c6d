"""A plan's figures for the terminal."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from robust_core.model import Plan, Step
from robust_core.optimization.due_dates import Point, promise
from robust_core.optimization.extra_units import Saving
from robust_core.planning import cautions, metrics, run_count
from robust_core.wording.amounts import (
    daily_cost_text,
    days,
    people_text,
    short_span_text,
    span_text,
)
from robust_core.wording.dates import activity_texts, finish_text, start_text, time_unit
from robust_core.wording.figures import chance_text, cost_text, counted
from robust_core.wording.phrases import lateness_text

_Row = tuple[str, str, str]


def summary(plan: Plan, written: Sequence[Path]) -> Group:
    project, figures = plan.project, metrics(plan)
    sizes = (
        counted(len(project.activities), "activity"),
        counted(len(project.links), "link"),
        counted(len(project.resources), "resource"),
    )
    table = Table.grid(padding=(0, 2))
    table.add_column()
    table.add_column(justify="right", style="bold", no_wrap=True)
    table.add_column(style="dim")
    # A planner looks for the dates first, and a researcher for the cost.
    parts = [_finish_rows(plan, figures), _stability_rows(plan, figures), _method_rows(plan)]
    for rows in parts if project.calendar else reversed(parts):
        for row in rows:
            table.add_row(*row)
        table.add_row()
    runs = f"From {run_count(plan):,} simulated runs under {plan.conditions}, seed {plan.seed}."
    return Group(
        Text(f"{project.name}: {', '.join(sizes)}\n", "bold"),
        table,
        Text(runs, "dim"),
        *map(Text, note_lines(plan)),
        *(Text(f"Wrote {path}") for path in written),
    )


def _finish_rows(plan: Plan, figures: Mapping[str, float]) -> Iterator[_Row]:
    project, schedule = plan.project, plan.require_schedule()
    if project.status_date is not None:
        done = sum(activity.is_finished for activity in project.activities)
        running = sum(activity.is_started for activity in project.activities) - done
        state = f"{done:,} finished, {running:,} under way"
        yield "Status date", start_text(project, project.status_date), state
    length = span_text(project, schedule.makespan)
    title = "Planned finish" if project.counts_days else "Makespan"
    yield title, finish_text(project, schedule.makespan), length if project.counts_days else ""
    yield "Due date", finish_text(project, schedule.due), lateness_text(schedule)
    yield (
        "Chance on time",
        chance_text(figures["on_time"]),
        "of the simulated runs meet the due date",
    )
    yield "Expected finish", finish_text(project, figures["expected_finish"]), ""
    yield (
        "P80 finish",
        finish_text(project, figures["p80_finish"]),
        "four in five simulated runs end by then",
    )


def _stability_rows(plan: Plan, figures: Mapping[str, float]) -> Iterator[_Row]:
    project = plan.project
    unit, cost = time_unit(project), partial(daily_cost_text, project)
    yield (
        "Starts as promised",
        chance_text(figures["on_promised_day"]),
        f"happen on the promised {unit}",
    )
    weighted = f"± {cost(figures['stability_margin'])}; weighted {unit}s of delay, lower is better"
    yield "Stability cost", cost(figures["stability"]), weighted
    plain = f"± {cost(figures['unweighted_margin'])} {unit}s of delay in all"
    yield "  unweighted", cost(figures["unweighted_stability"]), plain
    if "lb0" in figures:
        yield (
            "  lower bound",
            cost(figures["lb0"]),
            "no allocation of these starts costs less (LB0)",
        )


def _method_rows(plan: Plan) -> Iterator[_Row]:
    steps = {"Schedule": plan.baseline, "Allocator": plan.allocator, "Buffers": plan.buffers}
    yield from ((label, step.method, step.verdict) for label, step in steps.items() if step)
    for id, units in plan.reserved.items():
        yield "Kept spare", people_text(plan.project.resource(id), units), id


def note_lines(plan: Plan) -> list[str]:
    return [f"Note: {note}" for note in (*plan.notes, *cautions(plan))]


def activity_list(plan: Plan) -> Table:
    project, schedule = plan.project, plan.require_schedule()
    has_groups = any(activity.group for activity in project.activities)
    table = Table(box=box.SIMPLE_HEAD)
    table.add_column("ID", overflow="fold")
    table.add_column("Name")
    for title in ("Duration", "Start", "Finish"):
        table.add_column(title, justify="right", no_wrap=True)
    if has_groups:
        table.add_column("Group")
    for a in project.activities:
        dates = activity_texts(project, a, schedule.start(a.id), schedule.finish(a.id))
        length = short_span_text(project, a.duration)
        table.add_row(a.id, a.name, length, *dates, *[a.group] * has_groups)
    return table


def one_line(plan: Plan, file: Path) -> tuple[str, float]:
    """A line for a list of files, and the plan's stability cost as shown."""
    project, figures = plan.project, metrics(plan)
    cost = days(project, figures["stability"])
    steps = [step for step in (plan.baseline, plan.allocator, plan.buffers) if step is not None]
    finish, due = (finish_text(project, figures[key]) for key in ("makespan", "due"))
    late = lateness_text(plan.require_schedule())
    line = (
        f"{file.stem:<14} stability {cost_text(cost):>7}  "
        f"on time {chance_text(figures['on_time']):>4}  "
        f"{'finish' if project.calendar else 'makespan'} {finish:>4}  due {due:>4}  "
        + ", ".join(filter(None, (late, *dict.fromkeys(map(_step_text, steps)))))
    )
    return "\n  ".join((line, *note_lines(plan))), cost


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
        amount = " ± ".join(
            daily_cost_text(saving.plan.project, c) for c in (saving.saving, saving.margin)
        )
        table.add_row(saving.resource, amount if is_clear else "nothing measurable")
    return table


def _date(plan: Plan, finish: float) -> str:
    """The day on which work that ends at `finish` ends, if the project has a calendar."""
    calendar = plan.project.calendar
    return "" if calendar is None else f"{calendar.date_of(max(0, finish - 1e-3)):%a %d %b %Y}"


def _step_text(step: Step) -> str:
    return f"{step.method} ({step.verdict})" if step.verdict else step.method
