import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QPrintDialog

from robust_core import Activity, Plan, Project, Schedule
from robust_core.reports.look_ahead import look_ahead
from steadyplan.gui.shell.printing import export_pdf, print_actions
from steadyplan.gui.shell.printing.crew_pages import CrewPages
from steadyplan.gui.shell.printing.paper import SIZES, Paper
from steadyplan.gui.shell.printing.print_dialog import PrintDialog
from steadyplan.gui.shell.printing.schedule_pages import SchedulePages
from steadyplan.gui.widgets.theme import apply_theme
from tests.support.outputs import printed_lines, sheet_records, site_plan

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")


def poppler(tool, path, *more):
    return subprocess.run([tool, path, *more], capture_output=True, text=True, check=True).stdout


def long_plan(size=150):
    activities = [
        Activity(
            f"T{n}", 3, name="Fit the office " * (1 + n % 7), group=f"Block {n // 40} / L{n // 7}"
        )
        for n in range(size)
    ]
    project = Project(activities, name="Tower", period="day")
    return Plan(project, Schedule(project, range(size)))


def without_absence(plan):
    resources = [replace(resource, availability=()) for resource in plan.project.resources]
    return replace(plan, allocation=None).with_project(replace(plan.project, resources=resources))


def texts_of(booklet):
    return [
        t for page in range(booklet.count) for line in printed_lines(booklet, page) for t in line
    ]


@pytest.fixture
def preview(window, qtbot):
    def open_preview(number=0):
        print_actions(window.bench)[number].trigger()
        return next(dialog for dialog in window.findChildren(PrintDialog) if dialog.isVisible())

    return open_preview


@pytest.mark.parametrize("paper", [Paper(name, way) for name in SIZES for way in (True, False)])
def test_every_activity_is_printed_once_under_repeated_headings(paper):
    plan = long_plan()
    booklet, ids = SchedulePages(plan, paper), []
    assert booklet.count > 1
    for page in range(booklet.count):
        lines = printed_lines(booklet, page)
        assert any(line[:5] == ["ID", "Activity", "Days", "Start", "Finish"] for line in lines)
        legend = next(number for number, line in enumerate(lines) if line[0] == "Work")
        assert lines[-1][-1].endswith(f"Page {page + 1} of {booklet.count}")
        assert not lines[legend - 1][0].startswith(("Block", "L")), "a summary ends the page"
        ids += [line[0] for line in lines if line[0] in plan.project.index]
    assert ids == list(plan.project.index)


def test_progress_promises_and_lateness_are_printed_only_where_there_are_any():
    lines = printed_lines(SchedulePages(site_plan(), Paper()), 0)
    assert ["B", "Pour", "3", "1", "4 Mar 2027 A", "8 Mar 2027", "+1", "12"] in lines
    marks = {"7 days late", "Status date", "Due date", "Promised", "Variance", "Left", "Milestone"}
    assert marks <= {text for line in lines for text in line}
    assert not marks & set(texts_of(SchedulePages(long_plan(5), Paper())))


def test_each_crew_gets_a_page():
    plan = site_plan()
    booklet = CrewPages(plan, Paper(), look_ahead(plan, weeks=4))
    pages = [[t for line in printed_lines(booklet, p) for t in line] for p in range(booklet.count)]
    names = ["Fitters", "Crane", "Work without a crew"]
    assert [[name for name in names if name in page] for page in pages] == [[n] for n in names]
    assert {"1.5 from B Pour", "ends 8 Mar 2027", "C · Site"} <= set(pages[0])


def test_ctrl_p_shows_the_filtered_outline_on_white(show, qtbot):
    window = show(without_absence(site_plan()))
    window.document.filter.ask(resource="Crane")
    window.document.filter.set_collapsed(["Site / Ground"])
    qtbot.keyClick(window, Qt.Key.Key_P, Qt.KeyboardModifier.ControlModifier)
    dialog = window.findChild(PrintDialog)
    texts = texts_of(dialog.preview.booklet)
    assert "2 of 5 activities · Using Crane · 1 shown only in their summaries" in texts
    assert {"Ground", "Lift", "Pour", "Paint"} & set(texts) == {"Ground", "Lift"}
    light = dialog.preview.viewport().grab().toImage()
    apply_theme("dark")
    try:
        assert dialog.preview.viewport().grab().toImage() == light
    finally:
        apply_theme("light")
    assert light.pixelColor(light.rect().center()).name() == "#ffffff"


