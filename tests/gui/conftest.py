"""A window with settings and a data folder of its own, and checks that nothing outlives a test."""

import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from robust_core import allocate
from steadyplan.gui.shell.main_window import MainWindow
from steadyplan.gui.state import recovery
from steadyplan.gui.state.jobs import THREAD_NAME

PATIENCE = 240_000
"""Milliseconds; a first run compiles the kernels."""


def _flush_deletions():
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.processEvents()


@pytest.fixture(autouse=True)
def isolated(qapp, tmp_path, monkeypatch):
    qapp.setOrganizationName("Steadyplan")
    qapp.setApplicationName("Steadyplan")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(
        QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings")
    )
    monkeypatch.setattr(recovery, "data_folder", lambda: tmp_path / "data")
    before = set(QApplication.topLevelWidgets())
    yield
    _flush_deletions()
    if set(QApplication.topLevelWidgets()) - before:
        gc.collect()
        _flush_deletions()
    assert not set(QApplication.topLevelWidgets()) - before, "widgets outlived the test"
    assert THREAD_NAME not in [t.name for t in threading.enumerate()], "a job outlived the test"


@pytest.fixture
def make_window(qtbot, isolated):
    """Opens main windows at 1366×768, and closes them afterwards without saving."""
    windows = []

    def make():
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 768)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return window

    yield make
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        assert window.bench.jobs.join(PATIENCE / 1000)
        window.deleteLater()
    _flush_deletions()


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture
def settle(qtbot):
    """`settle(window)` waits until no job runs."""

    def wait(window):
        QApplication.processEvents()
        qtbot.waitUntil(lambda: not window.bench.jobs.running, timeout=PATIENCE)
        QApplication.processEvents()

    return wait


@pytest.fixture
def show(window, settle):
    """`show(plan)` opens a plan in the window, waits for its figures and returns the window."""

    def open_plan(plan):
        window.document.open(plan)
        settle(window)
        return window

    return open_plan


@pytest.fixture
def choose_file(monkeypatch):
    """`choose_file(path)` answers the file dialogs from then on; an empty text cancels them."""

    def choose(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    return choose


@pytest.fixture
def answer(monkeypatch):
    """`answer("Save")` presses that button of each message box, and lists what they asked."""

    def press(button):
        asked = []

        def reply(box):
            asked.append(box.text())
            assert box.button(QMessageBox.StandardButton[button]) is not None
            return QMessageBox.StandardButton[button]

        monkeypatch.setattr(QMessageBox, "exec", reply)
        return asked

    return press


@pytest.fixture
def bridge(show, footbridge):
    """The window on the allocated footbridge."""
    return show(allocate(footbridge, "mabo"))
