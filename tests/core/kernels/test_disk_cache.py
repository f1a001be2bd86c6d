import ast
import importlib
import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

from numba.core.dispatcher import Dispatcher

import robust_core
from robust_core.kernels.disk_cache import kernel_sources

LIBRARY = Path(robust_core.__file__).resolve().parent
HEAD = "from robust_core.kernels.compiling import kernel\n"
CALLEE = HEAD + "@kernel\ndef callee():\n    return {}\n"
CALLER = HEAD + "from robust_core.callee import callee\n@kernel\ndef caller():\n    return callee()"
RUN = """
import sys
sys.frozen, sys.executable = {0!r} != "", {0!r} or sys.executable
from robust_core.caller import caller
print(caller(), sum(caller.stats.cache_hits.values()))
"""


def test_a_changed_callee_renews_its_caller_and_executables_share_the_result(tmp_path):
    library = tmp_path / "robust_core"
    shutil.copytree(LIBRARY, library, ignore=shutil.ignore_patterns("__pycache__"))
    (library / "caller.py").write_text(CALLER)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}

    def run(executable=""):
        command = [sys.executable, "-B", "-c", RUN.format(executable)]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        return tuple(map(int, output.split()))

    (library / "callee.py").write_text(CALLEE.format(1))
    assert run() == (1, 0)
    (library / "callee.py").write_text(CALLEE.format(2))
    assert run("steadyplan") == (2, 0)
    assert run("steadyplan-window") == (2, 1)


def test_all_that_kernels_read_is_defined_in_a_file_of_the_key():
    sources = kernel_sources()
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_bytes()))]
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    checked = 0
    for path in sources:
        name = ".".join(path.relative_to(LIBRARY.parent).with_suffix("").parts)
        names = vars(importlib.import_module(name))
        for value in names.values():
            function = value.py_func if isinstance(value, Dispatcher) else value
            if not inspect.isfunction(function) or function.__module__ != name:
                continue
            if "kernel" not in inspect.getsource(function).partition("def ")[0]:
                continue
            read = [names[word] for word in function.__code__.co_names if word in names]
            for used in (*read, *function.__annotations__.values()):
                if inspect.isclass(used) and used.__module__.startswith("robust_core"):
                    assert Path(inspect.getfile(used)).resolve() in sources, (name, used)
            assert set(filter(str.isupper, function.__code__.co_names)) <= assigned, name
            checked += 1
    assert checked > 50
