import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from robust_core import Activity, Conditions, Link, Plan, Project, Schedule, allocate, load, save
from robust_core.formats.risk_table import load_risks
from robust_core.model import NamedRisk, ThreePoint
from robust_core.model.uncertainty import Certain
from robust_core.reports.html_report import write_report
from robust_core.reports.workbook import write_workbook

RISKS = (
    NamedRisk("R1", 0.5, ThreePoint(1, 1, 1), ["B"], name="=1+1"),
    NamedRisk("R2", 1, ThreePoint(4, 4, 4), ["A"], name="<b>Flood"),
)


def chain(risks=RISKS, starts=(0, 10)):
    activities = [Activity("A", 10), Activity("B", 10)]
    project = Project(activities, [Link("A", "B")], period="day", uncertainty=Certain())
    project = replace(project, risks=risks)
    return allocate(Plan(project, Schedule(project, starts)), "artigues")


def test_the_workbook_ranks_the_risks_and_gives_the_contingency():
    book = load_workbook(io.BytesIO(write_workbook(chain(), "x")))
    ranking = [row[:5] for row in book["Ranking"].values][1:]
    assert ranking == [("R2", "<b>Flood", 1, 4, 4), ("R1", "=1+1", 0.5, 1, pytest.approx(0.5))]
    assert [row[1] for row in book["Contingency"].values][1:] == [20, 20, 25, 5, 5]
    assert book["Risks"]["B2"].data_type == "s"


def test_the_workbook_reads_back_as_a_plan_and_as_a_register(tmp_path):
    save(plan := chain(), path := tmp_path / "plan.xlsx")
    assert load(path).project == plan.project
    assert tuple(load_risks(path, plan.project).risks) == RISKS


def test_the_report_carries_the_risks_as_text():
    page = write_report(chain(), "x").decode()
    assert "Contingency for P80: 5 days after the planned finish" in page
    assert page.count("&lt;b&gt;Flood") == 2 and "<b>" not in page
    assert page.index("Flood") < page.index("=1+1")


def test_a_plan_without_risks_says_nothing_of_them():
    assert "Risk register" not in write_report(chain(()), "x").decode()
    assert "Risks" not in load_workbook(io.BytesIO(write_workbook(chain(()), "x")))


def test_the_report_follows_early_execution():
    early = replace(chain(starts=(3, 13)), conditions=Conditions(execution="early"))
    page = write_report(early, "x").decode()
    assert "Execution is early" in page and "No activity starts before" not in page
    assert '<td class="figure">1 day</td>' in page  # B: four days lost, three gained.
