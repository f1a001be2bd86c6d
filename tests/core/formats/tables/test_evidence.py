"""What a table says beside its headers counts: its rows, its titles and its other sheets."""

import datetime
import io

import openpyxl
import pytest

from robust_core import InputError, make_baseline
from robust_core.formats.notes import split_notes
from robust_core.wording.dates import planned_dates


@pytest.fixture
def rows(read):
    return lambda text, **choices: read(text.replace(" | ", "\n") + "\n", **choices)


@pytest.fixture
def book(read):
    def book(sheets, **choices):
        workbook, data = openpyxl.Workbook(), io.BytesIO()
        for title, text in sheets.items():
            sheet = workbook.create_sheet(title)
            for line in text.split(" | "):
                sheet.append(line.split(","))
        workbook.save(data)
        return read(data.getvalue(), "plan.xlsx", **choices)

    return book


def days(plan):
    return {a.label: a.duration / plan.project.periods_per_day for a in plan.project.activities}


def leading(plan):
    return " ".join(split_notes(plan.notes)[0])


def dates(plan, id):
    return tuple(f"{day:%d %b}" for day in planned_dates(plan.schedule, id))


@pytest.mark.parametrize(
    "text",
    [
        "Task,Level,Days,After | Aa,1,5, | Bb,2,5,1 | Cc,3,5,2",
        "Task,Level,Days,After | Aa,0,5, | Bb,1,5,1 | Cc,2,5,2",
        "Task,Niveau,Days | Aa,1,2 | Bb,2,4 | Cc,2,3",
        "Task,Level,Days,Masons | Aa,1,6,2 | Bb,2,4,2 | Cc,3,3,1",
        "Task,Level,Start,End | Aa,1,2027-03-01,2027-03-02 | Bb,2,2027-03-08,2027-03-09"
        " | Cc,2,2027-03-15,2027-03-16",
    ],
)
def test_storeys_are_no_outline(rows, text):
    plan = rows(text)
    assert list(days(plan)) == ["Aa", "Bb", "Cc"]
    assert len(plan.project.links) == 2 * ("After" in text)
    assert "is no outline" in leading(plan)


def test_levels_that_sum_up_are_an_outline_and_others_are_asked(rows):
    assert days(rows("Task,Level,Days | Shell,1,5 | Aa,2,2 | Bb,2,3")) == {"Aa": 2, "Bb": 3}
    text = "Task,Level,Days | Aa,1,5 | Bb,2,5 | Cc,3,5"
    with pytest.raises(InputError, match="--column level=2"):
        rows(text)
    assert list(days(rows(text, columns={2: "level"}))) == ["Cc"]


def test_a_parent_that_comes_before_its_children_is_work(rows):
    plan = rows("WBS,Task,Days,After | 1,Pour,2, | 1.1,Cure,7,1 | 2,Roof,1,1.1")
    assert days(plan) == {"Pour": 2, "Cure": 7, "Roof": 1}
    plan = rows("WBS,Task,Days | 1,Shell,2 | 1.1,Cure,7 | 2,Roof,1")
    assert "Shell" not in days(plan)
    assert "Shell" in leading(plan)


def test_a_sum_may_be_chance(rows):
    plan = rows("ID,Task,Days,After | 1,SCADA,7, | 2,Test,3,1 | 3,Train,4,2")
    assert (len(days(plan)), len(plan.project.links)) == (3, 2)


@pytest.mark.parametrize("label", ["Overall duration", "Projektdauer", "Length of programme"])
def test_the_length_of_the_whole_is_no_work(rows, label):
    plan = rows(f"Task,Days | Cut to length,2 | Weld,3 | {label},5")
    assert days(plan) == {"Cut to length": 2, "Weld": 3}


def test_a_last_row_with_the_sum_is_named(rows):
    assert "Everything" in leading(rows("Task,Days | Aa,2 | Bb,3 | Cc,4 | Everything,9"))


LAGGED = "ID,Task,Days,Predecessors,{} | 1,Pour,2,, | 2,Strip,1,1,{}"


@pytest.mark.parametrize(
    ("header", "cell"), [("Waiting time", 2), ("Gap after previous", 2), ("Wartezeit (Std.)", 16)]
)
def test_a_wait_is_a_lag(rows, header, cell):
    project = rows(LAGGED.format(header, cell)).project
    assert [link.lag for link in project.links] == [2]


@pytest.mark.parametrize("header", ["Delay", "Drying (days)", "Offset", "Days after"])
def test_what_may_be_a_lag_is_asked(rows, header):
    with pytest.raises(InputError, match="--column lag=5"):
        rows(LAGGED.format(header, 2))
    assert rows(LAGGED.format(header, 2), columns={5: "ignore"}).project.links[0].lag == 0


@pytest.mark.parametrize("header", ["Total float (days)", "Days late", "Actual days"])
def test_other_times_are_not(rows, header):
    assert rows(LAGGED.format(header, 2)).project.links[0].lag == 0


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("Note: durations are given in weeks unless stated", "week"),
        ("Shutdown (all times in hours)", "hour"),
        ("Time unit:,weeks", "week"),
        ("Alle Angaben in Wochen", "week"),
        ("Effort in hours; durations in weeks", "week"),
        ("Project duration: 12 weeks", "day"),
        ("Start time: first week", "day"),
        ("Six week look-ahead", "day"),
        ("Done in 12 weeks", "day"),
    ],
)
def test_a_unit_above_the_table(rows, title, unit):
    project = rows(f"{title} |  | No,Task,Duration | 1,Aa,3 | 2,Bb,4").project
    assert (project.period, project.activities[0].duration) == (unit, 3)


