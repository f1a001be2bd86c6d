"""MS Project XML and Primavera XER."""

import datetime

import pytest

from robust_core import Calendar, load, repair_baseline


def report(plan):
    return "\n".join(plan.notes)


@pytest.fixture
def pump_house(samples):
    return (samples / "pump-house.xml").read_text("utf-8")


def test_ms_project(samples):
    plan = load(samples / "pump-house.xml")
    project = plan.project
    assert (project.name, project.period) == ("Pump house", "day")
    assert project.calendar == Calendar(
        datetime.date(2027, 3, 1), holidays=(datetime.date(2027, 3, 8),)
    )
    assert [
        (a.name, a.duration, plan.schedule.start(a.id), a.earliest_start, a.actual_start, a.demands)
        for a in project.activities
    ] == [
        ("Dig", 2, 0, 0, 0, {"Crew": 2}),
        ("Béton & rebar", 3, 2, 0, 2, {"Crew": 2}),
        ("Drains", 1, 3, 0, None, {"Crew": 1}),
        ("Cure", 2, 5, 0, None, {}),
        ("Walls", 3, 7, 0, None, {}),
        ("Roof", 2, 10, 10, None, {"Fitter": 1}),
        ("Pumps", 2, 11, 0, None, {"Fitter": 1}),
        ("Ready", 0, 13, 0, None, {}),
    ]
    assert list(map(str, project.links)) == [
        *("2 → 3", "2 → 4", "3 → 5", "3 → 6", "4 → 6", "5 → 6"),
        *("6 → 7 SS+1", "7 → 8 FS-1", "8 → 10 FF"),
    ]
    assert [(r.id, r.capacity, r.scale) for r in project.resources] == [
        ("Crew", 2, 1),
        ("Fitter", 2, 2),
    ]
    assert (project.activity("2").actual_finish, project.activity("2").group) == (2, "Groundwork")
    assert (project.status_date, project.activity("3").remaining) == (3, 2)
    assert (project.activity("10").deadline, project.activity("10").marks) == (14, "finish")
    assert list(map(str, plan.schedule.violations)) == [
        "Crew is overloaded by 1 in period 3 (3, 4)"
    ]
    assert repair_baseline(plan).schedule.start("4") == 5


@pytest.mark.parametrize(
    "words",
    [
        "The file's 10 tasks and 9 links became 8 activities, 9 links and groups from 1 summary.",
        "Material and cost resources are left out (1): Concrete.",
        "Assignments on summaries are left out (1): Fitter on 1.",
        "Calendars other than Standard are left out (1): Six days.",
        "Links to missing tasks are left out (1): UID 77 → 7.",
        "Inactive tasks are left out (1): 9.",
        "elapsed time are now in working time (1): 5.",
        "makes them differ (1): 6.",
        "Lags in percent are now fixed times (1): 7 → 8.",
    ],
)
def test_the_import_report(samples, words):
    assert words in report(load(samples / "pump-house.xml"))


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-1"])
def test_the_declared_encoding_is_used(pump_house, read, encoding):
    data = pump_house.replace("UTF-8", encoding).encode(encoding)
    assert read(data, "plan.xml") == read(pump_house, "plan.xml")


def test_a_yearly_holiday_is_one_day_a_year(pump_house, read):
    text = pump_house.replace(
        "2027-03-08T23:59:00</ToDate></TimePeriod><Type>1</Type>",
        "2028-03-08T23:59:00</ToDate></TimePeriod><Type>2</Type><Month>2</Month><MonthDay>8</MonthDay>",
    )
    holidays = read(text, "plan.xml").project.calendar.holidays
    assert holidays == (datetime.date(2027, 3, 8), datetime.date(2028, 3, 8))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("</Project>", "", "the XML is cut short"),
        ("Dig</Name>", "Dig</Nome>", "the XML is damaged (mismatched tag)"),
        ("PT24H0M0S", "three days", "task 3: Duration is 'three days'"),
        ("2027-03-04T08:00:00", "4 March", "task 4: Start is '4 March'"),
        ("<PredecessorUID>11<", "<PredecessorUID>14<", "the links form a cycle: 3 → 5 → 3"),
        ("<UID>13<", "<UID>12<", "task 4: its UID is used twice"),
        pytest.param("<Tasks>", "<Task>" * 60_000, "limit of 50,000 activities", id="many tasks"),
        ("<Title>", "<a>" * 60 + "</a>" * 60 + "<Title>", "limit of 50 levels"),
    ],
)
def test_names_the_fault_in_xml(pump_house, refusal, old, new, expected):
    assert old in pump_house
    assert expected in refusal(pump_house.replace(old, new, 1), "plan.xml")


def test_entities_are_never_expanded(refusal, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    for value in ('"private"', f'SYSTEM "{(tmp_path / "private.txt").as_uri()}"'):
        text = f"<!DOCTYPE Project [<!ENTITY e {value}>]><Project><Title>&e;</Title></Project>"
        assert "declares entities" in refusal(text, "plan.xml")


def test_other_xml_gets_a_way_out(refusal):
    assert "no activities" in refusal("<APIBusinessObjects/>", "plan.xml")


def test_primavera(samples):
    plan = load(samples / "quay.xer", project="quay")
    project = plan.project
    assert (project.name, project.calendar.holidays) == ("Quay wall", (datetime.date(2027, 3, 8),))
    assert [
        (a.id, a.group, a.duration, plan.schedule.start(a.id), a.earliest_start, a.actual_start)
        for a in project.activities
    ] == [
        ("Q10", "Piling", 1, 0, 0, 0),
        ("Q20", "Piling", 4, 1, 0, 1),
        ("Q30", "Piling", 2, 5, 5, None),
        ("Q40", "Deck", 3, 6, 6, None),
        ("Q50", "Deck", 0, 9, 0, None),
    ]
    assert list(map(str, project.links)) == [
        "Q10 → Q20",
        "Q20 → Q30",
        "Q30 → Q40 SS+1",
        "Q40 → Q50 FF",
    ]
    for words in (
        "now earliest starts and deadlines (2): Q30, Q40",
        "other projects are left out (1): Q50 → Y10",
        "Material resources are left out (1): Steel",
        "summary activities are left out (1): Q60",
    ):
        assert words in report(plan)
    assert repair_baseline(plan).schedule.starts == (0, 1, 5, 7, 10)


def test_a_fixed_date_that_can_be_kept_is_a_pin(samples):
    project = load(samples / "quay.xer", project="QUAY", capacities={"Rig": 2}).project
    assert [a.pinned_start for a in project.activities] == [None, None, 5, 6, None]


def test_several_projects_offer_a_choice(samples, read, refusal):
    text = (samples / "quay.xer").read_text()
    assert "--project: QUAY (6 activities), YARD (1 activity)." in refusal(text, "plan.xer")
    assert "no project 'EMPTY'" in refusal(text, "plan.xer", project="EMPTY")
    assert list(read(text, "plan.xer", project="YARD").project.index) == ["Y10"]
    assert "cut short" in refusal(text[:-40], "plan.xer", project="YARD")
