"""Tables as other tools export them: Primavera, Jira, Asana, monday, Excel and MS Project."""

import datetime

import openpyxl
import pytest

from robust_core import InputError, load
from tests.support.read_tables import CHAIN, days, leading, pairs, people, table


def test_progress_as_primavera_lays_it_out(read):
    project = read(
        "Data date: 10 Mar 2027\n"
        "Activity ID,Original Duration,Remaining Duration,Start,Finish,Baseline Start,"
        "Activity Type,Deadline\n"
        "A1,3,0,01-Mar-27 A,04-Mar-27 A,01-Mar-27,Task Dependent,\n"
        "A2,5,3,05-Mar-27 A,12-Mar-27,04-Mar-27,Task Dependent,11-Mar-27\n"
        "A3,0,0,15-Mar-27,,11-Mar-27,Start Milestone,\n"
        "A4,0,0,,15-Mar-27,,Finish Milestone,\n"
    ).project
    first, second, opens, closes = project.activities
    assert (project.status_date, first.actual_start, first.actual_finish) == (7, 0, 4)
    assert (second.actual_start, second.remaining, second.actual_finish) == (4, 3, None)
    assert (second.promised_start, second.deadline) == (3, 9)
    assert (opens.marks, closes.marks) == ("start", "finish")


def test_only_what_is_left_of_a_long_order_varies(read):
    project = read(
        "ID,Status,Days,Start,Finish\n"
        "Order,In Progress,40,2027-01-04 08:00,2027-02-26 17:00\n"
        "Survey,Completed,5,2027-02-08 08:00,2027-02-12 17:00\n"
        "Dig,Not Started,2,2027-02-15 08:00,2027-02-16 17:00\n"
    ).project
    assert (project.status_date, project.arrays.durations.tolist()) == (30, [10, 0, 2])


def test_jira(read):
    plan = read(
        "Summary,Issue key,Issue id,Issue Type,Status,Assignee,Resolved,Due date,Description,"
        "Original Estimate,Outward issue link (Blocks),Outward issue link (Blocks),"
        "Outward issue link (Relates),Custom field (Start date),Custom field (Points),Parent\n"
        "Shed,S-1,71,Epic,To Do,,,,,,,,,,,\n"
        "Dig,S-2,72,Task,Done,Ann,03/Mar/27 4:12 PM,03/Mar/27 12:00 AM,Deep,,S-3,S-4,,"
        "01/Mar/27 12:00 AM,3,71\n"
        "Pour,S-3,73,Task,To Do,Bo,,10/Mar/27 12:00 AM,,,,,S-4,04/Mar/27 12:00 AM,5,71\n"
        "Fence,S-4,74,Task,To Do,Ann,,,,57600,,,,,2,71\n"
    )
    assert days(plan) == {"Dig": 3, "Pour": 5, "Fence": 2} and people(plan) == {"Ann": 1, "Bo": 1}
    assert pairs(plan) == [("Dig", "Pour"), ("Dig", "Fence")]
    assert plan.project.activity("S-2").actual_finish == 3


def test_asana(read):
    plan = read(
        "Task ID,Created At,Completed At,Name,Section/Column,Start Date,Due Date,Parent task,"
        "Blocked By (Dependencies),Blocking (Dependencies)\n"
        "901,2027-02-01,,Dig,Site,2027-03-01,2027-03-03,,,902\n"
        "904,2027-02-01,,Ring the council,,,,Dig,,\n"
        "902,2027-02-01,,Pour,Site,2027-03-04,2027-03-10,,901,903\n"
        "903,2027-02-01,,Strip,Site,,,,902,\n"
    )
    assert (days(plan), pairs(plan)) == ({"Dig": 3, "Pour": 5, "Strip": 0}, CHAIN)


