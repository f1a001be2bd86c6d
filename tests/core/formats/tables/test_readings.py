"""Each reading is borne out by the table, or asked."""

import datetime

import pytest

from robust_core.wording.dates import planned_dates
from tests.support.read_tables import CHAIN, days, leading, pairs, people, table

ROWS = "A,Dig,2,{}\nB,Pour,3,{}\nC,Strip,1,{}\n"
BACKWARD, FORWARD = ROWS.format("", "A", "B"), ROWS.format("B", "C", "")


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("Precedes|Is predecessor of|Vorgänger von|Prédécesseur de|Prerequisite for", FORWARD),
        ("Blocking (Dependencies)|Outward issue link (Blocks)|Must be done before|Next", FORWARD),
        ("Successor of|Follows|Dependent on|Inward issue link (Blocks)|Predecessor IDs", BACKWARD),
        ("Before|Dependent tasks|Links", FORWARD),
        ("Before|Dependent tasks|Links|Predecessors (soft)", BACKWARD),
    ],
)
def test_the_direction_of_links(read, headers, rows):
    for header in headers.split("|"):
        assert pairs(read(f"ID,Task,Days,{header}\n{rows}")) == CHAIN, header


@pytest.mark.parametrize(
    ("header", "rows", "field"),
    [
        ("Waits until", BACKWARD, "predecessors"),
        ("Dependents", BACKWARD, "predecessors"),
        ("After", FORWARD, "successors"),
        ("Predecessors (soft)", FORWARD, "successors"),
    ],
)
def test_links_in_doubt_are_asked(read, refusal, header, rows, field):
    text = f"ID,Task,Days,{header}\n{rows}"
    assert f"--column {field}=4" in refusal(text)
    assert pairs(read(text, columns={4: field})) == CHAIN


def test_dates_that_contradict_a_header_are_asked(refusal):
    rows = "A,2027-03-01,1,B | B,2027-03-02,1,C | C,2027-03-03,1,"
    assert "by the dates they are successors" in refusal(
        table(f"Task,Start,Days,Predecessors | {rows}")
    )


def test_row_numbers_with_and_without_blank_rows(read, refusal):
    head = "Task,Days,After | Dig,1, | ,, | "
    assert pairs(read(table(f"{head}Pour,1,1 | Strip,1,3"))) == CHAIN
    assert pairs(read(table(f"{head}Pour,1,1 | Strip,1,2"))) == CHAIN
    assert pairs(read(table("Task,Days,After | Dig,1, | Pour,1,2 | Strip,1,3"))) == CHAIN
    open_ = table(f"{head}Pour,1,1 | Fence,1, | Strip,1,3")
    assert "--answer rows=all" in refusal(open_)
    assert pairs(read(open_, answers={"rows": "all"})) == CHAIN
    assert ("Fence", "Strip") in pairs(read(open_, answers={"rows": "filled"}))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Task,Duration_sec | A,57600 | B,14400", (2, 0.5)),
        ("Task,Dauer,Einheit | A,2,Wochen | B,4,Std", (10, 0.5)),
        ("Task,Duration, | A,2,wks | B,3,days", (10, 3)),
        ("Task,Qty,Unit,Duration | A,200,m,4 | B,12,t,3", (4, 3)),
        ("Task,Start on site,Complete | A,2027-03-01,2027-03-02 | B,2027-03-03,2027-03-05", (2, 3)),
        ("Task,Semana inicio,Semana fin | A,1,2 | B,3,3", (10, 5)),
        ("Task,Start,End | A,Week 2,Week 4 | B,Week 3,Week 6", (15, 20)),
        ("Task,Start,Finish | A,0,3 | B,3,7", (3, 4)),
        ("Task,Start week,Duration | A,1,2 | B,3,1", (10, 5)),
        (
            "Task,Start,End,Duration | A,2027-03-01,2027-03-12,2 | B,2027-03-15,2027-03-19,1",
            (10, 5),
        ),
        (
            "Task,Start,End,Duration | A,2027-03-01,2027-03-02,16 | B,2027-03-03,2027-03-05,24",
            (2, 3),
        ),
        ("Task,Timeline | A,2027-03-01 - 2027-03-03 | B,4 Mar 2027 → 10 Mar 2027", (3, 5)),
        ("Task,Duración real,Duración prevista | A,9,2 | B,7,3", (2, 3)),
        ("Task,Duration (actual),Baseline duration | A,9,2 | B,7,3", (2, 3)),
        (",Actual,,Plan, | Task,Start,End,Start,End | A,0,9,0,2 | B,,,2,5", (2, 3)),
        ("Task,Optimistic (o),Most likely (m),Pessimistic (p) | A,1,2,3 | B,2,3,4", (2, 3)),
        ("Task,Start,End,Days | A,03/04/2028,05/04/2028,3 | B,06/04/2028,07/04/2028,2", (3, 2)),
    ],
)
def test_lengths_of_time(read, text, expected):
    assert days(read(table(text))) == dict(zip("AB", expected, strict=True))


