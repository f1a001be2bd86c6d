import os
import subprocess
import sys
from collections import namedtuple
from types import ModuleType

import numba
import pytest

from robust_core.kernels.fingerprints import fingerprint

CALLEE = """
from collections import namedtuple
import numpy as np
from robust_core.kernels.compiling import inline_kernel, inner_kernel, kernel
from robust_core.kernels.vector_lanes import larger, plus
LIMIT, UNREAD, TABLE, FLAG = 5, 6, np.array([7, 8]), 11
Pair = namedtuple("Pair", "low high")
@inner_kernel
def deep(x, step=9):
    return plus(x, x), Pair(LIMIT, TABLE[step]), [y + 10 for y in x]
@kernel
def callee(x):
    return deep(x) if x else callee(x)
def unrelated():
    return 12
"""
CALLER = "def caller(x):\n    return callee(x), other.FLAG"


def digest(source=CALLEE, arguments=(), processor="one"):
    other = ModuleType("robust_core.other")
    exec(source, vars(other))
    scope = {"__name__": "robust_core.caller", "callee": other.callee, "other": other}
    exec(CALLER, scope)
    return fingerprint(scope["caller"], arguments, processor)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 5", "= 4"),
        ("= 5", "= 5.0"),
        ("7, 8", "7, 7"),
        ("step=9", "step=1"),
        ("+ 10", "- 10"),
        ("+ 10", "+ 1"),
        (", 11", ", 1"),
        ("low high", "high low"),
        ("@inner_kernel", "@inline_kernel"),
        ("plus(", "larger("),
    ],
)
def test_all_that_a_kernel_reads_counts(old, new):
    assert digest(CALLEE.replace(old, new)) != digest()


@pytest.mark.parametrize(("old", "new"), [("5, 6", "5, 0"), ("12", "0"), ("@k", "# Why.\n@k")])
def test_the_rest_of_its_files_does_not(old, new):
    assert old in CALLEE
    assert digest(CALLEE.replace(old, new)) == digest()


def test_the_processor_and_the_order_of_an_arguments_fields_count():
    one, other = (numba.typeof(namedtuple("Pair", names)(1, 2)) for names in ("a b", "b a"))
    digests = digest(), digest(processor="two"), digest(arguments=[one]), digest(arguments=[other])
    assert len(set(digests)) == 4


def test_every_kernel_has_the_same_fingerprint_in_another_process():
    script = """
import importlib, pathlib, robust_core
from robust_core.kernels.fingerprints import fingerprint
root = pathlib.Path(robust_core.__file__).parent
for path in sorted(root.rglob("*.py")):
    if b"kernel\\ndef " in path.read_bytes():
        name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        for value in list(vars(importlib.import_module(name)).values()):
            if hasattr(value, "py_func"):
                print(fingerprint(value.py_func, (), None))
"""
    one, other = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    )
    assert one == other
    assert len(set(one.split())) > 40
