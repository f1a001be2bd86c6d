import itertools
from types import SimpleNamespace

import pytest

from robust_core import Options, Progress, methods
from robust_core.methods import Watch


@pytest.fixture(autouse=True)
def ticking_clock(monkeypatch):
    monkeypatch.setattr(methods, "time", SimpleNamespace(monotonic=itertools.count().__next__))


def test_a_part_fills_its_stretch_of_the_bar_and_never_goes_back():
    reports = []
    part = Watch(Options(progress=reports.append)).part(1, 0.5, 0.25, best=7)
    for fraction in (0.5, 0.25, None, 1):
        part.report("Step", fraction, 99)
    assert reports == [Progress("Step", share, 7) for share in (0.625, 0.625, 0.625, 0.75)]


def test_under_a_time_limit_the_bar_follows_the_whole_clock():
    reports = []
    part = Watch(Options(time_limit=1000, progress=reports.append)).part(0.5, 0.5, 0.25)
    part.report("Step", 1)
    assert part.limit == pytest.approx(500, abs=1) and 0 < reports[0].fraction < 0.02
