import json

import pytest

from robust_core import load
from tests.cli.test_plan import DEBLAERE, FOOTBRIDGE, run

REGISTER = FOOTBRIDGE.with_name("footbridge-risks.csv")
QUICK = ("--allocator", "artigues")


def test_the_register_and_the_execution_are_shown_saved_and_dropped(tmp_path):
    saved = tmp_path / "plan.json"
    result = run(
        "plan", FOOTBRIDGE, *QUICK, "--risks", REGISTER, "--execution", "early", "-o", saved
    )
    for words in ("Contingency for P80", "10 open risks", "Wet spring", "and 5 more", "early exec"):
        assert words in result.stdout
    plan = load(saved)
    assert (len(plan.project.risks), plan.conditions.execution) == (10, "early")
    assert "Contingency" in run("plan", saved).stdout
    plain = run("plan", saved, "--risks", "none", "--execution", "railway").stdout
    assert plain == run("plan", FOOTBRIDGE, *QUICK).stdout
    assert "Contingency" not in plain


def test_compare_measures_under_the_risks_and_the_execution(tmp_path):
    register, table = tmp_path / "risks.csv", tmp_path / "rows.json"
    register.write_text("probability,activities,impact\n100%,all,200%\n")
    options = ("--risks", register, "--execution", "early", "--uncertainty", "none", "-o", table)
    assert run("compare", DEBLAERE, "--methods", "artigues", *options).exit_code == 0
    assert '"expected_finish": 26' in json.dumps(json.loads(table.read_text()))


@pytest.mark.parametrize("command", ["plan", "compare", "optimize"])
def test_a_bad_register_is_refused_by_file_and_line(tmp_path, command):
    register = tmp_path / "risks.csv"
    register.write_text(REGISTER.read_text().replace("20%,A3", "140%,A3"))
    result = run(command, FOOTBRIDGE, "--risks", register)
    assert result.exit_code == 2
    assert "risks.csv, line 3, risk K2: the probability 140%" in " ".join(result.stderr.split())
