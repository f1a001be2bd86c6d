import pytest

from robust_core import Activity, Plan, Project, ThreePoint, allocate, outside_view, save
from robust_core.measures.logic_check import check_logic
from tests.support.outputs import report_of, sheet_records, table_records


def exported(project, folder):
    plan = allocate(Plan(project), "artigues")
    for name in ("plan.html", "plan.xlsx"):
        save(plan, folder / name)
    return plan, report_of(folder / "plan.html"), folder / "plan.xlsx"


def sections(page):
    return {section[0].text: section for section in page.iter("section")}


def test_deadlines_the_logic_check_and_the_outside_view(tmp_path):
    law = ThreePoint(10, 10, 20, shape="triangular")
    work = [Activity("A", 10, name="<b>Dig", uncertainty=law, deadline=15)]
    work += [Activity(id, 100) for id in "BCD"]
    plan, page, book = exported(Project(work, period="day"), tmp_path)
    # Of a triangle that falls from 10 to 20, three quarters lie before 15, and 80% before 15.53.
    (row,) = table_records(sections(page)["Deadlines"].find("table"))
    assert (row["Activity"], row["Deadline"], row["Planned finish"]) == ("<b>Dig", "15", "10")
    assert float(row["Chance"][:-1]) == pytest.approx(75, abs=3)
    (row,) = sheet_records(book, "Deadlines")
    assert row["Simulated P80 (day)"] == pytest.approx(15.53, abs=0.3)

    check, logic = check_logic(plan), sections(page)["Logic check"]
    verdicts = {row["Check"]: row["Verdict"] for row in table_records(logic.find("table"))}
    assert verdicts == {each.rule.title: each.verdict for each in check.findings if each.faults}
    assert page.find(".//a[@href='#logic-check']").text.endswith(check.headline)

    p80, text = outside_view(plan).quantile(0.8), " ".join(page.itertext())
    assert f"real projects: day {p80:.1f}" in text and "the links are complete" in text
    figures = {row["Measure"]: row for row in sheet_records(book, "Measures")}
    assert figures["Outside P80"]["Value"] == pytest.approx(128.2, abs=0.1)
    assert "only 29" in figures["Outside chance on time"]["Meaning"]


def test_a_benchmark_has_neither_outside_view_nor_deadlines(tmp_path):
    jobs = [Activity(str(number), 2, name=f"Job {number}") for number in (2, 3)]
    _, page, book = exported(Project(jobs), tmp_path)
    assert "Deadlines" not in sections(page) and "real projects" not in " ".join(page.itertext())
    assert not any("Outside" in row["Measure"] for row in sheet_records(book, "Measures"))