@pytest.mark.parametrize("header", ["Duration (shifts)", "Duration (m)", "Lead time"])
def test_a_unit_that_is_not_understood_is_asked(read, refusal, header):
    text = table(f"Task,{header} | A,2")
    assert "--answer unit=week" in refusal(text)
    assert days(read(text, answers={"unit": "week"})) == {"A": 10}
    assert "no answer" in refusal(text, answers={"unit": "shift"})


def test_calendar_days_include_weekends(read):
    plan = read(table("Task,Start,Kalendertage,After | A,2027-03-05,4, | B,,1,A"))
    assert planned_dates(plan.schedule, "B")[0] == datetime.date(2027, 3, 9)


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Lag (hours)", "16", "FS+2"),
        ("Lag (weeks)", "1", "FS+5"),
        ("Lag,Lag unit", "1,weeks", "FS+5"),
        ("Type,Lag", "SS,1", "SS+1"),
        ("SS predecessors", "", ""),
    ],
)
def test_lags_have_their_own_unit(read, header, cell, expected):
    plan = read(table(f"Task,Days,After,{header} | A,3,, | B,1,A,{cell}"))
    assert [link.suffix for link in plan.project.links] == [expected]


def test_a_finish_that_is_the_next_start(read, refusal):
    rows = "A,2027-03-01,2027-03-04{} | B,2027-03-04,2027-03-10{} | C,2027-03-10,2027-03-12{}"
    linked = read(table("Task,Start,End,After | " + rows.format(",", ",A", ",B")))
    assert days(linked) == {"A": 3, "B": 4, "C": 2} and "day after" in leading(linked)
    loose = table("Task,Start,End | " + rows.format("", "", ""))
    assert "--answer finish=exclusive" in refusal(loose)
    assert days(read(loose, answers={"finish": "inclusive"})) == {"A": 4, "B": 5, "C": 3}


def test_days_that_all_work_skips_are_holidays(read):
    rows = "A,2027-03-22,2027-03-30,6 | B,2027-03-25,2027-03-31,4 | C,2027-03-29,2027-03-30,2"
    plan = read(table(f"Task,Start,End,Days | {rows} | D,2027-03-22,2027-03-25,4"))
    assert plan.project.calendar.holidays == (datetime.date(2027, 3, 26),)


def test_only_resources_become_resources(read):
    text = table("Task,Days,Floor,Flat,Done,Crew size,Alice,Bob | A,2,1,7,60,3,1, | B,1,2,9,0,2,,1")
    plan = read(text)
    assert people(plan) == {"Crew size": 3, "Alice": 1, "Bob": 1} and "(1): Flat" in leading(plan)
    assert people(read(text, columns={"Flat": "demand"}))["Flat"] == 9


def test_a_count_beside_a_resource(read):
    assert people(read(table("Task,Days,resource_type,resource_qty | A,1,Crew,4"))) == {"Crew": 4}


def test_a_number_may_be_part_of_a_name(read):
    plan = read(table('Task,Days,Resources | A,1,"20 tonne digger, 2 joiners, 3 x 8 wheel tipper"'))
    assert people(plan) == {"20 tonne digger": 1, "joiners": 2, "8 wheel tipper": 3}


@pytest.mark.parametrize(
    "header",
    ["ID,Name / Title", "ID,Deliverable", "ID,Phase", "Task,What to do", "No.,Work package"],
)
def test_names_are_kept(read, header):
    plan = read(table(f"{header},Owner,Days | 1,Site survey,Ann,2 | 2,Design,Bob,3"))
    assert days(plan) == {"Site survey": 2, "Design": 3}


