import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from robust_core import InputError, Options, load, make_baseline
from robust_core.experiments import EXPERIMENTS, deblaere, fallah, leus
from robust_core.experiments.executors import local_workers
from robust_core.experiments.runner import find_instances, run_experiment
from robust_core.experiments.tasks import Setup
from tests.support.instances import read_rows, write_instances

QUICK = ["artigues", "mabo"]


class Recording(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.tasks = []

    def submit(self, function, task):
        self.tasks.append(task)
        return super().submit(function, task)


@pytest.fixture
def files(tmp_path):
    return write_instances(tmp_path / "set")


@pytest.fixture
def run(tmp_path):
    """Runs an experiment into one folder, and gives the results and the tasks that it took."""

    def run(files, methods=QUICK, name="deblaere", options=None, **settings):
        setup = Setup(EXPERIMENTS[name], **{"scenarios": 32, **settings})
        with Recording() as executor:
            results = run_experiment(setup, files, methods, tmp_path / "out", executor, options)
        return results, executor.tasks

    return run


@pytest.fixture
def ledger(tmp_path):
    return tmp_path / "out" / "deblaere.csv"


def test_deblaeres_table_is_the_mean_of_the_rows(run, files, ledger):
    methods = EXPERIMENTS["deblaere"].select(["artigues", "m*", "lb?"])
    results, _ = run(files, methods)
    rows = read_rows(ledger)
    assert len(rows) == len(files) * len(methods) == 24
    totals = {m: sum(float(r["stability"]) for r in rows if r["method"] == m) for m in methods}
    assert totals["lb0"] <= totals["lb1"] <= totals["lb2"] <= totals["mabo"] * (1 + 1e-6)

    (table,) = deblaere.tables(results)
    lines = {line[0]: dict(zip(table.header, line, strict=True)) for line in table.rows}
    assert lines["MABO"]["Stability"] == f"{totals['mabo'] / 3:,.2f}"
    assert lines["MABO"]["÷ Artigues"] == f"{totals['mabo'] / totals['artigues']:.3f}"
    assert (lines["MinED"]["Optimal"], lines["MABO"]["Optimal"]) == ("3", "–")


def test_a_second_run_does_only_what_is_missing(run, files, ledger):
    whole, _ = run(files)
    ledger.write_bytes(ledger.read_bytes()[:-9])
    resumed, tasks = run(files)
    assert [(task.instance.name, task.methods) for task in tasks] == [("p2.json", ["mabo"])]
    assert (resumed.values("mabo", "stability") == whole.values("mabo", "stability")).all()
    assert len(read_rows(ledger)) == 6
    ledger.write_bytes(b"\xef\xbb\xbf" + ledger.read_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    assert run(files)[1] == []


def test_rows_count_only_for_the_same_file_and_settings(run, files):
    run(files, ["mabo", "ptf"])
    assert [task.methods for task in run(files, ["mabo", "ptf"], time_limit=5.0)[1]] == [
        ["ptf"]
    ] * 3
    for change in {"seed": 1}, {"scenarios": 16}, {"uncertainty": "beta"}:
        assert len(run(files, ["mabo"], **change)[1]) == 3
    files[0].write_bytes(files[1].read_bytes())
    assert [task.instance.name for task in run(files, ["mabo"])[1]] == ["p0.json"]


def test_a_baseline_is_made_once(run, tmp_path):
    files = write_instances(tmp_path / "set", 1, 6, starts=False)
    _, (first, slow) = run(files, ["mabo", "ptf"])
    _, (later,) = run(files, ["artigues"])
    assert first.starts is None
    assert list(slow.starts) == later.starts
    assert len(later.starts) == 6


def test_a_failing_file_or_method_is_recorded_and_tried_again(run, files, ledger, monkeypatch):
    files[0].write_text("{")
    files.append(files[0].with_name("=gone é.json"))
    real, unlucky = deblaere.run, load(files[1]).project.activities

    def flaky(plan, method, options):
        if method == "mabo" and plan.project.activities == unlucky:
            raise MemoryError("two\nlines")
        return real(plan, method, options)

    monkeypatch.setattr(deblaere, "run", flaky)
    results, _ = run(files)
    assert results.instances == ["p2.json"]
    failed = {(r["instance"], r["method"]): r["detail"] for r in read_rows(ledger) if r["detail"]}
    assert len(failed) == len(results.failures) == 5
    assert failed["p1.json", "mabo"] == "MemoryError: two lines"
    assert "cannot be read" in failed["'=gone é.json", "mabo"]

    monkeypatch.undo()
    results, _ = run(write_instances(files[0].parent))
    assert (len(results.instances), results.failures, len(read_rows(ledger))) == (3, {}, 6)


def test_a_stop_keeps_the_rows_so_far(run, files, ledger):
    results, _ = run(files, options=Options(stop=lambda: bool(read_rows(ledger))))
    assert results.instances == ["p0.json"]
    assert len(run(files)[1]) == 2


@pytest.mark.parametrize("text", ["my,notes\n", "my notes"])
def test_another_file_of_the_same_name_is_not_overwritten(run, files, ledger, text):
    ledger.parent.mkdir()
    ledger.write_text(text)
    with pytest.raises(InputError, match="line 1"):
        run(files)
    assert ledger.read_text() == text


def test_leuss_experiment_plans_for_the_first_resource_alone(run, files):
    plan = leus.reduce(load(files[0]))
    assert ([resource.id for resource in plan.project.resources], plan.schedule) == (["R0"], None)
    results, _ = run(files, leus.PRINTED, "leus", scenarios=512)
    (table,) = leus.tables(results)
    above = {line[0]: float(line[2].rstrip("%")) for line in table.rows}
    assert 0 == above["PE"] < above["Worst case"]
    assert (results.values("pe", "crashed_makespan") < results.values("pe", "makespan")).all()
    assert (results.values("pe", "nodes") >= 1).all()


def test_fallahs_experiment_fills_the_four_tables(run, files):
    methods = EXPERIMENTS["fallah"].select(["*-order", "crm-both-15-genetic"])
    results, _ = run(files[:1], methods, "fallah", scenarios=4)
    assert not results.failures
    tables = fallah.tables(results)
    assert [len(table.rows) for table in tables] == [12, 3, 3, 2]
    assert [row[3] != "–" for row in tables[3].rows] == [True, False]
    shortest = load(files[0]).schedule.makespan
    assert results.values("crm-both-45-order", "due")[0] >= shortest * 145 // 100
    for resource in fallah.prepare(load(files[0])).project.resources:
        assert shortest / 2 <= resource.mttf <= 1.5 * shortest
        assert 1 <= resource.mttr <= 5


def test_the_other_reading_takes_the_due_date_from_the_rules_own_makespan(run, files):
    results, _ = run(files[:1], ["crm-both-45-order-own"], "fallah", scenarios=4)
    own = make_baseline(load(files[0]), "crm").schedule.makespan
    assert results.values("crm-both-45-order-own", "due")[0] == own * 145 // 100
    assert "own makespan" in fallah.tables(results)[0].title


def test_other_parameters_reach_the_methods_and_get_rows_of_their_own(run, files, tmp_path):
    method, costs = "crm-none-15-genetic", set()
    for generations in (0, 5):
        parameters = {"population": 2, "generations": generations}
        results, tasks = run(files[:1], [method], "fallah", scenarios=8, parameters=parameters)
        costs.add(results.values(method, "stability")[0])
        rows = read_rows(tmp_path / "out" / f"fallah-generations={generations}-population=2.csv")
        assert len(tasks) == len(rows) == 1
    assert len(costs) == 2


def test_files_and_methods_are_chosen_by_pattern(files):
    folder = files[0].parent
    (folder / "notes.md").write_text("")
    assert find_instances(folder) == files
    assert find_instances(folder, "*[02]") == files[::2]
    with pytest.raises(InputError, match="no project file like q"):
        find_instances(folder, "q")
    with pytest.raises(InputError, match="has no 'best'"):
        EXPERIMENTS["leus"].select(["best"])


def test_a_worker_that_dies_fails_only_its_own_task():
    with local_workers(1) as workers:
        fatal, harmless = workers.submit(os._exit, 9), workers.submit(abs, -2)
        assert isinstance(fatal.exception(), ChildProcessError)
        assert harmless.result() == 2
        endless, waiting = workers.submit(time.sleep, 3600), workers.submit(abs, -2)
    assert endless.done()
    assert waiting.cancelled()
