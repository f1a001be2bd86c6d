from dataclasses import replace

import numpy as np
import pytest

from robust_core import InputError
from robust_core.model import Activity, Beta, NamedRisk, Plan, Project, Response, ThreePoint
from robust_core.model.named_risks import redirected, regrouped
from robust_core.model.register import with_range, with_responses, with_risks
from robust_core.simulation.laws import curve_of
from robust_core.wording.risk_cells import parse_range
from robust_core.wording.risk_phrases import risk_cautions
from tests.support.registers import added, factor

RISK = NamedRisk("R", 0.5, added(1, 2, 3), ["A"], response=Response("Act", 0.1, added(1)))
OWN, RANGE = ThreePoint(1, 2, 9), factor(0.9, 1, 1.5)
PLAN = Plan(
    Project(
        [
            Activity("A", 2, group="Deck / West", uncertainty=OWN),
            Activity("B", 2, group="Deck"),
            Activity("C", 2, group="Deckhouse"),
        ]
    )
)


@pytest.mark.parametrize(
    "change",
    [
        {"probability": 1.4},
        {"probability": float("nan")},
        {"impact": 3},
        {"impact": factor(1, 2, 1e6)},
        {"activities": "AB"},
        {"opens": 5, "closes": 4},
        {"closed": "no"},
    ],
)
def test_a_bad_risk_is_refused(change):
    with pytest.raises(InputError, match="risk R"):
        replace(RISK, **change)


def test_a_new_risk_must_name_what_there_is_but_an_old_one_outlives_it():
    with pytest.raises(InputError, match="no activity Z"):
        with_risks(PLAN, [replace(RISK, activities=["Z"])])
    project = with_risks(PLAN, [RISK]).project
    smaller = Plan(replace(project, activities=project.activities[1:]))
    assert list(risk_cautions(smaller)) == [
        "The risk R names the activity A, which the project does not have."
    ]
    assert (
        len(with_risks(smaller, [RISK, replace(RISK, id="S", activities=["B"])]).project.risks) == 2
    )


def test_only_an_adopted_response_counts():
    plan = with_risks(PLAN, [RISK])
    (risk,) = with_responses(plan, ["R"]).project.risks
    assert (RISK.chance, RISK.effect, risk.chance, risk.effect) == (0.5, RISK.impact, 0.1, added(1))
    with pytest.raises(InputError, match="no response to S"):
        with_responses(plan, ["S"])


def test_risks_follow_what_they_name():
    risk = replace(RISK, activities=["A", "B"], groups=["Deck", "Ramp", "Pier"])
    assert redirected([risk], "activities", {"A": "X", "B": None})[0].activities == ("X",)
    moves = [("Deck / West", "Span / West"), ("Deck", "Span"), ("Ramp", "Ramp"), ("Ramp", "Z")]
    assert regrouped([risk], moves)[0].groups == ("Span", "Ramp", "Pier")


def test_finer_periods_scale_added_times_only():
    finer = RISK.retimed(8, 16, None)
    assert (finer.impact, finer.response.impact, finer.opens) == (added(8, 16, 24), added(8), 16)
    assert replace(RISK, impact=RANGE).retimed(8, None, None).impact == RANGE


@pytest.mark.parametrize(
    ("choice", "laws"),
    [
        ({}, [RANGE] * 3),
        ({"keep_estimates": True}, [OWN, RANGE, RANGE]),
        ({"group": "Deck"}, [RANGE, RANGE, Beta()]),
        ({"ids": ["C"]}, [OWN, Beta(), RANGE]),
        ({"ids": []}, [OWN, Beta(), Beta()]),
    ],
)
def test_a_range_goes_to_a_selection_a_group_or_the_project(choice, laws):
    project = with_range(PLAN, RANGE, **choice).project
    assert [project.uncertainty_of(activity) for activity in project.activities] == laws


@pytest.mark.parametrize(
    "text", ["90% / 100% / 150%", "90 100 150", "90%, 100%, 150%", "-10/0/+50"]
)
def test_a_range_is_typed_in_several_ways(text):
    assert parse_range(text) == RANGE


@pytest.mark.parametrize("text", ["", "90 100", "100 90 150", "0.9 1 1.5", "a b c"])
def test_a_bad_range_is_refused(text):
    with pytest.raises(InputError, match=r"^range"):
        parse_range(text)


@pytest.mark.parametrize("shape", ["pert", "triangular"])
@pytest.mark.parametrize("points", [(0.9, 1, 1.5), (1, 1, 2), (0.5, 1, 1)])
def test_the_curve_peaks_at_the_likely_point_and_has_its_mean_and_p80(points, shape):
    values, heights, mean, p80 = curve_of(ThreePoint(*points, shape, True), 2001)
    assert values[heights.argmax()] == pytest.approx(points[1], abs=1e-3)
    assert np.average(values, weights=heights) == pytest.approx(mean, abs=1e-3)
    assert heights[values <= p80].sum() / heights.sum() == pytest.approx(0.8, abs=0.005)
