import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from steadyplan.cli.check_command import check


@pytest.fixture
def table(tmp_path):
    """Overloaded, with a broken link, a dozen loose activities and a column that is left out."""
    rows = ["id,name,duration,predecessors,start,group,Remark,Crane", "capacity,,,,,,,1"]
    rows += ["A,[bold]Dig,5,,0,Site,wet,1", "B,Pour,50,A,2,Site,,1"]
    rows += [f"X{n},,1,,0,,,1" for n in range(12)]
    path = tmp_path / "plan.csv"
    path.write_text("\n".join(rows))
    return str(path)


def run(*arguments):
    result = CliRunner().invoke(check, arguments, catch_exceptions=False)
    assert result.exit_code == 0
    return " ".join(result.stdout.split())


def test_it_lists_the_faults_of_an_infeasible_file(table):
    text = run(table)
    assert "Open ends: 12 of 14 unfinished activities (86%). DCMA allows 5%." in text
    assert "B Pour Site 3 periods too early for A → B" in text
    assert "and 2 more" in text and "X11" not in text
    assert "The column 'Remark' is left out" in text
    assert "X11" in run(table, "--all")


def test_a_due_date_brings_out_negative_float(table):
    assert "A [bold]Dig Site 5 periods too late for the due date" in run(table, "--due", "50")


def test_json_holds_every_fault(table):
    checks = {each["key"]: each for each in json.loads(run(table, "--json"))["checks"]}
    assert len(checks["open_ends"]["activities"]) == 12


def test_it_does_not_load_the_compiler(table):
    script = (
        "import sys; from steadyplan.cli.check_command import check;"
        "check(sys.argv[1:], standalone_mode=False); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, table], check=True, capture_output=True)
