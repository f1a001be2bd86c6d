from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import (
    Activity,
    Conditions,
    InputError,
    Link,
    Plan,
    Project,
    Resource,
    Schedule,
    allocate,
)
from robust_core.playback.player import BAD, TYPICAL, Player
from robust_core.playback.run import Cause, Hold, Reason
from robust_core.playback.sources import from_overruns, from_record
from robust_core.simulation.breakdowns import RecordedRun, Wait
from tests.support.projects import schedules


def player_of(schedule, breakdowns):
    resources = [replace(r, mttf=12, mttr=1) for r in schedule.project.resources]
    project = replace(schedule.project, resources=resources)
    conditions = Conditions(breakdowns=breakdowns and bool(resources))
    plan = Plan(project, replace(schedule, project=project), conditions=conditions, scenarios=4)
    return Player(allocate(plan, "artigues"))


@pytest.fixture
def lift():
    """B needs A's crane, and C follows B."""
    activities = [Activity(id, 2, weight=3, demands={"Crane": int(id != "C")}) for id in "ABC"]
    project = Project(activities, [Link("B", "C")], [Resource("Crane", 1)], finish_weight=10)
    return Schedule(project, (0, 2, 4))


def test_a_run_worked_by_hand(lift):
    allocation = allocate(Plan(lift.project, lift), "artigues").allocation
    run = from_overruns(allocation, np.array([[1], [0.5], [0], [0]], np.float32), 0)
    assert run.starts.tolist() == [0, 3, 5.5]
    assert [run.cost_at(time) for time in (2, 2.5, 4, 6, 7, 99)] == [0, 1.5, 3, 7.5, 17.5, 22.5]
    assert run.chain("C") == [
        Cause("C", 1.5, 0, 0, Hold(Reason.LINK)),
        Cause("B", 1, 0.5, 0, Hold(Reason.UNITS, ("Crane",))),
        Cause("A", 0, 1, 0, None),
    ]
    assert [cause.activity for cause in run.chain()] == ["C", "B", "A"]
    assert run.moments.tolist() == [0, 3, 5.5, 7.5]


@pytest.mark.parametrize(("start", "reason", "chain"), [(3, "units", "BA"), (4, "repair", "B")])
def test_a_wait_for_units_is_traced_to_their_holder_or_to_a_repair(lift, start, reason, chain):
    spells = {"A": ((0, 1), (2, 3)), "B": ((start, start + 2),), "C": ((start + 2, start + 4),)}
    record = RecordedRun(
        starts={id: times[0][0] for id, times in spells.items()},
        finishes={id: times[-1][1] for id, times in spells.items()},
        spells=spells,
        waits={"B": Wait("units", "Crane"), "C": Wait("link", "B")},
        outages=(),
        cost=0,
    )
    run = from_record(lift, record, 0)
    assert "".join(cause.activity for cause in run.chain("B")) == chain
    assert run.chain("B")[0].hold == Hold(reason, ("Crane",))
    assert run.chain("A") == [Cause("A", 0, 0, 1, None)]


@given(schedules(), st.booleans())
def test_a_played_run_is_the_one_that_was_measured(schedule, breakdowns):
    player = player_of(schedule, breakdowns)
    for number in range(4):
        run = player.play(number)
        assert run.cost == pytest.approx(player.runs.costs[number], rel=1e-4, abs=1e-3)
        assert run.end == pytest.approx(player.runs.finishes[number], abs=1e-3)
        assert (np.diff(run.cost_curve[1]) >= 0).all()


@given(schedules(), st.booleans())
def test_every_late_start_has_a_reason(schedule, breakdowns):
    run = player_of(schedule, breakdowns).play(0)
    for id, place in schedule.project.index.items():
        chain = run.chain(id)
        assert chain[0].activity == id
        assert chain[0].late == pytest.approx(run.starts[place] - schedule.starts[place], abs=1e-3)
        assert all(cause.hold for cause in chain if cause.late > 1e-3)
        assert all(cause.hold for cause in chain[:-1])


def test_typical_and_bad_runs_lie_at_their_quantiles(deblaere):
    player = Player(allocate(deblaere, "mabo"))
    for quantile in (TYPICAL, BAD):
        assert player.share_below(player.run_at(quantile)) == pytest.approx(quantile, abs=0.001)


def test_a_rival_meets_the_same_overruns(deblaere):
    player = Player(allocate(deblaere.with_seed(5), "mabo"))
    ours, theirs = player.play(7), player.rival(allocate(deblaere, "artigues")).play(7)
    assert ours.finishes - ours.starts == pytest.approx(theirs.finishes - theirs.starts, abs=1e-4)


def test_a_large_assessment_traces_fewer_runs_but_keeps_every_finish(deblaere, monkeypatch):
    plan = allocate(deblaere, "mabo")
    whole = Player(plan).risk()
    monkeypatch.setattr("robust_core.playback.player._MOST_TRACED", 9 * 512)
    part = Player(plan).risk()
    assert (part.traced, whole.traced) == (512, 2048)
    assert (part.finishes == whole.finishes).all()
    assert part.caused.sum() == pytest.approx(whole.caused.sum(), rel=0.1)


def test_nothing_to_play_is_refused():
    with pytest.raises(InputError, match="no activities"):
        Player(Plan(Project(())))
