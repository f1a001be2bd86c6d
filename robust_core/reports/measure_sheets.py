"""A plan's figures as a table: in periods for programs, and in dates and days for people."""

from robust_core.measures.logic_check import check_logic
from robust_core.measures.outside import outside_view, shows_outside_view
from robust_core.model import Plan
from robust_core.reports.dated_rows import when, whens
from robust_core.reports.sheets import Table, as_csv, time_title
from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.dates import finish_text, time_unit
from robust_core.wording.figures import chance_text
from robust_core.wording.forecast_phrases import assumption_text
from robust_core.wording.outside_phrases import outside_source_text
from robust_core.wording.phrases import lateness_text

_COSTS = {
    "stability": ("Stability cost", "Expected weighted delay of the starts and the finish"),
    "stability_margin": ("Margin of the stability cost", "Half the 95% confidence interval"),
    "unweighted_stability": ("Unweighted stability", "Expected delay with every weight 1"),
    "unweighted_margin": ("Margin of unweighted stability", "Half the 95% confidence interval"),
    "lb0": ("Lower bound (LB0)", "No allocation of these starts costs less"),
}
_TIMES = {
    "makespan": ("Makespan", "The planned finish"),
    "due": ("Due date", "The promised finish"),
    "expected_finish": ("Expected finish", "The mean over the simulated executions"),
    "p80_finish": ("P80 finish", "Four in five executions finish by then"),
}
_ON_TIME, _AS_PROMISED = "Chance on time", "Starts as promised"


def measures_table(plan: Plan) -> Table:
    from robust_core.planning import metrics

    project, figures = plan.project, metrics(plan)
    table: Table = [["Measure", "Value", "Date", "Meaning", "As shown"]]

    def add(key: str, title: str, meaning: str, shown: str) -> None:
        date = when(project, figures[key], True) if key in _TIMES and project.calendar else None
        table.append([title, round(figures[key], 4), date, meaning, shown])

    for key, words in _COSTS.items():
        if key in figures:
            add(key, *words, daily_cost_text(project, figures[key]))
    meaning = "Of finishing by the due date, from 0 to 1"
    add("on_time", _ON_TIME, meaning, chance_text(figures["on_time"]))
    for key, words in _TIMES.items():
        add(key, *words, finish_text(project, figures[key]))
    table += [[title, value, None, remark, None] for title, value, remark in _methods(plan)]
    meaning = f"The share that happen on the promised {time_unit(project)}, from 0 to 1"
    add("on_promised_day", _AS_PROMISED, meaning, chance_text(figures["on_promised_day"]))
    if (schedule := plan.require_schedule()).lateness:
        meaning = "Of the planned finish against the due date"
        table.append(["Lateness", schedule.lateness, None, meaning, lateness_text(schedule)])
    return table


def figures_table(plan: Plan) -> Table:
    """For people: the dates first, and costs for each day of delay."""
    from robust_core.planning import metrics

    project, figures, unit = plan.project, metrics(plan), time_unit(plan.project)
    table: Table = [["Measure", "Value", "Meaning"]]
    if project.status_date is not None:
        table.append(["Status date", when(project, project.status_date), "The rest begins then"])
    for key, (title, meaning) in _TIMES.items():
        if key == "makespan":
            title, meaning = "Planned finish", lateness_text(plan.require_schedule())
        table.append([title, when(project, figures[key], finish=True), meaning])
    if shows_outside_view(project):
        view = outside_view(plan)
        meaning = "Going by how real projects ended, four in five would be done by then"
        table += [
            ["Outside P80", when(project, view.quantile(0.8), finish=True), meaning],
            [
                "Outside chance on time",
                Share(view.chance_by(figures["due"])),
                outside_source_text(view),
            ],
        ]
    table += [
        [_ON_TIME, Share(figures["on_time"]), assumption_text(plan.conditions)],
        [_AS_PROMISED, Share(figures["on_promised_day"]), f"They happen on the promised {unit}"],
    ]
    for key, (title, meaning) in _COSTS.items():
        if key in figures:
            table.append([title, round(days(project, figures[key]), 2), f"{meaning}; in {unit}s"])
    return [*table, ["Logic check", None, check_logic(plan).headline], *_methods(plan)]


def deadlines_table(plan: Plan) -> Table:
    """Only the header where no deadline is open."""
    from robust_core.playback.finishes import deadline_outlooks

    project = plan.project
    times = (time_title(project, each) for each in ("Deadline", "Planned finish", "Simulated P80"))
    table: Table = [["ID", "Name", *times, "Simulated chance"]]
    for each in deadline_outlooks(plan):
        activity = project.activity(each.activity)
        ends = (each.planned_finish, each.p80_finish)
        finishes = (whens(project, activity, end - activity.duration, end)[1] for end in ends)
        deadline = when(project, each.deadline, finish=True)
        table.append([activity.id, activity.name, deadline, *finishes, Share(each.chance)])
    return table


class Share(float):
    """A number that a workbook shows as a percentage."""


def _methods(plan: Plan) -> Table:
    from robust_core.planning import run_count

    steps = {"Baseline": plan.baseline, "Allocator": plan.allocator, "Buffers": plan.buffers}
    table: Table = [["Simulated executions", run_count(plan), f"With seed {plan.seed}"]]
    return table + [[title, step.method, step.verdict] for title, step in steps.items() if step]


write_measures = as_csv(measures_table)
