import datetime
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import Activity, Calendar, Link, Plan, Project, Resource, ThreePoint, load, save
from robust_core.model.checks import text
from tests.support.projects import random_schedule, schedules
from tests.support.under_way import projects_under_way

EXAMPLE = """\
id,name,duration,predecessors,weight,start,Crane,Crew
capacity,,,,,,1,6
A,Excavate,4,,2,0,0,4
B,Set columns,3,A,5,4,1,3
C,Deck,5,A;B SS+2,1,6,0,3
"""

AWKWARD = [
    *("capacity", "id", "duration", "settings", "start", "group", "finish", "resources", "total"),
    *("A", "a", "A SS", "A SS+0", "A FS+1", "A+1", "A-1", "1", "1.1", "1,2", "-", "na", "sep=|"),
    *("=1+1", "'=1", "'", '"', ', "x', "<b>x</b>", "a\nb", "a\tb\tc", "x|y", "基礎", "@x", "{}"),
]
words = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)
ids = words.map(lambda word: text(word.replace(";", ""), "", "")).filter(bool)


@st.composite
def awkward_plans(draw):
    schedule = draw(schedules(7))
    project = schedule.project

    def renaming(old):
        new = draw(st.lists(ids, min_size=len(old), max_size=len(old), unique=True))
        return dict(zip(old, new, strict=True))

    activity, resource = renaming(project.index), renaming(project.resource_index)
    project = Project(
        [
            replace(
                a,
                id=activity[a.id],
                name=draw(words),
                group=draw(st.just("") | words),
                weight=draw(st.floats(0, 100)),
                demands={resource[id]: units for id, units in a.demands.items()},
                uncertainty=draw(st.sampled_from([None, ThreePoint(1, 2, 3.5)])),
                pinned_start=draw(st.sampled_from([None, schedule.start(a.id)])),
            )
            for a in project.activities
        ],
        [
            Link(activity[k.predecessor], activity[k.successor], k.type, k.lag)
            for k in project.links
        ],
        [
            replace(r, id=resource[r.id], unit_names=draw(st.lists(words, max_size=1)))
            for r in project.resources
        ],
        name=draw(words),
        forbidden=list(pairwise(activity.values()))[: draw(st.integers(0, 1))],
        calendar=draw(st.sampled_from([None, Calendar(datetime.date(2027, 1, 4))])),
    )
    due = draw(st.sampled_from([None, schedule.makespan + 2]))
    scheduled = replace(schedule, project=project, due_date=due)
    return Plan(project, draw(st.sampled_from([None, scheduled])))


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@given(plan=awkward_plans())
def test_reads_back_equal(tmp_path, extension, plan):
    save(plan, tmp_path / f"plan.{extension}")
    again = load(tmp_path / f"plan.{extension}")
    assert (again.project, again.schedule) == (plan.project, plan.schedule)


@given(project=projects_under_way(), scheduled=st.booleans(), delay=st.integers(0, 3))
def test_a_project_under_way_reads_back_equal(tmp_path, project, scheduled, delay):
    project = project.with_activities(replace(project.activities[0], deadline=delay))
    schedule = random_schedule(project, delay) if scheduled else None
    save(Plan(project, schedule), tmp_path / "plan.csv")
    assert load(tmp_path / "plan.csv") == Plan(project, schedule)


def test_a_status_date_is_inferred_and_told(read):
    plan = read("id,duration,actual_start,actual_finish,remaining\nA,2,0,3,\nB,5,2,,4\nC,1,,,\n")
    assert plan.project.status_date == 3 and "no status date" in plan.notes[0]
    assert [a.left_at(3) for a in plan.project.activities] == [0, 4, 1]


def test_with_a_calendar_progress_may_be_typed_as_dates(read):
    settings = '"{""calendar"": {""start"": ""2027-03-01""}}"'
    text = f"id,duration,actual_start,actual_finish,settings\ncapacity,,,,{settings}\n"
    activity = read(f"{text}A,2,2027-03-02,2027-03-08,\n").project.activity("A")
    assert (activity.actual_start, activity.actual_finish) == (1, 6)