def test_monday(read):
    header = "Name,Subitems,Person,Timeline - Start,Timeline - End,Dependent On"
    plan = read(
        table(
            f"Shed | Ground | {header} | Dig,,Ann,2027-03-01,2027-03-03,"
            " | ,,,2027-03-01,2027-03-03,"
            f' |  | Slab | {header} | Concrete,"Pour, Strip",,2027-03-04,2027-03-10,Dig'
            " | Subitems,Name,Timeline - Start,Timeline - End,Dependent On"
            " | ,Pour,2027-03-04,2027-03-05, | ,Strip,2027-03-08,2027-03-10,Pour"
            " | ,,,2027-03-04,2027-03-10,"
        )
    )
    assert (days(plan), pairs(plan)) == ({"Dig": 3, "Pour": 2, "Strip": 3}, CHAIN)
    assert [a.group for a in plan.project.activities] == ["Ground", *["Slab / Concrete"] * 2]


def test_excels_gantt_planner(workbook):
    words = ["PLAN START", "PLAN DURATION", "ACTUAL START", "ACTUAL DURATION", "PERCENT COMPLETE"]
    plan = load(
        workbook(
            Planner=[
                [None, "Project Planner"],
                [None, "Period Highlight:", 1, "Plan Duration", "Actual Start", "% Complete"],
                [None, "ACTIVITY", *words, "PERIODS"],
                [None] * 7 + list(range(1, 30)),
                [None, "Dig", 1, 2, 1, 3, 1],
                [None, "Pour", 3, 4, 4, 4, 0.25],
                [None, "Strip", 7, 3, 9, 3, 0],
            ]
        )
    )
    dig, pour, strip = plan.project.activities
    assert days(plan) == {"Dig": 2, "Pour": 4, "Strip": 3} and not plan.project.resources
    assert (dig.actual_finish - dig.actual_start, pour.remaining, strip.is_started) == (3, 3, False)


def test_ms_projects_sheets_of_resources_and_assignments(workbook):
    path = workbook(
        Assignment_Table=[
            ["Task_Name", "Resource_Name", "Scheduled_Work", "Units", "Start", "Finish"],
            ["Check", "Crew", "16h", "100%", "2027-03-01", "2027-03-02"],
            ["Pour", "Crew", "32h", "200%", "2027-03-01", "2027-03-02"],
            ["Pour", "Sand", "4 t", "4 t", "2027-03-01", "2027-03-02"],
            ["Check", "Crane", "8h", "100%", "2027-03-01", "2027-03-02"],
        ],
        Task_Table=[
            ["ID", "Name", "Duration"],
            [1, "Check", "2d"],
            [2, "Pour", "2d"],
            [3, "Check", "1d"],
        ],
        Resource_Table=[["ID", "Who", "Max_Units"], [1, "Crew", "300%"], [2, "Crane", "ask Jo"]],
    )
    plan = load(path)
    assert [a.demands for a in plan.project.activities] == [{"Crew": 1}, {"Crew": 2}, {"Crane": 1}]
    assert people(plan) == {"Crew": 3, "Crane": 1} and "Crane 'ask Jo'" in leading(plan)


@pytest.mark.parametrize("epoch", ["WINDOWS_EPOCH", "MAC_EPOCH"])
def test_cells_read_as_excel_shows_them(tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch = getattr(openpyxl.utils.datetime, epoch)
    sheet = book.active
    sheet.append(["Task", None, "Start", "Duration", "Progress", "Milestone"])
    sheet.append(["Civil"])
    sheet.append(
        ["Dig", None, datetime.date(2027, 3, 1), datetime.timedelta(hours=32), 0.25, False]
    )
    sheet["A3"].alignment, sheet["E3"].number_format = openpyxl.styles.Alignment(indent=1), "0%"
    book.create_sheet("Hidden", 0).sheet_state = "hidden"
    book["Hidden"].append(["id", "duration"])
    book.save(tmp_path / "book.xlsx")
    project = load(tmp_path / "book.xlsx").project
    (dig,) = project.activities
    assert (dig.group, dig.duration, dig.remaining) == ("Civil", 32 * 60, 24 * 60)
    assert project.calendar.start == datetime.date(2027, 3, 1)
    with pytest.raises(InputError, match="no sheet 'Hidden'"):
        load(tmp_path / "book.xlsx", project="Hidden")
