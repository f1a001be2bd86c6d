import datetime
import re
from dataclasses import replace

import numpy as np
import pytest

from robust_core import Calendar, Plan, Schedule, allocate, measure, planning, save, set_due
from robust_core.reports.time_scale import TimeScale
from robust_core.wording.parsing import finish_period, parse_date
from tests.support.outputs import report_of, site_plan, table_records
from tests.support.projects import random_project


@pytest.fixture
def report(tmp_path):
    def report(plan):
        save(plan, tmp_path / "plan.html")
        return report_of(tmp_path / "plan.html")

    return report


def cards(page):
    return {tile[0].text: (tile[1].text, tile[2].text) for tile in page.find("dl")}


def chart_readings(page):
    """What a reader gets by going up from each date to the curve, and across to the scale."""
    svg = next(svg for svg in page.iter("svg") if svg.find("polyline") is not None)
    xs, ys = np.array([p.split(",") for p in svg.find("polyline").get("points").split()], float).T
    levels = [float(e.get("y1")) for e in svg.iter("line") if e.get("y1") == e.get("y2")]
    return {
        tick.text: (np.interp(float(tick.get("x")), xs, ys) - levels[0]) / (levels[-1] - levels[0])
        for tick in svg.iterfind("text[@class='tick']")
    }


@pytest.mark.parametrize(("per_day", "factor"), [(1, 1), (1, 1.2), (2, 1.25), (8, 1.1)])
def test_the_chart_reads_on_each_date_what_the_cards_say(footbridge, report, per_day, factor):
    calendar = replace(footbridge.project.calendar, periods_per_day=per_day)
    plan = allocate(
        footbridge.with_project(replace(footbridge.project, calendar=calendar)), "artigues"
    )
    plan = set_due(plan, factor=factor)
    if factor > 1:
        plan = planning.add_buffers(plan, "stc")
    page, finishes = report(plan), planning.runs(plan).finishes
    readings, (due, _) = chart_readings(page), cards(page)["Due date"]
    assert readings.pop(due) == pytest.approx(measure(plan).on_time, abs=0.001)
    assert f"Due {due}: {cards(page)['Chance on time'][0]}" in page.itertext()
    assert readings
    for date, share in readings.items():
        evening = finish_period(calendar, parse_date(date))
        assert share == pytest.approx((finishes <= evening + 1e-4).mean(), abs=0.001)


def test_the_report_speaks_of_dates_days_and_people(report):
    plan = site_plan()
    page = report(plan)
    assert cards(page)["Due date"] == ("18 Mar 2027", "the plan is 7 days late")
    assert cards(page)["Stability cost"][0] == f"{measure(plan).stability / 8:.1f}"
    assert cards(page)["Starts as promised"][0] == f"{measure(plan).on_promised_day:.0%}"
    rows = table_records(page.find(".//table[@class='gantt']"))
    assert [list(row.values())[:7] for row in rows[1:5]] == [
        ["", "Ground", "6", "", "1 Mar 2027 A", "8 Mar 2027", ""],
        ["A", "Dig", "2", "0", "1 Mar 2027 A", "3 Mar 2027 A", "0"],
        ["B", "Pour", "3", "1", "4 Mar 2027 A", "8 Mar 2027", "+1"],
        ["C", "Lift", "2.5", "2.5", "12 Mar 2027", "16 Mar 2027", "+4"],
    ]
    # 3.5 days of the 14 on which the crane is there.
    assert {"2 available, 18% used", "0 to 1 available, 25% used"} <= set(page.itertext())
    fitters, crane = (path.get("d") for path in page.iterfind(".//path[@class='limit']"))
    assert (fitters.count("V"), crane.count("V")) == (0, 2)


def test_a_large_report_is_small_and_its_overview_leads_to_the_activities(report, tmp_path):
    project = random_project(1, 1261, resources=0)
    grouped = [replace(a, group=f"P{n % 9} / Z{n % 70}") for n, a in enumerate(project.activities)]
    project = replace(project, activities=grouped, calendar=Calendar(datetime.date(2027, 3, 1)))
    page = report(Plan(project, Schedule(project, project.arrays.earliest_starts.tolist())))
    assert (tmp_path / "plan.html").stat().st_size < 1_000_000
    targets = {f"#{row.get('id')}": row[1].text for row in page.iter("tr") if row.get("id")}
    assert [(a.text, targets[a.get("href")]) for a in page.iter("a")] == [
        (f"P{n}", f"P{n}") for n in range(9)
    ]


def test_the_report_is_self_contained_and_keeps_text_as_text(report, tmp_path):
    plan, text = site_plan(), "</title><script>基礎 & $title"
    activities = [replace(a, name=text, group=f"<i>{text}") for a in plan.project.activities]
    page = report(plan.with_project(replace(plan.project, activities=activities, name=text)))
    source = (tmp_path / "plan.html").read_text("utf-8")
    assert not re.search(r'<(script|i|link|img)\b|src=|href="[^#]|url\(', source)
    assert {text, f"<i>{text}"} <= set(page.itertext())


@pytest.mark.parametrize("days", [1, 12, 60, 400, 3000, 20_000, 10**8])
def test_the_time_scale_fills_its_width_and_no_label_overruns_its_cell(days):
    scale = TimeScale(site_plan().project, 0, 8 * days, 50)
    assert (scale.lower[0].left, scale.lower[-1].right) == (0, 1)
    assert any(cell.text for cell in scale.lower)
    assert all(len(c.text) <= 50 * (c.right - c.left) for c in scale.upper + scale.lower[:-1])
