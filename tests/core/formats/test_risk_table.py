from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import InputError, load, save
from robust_core.formats.files import Source
from robust_core.formats.risk_table import load_risks, parse_risks, write_risks
from robust_core.formats.tables.excel import read_sheets
from robust_core.formats.tables.risk_columns import risk_offer
from robust_core.model import Activity, NamedRisk, Project, Resource, Response
from robust_core.model.register import with_risks
from steadyplan.samples import SAMPLES
from tests.support.projects import random_project, seeds
from tests.support.registers import added, factor, random_register

HEADER = "id,name,probability,activities,optimistic,likely,pessimistic\n"
BRIDGE = load(SAMPLES["footbridge"].path).project


def one(text, project=BRIDGE):
    (risk,) = parse_risks(text, project).risks
    return risk


def test_percentages_are_factors_and_numbers_are_days():
    rows = "R1,Wet spring,0.4,W1;W2;E1,110%,125%,160%\nR2,Unmapped cable,20%,A3,3,5,12\n"
    assert parse_risks(HEADER + rows, BRIDGE) == (
        [
            NamedRisk("R1", 0.4, factor(1.1, 1.25, 1.6), ["W1", "W2", "E1"], name="Wet spring"),
            NamedRisk("R2", 0.2, added(3, 5, 12), ["A3"], name="Unmapped cable"),
        ],
        [],
    )


def test_lengths_are_stored_in_periods():
    hourly = Project([Activity("A", 8)], period="hour")
    assert one(HEADER + "R,,1,A,4h,2d,3", hourly).impact == added(4, 16, 24)
    assert one("probability,tasks,delay (weeks)\n1,A,2", hourly).impact == added(80)
    assert one("probability (%),tasks,impact\n40,A,+10%/+20%/+50%", hourly) == NamedRisk(
        "R1", 0.4, factor(1.1, 1.2, 1.5), ["A"]
    )


@pytest.mark.parametrize(
    ("cell", "targets"),
    [
        ('"W1, W2 e1"', (("W1", "W2", "E1"), (), ())),
        ("Deck; crane; Pour pier", (("P5",), ("Deck",), ("Crane",))),
        ("group: River pier;Resource:Steel fixers", ((), ("River pier",), ("Steel fixers",))),
        ("all", ((), ("",), ())),
    ],
)
def test_work_is_named_singly_by_group_or_by_resource(cell, targets):
    risk = one(f"{HEADER}R,,0.5,{cell},1,2,3")
    assert (risk.activities, risk.groups, risk.resources) == targets


def test_a_name_with_two_meanings_is_asked_about():
    project = Project([Activity("A", 1, group="Crane")], resources=[Resource("Crane", 1)])
    with pytest.raises(InputError, match="both a group and a resource"):
        one(HEADER + "R,,0.5,Crane,1,2,3", project)


def test_a_window_covers_both_its_days_and_may_begin_before_the_project():
    header = "probability,groups,likely,from,until\n"
    risk = one(header + "1,Deck,2,2027-03-02,5 Mar 2027")
    assert (risk.opens, risk.closes) == (1, 5)
    assert one(header + "1,Deck,2,2026-12-01,").opens == 0


