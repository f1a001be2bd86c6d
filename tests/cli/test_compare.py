import json
import re
import shutil
import sys
import sysconfig

import pytest
from click.testing import CliRunner
from rich.console import Console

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


FIRST_VIEW = ["Stability cost", "Fluidity", "Flexibility", "F1", "F2"]


def on_screen(monkeypatch, width):
    screen = Console(width=width, force_terminal=True, color_system=None, markup=False)
    monkeypatch.setattr(method_tables, "console", lambda: screen)


@pytest.mark.parametrize("width", [None, 80, 100, 200])
def test_the_first_view_has_the_papers_five_measures(width, monkeypatch, tmp_path):
    if width:
        on_screen(monkeypatch, width)
    output = compare(EXAMPLE, "--methods", "worst-case", "-o", tmp_path / "c.json").stdout
    (row,) = json.loads((tmp_path / "c.json").read_text())["rows"]
    header, line = (
        re.split(
            r"[ |]{2,}", next(text for text in output.splitlines() if word in text).strip("| ")
        )
        for word in ("Method", "Worst case")
    )
    assert header[1:6] == FIRST_VIEW
    figures = [row[key] for key in ("stability", "fluidity", "flexibility", "f1", "f2")]
    assert list(map(float, line[1:6])) == pytest.approx(figures, abs=0.051)


def test_long_figures_stay_whole_and_together_in_80_columns(monkeypatch, capsys):
    on_screen(monkeypatch, 80)
    figures = ["12,345,678.9 *", "43.4 ~", "12,497,500 *", "1,234,567 *", "123,456,789 *"]
    row = ["A method with a rather long name", *figures, "feasible"]
    method_tables.print_table("", ["Method", *FIRST_VIEW, "Status"], [row], together=5)
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    assert any(all(figure in line for figure in figures) for line in lines)
    assert any(all(title in line for title in FIRST_VIEW) for line in lines)


def test_a_saved_plan_stands_beside_the_methods(tmp_path):
    saved = tmp_path / "p.json"
    CliRunner().invoke(main, ["plan", str(EXAMPLE), "--allocator", "ish", "-o", str(saved)])
    compare(saved, "--methods", "given,ish", "-o", tmp_path / "c.json")
    given, again = json.loads((tmp_path / "c.json").read_text())["rows"]
    assert given["method"] == "given"
    assert (given["stability"], given["excess"]) == (again["stability"], again["excess"])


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
