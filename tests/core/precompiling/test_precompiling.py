import subprocess
import sys

import pytest
from click.testing import CliRunner

from robust_core import precompiling
from robust_core.kernels import misses
from robust_core.kernels.workers import Workers
from steadyplan.cli import compile_command, main


@pytest.fixture
def submitted(monkeypatch):
    parts = []
    monkeypatch.setattr(Workers, "submit", lambda _, call: parts.append(call[-1]))
    monkeypatch.setattr(precompiling, "usable_cores", lambda: 2)
    monkeypatch.setattr(precompiling, "is_first_run", lambda: False)
    return parts


def test_compiling_ahead_begins_once_at_the_first_miss(submitted):
    with precompiling.compiling_ahead(["annealer", "buffers"]):
        assert submitted == []
        misses.report(())
        misses.report(())
    assert submitted == ["annealer", "buffers"]


def test_a_first_run_does_not_wait_for_a_miss(submitted, monkeypatch):
    monkeypatch.setattr(precompiling, "is_first_run", lambda: True)
    with precompiling.compiling_ahead(["annealer"]):
        assert submitted == ["annealer"]


@pytest.mark.parametrize(("name", "value"), [("cache_folder", None), ("usable_cores", 1)])
def test_no_process_is_started_where_it_cannot_help(submitted, monkeypatch, name, value):
    monkeypatch.setattr(precompiling, name, lambda: value)
    with precompiling.compiling_ahead(["annealer"]):
        misses.report(())
    assert submitted == []


def test_workers_can_be_started_before_numba_is_loaded():
    script = "import sys, steadyplan.cli.plan_command; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_command_names_a_part_that_failed(monkeypatch):
    monkeypatch.setattr(precompiling, "PARTS", ("missing",))
    result = CliRunner().invoke(main, ["compile"])
    assert result.exit_code == 1 and "missing: AttributeError" in result.stderr


def test_the_command_needs_a_folder(monkeypatch):
    monkeypatch.setattr(compile_command, "cache_folder", lambda: None)
    result = CliRunner().invoke(main, ["compile"])
    assert result.exit_code == 2 and "NUMBA_CACHE_DIR" in result.stderr


COVERAGE = """
import ast, sys
from pathlib import Path
import robust_core
from robust_core.precompiling import PARTS, run_part

for name in PARTS:
    run_part(name)
root, kernels, called = Path(robust_core.__file__).parent, {}, set()
for path in root.rglob("*.py"):
    module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
    for node in ast.parse(path.read_bytes()).body:
        marks = [ast.unparse(mark) for mark in getattr(node, "decorator_list", ())]
        if any(mark.endswith("kernel") for mark in marks):
            called |= {getattr(n, "id", None) or getattr(n, "attr", None) for n in ast.walk(node)}
        if {"kernel", "lean_kernel"} & set(marks):
            kernels[module, node.name] = getattr(sys.modules.get(module), node.name, None)
for (module, name), kernel in kernels.items():
    if name not in called and not (kernel and kernel.signatures):
        print(module, name)
"""


def test_the_parts_reach_every_kernel_that_only_python_calls():
    assert subprocess.check_output([sys.executable, "-c", COVERAGE], text=True) == ""
