"""Make the manual's pictures: the tutorial's steps at 1366×768. It needs no display.

python packaging/screenshots.py [FOLDER]
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSettings, QSize, QStandardPaths, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from robust_core import Plan
from robust_core.formats.choices import Choices
from steadyplan.gui.shell.main_window import MainWindow
from steadyplan.gui.views.progress.update_dialogs import ReportDialog
from steadyplan.gui.views.progress.updating import updater_of
from steadyplan.gui.views.register.register_files import load_register
from steadyplan.gui.widgets.theme import apply_theme, theme
from steadyplan.samples import SAMPLES

SIZE = QSize(1366, 768)
ALSO_DARK = {"plan"}
PASTED = """\
Task\tTask name\tWork days\tAfter\tResources
1\tStrip the roof\t3d\t\tRoofers
2\tRepair the rafters\t4d\t1\tCarpenters
3\tLay the membrane\t2d\t2SS+2d\tRoofers
4\tFit the skylights\t2d\t2\tCarpenters
5\tTile\t1w\t3,4\tRoofers
"""


def settle(window: MainWindow) -> None:
    """Until no job has run for a moment: some pages wait a little before they start theirs."""
    busy = time.monotonic()
    while time.monotonic() - busy < 0.4:
        time.sleep(0.01)
        QApplication.processEvents()
        if window.bench.jobs.running:
            busy = time.monotonic()


def scenes(window: MainWindow) -> Iterator[tuple[str, Callable[[], None] | None]]:
    """Work through the footbridge as a planner would, pausing at each view or dialog to open."""
    document = window.document

    def turn_to(name: str) -> Any:
        window.bench.show_view(name)
        settle(window)
        return window.tabs.page(name)

    yield "start", None
    footbridge = SAMPLES["footbridge"].path
    window.files.open(footbridge)
    settle(window)
    window.methods.allocate.trigger()
    plan = turn_to("plan")
    document.select(["W2"])
    yield "plan", None

    gantt, left = plan.gantt, Qt.MouseButton.LeftButton
    grip = gantt.bar_rect(int(gantt.row_of[document.plan.project.index["W2"]])).center()
    QTest.mousePress(gantt, left, pos=grip.toPoint())
    QTest.mouseMove(gantt, (grip + QPointF(3 * gantt.scale, 0)).toPoint())
    if not document.previewing:
        sys.exit("drag: the bar did not move")
    yield "drag", None
    QTest.keyClick(gantt, Qt.Key.Key_Escape)
    QTest.mouseRelease(gantt, left)

    plan.overview.trigger()
    plan.profile_buttons[1].click()
    yield "units", None
    plan.overview.trigger()
    plan.profile_buttons[0].click()
    document.select(())
    for name in ("tables", "network", "compare"):
        turn_to(name)
        yield name, None

    turn_to("risk")
    document.select(["P1"])
    yield "risk", None
    playback = turn_to("playback")
    QTest.keyClick(playback.which, Qt.Key.Key_Down)
    settle(window)
    document.select(["D4"])
    playback.transport.seek(0.75 * playback.transport.end)
    yield "playback", None

    def go_back_to(earlier: Plan) -> None:
        while document.plan is not earlier and document.undo_stack.canUndo():
            document.undo_stack.undo()
        settle(window)

    document.select(())
    turn_to("plan")
    window.menus.buttons["Buffers"].click()
    buffers: Any = window.panels.page("buffers")
    buffers.due.percent.setValue(25)
    settle(window)
    buffers.apply.click()
    yield "buffers", None
    buffered = document.plan
    window.menus.buttons["Optimize"].click()
    yield "optimize", None

    trade_off = turn_to("trade_off")
    for search in (trade_off.search, trade_off.units.search):
        search.button.click()
        settle(window)
    yield "trade-off", None

    go_back_to(buffered)
    window.bench.show_view("inspector")
    updater = updater_of(window.bench)
    updater.update_from(footbridge.with_stem("footbridge-week-4"), Choices())
    settle(window)
    for report in window.findChildren(ReportDialog):
        report.accept()
    updater.replan()
    yield "progress", None

    go_back_to(buffered)
    load_register(window.bench, footbridge.with_stem("footbridge-risks"))
    yield "register", None

    QApplication.clipboard().setText(PASTED)
    yield "settings", window.bench.commands.settings.trigger
    yield "import", window.files.new_from_clipboard


def with_few_colours(image: QImage) -> QImage:
    """The theme's colours and the commonest others, 256 in all, for a small file."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    inks = [QColor(ink).rgb() for ink in astuple(theme()) if isinstance(ink, str)]
    table = list(dict.fromkeys([*inks, *colours[np.argsort(-counts)].tolist()]))[:256]
    return image.convertToFormat(QImage.Format.Format_Indexed8, table)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    window = MainWindow()
    apply_theme("light")
    window.resize(SIZE)
    window.show()
    window.bench.engine.warm_up()
    for name, open_dialog in scenes(window):
        settle(window)
        if "error" in window.notices.shown:
            sys.exit(f"{name}: {window.notices.shown['error'].text}")
        for suffix in ("-dark", "") if name in ALSO_DARK else ("",):
            if name in ALSO_DARK:
                apply_theme("dark" if suffix else "light")
            if open_dialog is not None:
                open_dialog()
            settle(window)
            dialogs = [dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()]
            subject = dialogs[0] if open_dialog else window
            if subject.size().expandedTo(SIZE) != SIZE:
                sys.exit(f"{name} needs more than {SIZE.width()}×{SIZE.height()} pixels")
            with_few_colours(subject.grab().toImage()).save(str(folder / f"{name}{suffix}.png"))
            for dialog in dialogs:
                dialog.reject()
        print(name)
    window.document.undo_stack.setClean()
    window.close()
    window.bench.jobs.join(10)


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as settings:
        QStandardPaths.setTestModeEnabled(True)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        application = QApplication([])
        main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "docs/images")
