import math
from dataclasses import replace

import numpy as np
import pytest

from robust_core import Activity, Beta, Certain, Disturbance, Project, ThreePoint
from robust_core.simulation.sampling import Stream, draw_overruns


def durations(uncertainty, count=20_000):
    project = Project([Activity("A", 10, uncertainty=uncertainty)])
    return 10 + draw_overruns(project, count, 0, Stream.TRAINING)[0].astype(float)


@pytest.mark.parametrize(
    ("uncertainty", "mean", "variance"),
    [
        (Beta(), 10, 17.5**2 * 10 / (49 * 8)),
        (ThreePoint(4, 7, 16), 8, (8 - 4) * (16 - 8) / 7),
        (ThreePoint(0.4, 0.7, 1.6, relative=True), 8, (8 - 4) * (16 - 8) / 7),
        (ThreePoint(4, 7, 16, "triangular"), 9, (16 + 49 + 256 - 28 - 64 - 112) / 18),
        (Disturbance(0.3), 13, 0.3 * 200 - 9),
        (Certain(), 10, 0),
    ],
)
def test_each_law_has_its_textbook_moments(uncertainty, mean, variance):
    drawn = durations(uncertainty)
    assert drawn.mean() == pytest.approx(mean, rel=1e-3)
    assert drawn.var() == pytest.approx(variance, rel=0.02)


def test_rounding_goes_down_to_whole_periods():
    assert (durations(Beta(rounded=True)) == np.floor(durations(Beta()) + 1e-6)).mean() > 0.999


def test_each_stratum_gets_one_draw():
    shares = [1 - math.exp(-(duration - 10) / 10) for duration in durations(Disturbance(1), 64)]
    assert sorted(int(share * 64) for share in shares) == list(range(64))


def test_draws_follow_the_id_and_streams_are_independent():
    project = Project([Activity(id, 5) for id in "ABC"])
    drawn = draw_overruns(project, 2048, 7, Stream.MEASURING)
    edited = replace(project, activities=[Activity("New", 2), project.activity("C")])
    assert (draw_overruns(edited, 2048, 7, Stream.MEASURING)[1] == drawn[2]).all()
    others = (drawn[1], draw_overruns(project, 2048, 7, Stream.TRAINING)[0])
    assert all(abs(np.corrcoef(drawn[0], other)[0, 1]) < 0.08 for other in others)
