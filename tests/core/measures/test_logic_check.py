import json
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given

from robust_core import Activity, Calendar, Link, Plan, Project, Schedule
from robust_core.measures.logic_check import check_logic
from tests.support.under_way import projects_under_way


def plan_of(activities, links, starts=None, due=None, **settings):
    """Links are written `A B`, or `A B SS 2`."""
    parts = [text.split() for text in links]
    links = [Link(*words[:3], *map(int, words[3:])) for words in parts]
    project = Project(activities, links, **{"period": "day", **settings})
    return Plan(project, starts and Schedule(project, starts, due))


def finding(plan, key):
    return next(f for f in check_logic(plan).findings if f.rule.key == key)


def found(plan, key):
    return {fault.id: fault.detail for fault in finding(plan, key).faults}


def tasks(ids, duration=5, **special):
    return [Activity(id, **{"duration": duration, **special.get(id, {})}) for id in ids]


def done(start, finish=None):
    return {"actual_start": start, "actual_finish": finish}


def test_a_sound_chain_passes():
    result = check_logic(plan_of(tasks("ABC"), ["A B", "B C"], [0, 5, 10], 15))
    assert result.headline == "The plan passes every check."
    assert not any("actual" in f.rule.title or "past" in f.rule.title for f in result.findings)
    assert check_logic(Plan(Project(()))).headline == "There is nothing to check."


def test_open_ends_spare_the_projects_own_start_and_finish():
    plan = plan_of(tasks("ABCDEF", D={"earliest_start": 1}), ["A B", "B C", "D C", "A E"])
    assert found(plan, "open_ends") == {
        "D": "no predecessor",
        "E": "no successor",
        "F": "no predecessor and no successor",
    }


def test_an_end_may_be_loose_despite_links():
    plan = plan_of(tasks("ABCD"), ["A B SS", "B C FF", "C D"])
    assert found(plan, "loose_ends") == {
        "A": "nothing waits for its finish",
        "C": "nothing holds its start",
    }


@pytest.mark.parametrize(("pins", "verdict"), [(1, "within limit"), (2, "fails")])
def test_five_percent_is_within_the_limit(pins, verdict):
    activities = [Activity(str(n), 1, pinned_start=3 if n < pins else None) for n in range(20)]
    assert finding(plan_of(activities, []), "hard_constraints").verdict == verdict


def test_only_an_earliest_start_that_binds_holds_work():
    activities = tasks("ABC", B={"earliest_start": 5}, C={"earliest_start": 11})
    assert found(plan_of(activities, ["A B", "B C"]), "held_by_dates") == {"C": "not before day 11"}


@pytest.mark.parametrize(("period", "day"), [("day", 1), ("hour", 8), ("minute", 480)])
def test_limits_are_in_working_days(period, day):
    lengths = {"A": 44 * day, "B": 44 * day + 1, "C": 0, "D": 1, "E": 0}
    activities = [Activity(id, length) for id, length in lengths.items()]
    links = [f"A B SS {5 * day}", f"A D SS {5 * day}", f"A E SS {5 * day + 1}", "B C FS -1"]
    plan = plan_of(activities, [*links, f"A C SS {5 * day}"], period=period)
    assert list(found(plan, "long_activities")) == ["B"]
    assert list(found(plan, "long_lags")) == ["E"]
    assert len(finding(plan, "lags").faults) == 4
    assert finding(plan, "leads").ids == ("B", "C")
    assert not found(plan, "high_float")  # D and E have 44 days exactly.
    longer = Plan(plan.project.with_activities(Activity("B", 44 * day + 2)))
    assert set(found(longer, "high_float")) == {"D", "E"}


def test_finished_work_is_not_counted():
    activities = tasks("ABCD", 50, A={**done(0, 50), "pinned_start": 0}, B=done(48, 98))
    plan = plan_of(activities, ["A B FS -2", "B C", "C D"], status_date=98)
    assert found(plan, "leads") == found(plan, "hard_constraints") == {}
    assert finding(plan, "long_activities").count_text == "2 of 2 unfinished activities (100%)"


