import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robust_core import Conditions, InputError, Plan, ThreePoint, allocate, load, measure, save
from robust_core.formats.document import to_document
from tests.support.projects import schedules

SAVED = Path(__file__).parent / "saved" / "format-1.json"


@settings(max_examples=20)
@given(schedules())
def test_every_stage_of_a_plan_reopens_equal(tmp_path_factory, schedule):
    path, scheduled = (
        tmp_path_factory.mktemp("plan") / "plan.json",
        Plan(schedule.project, schedule),
    )
    for plan in (Plan(schedule.project), scheduled, allocate(scheduled, "mabo")):
        save(plan, path)
        assert load(path) == plan


def test_the_keys_that_other_programs_read(deblaere, tmp_path):
    plan = allocate(deblaere, "artigues")
    save(plan, tmp_path / "plan.json")
    document = json.loads((tmp_path / "plan.json").read_text())
    assert (document["format"], document["due"]) == (2, 13)
    assert document["activities"][3].items() >= {"id": "4", "duration": 2, "start": 6}.items()
    assert {"from": "1", "to": "5", "type": "FS", "lag": 0} in document["links"]
    assert document["resources"] == [{"id": "Crew", "capacity": 10}]
    assert {"from": None, "to": "1", "resource": "Crew", "units": 5} in document["flows"]
    assert document["metrics"]["stability"] == measure(plan).stability


def test_a_file_of_format_1_opens_whole():
    plan, written = load(SAVED), json.loads(SAVED.read_text(encoding="utf-8"))
    del written["metrics"]
    assert json.loads(json.dumps(to_document(plan))) == {**written, "format": 2}
    assert plan.project.activity("B").uncertainty == ThreePoint(2, 3, 7, "triangular")
    assert plan.project.resources[0].unit_name(2) == "Grúa 2 (part 1 of 2)"
    assert plan.conditions == Conditions(True, True, "genetic")
    assert (plan.reserved, plan.schedule.due) == ({"Crew": 1}, 16)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '{"format": 1, "activities": [{"id": "A", "dur',
            "line 1, column 42: the JSON is cut short",
        ),
        ('{"format": 3, "activities": []}', "Update Steadyplan"),
        ("[1, 2]", "not a Steadyplan document"),
        ('{"format": 1, "activities": [{"id": "A"}]}', "entry 1: 'duration' is missing"),
        ("[" * 100_000, "nests too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_damaged_document_gets_a_message(tmp_path, text, words):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(InputError, match=words):
        load(tmp_path / "bad.json")


def places(node):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield node, key
        yield from places(node[key])


@settings(max_examples=300)
@given(st.data())
def test_any_wrong_value_ends_in_a_plan_or_a_message(tmp_path_factory, data):
    document = json.loads(SAVED.read_text(encoding="utf-8"))
    spots = list(places(document))
    node, key = spots[data.draw(st.integers(0, len(spots) - 1))]
    node[key] = data.draw(
        st.sampled_from([None, -1, 1e300, 2.5, "x", [], [[]], {}, {"x": 1}, True])
    )
    path = tmp_path_factory.getbasetemp() / "changed.json"
    path.write_text(json.dumps(document))
    try:
        assert isinstance(load(path), Plan)
    except InputError as error:
        assert str(error).startswith(str(path))


def test_a_file_of_format_2_opens_whole():
    path = SAVED.with_name("format-2.json")
    plan, written = load(path), json.loads(path.read_text(encoding="utf-8"))
    del written["metrics"]
    assert json.loads(json.dumps(to_document(plan))) == written
    project, schedule = plan.project, plan.schedule
    assert (project.status_date, schedule.resumes, schedule.lateness) == (5, (("C", 8),), 3)
    assert [schedule.finish(id) for id in "ABC"] == [3, 8, 10]
    assert project.resource("Crane").units_at(11) == 0
    assert (project.risks[0].name, len(plan.forecasts)) == ("Wet spring", 1)


def test_a_file_of_format_1_means_what_it_meant_after_a_save_in_format_2(tmp_path):
    plan = load(SAVED)
    assert plan.project.nodes == plan.project.activities and not plan.project.risks
    save(replace(plan, conditions=Conditions()), tmp_path / "plan.json")
    assert load(tmp_path / "plan.json") == replace(plan, conditions=Conditions())