def test_a_header_says_that_finishes_are_exclusive(rows):
    assert days(rows("Task,Start,Finish (excl.) | Aa,2027-03-01,2027-03-03")) == {"Aa": 2}
    with pytest.raises(InputError, match="durations say otherwise"):
        rows("Task,Start,End (exclusive),Days | Aa,2027-03-01,2027-03-03,3")


def test_an_unknown_word_leads_the_report(rows):
    plan = rows("Task,Start,Finish (wet),Days | Aa,2027-03-01,2027-03-03,3")
    assert "Finish (wet)" in leading(plan)


@pytest.mark.parametrize("header", ["What we need next", "Needs doing", "Whole job"])
def test_names_under_any_header(rows, header):
    plan = rows(f"Ref,{header},Owner,Days | 1,Buy wood,Ann,3 | 2,Saw it,Bob,4")
    assert days(plan) == {"Buy wood": 3, "Saw it": 4}


@pytest.mark.parametrize(
    "text",
    [
        "Task,Planned start,Expected completion | Aa,2027-03-01,2027-03-12",
        "Task,From wk,To wk | Aa,1,2",
    ],
)
def test_other_words_for_the_two_ends(rows, text):
    project = rows(text).project
    assert (project.activities[0].duration, project.period) in ((10, "day"), (2, "week"))


@pytest.mark.parametrize("cells", [(2, 1, 3), (2, "", 3), (0, 3, 0)])
def test_trades_and_machines_are_resources_and_their_output_is_not(rows, cells):
    text = "Task,Days,{} | Aa,1,{} | Bb,2,{} | Cc,4,{}"
    names = "Scaffolders,Glaziers,Pump,Lab,Testers,Dev,R1,Res A,Team 2,Studio,Ingénieur"
    for name in names.split(","):
        resources = rows(text.format(name, *cells)).project.resources
        assert [(r.id, r.capacity) for r in resources] == [(name, 3)]
    for name in ("Lorry trips", "Crane lifts", "Pump failures"):
        assert not rows(text.format(name, *cells)).project.resources


@pytest.mark.parametrize("length", range(1, 6))
@pytest.mark.parametrize("lag", [1, 2, 3, 9])
def test_calendar_days_count_from_where_the_predecessor_lands(rows, length, lag):
    plan = rows(
        "ID,Task,Start,Days,After,Lag (calendar days) | 1,Dig,2027-03-01,5,,"
        f" | 2,Pour,,{length},1, | 3,Strip,,1,2,{lag}"
    )
    day = datetime.date(2027, 3, 8) + datetime.timedelta(length + lag)
    while day.weekday() > 4:
        day += datetime.timedelta(1)
    assert planned_dates(make_baseline(plan, "shortest").schedule, "3")[0] == day


@pytest.mark.parametrize(("lag", "finish"), [(1, "05"), (2, "08"), (3, "08"), (4, "08"), (5, "09")])
def test_a_finish_does_not_come_before_its_elapsed_lag_is_over(rows, lag, finish):
    plan = rows(f"ID,Task,Start,Days,After | 1,Pour,2027-03-01,4, | 2,Cure,,1,1FF+{lag} edays")
    assert dates(plan, "2")[1] == f"{finish} Mar"


TASKS = "ID,Task,Start,Days,After,Resources | A,Dig,2027-03-01,3,,Ann | B,Pour,,1,A,Bob"


def test_a_sheet_of_holidays(book):
    plan = book({"Bank holidays": "Name,From,To | Fair,2027-03-03,2027-03-04", "Plan": TASKS})
    assert dates(plan, "B") == ("08 Mar", "08 Mar")
    plan = book({"Plan": TASKS, "Holidays": "Name,From,To | Bob,2027-03-02,2027-03-03"})
    assert dates(plan, "B") == ("04 Mar", "04 Mar")
    assert "Holidays" in leading(plan)


def test_sheets_that_link_to_each_other_are_one_project(book):
    sheets = {"Civil": TASKS, "Fit": "Code,Duration,Name,Predecessors | C,2,Wire,B"}
    plan = book(sheets)
    assert days(plan) == {"Dig": 3, "Pour": 1, "Wire": 2}
    assert dates(make_baseline(plan, "shortest"), "C") == ("05 Mar", "08 Mar")
    assert len(days(book(sheets, project="Civil"))) == 2
    assert len(days(book({"Old": TASKS, "New": TASKS + " | C,Wire,,2,B,"}))) == 2


EXPORT = (
    "ID,Task,Duration,Start,Finish,Predecessors,Total Float,Constraint"
    " | A,Dig,2,2027-03-01{0},2027-03-02{1},,-2, | B,Pour,1,2027-03-03{0},2027-03-05{1},A,-2,"
    " | C,Roof,3,2027-03-08{0},2027-03-10{1},B,-2,{2}"
)


@pytest.mark.parametrize("times", [(" 08:00", " 17:00"), ("", "")])
def test_a_schedulers_dates_rule_and_its_float_gives_the_due_date(rows, times):
    plan = rows(EXPORT.format(*times, ""))
    assert dates(plan, "B") == ("03 Mar", "05 Mar")
    assert "negative total float on 3 tasks, down to -2" in leading(plan)
    assert "due date is worked out from the negative float: 8 Mar 2027" in leading(plan)
    plan = rows(EXPORT.format(*times, "Finish On or Before"))
    assert plan.project.activity("C").deadline == 6
    assert "due date" not in leading(plan)
