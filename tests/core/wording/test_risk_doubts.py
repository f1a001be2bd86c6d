from dataclasses import replace

import pytest

from robust_core import Activity, Link, Plan, Project, Schedule, allocate
from robust_core.formats.risk_table import parse_risks
from robust_core.model import NamedRisk, Response, ThreePoint
from robust_core.reports.risk_sections import risk_sheets
from robust_core.simulation.risk_draws import hits_of
from robust_core.wording.risk_phrases import risk_cautions
from robust_core.wording.risk_reach import planned_hits

WET = NamedRisk("R1", 0.2, ThreePoint(1.1, 1.25, 1.5, relative=True), ["A", "B", "M"])


def chain(*risks):
    activities = [Activity("A", 10), Activity("B", 10), Activity("M", 0)]
    project = Project(activities, [Link("A", "B"), Link("B", "M")], period="day", risks=risks)
    return Plan(project, Schedule(project, (0, 10, 20)))


@pytest.mark.parametrize(
    ("unit", "points", "is_doubted"),
    [
        ("", "3,5,12", False),
        ("", "0.5,1,2", False),
        ("", "110d,125d,150d", False),
        (" (days)", "110,125,150", False),
        ("", "110,125,150", True),
        ("", "1.1,1.25,1.5", True),
    ],
)
def test_bare_impacts_that_look_like_factors_get_a_note(unit, points, is_doubted):
    header = f"probability,activities,optimistic{unit},likely{unit},pessimistic{unit}"
    (risk,), notes = parse_risks(f"{header}\n0.4,A,{points}", chain().project)
    assert not risk.impact.relative
    assert ["Write 110% / 125% / 150%" in note for note in notes] == [True] * is_doubted


@pytest.mark.parametrize("impact", [WET.impact, ThreePoint(1, 2, 3)])
@pytest.mark.parametrize("window", [(None, None), (0, 10), (9, 11), (10, 20), (20, 30), (21, 30)])
def test_the_work_said_to_be_hit_is_what_the_simulation_hits(impact, window):
    plan = chain(replace(WET, impact=impact, opens=window[0], closes=window[1]))
    nodes = hits_of(plan.schedule).nodes.tolist()
    assert planned_hits(plan) == {"R1": nodes}
    assert any("hits no planned work" in line for line in risk_cautions(plan)) == (not nodes)


@pytest.mark.parametrize(
    ("response", "words"),
    [
        (Response("", 0.5), ["raises its chance from 20% to 50%"]),
        (Response("", None, ThreePoint(105, 110, 120)), ["larger impact"]),
        (Response("Pumps", adopted=True), ["changes nothing"]),
        (Response("", 0.1, ThreePoint(0, 1, 2)), []),
    ],
)
def test_a_response_that_does_not_help_is_named(response, words):
    lines = risk_cautions(chain(replace(WET, response=response)))
    assert all(word in line for word, line in zip(words, lines, strict=True))


def test_the_ranking_says_which_chance_it_gives():
    plan = allocate(chain(replace(WET, response=Response("", 0.05, adopted=True))), "artigues")
    assert risk_sheets(plan)["Ranking"][1][-1] == "5% with its response, 20% without"
