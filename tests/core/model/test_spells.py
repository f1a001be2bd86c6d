import numpy as np
import pytest
from hypothesis import given

from robust_core import InputError, Resource
from robust_core.model.spells import Spell, spells_of, with_spells
from robust_core.model.work_load import work_profile
from tests.support.under_way import projects_under_way


@given(projects_under_way())
def test_spells_read_back_and_the_profile_counts_only_work(project):
    starts = project.arrays.earliest_starts
    times, load, there = work_profile(project, starts)
    now = project.status_date or 0
    for place, resource in enumerate(project.resources):
        again = with_spells(resource, *spells_of(resource))
        assert all(again.units_at(time) == resource.units_at(time) for time in range(420))
        assert there[:, place].tolist() == [resource.units_at(time) for time in times]
        expected = np.zeros(len(times), int)
        for activity, start in zip(project.activities, starts, strict=False):
            is_at_work = (start <= times) & (times < start + activity.left_at(now))
            expected += is_at_work * activity.demands.get(resource.id, 0)
        assert load[:, place].tolist() == expected.tolist()


@pytest.mark.parametrize("spells", [[(3, 3, 0)], [(1, 5, 0), (4, 6, 0)], [(1, None, 0), (4, 6, 0)]])
def test_empty_and_overlapping_spells_are_refused(spells):
    with pytest.raises(InputError, match="resource Crane"):
        with_spells(Resource("Crane", 1), 1, map(Spell._make, spells))
