"""A plan's figures for the terminal."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from robust_core.formats.notes import split_notes
from robust_core.measures.outside import outside_view, shows_outside_view
from robust_core.model import Plan, Step
from robust_core.optimization.due_dates import Point
from robust_core.optimization.extra_units import Saving
from robust_core.planning import cautions, earliest_due, metrics, run_count
from robust_core.playback.finishes import deadline_outlooks
from robust_core.wording.amounts import (
    daily_cost_text,
    days,
    people_text,
    short_span_text,
    span_text,
)
from robust_core.wording.dates import (
    activity_texts,
    finish_text,
    moment_text,
    start_text,
    time_unit,
)
from robust_core.wording.figures import chance_text, cost_text, counted
from robust_core.wording.outside_phrases import outside_source_text, outside_text
from robust_core.wording.phrases import lateness_text
from robust_core.wording.risk_phrases import EXECUTION_DIFFERENCE
from steadyplan.cli.risk_options import risk_summary

_MOST_DEADLINES = 12
_LONGEST_NOTE = 400
_Row = tuple[str, str, str]


def summary(plan: Plan) -> Group:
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
        *_deadlines(plan),
        *risk_summary(plan),
        Text(runs, "dim"),
        *[Text(EXECUTION_DIFFERENCE, "dim")] * plan.conditions.starts_early,
        *_outside_view(plan, figures["p80_finish"]),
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
        f"happen {'by' if plan.conditions.starts_early else 'on'} the promised {unit}",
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


def _deadlines(plan: Plan) -> Iterator[Table]:
    project, outlooks = plan.project, deadline_outlooks(plan)
    table = Table("ID", "Name", box=box.SIMPLE_HEAD)
    for title in ("Deadline", "Planned", "P80", "Chance"):
        table.add_column(title, justify="right", no_wrap=True)
    for o in outlooks[:_MOST_DEADLINES]:
        activity = project.activity(o.activity)
        span = plan.require_schedule().start(o.activity), o.planned_finish
        planned = activity_texts(project, activity, *span)[1]
        dates = finish_text(project, o.deadline), planned, finish_text(project, o.p80_finish)
        table.add_row(o.activity, activity.name, *dates, chance_text(o.chance))
    if len(outlooks) > _MOST_DEADLINES:
        table.caption = (
            f"and {len(outlooks) - _MOST_DEADLINES:,} more that are as likely or likelier"
        )
    if outlooks:
        yield table


def _outside_view(plan: Plan, simulated_p80: float | None = None) -> Iterator[Text]:
    if shows_outside_view(plan.project):
        view = outside_view(plan)
        yield Text(outside_text(plan.project, view, simulated_p80))
        yield Text(outside_source_text(view), "dim")


def shortfall_lines(plan: Plan, on_time: float | None) -> list[str]:
    """Where the chance that was asked for is out of reach, what can be had."""
    if on_time is None or (earliest := earliest_due(plan, on_time)) is None:
        return []
    kept = chance_text(metrics(plan)["on_time"])
    return [
        f"No plan was found that is on time in {100 * on_time:g}% of the simulated runs. This one "
        f"keeps {kept}. The earliest due date that works for it is "
        f"{moment_text(plan.project, earliest, finish=True)}."
    ]


def note_lines(plan: Plan, whole: bool = False) -> list[str]:
    """What could change the answer. Routine conversions and long lists of names fold away."""
    important, routine = split_notes(plan.notes)
    notes = [*important, *cautions(plan)]
    if whole:
        return [f"Note: {note}" for note in (*notes, *routine)]
    shown = [textwrap.shorten(note, _LONGEST_NOTE, placeholder=" …") for note in notes]
    lines = [f"Note: {note}" for note in shown]
    if routine or any(line.endswith("…") for line in lines):
        folded = f", with {counted(len(routine), 'routine note')}" if routine else ""
        lines.append(f"--notes prints the whole import report{folded}.")
    return lines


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
    return line, cost


def curve_table(points: Sequence[Point], confidence: float) -> Group:
    project = points[0].plan.project
    table = Table(box=box.SIMPLE_HEAD)
    for title in ("Due date", "Later by", "Starts as promised", "Stability cost", "Chance on time"):
        table.add_column(title, justify="right")
    first = points[0].measures
    for measures in (point.measures for point in points):
        table.add_row(
            finish_text(project, measures.due),
            span_text(project, measures.due - first.due) if measures is not first else "",
            chance_text(measures.on_promised_day),
            daily_cost_text(project, measures.stability),
            chance_text(measures.on_time),
            style="bold" if measures is first else None,
        )
    date = moment_text(project, first.due, finish=True)
    answer = (
        f"The earliest date that is met in {100 * confidence:g}% of the simulated runs is {date}."
    )
    assumes = "That assumes the links are complete, and that work varies only as estimated."
    return Group(Text(answer, "bold"), Text(assumes), table)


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


def _step_text(step: Step) -> str:
    return f"{step.method} ({step.verdict})" if step.verdict else step.method