def test_negative_float_goes_by_the_tightest_date():
    activities = tasks("ABCD", B={"deadline": 7})
    plan = plan_of(activities, ["A B", "B C", "A D"], [0, 5, 10, 5], due=14)
    assert found(plan, "negative_float") == {
        "A": "3 days too late for the deadline of B",
        "B": "3 days too late for the deadline of B",
        "C": "1 day too late for the due date",
    }
    pinned = plan_of(tasks("AB", B={"pinned_start": 3}), ["A B"], [0, 3])
    assert found(pinned, "negative_float")["A"] == "2 days too late for the fixed date of B"
    assert found(pinned, "broken_links") == {"B": "2 days too early for A → B"}


def test_work_left_behind_is_judged_from_the_status_date():
    plan = plan_of(tasks("AB"), ["A B"], [0, 5], due=10, status_date=4)
    assert found(plan, "planned_in_the_past") == {"A": "was to start on day 0"}
    assert found(plan, "negative_float")["B"] == "4 days too late for the due date"


def test_actual_dates_against_the_links():
    special = {"A": done(0), "B": done(2, 4), "C": done(3), "E": done(1), "F": done(6, 6)}
    activities = tasks("ABCDEFG", **special, G=done(1))
    plan = plan_of(activities, ["A B", "B C", "D E SS", "A G SS 3"], status_date=8)
    assert found(plan, "impossible_actuals") == {
        "B": "finished, but its predecessor A has not finished",
        "E": "started, but its predecessor D has not started",
        "F": "5 days of work done in no time",
    }
    assert found(plan, "out_of_sequence") == {"C": "started 1 day too early for B → C"}
    assert found(plan, "loose_ends")["D"] == "nothing waits for its finish"


def test_a_lead_or_a_hand_over_within_a_day_is_in_sequence():
    activities = tasks("ABCD", A=done(0, 5), B=done(4), C=done(2), D=done(5))
    links, calendar = ["A B", "A C FS -3", "B D FS -4"], Calendar(date(2027, 1, 4))
    plan = plan_of(activities, links, status_date=6, calendar=calendar)
    assert found(plan, "impossible_actuals") == found(plan, "out_of_sequence") == {}


@given(projects_under_way())
def test_negative_float_is_how_late_the_work_ends(project):
    """Held against a forward pass: delay one activity, and see whether the finish gets later."""
    arrays = project.arrays
    due = max(0, arrays.critical_path - 1)
    plan = Plan(project, Schedule(project, arrays.earliest_starts.tolist(), due))
    late = {id for id, why in found_or_none(plan).items() if "due date" in why}
    for place, activity in enumerate(project.activities):
        starts = {place: int(arrays.earliest_starts[place])}
        for _ in project.activities:
            for a, b, gap in zip(
                arrays.predecessors, arrays.successors, arrays.offsets, strict=True
            ):
                if a in starts:
                    starts[b] = max(starts.get(b, -99), starts[a] + gap)
        end = max(start + arrays.durations[node] for node, start in starts.items())
        if end <= due or activity.is_finished:
            assert activity.id not in late
        else:
            assert activity.id in found_or_none(plan)


def found_or_none(plan):
    faults = (f.faults for f in check_logic(plan).findings if f.rule.key == "negative_float")
    return {fault.id: fault.detail for fault in next(faults, ())}


def test_the_summary_is_plain_data():
    plan = replace(
        plan_of(tasks("ABC", A={"name": "Dig", "group": "Site"}), []), notes=["Left out"]
    )
    summary = check_logic(plan).summary(most=1)
    assert json.loads(json.dumps(summary)) == summary and summary["notes"] == ["Left out"]
    first = summary["checks"][0]
    assert (first["key"], first["verdict"], first["count"]) == ("open_ends", "fails", 3)
    assert [(a["id"], a["name"], a["group"]) for a in first["activities"]] == [("A", "Dig", "Site")]
