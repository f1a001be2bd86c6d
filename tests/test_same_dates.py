"""Wherever a start or a finish is shown, it is the date that counting day by day gives."""

import datetime
import random
import re
from dataclasses import replace
from itertools import count, islice
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from hypothesis import given, settings

from robust_core import Calendar, Plan, allocate, planning, save
from steadyplan.cli import main
from steadyplan.gui.shell.printing.paper import Paper
from steadyplan.gui.shell.printing.schedule_pages import SchedulePages
from steadyplan.gui.views.tables.activity_sheet import ActivitySheet
from tests.support.outputs import (
    csv_records,
    printed_lines,
    report_of,
    sheet_records,
    table_records,
)
from tests.support.projects import random_project, random_schedule, seeds
from tests.support.under_way import with_progress

PERIODS = {"day": 1, "half-day": 2, "hour": 8}
WEEKS = [(0, 1, 2, 3, 4), (0, 1, 2, 3, 4, 5), (6, 0, 1, 2, 3), (1, 3), tuple(range(7))]
DATE = re.compile(r"\b\d{1,2} [A-Z][a-z]{2} \d{4}\b")


def dated_plan(seed):
    rng = random.Random(seed)
    period, per_day = rng.choice(list(PERIODS.items()))
    first = datetime.date(2027, 12, 10) + datetime.timedelta(rng.randrange(90))
    holidays = [first + datetime.timedelta(rng.randrange(25)) for _ in range(rng.choice((0, 5)))]
    project = random_project(seed, 9, 1)
    # Whole days put milestones on the stroke between two days, where their kind decides.
    step = rng.choice((1, per_day, per_day))
    activities = [
        replace(a, duration=0, demands={}, marks=rng.choice(("start", "finish", None)))
        if a.is_milestone or rng.random() < 0.3
        else replace(a, duration=a.duration * step, group=rng.choice(("", "East", "East / Top")))
        for a in project.activities
    ]
    project = replace(
        project,
        activities=[replace(a, earliest_start=a.earliest_start * step) for a in activities],
        links=[replace(link, lag=link.lag * step) for link in project.links],
        period=period,
        calendar=Calendar(first, rng.choice(WEEKS), tuple(holidays), per_day),
    )
    if rng.random() < 0.5:
        plan = planning.make_baseline(Plan(with_progress(project, seed), scenarios=32), "ciw")
    else:
        plan = Plan(project, random_schedule(project, seed), scenarios=32)
    return allocate(plan, "artigues")


def counted_dates(plan):
    project, calendar = plan.project, plan.project.calendar

    def day_of(period):
        days = (calendar.start + datetime.timedelta(n) for n in count())
        worked = (
            day
            for day in days
            if day.weekday() in calendar.working_days and day not in calendar.holidays
            for _ in range(calendar.periods_per_day)
        )
        return next(islice(worked, max(0, period), None))

    dates = {}
    for a in project.activities:
        start, finish = plan.schedule.start(a.id), plan.schedule.finish(a.id)
        follows = any(link.successor == a.id for link in project.links)
        if finish > start:
            dates[a.id] = day_of(start), day_of(finish - 1)
        elif a.marks == "finish" or (a.marks is None and follows):
            dates[a.id] = day_of(start - 1), day_of(start - 1)
        else:
            dates[a.id] = day_of(start), day_of(start)
    return dates


def dates_in(*texts):
    found = DATE.findall(" | ".join(texts))
    return tuple(datetime.datetime.strptime(text, "%d %b %Y").date() for text in found)


def written(plan, path):
    save(plan, path)
    return path


def in_the_window(plan, folder):
    columns = {column.key: column.read for column in ActivitySheet(plan).columns}
    rows = range(len(plan.project.activities))
    return {columns["id"](r): dates_in(columns["start"](r), columns["finish"](r)) for r in rows}


def on_paper(plan, folder):
    lines = printed_lines(SchedulePages(plan, Paper()), 0)
    return {line[0]: dates_in(*line) for line in lines if line[0] in plan.project.index}


def in_the_terminal(plan, folder):
    arguments = ["plan", str(written(plan, folder / "plan.json")), "--list"]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    lines = (line.split() for line in result.stdout.splitlines() if line.strip())
    return {
        words[0]: dates_in(" ".join(words)) for words in lines if words[0] in plan.project.index
    }


def in_the_workbook(plan, folder):
    rows = sheet_records(written(plan, folder / "plan.xlsx"), "Schedule")
    return {row["ID"]: (row["Start"], row["Finish"]) for row in rows if row["ID"]}


def in_the_dated_csv(plan, folder):
    rows, date = csv_records(written(plan, folder / "p.schedule.csv")), datetime.date.fromisoformat
    return {row["ID"]: (date(row["Start date"]), date(row["Finish date"])) for row in rows}


def in_the_report(plan, folder):
    tables = report_of(written(plan, folder / "plan.html")).findall(".//table[@class='gantt']")
    return {
        r["ID"]: dates_in(r["Start"], r["Finish"]) for r in table_records(tables[-1]) if r["ID"]
    }


def in_ms_project_xml(plan, folder):
    tasks = ElementTree.parse(written(plan, folder / "plan.xml")).iterfind(".//{*}Task")
    return {
        task.findtext("{*}Name"): tuple(
            datetime.date.fromisoformat(task.findtext(tag)[:10])
            for tag in ("{*}Start", "{*}Finish")
        )
        for task in tasks
        if task.findtext("{*}Summary") != "1"
    }


@pytest.mark.parametrize(
    "shown",
    [
        in_the_window,
        on_paper,
        in_the_terminal,
        in_the_workbook,
        in_the_dated_csv,
        in_the_report,
        in_ms_project_xml,
    ],
)
@settings(max_examples=settings().max_examples // 3)
@given(seed=seeds)
def test_every_start_and_finish_has_the_counted_date(qapp, tmp_path, shown, seed):
    plan = dated_plan(seed)
    assert shown(plan, tmp_path) == counted_dates(plan)