def test_pasted_rows_need_no_header_and_are_numbered_past_risks_and_activities():
    assert "R5" in BRIDGE.index
    project = replace(BRIDGE, risks=[NamedRisk("R6", 1, added(1), ["A1"])])
    risk = one("\tFrost\t0,25\tW5;E5\t1\t1,5\t4\r\n", project)
    assert risk == NamedRisk("R7", 0.25, added(1, 1.5, 4), ["W5", "E5"], name="Frost")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("R2,,0.4,W1;W9,1,2,3", "no activity, group or resource 'W9'"),
        ("R2,,140%,W1,1,2,3", "probability 140% is not between"),
        ("R2,,40,W1,1,2,3", "probability 40 is not between"),
        ("R2,,high,W1,1,2,3", "'high' is not a number"),
        ("R2,,,W1,1,2,3", "probability is empty"),
        ("R2,,0.4,W1,5,3,12", "5, 3, 12 is out of order"),
        ("R2,,0.4,W1,110%,5,12", "mixes percentages and lengths"),
        ("R2,,0.4,W1,-1,5,12", "negative"),
        ("R2,,0.4,W1,1,,3", "2 points"),
        ("R2,,0.4,W1,,,3", "lacks the optimistic and likely"),
        ("R2,,0.4,W1,,,", "impact is empty"),
        ("R2,,0.4,,1,2,3", "hits no work"),
        ("R1,,0.4,W1,1,2,3", "used twice"),
        ("R2,,0.4,W1,W2,1,2,3", "8 cells"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(tmp_path, row, words):
    path = tmp_path / "risks.csv"
    path.write_text(f"{HEADER}R1,,0.1,A1,1,2,3\n{row}\n")
    with pytest.raises(InputError, match=rf"risks\.csv, line 3.*{words}"):
        load_risks(path, BRIDGE)


def test_a_guessed_encoding_is_noted(tmp_path):
    path = tmp_path / "risks.csv"
    path.write_text(f"{HEADER}R1,Crue de la rivière,0.1,A1,1,2,3\n", encoding="cp1252")
    (risk,), (note,) = load_risks(path, BRIDGE)
    assert risk.name == "Crue de la rivière"
    assert "save it as UTF-8" in note


def test_a_project_is_no_register():
    with pytest.raises(InputError, match="not a risk register"):
        load_risks(SAMPLES["klimek"].path, BRIDGE)


def test_a_register_is_found_between_other_tables_under_two_header_rows(tmp_path):
    book, path, points = openpyxl.Workbook(), tmp_path / "book.xlsx", ["Min", "Most likely", "Max"]
    tasks = ["Activity ID", "Duration", "Predecessors", "Mitigation capacity (days)", None, None]
    risks = ["Risk ID", "Risk description", "Risk duration (days)", None, None]
    rest = ["Affected activities", "Risk probability", "Shared factor (days)", None, None]
    book.active.append([*tasks, *risks, *rest])
    book.active.append([None] * 3 + points + [None] * 2 + points + [None] * 2 + points)
    book.active.append([1, 10, None, 7, 8, 9, 1, "Flood", 2, 3, 5, "1,2", 0.125, 20, 30, 40])
    book.active.append([2, 20, 1, 7, 8, 9])
    book.save(path)
    project = Project([Activity("1", 10), Activity("2", 20)], period="day")
    expected = NamedRisk("1", 0.125, added(2, 3, 5), ["1", "2"], name="Flood")
    assert load_risks(path, project) == ([expected], [])
    assert "lists 1 risk;" in risk_offer(read_sheets(Source("", path.read_bytes())))


def test_columns_before_and_after_mitigation():
    text = (
        "Ref,Title,Owner,Status,Tasks,Pre-mitigation,,,,Post-mitigation,,,\n"
        ",,,,,Probability,Min,Likely,Max,Probability,Min,Likely,Max\n"
        "7,Flood,Ann,Closed,P1,30%,2,3,5,10%,1,2,3\n"
    )
    (risk,), notes = parse_risks(text, BRIDGE)
    assert (risk.probability, risk.impact, risk.closed) == (0.3, added(2, 3, 5), True)
    assert risk.response == Response("", 0.1, added(1, 2, 3))
    assert notes == ["Columns of the risk register are left out: Owner."]


@given(seeds)
def test_a_written_register_reads_back(seed):
    project = random_project(seed, 6)
    first = parse_risks(
        write_risks(replace(project, risks=random_register(project, seed, 6, 30))).decode(), project
    ).risks
    assert parse_risks(write_risks(replace(project, risks=first)).decode(), project).risks == first
    for read, risk in zip(first, random_register(project, seed, 6, 30), strict=True):
        assert replace(read, impact=risk.impact) == risk
        assert read.impact.likely == pytest.approx(risk.impact.likely, abs=1e-6)


@given(st.lists(st.text('019.,%-+/;:dW \n"', max_size=5), min_size=1, max_size=16))
def test_any_cells_are_read_or_refused(cells):
    for start in ([], ["R", "", "0.5", "W1"], ["R", "", "0.5", "W1", "1", "2", "3"]):
        try:
            risks = parse_risks("\t".join([*start, *cells]), BRIDGE).risks
        except InputError as error:
            assert error.cause and error.remedy
        else:
            assert risks


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_the_register_is_saved_with_the_plan(footbridge, tmp_path, name):
    register = SAMPLES["footbridge"].path.with_name("footbridge-risks.csv")
    first, second, *others = load_risks(register, footbridge.project).risks
    plan = with_risks(footbridge, [first.responding(True), replace(second, closed=True), *others])
    save(plan, tmp_path / name)
    assert load(tmp_path / name).project.risks == plan.project.risks
