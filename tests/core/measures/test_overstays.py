import pytest

from robust_core import Activity, Plan, Project, Resource, Schedule, ThreePoint, allocate
from robust_core.measures.overstays import overstays
from robust_core.measures.stability import Scenarios


def test_the_chance_is_the_tail_of_the_last_job_before_the_unit_leaves():
    lift = Activity("Lift", 4, demands={"Crane": 1}, uncertainty=ThreePoint(2, 4, 8, "triangular"))
    crane = Resource("Crane", 1, availability=((0, 0), (1, 1), (7, 0), (12, 1), (30, 0)))
    project = Project([lift], (), [crane])
    plan = allocate(Plan(project, Schedule(project, [1])), "artigues")
    away, gone = overstays(plan.allocation, Scenarios(project))
    assert (away.leaves, away.returns, gone.leaves, gone.returns) == (7, 12, 30, None)
    # The triangle beyond 6 has the area 2² / (6 × 4), and its centre a third of the way along.
    assert (away.chance, away.length) == pytest.approx((1 / 6, 2 / 3), abs=0.01)
    assert (gone.chance, gone.length) == (0, 0)
