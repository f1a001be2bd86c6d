import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from robust_core import load
from steadyplan.cli import main
from steadyplan.display import missing_libraries_message
from steadyplan.samples import SAMPLES

DEBLAERE, KLIMEK, FOOTBRIDGE = (SAMPLES[name].path for name in ("deblaere", "klimek", "footbridge"))
OVERLOADED = "id,duration,start,Crane\ncapacity,,,1\n[b]A,4,0,1\nB,3,2,1\n"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_the_summary_shows_the_figures_that_are_exported(tmp_path):
    result = run(
        "plan", DEBLAERE, "--due-factor", "1.3", "--buffers", "stc", "-o", tmp_path / "p.json"
    )
    document = json.loads((tmp_path / "p.json").read_text())
    assert (result.exit_code, document["due"]) == (0, 16)
    assert f"{document['metrics']['stability']:.1f}" in result.stdout
    assert all(word in result.stdout for word in ("search", "stc", "P80 finish", "LB0"))


def test_a_saved_plan_is_kept_unless_an_option_changes_it(tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    run("plan", KLIMEK, "--allocator", "artigues", "--due", 20, "--buffers", "optimal", "-o", first)
    run("plan", first, "-o", second)
    assert load(second) == load(first)
    run("plan", first, "--buffers", "none", "--due", 14, "-o", second)
    assert load(second).schedule.starts == load(KLIMEK).schedule.starts


def test_a_bad_file_does_not_hold_up_the_others(tmp_path):
    (tmp_path / "empty.csv").touch()
    result = run("plan", DEBLAERE, tmp_path / "empty.csv", KLIMEK, "--out-dir", tmp_path / "out")
    assert result.exit_code == 2
    assert "empty.csv" in result.stderr
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "deblaere.json",
        "klimek.json",
    ]


def test_an_overload_is_named_and_can_be_repaired(tmp_path):
    (tmp_path / "site.csv").write_text(OVERLOADED)
    refused = run("plan", tmp_path / "site.csv")
    assert refused.exit_code == 2
    assert (
        "site.csv, planned starts: Crane is overloaded by 1 in periods 2 to 3 ([b]A, B)"
        in refused.stderr
    )
    assert "moved 1 of 2 starts by 2" in run("plan", tmp_path / "site.csv", "--repair").stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--due", 12], "earliest due date it can meet is 13"),
        (["--due-factor", 0.9], "0.9 is not 1 or more"),
        (["--due-factor", "nan"], "not a number"),
        (["--due-factor", "1e400"], "too large"),
        (["--finish-weight", -1], "negative"),
        (["--time-limit", "nan"], "not a length of time"),
        (["--mttf", 5], "only one of MTTF and MTTR"),
        (["--buffers", "breakdown"], "--mttf"),
        (["--allocator", "mabo", "--criterion", "f1"], "mabo cannot aim at 'f1'"),
        (["-o", "plan.doc"], "cannot write .doc files"),
        (["-o", "nowhere/plan.json"], "folder does not exist"),
    ],
)
def test_a_bad_option_exits_with_2_and_says_why(options, words):
    result = run("plan", DEBLAERE, *options)
    assert result.exit_code == 2
    assert words in result.stderr


def test_breakdown_options_switch_the_measure(tmp_path):
    options = "--mttf", 30, "--mttr", 2, "--due", 18, "--buffers", "breakdown", "--resource-buffers"
    result = run("plan", DEBLAERE, *options, "--baseline", "crm", "-o", tmp_path / "p.json")
    assert "under breakdowns (planned order)" in result.stdout
    assert load(tmp_path / "p.json").reserved["Crew"] > 0


def test_optimize_answers_which_date_to_promise(tmp_path):
    result = run("optimize", DEBLAERE, "--trade-off", "--one-more-unit", "-o", tmp_path / "p.json")
    document = json.loads((tmp_path / "p.json").read_text())
    assert f"met in 90% of the simulated runs is period {document['due']}." in result.stdout
    assert document["metrics"]["on_time"] >= 0.9
    assert "One more unit of" in result.stdout


def test_optimize_meets_a_date_that_the_files_starts_miss(tmp_path):
    loose, best = tmp_path / "loose.json", tmp_path / "best.json"
    run("plan", DEBLAERE, "--due", 20, "--buffers", "optimal", "-o", loose)
    assert run("optimize", loose, "--due", 15, "-o", best).exit_code == 0
    assert load(best).schedule.due == 15
    assert "earliest due date it can meet is 13" in run("optimize", loose, "--due", 9).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_sample_is_planned_and_qt_stays_out():
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    command = [sys.executable, "-X", "importtime", "-m", "steadyplan"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "There is no display" in result.stderr
    assert "Riverside footbridge" in result.stdout
    assert "PySide6" not in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' wheels bring their libraries")
def test_a_missing_qt_library_comes_with_its_install_command(monkeypatch):
    def load_library(name):
        if "cursor" in name:
            raise OSError(name)

    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr("shutil.which", lambda command: command == "apt-get")
    assert "sudo apt-get install libxcb-cursor0" in missing_libraries_message(load_library)
    assert missing_libraries_message(lambda name: None) is None
