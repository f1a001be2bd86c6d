import socket
import sys

import pytest
from click.testing import CliRunner

from robust_core.experiments import executors
from steadyplan.cli import main
from tests.support.instances import read_rows, write_instances

OPTIONS = "--methods", "artigues,mabo,minea", "--scenarios", 32


def bench(*arguments):
    return CliRunner().invoke(main, ["bench", *map(str, arguments)], catch_exceptions=False)


def costs(path):
    return {(row["instance"], row["method"]): row["stability"] for row in read_rows(path)}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_instances(tmp_path / "set", 2)[0].parent


def test_a_bad_file_is_reported_and_the_rest_are_tabled(folder, tmp_path):
    (folder / "[red]bad.csv").write_text("id,duration\nA,-1\n")
    result = bench(folder, *OPTIONS, "--workers", 1)
    assert result.exit_code == 2
    assert "Failed: [red]bad.csv: line 2" in result.stderr
    assert "Means over 2 instances" in result.stdout
    assert len(costs(tmp_path / "bench-set" / "deblaere.csv")) == 9

    resumed = bench(folder, *OPTIONS, "--match", "p*")
    assert (resumed.exit_code, resumed.stdout) == (0, result.stdout)


def test_a_dask_cluster_gives_the_same_rows(folder, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler = {"cls": distributed.Scheduler, "options": {**local, "port": 0}}
    worker = {"cls": distributed.Worker, "options": {**local, "nthreads": 2}}
    with distributed.SpecCluster({"one": worker}, scheduler) as cluster:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        result = bench(folder, *OPTIONS, "--scheduler", cluster.scheduler_address, "--out-dir", "a")
    assert result.exit_code == 0
    bench(folder, *OPTIONS, "--workers", 1, "--out-dir", "b")
    assert costs(tmp_path / "a" / "deblaere.csv") == costs(tmp_path / "b" / "deblaere.csv")
    assert len(costs(tmp_path / "a" / "deblaere.csv")) == 6


def test_a_scheduler_that_does_not_answer_is_explained(folder, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        result = bench(folder, "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert result.exit_code == 2
    assert "cannot be reached" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing"], "cannot be read as a folder"),
        (["."], "holds no project file"),
        (["set", "--methods", "best"], "has no 'best'"),
        (["set", "--out-dir", "set"], "taken for projects"),
        (["set", "--out-dir", "set/p0.json"], "cannot be created"),
        (["set", "--set", "gamma"], "not a name and a number"),
        (["set", "--experiment", "leus", "--set", "mutation=0.1"], "Use one of gamma, omega"),
        (["set", "--experiment", "fallah", "--set", "population=7"], "not an even number"),
        (["set", "--time-limit", "nan"], "not a length of time"),
        (["set", "--experiment", "leus", "--uncertainty", "beta"], "a law of its own"),
        (["set", "--scheduler", "127.0.0.1:0", "--workers", 2], "workers of its own"),
        (["set", "--scheduler", "127.0.0.1:0"], "steadyplan[cluster]"),
    ],
)
def test_bad_input_is_explained(folder, arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = bench(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr
