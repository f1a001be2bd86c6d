import json
import os
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QFileOpenEvent, QImage
from PySide6.QtWidgets import QApplication

from robust_core import load, planning, save
from robust_core.model import Conditions
from robust_core.reports import WRITERS
from steadyplan.gui.application import FileRequests
from steadyplan.gui.state.recovery import find_orphans
from steadyplan.samples import SAMPLES
from tests.gui.driving import LEFT, PLAIN, click, drag_bar, notice, press


def export(window, text):
    next(entry for entry in window.menus.export.actions() if text in entry.text()).trigger()


@pytest.fixture
def saved(bridge, choose_file, tmp_path):
    """The file that the window has just saved."""
    choose_file(tmp_path / "plan.json")
    press(bridge, "Ctrl+S")
    return tmp_path / "plan.json"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("empty.json", b"", "empty"),
        ("binary.sm", b"\x00\x01\x02\x03", "binary"),
        ("cut.json", b'{"format": 1, "activities": [', "cut short"),
        ("plan.exe", b"x", "cannot read"),
    ],
)
def test_a_bad_file_leaves_the_project_as_it_was(bridge, settle, tmp_path, name, content, message):
    drag_bar(bridge, "W2", 2)
    plan = bridge.document.plan
    (tmp_path / name).write_bytes(content)
    bridge.files.open(tmp_path / name)
    settle(bridge)
    assert name in notice(bridge) and message in notice(bridge)
    assert bridge.document.plan is plan and bridge.document.modified


def test_a_dropped_file_opens_and_is_remembered(make_window, settle, klimek, tmp_path):
    window, data = make_window(), QMimeData()
    save(klimek, tmp_path / "a&b.json")
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "a&b.json"))])
    rest = Qt.DropAction.CopyAction, data, LEFT, PLAIN
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(300, 300), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *rest))
    settle(window)
    assert window.document.plan == klimek
    press(window, "F9")
    window.close()
    later = make_window()
    click(later.start_page.recent[0])
    settle(later)
    assert later.document.plan == klimek and not later.panels.isVisible()


@pytest.mark.parametrize(
    ("button", "closes"), [("Cancel", False), ("Discard", True), ("Save", True)]
)
def test_closing_with_changes_asks(bridge, saved, answer, button, closes):
    drag_bar(bridge, "W2", 2)
    asked = answer(button)
    assert bridge.close() == closes
    assert asked == ["Save the changes to Riverside footbridge?"]
    assert (load(saved) == bridge.document.plan) == (button == "Save")


def test_a_failed_save_keeps_the_old_file_the_changes_and_the_window(
    bridge, saved, answer, monkeypatch
):
    def full(_):
        raise OSError(28, "No space left on device")

    old = saved.read_bytes()
    drag_bar(bridge, "W2", 2)
    monkeypatch.setattr(os, "fsync", full)
    answer("Save")
    assert not bridge.close()
    assert "No space left" in notice(bridge)
    assert saved.read_bytes() == old and bridge.document.modified


def test_saving_never_overwrites_an_imported_file(window, settle, klimek, choose_file, tmp_path):
    save(klimek, tmp_path / "source.csv")
    old = (tmp_path / "source.csv").read_bytes()
    window.files.open(tmp_path / "source.csv")
    settle(window)
    drag_bar(window, "8", 2)
    choose_file("")
    press(window, "Ctrl+S")
    assert (tmp_path / "source.csv").read_bytes() == old and window.document.modified


def test_a_damaged_file_offers_its_backup(bridge, saved, settle):
    plan = bridge.document.plan
    press(bridge, "Ctrl+N")
    saved.write_bytes(saved.read_bytes()[:500])
    bridge.files.open(saved)
    settle(bridge)
    click(bridge.notices.shown["error"].buttons["Open the backup"])
    settle(bridge)
    assert bridge.document.plan == plan and bridge.document.modified
    press(bridge, "Ctrl+S")
    assert load(saved) == plan


def test_work_is_recovered_after_a_crash(bridge, saved, make_window, settle, qtbot):
    autosave = bridge.files.autosave
    autosave.timer.setInterval(0)
    drag_bar(bridge, "W2", 2)
    qtbot.waitUntil(autosave.file.exists)
    settle(bridge)
    assert not find_orphans(), "an open window's autosave is not on offer"
    autosave.lock.unlock()  # As the end of its process would.
    later = make_window()
    assert "plan.json" in notice(later, "recovery")
    click(later.notices.shown["recovery"].buttons["Recover"])
    settle(later)
    assert later.document.plan == bridge.document.plan
    assert later.document.path == saved and later.document.modified
    assert later.files.autosave.file.exists() and not autosave.file.exists()
    press(later, "Ctrl+S")
    assert not later.files.autosave.file.exists()


@pytest.mark.parametrize("format", WRITERS, ids=lambda format: format.extensions[0])
def test_every_writer_exports(bridge, choose_file, tmp_path, format):
    choose_file(tmp_path / "out")
    export(bridge, f"{format.title}…")
    assert bridge.close(), "closing waits for the export"
    assert not notice(bridge)
    assert (tmp_path / f"out{format.extensions[0]}").stat().st_size > 100


@pytest.mark.parametrize("tab", ["plan", "tables", "network"])
def test_a_view_exports_as_a_picture(bridge, settle, choose_file, tmp_path, tab):
    bridge.bench.show_view(tab)
    settle(bridge)
    choose_file(tmp_path / "view")
    for kind in ("PNG", "SVG", "PDF"):
        export(bridge, f"This view as {kind}")
    assert QImage(str(tmp_path / "view.png")).width() >= 2000
    assert (tmp_path / "view.pdf").read_bytes().startswith(b"%PDF")
    assert "Drive west" in "".join(ElementTree.parse(tmp_path / "view.svg").getroot().itertext())


def test_saving_under_breakdowns_does_not_simulate_again(
    show, footbridge, choose_file, tmp_path, monkeypatch
):
    window = show(replace(footbridge, scenarios=8, conditions=Conditions(breakdowns=True)))
    monkeypatch.delattr(planning, "breakdown_simulator")
    choose_file(tmp_path / "plan.json")
    press(window, "Ctrl+S")
    metrics = json.loads((tmp_path / "plan.json").read_text())["metrics"]
    assert metrics["stability"] == window.bench.meter.reading.measures.stability
    assert load(tmp_path / "plan.json") == window.document.plan


def test_a_file_that_the_system_asks_for_opens(window, settle):
    request = QFileOpenEvent(str(SAMPLES["klimek"].path))
    assert FileRequests(window).eventFilter(window, request)
    settle(window)
    assert window.document.plan.project.name == "klimek"
