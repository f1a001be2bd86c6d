import datetime
from pathlib import Path

import pytest

from robust_core import Link, LinkType, load
from robust_core.formats import reader_for
from robust_core.formats.files import Source
from robust_core.formats.preview import preview

FOLDER = Path(__file__).parent / "typed"
LOCK, BARN = ((FOLDER / name).read_text("utf-8") for name in ("lock.xml", "barn.gan"))


def test_p6_xml_keeps_what_p6_means(read):
    plan = read(LOCK, "plan.xml", project="lock")
    project = plan.project
    assert (project.name, project.status_date, project.retained_logic) == ("Canal lock", 3, False)
    assert project.period == "day" and project.calendar.holidays == (datetime.date(2027, 3, 17),)
    assert (plan.schedule.starts, plan.schedule.due) == ((0, 5, 10, 14), 19)
    cut, hang, weld, flood = project.activities
    assert (cut.id, cut.name, cut.group) == ("L100", 'Cut 6" béton 基礎', "Gates")
    assert (cut.actual_start, cut.remaining) == (0, 2)
    assert (hang.priority, hang.promised_start, hang.demands) == (900, 4, {"Crane": 2})
    assert (weld.earliest_start, weld.deadline, weld.demands) == (10, 14, {"Welder": 1})
    assert [(r.id, r.capacity) for r in project.resources] == [("Crane", 3), ("Welder", 4)]
    # The 48 hours from Friday evening fall in the weekend, and the weir ends on the 19th.
    assert project.links == (Link("L100", "L110"), Link("L110", "L120", LinkType.SS))
    assert flood.earliest_start == 14


def test_several_p6_projects_need_a_choice(refusal):
    assert "--project: LOCK (4 activities), WEIR (1 activity)." in refusal(LOCK, "plan.xml")
    shown = preview(reader_for(Path("plan.xml")), Source("plan", LOCK.encode()))
    assert list(shown.projects) == ["LOCK", "WEIR"] and shown.needs_review


def test_an_external_project_is_no_choice(read):
    text = LOCK.replace("<Project><ObjectId>2<", '<Project external="true"><ObjectId>2<')
    assert read(text, "plan.xml").project.activity("L130").earliest_start == 14


def test_ms_project_xml_has_no_project_to_choose(samples, refusal):
    text = (samples / "pump-house.xml").read_bytes()
    assert "no choice of project" in refusal(text, "plan.xml", project="A")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<Lag>48<", "<Lag>two<", "Relationship 1: Lag is 'two'"),
        ("Start to Start", "Side by Side", "Relationship 2: Type is 'Side by Side'"),
        ("</APIBusinessObjects>", "", "cut short"),
    ],
)
def test_damaged_p6_xml(refusal, old, new, message):
    assert message in refusal(LOCK.replace(old, new), "plan.xml", project="LOCK")


def test_ganttproject():
    plan = load(FOLDER / "barn.gan")
    project = plan.project
    assert project.links == (
        Link("1", "2", lag=2),
        Link("2", "7", LinkType.SS, 1),
        Link("7", "4", LinkType.FF),
        Link("4", "5"),
    )
    assert plan.schedule.starts == (0, 5, 9, 11, 13)
    assert [(a.name, a.duration, a.earliest_start, a.group) for a in project.activities] == [
        ("Dig & level", 3, 0, "Ground"),
        ("Béton", 2, 0, "Ground"),
        ("Frame", 4, 9, ""),
        ("Roof", 2, 0, ""),
        ("Dry", 0, 0, ""),
    ]
    holidays = [str(day) for day in project.calendar.holidays[:3]]
    assert holidays == ["2027-03-03", "2027-03-17", "2028-03-17"]
    ben = project.resources[1]
    assert (ben.scale, ben.availability) == (2, ((4, 0), (6, 2)))
    assert project.activity("7").demands == {"Ben": 1}


def test_ganttproject_progress_and_baseline_under_another_extension(read):
    baseline = '<previous><previous-tasks><previous-task id="7" start="2027-03-12"/>'
    text = BARN.replace('complete="0" priority', 'complete="100" priority').replace(
        "</project>", f"{baseline}</previous-tasks></previous></project>"
    )
    project = read(text, "plan.xml").project
    assert (project.activity("1").actual_finish, project.activity("7").promised_start) == (3, 8)


def test_damaged_ganttproject(refusal):
    assert "task 7: duration is 'x'" in refusal(
        BARN.replace('"4" complete', '"x" complete'), "a.gan"
    )
    assert "used twice" in refusal(BARN.replace('<task id="7"', '<task id="1"'), "a.gan")
