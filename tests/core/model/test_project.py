import datetime
import pickle
from dataclasses import FrozenInstanceError, replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import Activity, Calendar, InputError, Link, Project, Resource, ThreePoint
from tests.support.projects import offset, projects

A, B, C = (Activity(id, 2) for id in "ABC")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Project([A, B, C], [Link(*"AB"), Link(*"BC"), Link(*"CA")]), "A → B → C → A"),
        (lambda: Project([A], [Link(*"AA")]), "cycle: A → A"),
        (lambda: Project([A], [Link(*"ZA")]), "activity A: its predecessor Z is not"),
        (lambda: Project([A, A]), "activity A: the id is used twice"),
        (lambda: Project([replace(A, demands={"Crane": 1})]), "Crane, which is not a resource"),
        (
            lambda: Project([replace(A, demands={"Crane": 3})], [], [Resource("Crane", 2)]),
            "needs 3 of Crane, whose capacity is 2",
        ),
        (lambda: Project([A], uncertainty=ThreePoint(1, 2, 3)), "multiples of the duration"),
        (lambda: Project([A, B], locked=[("A", "B")], forbidden=[("A", "B")]), "both locked"),
        (lambda: Activity("A", -1), "the duration -1 is negative"),
        (lambda: Activity("A", 1.5), "not a whole number"),
        (lambda: Activity("A", 1, weight=float("nan")), "not a number"),
        (lambda: Activity("A", 0, demands={"Crane": 1}), "takes no time"),
        (lambda: Activity(" ", 1), "the id is empty"),
        (lambda: Link("A", "B", "XX"), "Use FS, SS, FF or SF"),
        (lambda: Resource("Crane", 1, mttf=5), "only one of MTTF and MTTR"),
        (lambda: ThreePoint(3, 2, 4), "out of order"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_the_model_is_immutable_hashable_and_pickles(footbridge):
    project = footbridge.project
    with pytest.raises(FrozenInstanceError):
        project.name = "other"
    with pytest.raises(TypeError):
        project.activities[0].demands["Crane"] = 9
    project.calendar.date_of(3)
    copy = pickle.loads(pickle.dumps(footbridge))
    assert copy == footbridge
    assert hash(copy) == hash(footbridge)


def test_the_finish_weighs_ten_mean_weights_unless_set():
    project = Project([A, replace(B, weight=4)])
    assert project.due_weight == 25
    assert replace(project, finish_weight=0).due_weight == 0


@given(projects())
def test_the_critical_path_is_the_longest_path(project):
    graph = nx.MultiDiGraph()
    for activity in project.activities:
        graph.add_edge("start", activity.id, weight=-activity.earliest_start)
        graph.add_edge(activity.id, "finish", weight=-activity.duration)
    for link in project.links:
        graph.add_edge(link.predecessor, link.successor, weight=-offset(project, link))
    assert project.arrays.critical_path == -nx.bellman_ford_path_length(graph, "start", "finish")


def test_the_calendar_skips_weekends_and_holidays():
    saturday = datetime.date(2027, 1, 2)
    calendar = Calendar(saturday, holidays=(datetime.date(2027, 1, 6),), periods_per_day=2)
    assert [calendar.date_of(period).day for period in (0, 1, 2, 4, 6, 8)] == [4, 4, 5, 7, 8, 11]


@given(st.integers(0, 2000))
def test_dates_and_periods_are_inverse(period):
    calendar = Calendar(datetime.date(2027, 1, 2), (0, 2, 5))
    assert calendar.period_of(calendar.date_of(period)) == period
