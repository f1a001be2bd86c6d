import csv
import datetime
from collections import Counter

import networkx
import openpyxl
import pytest

from robust_core import (
    Activity,
    Calendar,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
    load,
    measure,
    save,
)
from robust_core.reports import WRITERS

NAMES = ["=1+1", "<b>x</b>", "基礎 & $title"]


@pytest.fixture
def plan():
    """One crane goes from A to C over a weekend and a holiday, and B has a lead."""
    project = Project(
        [
            Activity("A", 4, name=NAMES[0], demands={"Crane": 1, "@Crew": 1}, group="<i>"),
            Activity("B", 3, name=NAMES[1], demands={"@Crew": 3}, weight=2.5, group="<i>"),
            Activity("C", 2, name=NAMES[2], demands={"Crane": 1}),
        ],
        [Link("A", "B", "FS", -2)],
        [Resource("Crane", 1, unit_names=("Big Blue",)), Resource("@Crew", 4, scale=2)],
        name="</title><script>",
        period="day",
        calendar=Calendar(datetime.date(2027, 3, 1), holidays=(datetime.date(2027, 3, 8),)),
    )
    return allocate(Plan(project, Schedule(project, [0, 2, 5])), "artigues")


@pytest.fixture
def export(tmp_path):
    def export(plan, extension):
        save(plan, tmp_path / f"plan{extension}")
        return tmp_path / f"plan{extension}"

    return export


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_the_roster_gives_each_activity_its_units(footbridge, export):
    _, *rows = rows_of(export(allocate(footbridge, "artigues"), ".roster.csv"))
    assert Counter((row[2], row[0]) for row in rows) == {
        (a.id, id): units for a in footbridge.project.activities for id, units in a.demands.items()
    }


def test_a_roster_holds_text_as_text_and_skips_days_off(plan, export):
    assert [row[1:6] for row in rows_of(export(plan, ".roster.csv"))[1:3]] == [
        ["Big Blue", "A", "'=1+1", "2027-03-01", "2027-03-04"],
        ["Big Blue", "C", NAMES[2], "2027-03-09", "2027-03-10"],
    ]
    assert [row[:11] for row in rows_of(export(plan, ".hand-offs.csv"))[1:]] == [
        ["Crane", "1", "A", "'=1+1", "C", NAMES[2], "2027-03-04", "2027-03-09", "4", "5", "1"]
    ]


def test_measures(plan, export):
    values = {row[0]: row[1] for row in rows_of(export(plan, ".measures.csv"))}
    assert float(values["Stability cost"]) == pytest.approx(measure(plan).stability, abs=1e-4)
    assert (values["Makespan"], values["Allocator"]) == ("7", "artigues")


def test_a_workbook_holds_text_as_text(plan, export):
    book = openpyxl.load_workbook(export(plan, ".xlsx"))
    assert book.sheetnames == [
        "Schedule",
        "Look-ahead",
        "Roster",
        "Hand-offs",
        "Measures",
        "Project",
    ]
    assert [cell.value for cell in book["Schedule"]["B"][1:]] == ["<i>", *NAMES]
    assert book["Schedule"]["E5"].value == datetime.datetime(2027, 3, 9)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".xml", ".schedule.csv"])
def test_import_after_export(plan, export, extension):
    def essence(project):
        return [
            (a.id, a.name, a.duration, a.demands, a.weight, a.group) for a in project.activities
        ]

    again = load(export(plan, extension))
    assert essence(again.project) == essence(plan.project)
    assert again.project.links == plan.project.links
    if extension != ".schedule.csv":  # It has no place for holidays and capacities.
        assert again.schedule.starts == plan.schedule.starts
        assert again.project.arrays.capacities.tolist() == [1, 4]


def test_graphml(plan, export):
    graph = networkx.read_graphml(export(plan, ".graphml"), force_multigraph=True)
    assert [label for _, label in graph.nodes("label")] == [*NAMES, "Start", "Finish"]
    edges = list(graph.edges(data=True))
    assert ("n0", "n1", {"kind": "link", "type": "FS", "lag": -2}) in edges
    assert ("n0", "n2", {"kind": "flow", "resource": "Crane", "units": 1}) in edges
    assert len(edges) == 1 + len(plan.allocation.flows)


@pytest.mark.parametrize("format", WRITERS, ids=lambda format: format.extensions[0])
def test_an_unfinished_plan_is_written_or_told_what_it_lacks(plan, export, format):
    empty = Project([])
    overloaded = Plan(plan.project, Schedule(plan.project, [0, 0, 0]))
    for unfinished in (Plan(plan.project), overloaded, Plan(empty, Schedule(empty, []))):
        try:
            assert export(unfinished, format.extensions[0]).stat().st_size
        except InputError as error:
            assert error.remedy.endswith(" first")
