import platform

import pytest

from robust_core.kernels.processors import best_level

NEHALEM = "cx16 popcnt sahf sse3 ssse3 sse4.1 sse4.2"
HASWELL = NEHALEM + " avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
KNIGHTS_LANDING = HASWELL + " avx512f avx512cd"


@pytest.mark.parametrize(
    ("machine", "features", "level"),
    [
        ("x86_64", "cx16 sahf sse3 ssse3", None),
        ("x86_64", NEHALEM + " avx", "x86-64-v2"),
        ("AMD64", HASWELL, "x86-64-v3"),
        ("x86_64", KNIGHTS_LANDING, "x86-64-v3"),
        ("x86_64", KNIGHTS_LANDING + " avx512bw avx512dq avx512vl", "x86-64-v4"),
        ("arm64", "", "generic"),
    ],
)
def test_a_processor_gets_the_best_level_that_it_can_run(monkeypatch, machine, features, level):
    monkeypatch.setattr(platform, "machine", lambda: machine)
    assert best_level({"avx2": False} | dict.fromkeys(features.split(), True)) == level
