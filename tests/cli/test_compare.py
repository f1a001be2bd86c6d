import json
import shutil
import sys
import sysconfig

import pytest
from click.testing import CliRunner

from robust_core.allocation import ALLOCATORS
from robust_core.allocation.integer.solver import end_idle_processes
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.comparison import COLUMNS
from steadyplan.cli import main, method_tables
from steadyplan.cli.terminal import console
from steadyplan.samples import SAMPLES

EXAMPLE = SAMPLES["deblaere"].path


def compare(*arguments):
    return CliRunner().invoke(main, ["compare", *map(str, arguments)], catch_exceptions=False)


def test_every_allocator_gets_a_row_and_every_measure_a_column(tmp_path):
    result = compare(EXAMPLE, "--scenarios", 64, "--seed", 5, "-o", tmp_path / "c.json")
    assert result.exit_code == 0
    for entry in (*ALLOCATORS.values(), *COLUMNS):
        assert entry.title in result.stdout
    assert "MinED: proven optimal" in result.stdout
    document = json.loads((tmp_path / "c.json").read_text())
    assert (document["scenarios"], document["seed"]) == (64, 5)
    assert [row["method"] for row in document["rows"]] == list(ALLOCATORS)
    assert all(row["stability"] >= document["bounds"]["lb2"] - 1e-4 for row in document["rows"])


def test_a_row_is_what_plan_gives(tmp_path):
    compare(EXAMPLE, "--methods", "ish", "--due", 15, "-o", tmp_path / "c.json")
    arguments = ["plan", EXAMPLE, "--allocator", "ish", "--due", 15, "-o", tmp_path / "p.json"]
    CliRunner().invoke(main, list(map(str, arguments)))
    (row,) = json.loads((tmp_path / "c.json").read_text())["rows"]
    assert row["stability"] == json.loads((tmp_path / "p.json").read_text())["metrics"]["stability"]


def test_under_breakdowns_baselines_and_buffers_are_compared(tmp_path):
    breakdowns = "--mttf", 30, "--mttr", 2, "--due-factor", 1.5, "--scenarios", 32
    result = compare(EXAMPLE, *breakdowns, "-o", tmp_path / "c.json")
    document = json.loads((tmp_path / "c.json").read_text())
    assert [row["method"] for row in document["rows"]] == [*BASELINES, *BUFFERS]
    assert "breakdowns" in result.stdout
    assert document["bounds"] is None


def test_a_frozen_application_is_its_own_solver(monkeypatch):
    end_idle_processes()
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(
        sys, "executable", shutil.which("steadyplan", path=sysconfig.get_path("scripts"))
    )
    assert "MinEA: proven optimal" in compare(EXAMPLE, "--methods", "minea").stdout
    end_idle_processes()


def test_a_narrow_terminal_gets_whole_columns(monkeypatch):
    def narrow():
        screen = console()
        screen.width = 60
        return screen

    monkeypatch.setattr(method_tables, "console", narrow)
    output = compare(EXAMPLE, "--methods", "mabo,artigues").stdout
    assert max(len(line) for line in output.splitlines() if "|" in line) <= 60
    assert all(column.title in output for column in COLUMNS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--methods", "mabo,best"], "there is no 'best'"),
        (["-o", "c.pdf"], "Use .csv, .json or .xlsx"),
        (["-o", "project.csv"], "overwrite the project"),
        (["--due", 3], "project.csv, due date"),
    ],
)
def test_bad_input_is_explained(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLE, "project.csv")
    result = compare("project.csv", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
