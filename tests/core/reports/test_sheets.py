import datetime
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from hypothesis import given, settings

from robust_core import InputError, Plan, allocate, load, measure, planning, save
from robust_core.reports import WRITERS
from robust_core.reports.look_ahead import look_ahead
from tests.support.outputs import csv_records, sheet_records, site_plan
from tests.support.under_way import projects_under_way

march = partial(datetime.date, 2027, 3)
AWAY = "Crane away from 10 Mar 2027 to 11 Mar 2027"


@pytest.fixture
def export(tmp_path):
    def export(extension, plan=None):
        save(plan or site_plan(), tmp_path / f"plan{extension}")
        return tmp_path / f"plan{extension}"

    return export


def pick(records, *titles):
    return [tuple(record[title] for title in titles) for record in records]


@pytest.mark.parametrize(
    ("extension", "released"),
    [
        (
            ".schedule.csv",
            "ID,Name,Group,Duration (hours),Start date,Finish date,Start hour,Finish hour,"
            "Predecessors,Resources,Weight",
        ),
        (
            ".roster.csv",
            "Resource,Unit,Activity ID,Activity,Start date,Finish date,Start hour,Finish hour,"
            "Comes from,Goes to",
        ),
        (
            ".hand-offs.csv",
            "Resource,Units,From ID,From,To ID,To,Free on,Needed on,Free at hour,Needed at hour,"
            "Slack (hours)",
        ),
        (".measures.csv", "Measure,Value,Date,Meaning"),
    ],
)
def test_files_for_programs_begin_with_their_released_columns(export, extension, released):
    assert export(extension).read_text("utf-8-sig").startswith(f"{released},")


def test_the_dated_csv_has_a_row_for_each_activity_in_periods_and_then_in_days(export):
    titles = "ID", "Duration (hours)", "Working days", "Remaining (days)", "Variance (days)"
    assert pick(csv_records(export(".schedule.csv")), *titles, "Actual start") == [
        ("A", "16", "2", "0", "0", "2027-03-01"),
        ("B", "24", "3", "1", "1", "2027-03-04"),
        ("C", "20", "2.5", "2.5", "4", ""),
        ("D", "8", "1", "1", "", ""),
        ("M", "0", "0", "0", "", ""),
    ]


def test_the_workbook_groups_activities_under_their_summaries(export):
    path = export(".xlsx")
    rows = sheet_records(path, "Schedule")
    assert pick(rows[:5], "ID", "Name", "Duration (days)", "Start", "Finish", "Status") == [
        (None, "Site", 11.5, march(1), march(16), "Under way"),
        (None, "Ground", 6, march(1), march(8), "Under way"),
        ("A", "Dig", 2, march(1), march(3), "Finished"),
        ("B", "Pour", 3, march(4), march(8), "Under way"),
        ("C", "Lift", 2.5, march(12), march(16), "Not started"),
    ]
    assert pick(rows[4:6], "Predecessors", "Resources", "Total float (days)", "Critical") == [
        ("B FS+0.5d", "1.5 × Fitters, 1 × Crane", 9.5, None),
        (None, "0.5 × Fitters", 0, "yes"),
    ]
    sheet = openpyxl.load_workbook(path)["Schedule"]
    assert [sheet.row_dimensions[n].outlineLevel for n in range(2, 9)] == [0, 1, 2, 2, 1, 0, 0]
    assert [cell.font.b for cell in sheet["B"][1:]] == [True] * 2 + [False] * 5
    assert not sheet.sheet_properties.outlinePr.summaryBelow
    assert load(path).schedule == site_plan().schedule


def test_costs_are_by_the_day_for_people_and_by_the_period_for_programs(export):
    figures = measure(site_plan())
    shown = {row["Measure"]: row for row in sheet_records(export(".xlsx"), "Measures")}
    assert shown["Stability cost"]["Value"] == pytest.approx(figures.stability / 8, abs=0.01)
    assert shown["Starts as promised"]["Value"] == figures.on_promised_day
    assert pick([shown["Planned finish"]], "Value", "Meaning") == [(march(29), "7 days late")]
    values = dict(pick(csv_records(export(".measures.csv")), "Measure", "Value"))
    assert float(values["Stability cost"]) == pytest.approx(figures.stability, abs=1e-4)
    assert (values["Makespan"], values["Lateness"]) == ("168", "56")