@pytest.mark.parametrize(
    "text",
    [
        "ID,Name,Days,Parent ID | 1,Civil,5, | 2,Dig,2,1 | 3,Pour,3,1",
        "Name,Days,Subtask of | Dig,2,Civil | Pour,3,Civil | Civil,5,",
        "Name,Days,Type | Civil,5,Group | Dig,2,Task | Pour,3,Task",
        "Name,Days,Summary | Civil,5,Yes | Dig,2,No | Pour,3,No",
        "ID,Name,Days | ,Civil,5 | 1,Dig,2 | 2,Pour,3",
        "WBS,Task,Days | 1,Civil,5 | 1-1,Dig,2 | 1-2,Pour,3",
        "Task,Days,Assigned to | Civil,5, | Dig,2,Ann | Pour,3,Bo",
        "Task,Subtask,Days | Civil,,5 | ,Dig,2 | ,Pour,3",
        "Task,Days | Civil, | Dig,2 | Pour,3 | Total civil,5 | Gesamtdauer,5",
        "Phase,Task,Days | Civil,Dig,2 | Civil,Pour,3 | ,,5",
        "ID,Name,Days,Active,Phase | 1,Dig,2,Yes,Civil | 2,Pour,3,Yes,Civil | 3,Old,9,No,Civil",
    ],
)
def test_parents_and_totals_are_no_work(read, text):
    plan = read(table(text))
    assert days(plan) == {"Dig": 2, "Pour": 3}
    assert {a.group for a in plan.project.activities} == {"Civil"}


def test_a_spreadsheets_total_sums_the_links_too(read):
    plan = read(table("Task,Days,After | -,days,- | Dig,2, | Pour,3,1.0 | Strip,1,2.0 | Total,6,3"))
    assert (len(days(plan)), pairs(plan)) == (3, CHAIN)


def test_a_row_that_has_started_is_no_heading(read):
    plan = read(table("Task,Actual start,Actual finish | Dig,0, | Pour,1,3"))
    assert list(days(plan)) == ["Dig", "Pour"]


def test_work_may_be_called_total(read):
    assert len(days(read(table("Task,Days | Dig,2 | Total station survey,3")))) == 2


def test_shared_codes_give_an_outline_in_the_order_of_the_file(read):
    plan = read(table("ID,WBS,Days | A,P.Site.2,1 | B,P.Design,1 | C,P.Site.2,1"))
    assert [a.group for a in plan.project.activities] == [
        "Site / Site.2",
        "Design",
        "Site / Site.2",
    ]


def test_one_bad_cell_or_repeated_code_costs_only_itself(read):
    plan = read(table("Code,Task,Days,After | A,Dig,2, | B,Pour,soon,A | C,Strip,1,B | C,Tidy,1,"))
    assert pairs(plan) == CHAIN and list(plan.project.index) == ["A", "B", "C", "C (2)"]
    assert "'soon' is not a number" in leading(plan) and "give them one (1): Pour" in leading(plan)


def test_a_repeated_name_means_the_one_in_the_same_group_or_is_asked(read, refusal):
    rows = "Task,Days,After,Phase | Check,1,,{} | Check,2,,East | Roof,1,Check,East"
    assert read(table(rows.format("West"))).project.links[0].predecessor == "2"
    assert "--answer repeats=all" in refusal(table(rows.format("East")))
    assert len(read(table(rows.format("East")), answers={"repeats": "all"}).project.links) == 2


def test_a_code_that_lost_its_zero(read):
    rows = [
        f"3.{n},Step {n},1,{f'3.{n - 1}' * (n > 1)}".replace("3.10", "3.1") for n in range(1, 12)
    ]
    plan = read("\n".join(["WBS,Task,Days,After", *rows, ""]))
    assert pairs(plan) == [(f"Step {n}", f"Step {n + 1}") for n in range(1, 11)]
    assert plan.project.activity("3.10").name == "Step 10"


def test_a_row_for_each_link(read):
    plan = read(table("ID,Days,Predecessor,Link type | A,2,, | B,2,A,FS | C,1,A,SS | C,1,B,FF"))
    assert list(map(str, plan.project.links)) == ["A → B", "A → C SS", "B → C FF"]


@pytest.mark.parametrize(
    "text",
    [
        "Task,From node,To node,Days | 1-2,1,2,1 | 2-3,2,3,1 | 2-4,2,4,1 | 3-4,3,4,1",
        "Activity,Days | 1-2,1 | 2-3,1 | 2-4,1 | 3-4,1",
    ],
)
def test_activities_on_arrows(read, text):
    assert pairs(read(table(text))) == [("1-2", "2-3"), ("1-2", "2-4"), ("2-3", "3-4")]


def test_ragged_rows_without_a_header(read):
    plan = read(table("A,-,4,1 | B,-,6,2 | C,A,B,5,2"))
    assert (days(plan), pairs(plan)) == ({"A": 4, "B": 6, "C": 5}, [("A", "C"), ("B", "C")])