@pytest.mark.parametrize("name", ["actual_start", "Actual finish", "remaining", "deadline"])
def test_a_resource_may_be_called_what_a_column_of_progress_is(read, name):
    project = read(f"id,duration,{name}\ncapacity,,3\nA,2,1\n").project
    assert project.activities == (Activity("A", 2, demands={name: 1}),)


def test_added_rows_are_placed_where_they_fit(read):
    plan = read(f"{EXAMPLE}D,Sweep,2,A,1,,0,4\nE,Sign off,0,D,1,,,\nF,Fence,2,,1,,0,2\n")
    assert plan.schedule.starts == (0, 4, 6, 11, 13, 0) and plan.schedule.is_feasible
    assert plan.notes == ("Rows without a start are placed as early as they fit (3): D, E, F.",)


def test_the_documented_example(read, tmp_path):
    plan = read(EXAMPLE)
    assert plan.project == Project(
        [
            Activity("A", 4, name="Excavate", weight=2, demands={"Crew": 4}),
            Activity("B", 3, name="Set columns", weight=5, demands={"Crane": 1, "Crew": 3}),
            Activity("C", 5, name="Deck", demands={"Crew": 3}),
        ],
        [Link("A", "B"), Link("A", "C"), Link("B", "C", "SS", 2)],
        [Resource("Crane", 1), Resource("Crew", 6)],
        name="plan",
    )
    assert (plan.schedule.starts, plan.notes) == ((0, 4, 6), ())
    save(plan, tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == EXAMPLE


@pytest.mark.parametrize(
    "text",
    [
        f"Site plan\n\n{EXAMPLE}Total,,12,,8,10,1,10\n",
        EXAMPLE.replace("Crew\n", "Crew\n,,-,,-,-,-,-\n"),
        EXAMPLE.replace("\n", ",checked\n"),
        EXAMPLE.replace("Excavate,4", "Excavate,４"),
        "".join(",".join(line.split(",")[::-1]) + "\r\n" for line in EXAMPLE.splitlines()),
    ],
)
def test_the_example_as_people_save_it(read, text):
    plan, example = read(text), read(EXAMPLE)
    assert plan.project.activities == example.project.activities
    assert (plan.project.links, plan.project.period) == (example.project.links, "period")
    assert plan.schedule.starts == example.schedule.starts


def test_only_id_and_duration_are_required(read):
    plan = read("id,duration\nA,2\n")
    assert plan == Plan(Project([Activity("A", 2)], name="plan"))


def test_a_formula_is_written_as_text(tmp_path):
    save(Plan(Project([Activity("A", 1, name="=1+1")], name="plan")), tmp_path / "plan.csv")
    assert "A,'=1+1,1" in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Excavate,4,", "Excavate,4,B", "line 3, activity A: the links form a cycle: A → B → A"),
        ("A;B SS+2", "A;X", "line 5, activity C: its predecessor X is not an activity"),
        ("C,Deck,5,A;B SS+2", "B,Deck,5,A", "line 5, activity B: the id is used twice"),
        ("4,1,3", "4,2,3", "line 4, activity B: it needs 2 of Crane, whose capacity is 1"),
        ("Deck,5", "Deck,-5", "line 5, activity C: the duration -5 is negative"),
        ("Deck,5", "Deck,five", "line 5: the duration 'five' is not a number"),
        ("Deck,5", "Deck,", "line 5: the duration is empty"),
        ("1,6,0,3\n", "1,6", "line 5: the file ends after 6 of 8 cells"),
        ("Deck", '"Deck', "line 5: a quote is never closed"),
        ("Deck", "Deck, east", "line 5: it has 9 cells, but the header has 8"),
        (",1,6\nA", ",1,-6\nA", "line 2, resource Crew: the capacity -6 is negative"),
    ],
)
def test_names_the_fault(refusal, old, new, expected):
    assert old in EXAMPLE
    assert expected in refusal(EXAMPLE.replace(old, new))