def test_the_roster_and_the_hand_offs_cover_what_is_left_and_name_absences(export):
    crane = [row for row in csv_records(export(".roster.csv")) if row["Resource"] == "Crane"]
    assert pick(crane, "Activity ID", "Activity", "Start date", "Finish date", "Goes to") == [
        ("B", "Pour", "2027-03-08", "2027-03-08", AWAY),
        ("", AWAY, "2027-03-10", "2027-03-11", "Lift"),
        ("C", "Lift", "2027-03-12", "2027-03-16", "(pool)"),
    ]
    rows = sheet_records(export(".xlsx"), "Hand-offs")
    assert pick(rows, "Units", "From", "To", "Free on", "Needed on", "Slack (days)") == [
        (1, "Pour", AWAY, march(8), march(10), 1),
        (1.5, "Pour", "Lift", march(8), march(12), 3),
        (1, AWAY, "Lift", march(11), march(12), 0),
    ]


def test_people_get_no_parts_of_people(export):
    for_programs = {row["Unit"] for row in csv_records(export(".roster.csv"))}
    assert "Fitters #1 (part 1 of 2) to #2 (part 1 of 2)" in for_programs
    shown = {row["Unit"] for row in sheet_records(export(".xlsx"), "Roster")}
    assert shown == {"Crane", "Fitters #1 to #2 (1.5 in all)", "Fitters #2 (50%)"}


def test_the_look_ahead_says_from_whom_and_to_whom(export):
    assert pick(csv_records(export(".look-ahead.csv")), "Crew", "ID", "Come from", "Go to") == [
        ("Fitters", "B", "1.5 already on it", "1.5 to C Lift, starts 12 Mar 2027"),
        ("Fitters", "C", "1.5 from B Pour, ends 8 Mar 2027", "1.5 to the pool"),
        ("Crane", "B", "1 already on it", f"1 leaving, {AWAY}"),
        ("Crane", "C", f"1 back, {AWAY}", "1 to the pool"),
    ]


@pytest.mark.parametrize(
    ("first", "weeks", "ids"),
    [(None, 3, "BC"), (None, 4, "BCDM"), (48, 1, "C"), (128, 1, "DM"), (168, 1, "")],
)
def test_the_look_ahead_covers_the_chosen_weeks(first, weeks, ids):
    crews = look_ahead(site_plan(), first, weeks).crews
    assert {task.row.id for crew in crews for task in crew.tasks} == set(ids)


def test_a_look_ahead_needs_a_week():
    with pytest.raises(InputError, match="Use 1 to 52"):
        look_ahead(site_plan(), weeks=0)


@settings(max_examples=settings().max_examples // 3)
@given(project=projects_under_way())
def test_any_plan_under_way_is_exported_in_plain_words(export, project):
    plan = allocate(planning.make_baseline(Plan(project, scenarios=32), "ciw"), "artigues")
    for format in WRITERS:
        extension = format.extensions[0]
        if extension.endswith((".html", ".csv")):
            text = export(extension, plan).read_text("utf-8-sig")
            assert ";away" not in text and "500000000" not in text.replace(",", "")
    roster = pick(csv_records(export(".roster.csv", plan)), "Activity ID", "Resource")
    assert sorted(entry for entry in roster if entry[0]) == sorted(
        (a.id, id)
        for a in project.activities
        for id, units in a.demands.items()
        for _ in range(units * (not a.is_finished))
    )


def test_an_unlimited_resource_has_a_look_ahead_without_hand_offs(export):
    plan = site_plan()
    resources = [replace(r, unlimited=True) for r in plan.project.resources]
    plan = allocate(
        replace(plan, allocation=None).with_project(replace(plan.project, resources=resources)),
        "artigues",
    )
    rows = csv_records(export(".look-ahead.csv", plan))
    assert pick(rows[:1], "Crew", "Needs", "Come from") == [("Fitters", "1.5", "")]
    assert "not limited, 1.5 at the peak" in export(".html", plan).read_text("utf-8")