@needs_poppler
def test_the_pdf_is_searchable_vector_on_the_paper_last_chosen(
    show, preview, qtbot, choose_file, tmp_path
):
    window, dialog = show(long_plan()), preview()
    qtbot.keyClicks(dialog.paper, "A3")
    qtbot.keyClicks(dialog.way, "P")
    choose_file(tmp_path / "tower")
    qtbot.mouseClick(dialog.save_pdf, Qt.MouseButton.LeftButton)
    export_pdf(window.bench, tmp_path / "again.pdf")
    for path in (tmp_path / "tower.pdf", tmp_path / "again.pdf"):
        assert "842 x 1191 pts (A3)" in poppler("pdfinfo", path)
        assert {"T149", "office", "Tower"} <= set(poppler("pdftotext", path, "-").split())
        assert b"/Subtype /Image" not in path.read_bytes()


@needs_poppler
def test_the_printer_gets_the_chosen_pages_on_its_own_paper(
    show, preview, qtbot, monkeypatch, tmp_path
):
    def accept(dialog):
        printer = dialog.printer()
        printer.setOutputFileName(str(tmp_path / "printed.pdf"))
        printer.setPageSize(QPageSize(QPageSize.PageSizeId.A3))
        printer.setPageOrientation(QPageLayout.Orientation.Portrait)
        printer.setFromTo(2, 2)
        return 1

    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers"))
    monkeypatch.setattr(QPrintDialog, "exec", accept)
    show(long_plan())
    qtbot.mouseClick(preview().send, Qt.MouseButton.LeftButton)
    text, pages = (
        poppler("pdftotext", tmp_path / "printed.pdf", "-"),
        SchedulePages(long_plan(), Paper("A3", False)),
    )
    assert text.count("Page ") == 1 and f"Page 2 of {pages.count}" in text


def test_the_look_ahead_follows_the_chosen_date_and_crew(
    show, preview, qtbot, choose_file, tmp_path
):
    show(without_absence(site_plan()))
    dialog = preview(1)
    assert (dialog.first.date(), dialog.pages.text()) == (QDate(2027, 3, 8), "2 pages")
    qtbot.keyClick(dialog.first, Qt.Key.Key_Up)
    qtbot.keyClicks(dialog.crew, "F")
    choose_file(tmp_path / "missing" / "weeks")
    qtbot.mouseClick(dialog.save_table, Qt.MouseButton.LeftButton)
    assert dialog.problem.isVisible() and "cannot be written" in dialog.problem.text()
    choose_file(tmp_path / "weeks")
    qtbot.mouseClick(dialog.save_table, Qt.MouseButton.LeftButton)
    assert [row["ID"] for row in sheet_records(tmp_path / "weeks.xlsx", "Look-ahead")] == ["C", "D"]


def test_the_preview_follows_the_plan_and_closes_with_its_project(show, preview):
    window, dialog = show(long_plan(3)), preview(1)
    window.document.apply("More", long_plan(4))
    assert "T3 · Block 0 / L0" in texts_of(dialog.preview.booklet)
    window.document.open(without_absence(site_plan()))
    assert not dialog.isVisible()


def test_nothing_to_print_is_said(window, qtbot):
    assert not any(action.isEnabled() for action in print_actions(window.bench))
    empty = Project([])
    plan = Plan(empty, Schedule(empty, []))
    assert "There are no activities to show." in texts_of(SchedulePages(plan, Paper()))
    assert "No work is planned in this time." in texts_of(
        CrewPages(plan, Paper(), look_ahead(plan))
    )
    window.document.open(Plan(without_absence(site_plan()).project))
    with qtbot.waitSignal(window.bench.complained) as complaint:
        print_actions(window.bench)[0].trigger()
    assert "Press Schedule" in complaint.args[0]


def test_the_commands_load_no_pages_and_no_printer():
    code = "import sys, steadyplan.gui.shell.printing; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "shell.printing" in loaded
    assert "QtPrintSupport" not in loaded and "shell.printing." not in loaded


def test_paper_follows_the_critical_path_on_the_screen(bridge):
    from steadyplan.gui.shell.printing.print_jobs import schedule_pages

    def counts_hand_offs():
        texts = texts_of(schedule_pages(bridge.bench, Paper("A4", True)))
        return any("count the hand-offs too" in text for text in texts)

    _, links, hand_offs, *_ = bridge.tabs.page("plan").tools.critical_menu.actions()
    links.trigger()
    assert not counts_hand_offs()
    hand_offs.trigger()
    assert counts_hand_offs()
