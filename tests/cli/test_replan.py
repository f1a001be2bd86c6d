import json

import openpyxl
import pytest

from robust_core import load
from tests.cli.test_plan import run

PLAN = (
    "id,name,duration,predecessors,weight,start,Crane\ncapacity,,,,,,1\n"
    "A,,2,,1,0,0\nB,=Lift,3,A,1,2,1\nC,,3,,30,5,1\n"
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.csv").write_text(PLAN)
    (tmp_path / "week.csv").write_text("id,actual_start,actual_finish,remaining\nA,0,,2\n")
    return tmp_path


def test_it_prints_both_ways_and_writes_the_plan_and_the_list(folder):
    options = "--status-date 2 --due 14 --uncertainty none --notices tell.xlsx -o new.json"
    result = run("replan", "plan.csv", "--progress", "week.csv", *options.split())
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert "B =Lift 1 × Crane 2 8 6 periods later" in lines
    assert "Cost against the promises 31.0 3.0" in lines
    document = json.loads((folder / "new.json").read_text())
    assert ([a["start"] for a in document["activities"]], document["due"]) == ([0, 8, 5], 14)
    assert load("new.json").project.activity("B").promised_start == 8
    row = openpyxl.load_workbook("tell.xlsx").active[2]
    assert [cell.value for cell in row] == ["B", "=Lift", None, "1 × Crane", 2, 8, 6]
    assert row[1].data_type == "s"
    assert "Every promise stands" in run("replan", "new.json").stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--progress week.csv", "week.csv, --status-date: the table does not say"),
        ("--progress gone.csv --status-date 2", "gone.csv: it cannot be read"),
        ("--status-date 2027-03-01", "the project has no calendar"),
        ("--status-date -1", "is before"),
        ("--as-planned", "needs --status-date"),
        ("--notices tell.pdf", "Use .csv or .xlsx"),
        ("--notices plan.csv", "would overwrite"),
    ],
)
def test_a_refusal_writes_nothing(folder, options, message):
    result = run("replan", "plan.csv", "-o", "new.json", *options.split())
    assert (result.exit_code, (folder / "new.json").exists()) == (2, False)
    assert message in result.stderr
