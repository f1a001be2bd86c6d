import numpy as np

from steadyplan.gui.charts.profile import _steps


def test_the_load_curve_has_a_corner_for_each_change_and_none_between():
    xs, peaks, ends = np.array([[10, 20, 30, 40], [5, 5, 2, 9], [5, 5, 4, 9]], float)
    corners = dict.fromkeys(point.toTuple() for point in _steps(xs, peaks, ends, 9).toList())
    assert list(corners) == [(10, 9), (10, 5), (30, 5), (30, 2), (30, 4), (40, 4), (40, 9)]
    assert _steps(xs[:1], np.array([9.0]), np.array([9.0]), 9).isEmpty()
