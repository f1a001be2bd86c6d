"""What every plot of values can do."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robust_core import allocate
from steadyplan.gui.charts.plot import Plot
from steadyplan.gui.shell.view_export import render
from steadyplan.gui.widgets.theme import DARK, apply_theme
from tests.gui.driving import LEFT, PLAIN, click
from tests.gui.views.page_driving import enter, turn_to

PLOTS = {
    "risk": "finish",
    "playback": "cost",
    "trade_off": "cost",
    "compare": "chart",
    "optimize": "descent",
}


@pytest.fixture(params=PLOTS)
def plot(request, show, settle, deblaere):
    name, window = request.param, show(allocate(deblaere, "artigues"))
    view = turn_to(window, name, "panels" if name == "optimize" else "tabs")
    if name == "trade_off":
        enter(view.seconds, 1)
        click(view.search.button)
    elif name == "optimize":
        for share, cost in ((0, 9), (0.2, 7), (0.9, 6)):
            view.descent.note(share, cost)
    settle(window)
    return getattr(view, PLOTS[name])


def middle(plot):
    return plot.box.sceneBoundingRect().center()


def wheel(plot, notches):
    at, rest = middle(plot), (Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
    place = QPointF(plot.viewport().mapToGlobal(at))
    event = QWheelEvent(at, place, QPoint(), QPoint(0, 120 * notches), *rest)
    QApplication.sendEvent(plot.viewport(), event)


def test_a_plot_reads_out_zooms_pans_and_exports_as_vectors(plot):
    whole, at = plot.box.viewRange()[0], middle(plot).toPoint()
    QTest.mouseMove(plot.viewport(), QPoint(at.x(), min(60, at.y())))
    assert plot.read_out.isVisible() and any(map(str.isdigit, plot.read_out.text()))
    assert plot.rect().contains(plot.read_out.geometry()) and not plot.fit_button.isVisible()

    wheel(plot, 3)
    left, right = plot.box.viewRange()[0]
    assert right - left < 0.6 * (whole[1] - whole[0])
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, at)
    for step in (10, 20):
        QTest.qWait(20)
        QTest.mouseMove(plot.viewport(), at - QPoint(step, 0))
    QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, at - QPoint(20, 0))
    assert plot.box.viewRange()[0][0] > left
    click(plot.fit_button)
    assert plot.box.viewRange()[0] == pytest.approx(whole) and not plot.fit_button.isVisible()
    QTest.keyClick(plot, "+")
    assert plot.fit_button.isVisible()
    QTest.mouseDClick(plot.viewport(), LEFT, PLAIN, at)
    assert plot.box.viewRange()[0] == pytest.approx(whole)

    tags = {each.tag.split("}")[1] for each in ElementTree.fromstring(render(plot, ".svg")).iter()}
    assert "text" in tags and tags & {"path", "polyline"} and "image" not in tags
    pdf = render(plot, ".pdf")
    assert b"/Font" in pdf and b"/Subtype /Image" not in pdf


def test_a_plot_follows_the_theme_and_keeps_markup_as_text(qtbot):
    class Marked(Plot):
        def draw(self):
            self.flag("<b>R&D</b>", 0.5, 0.5, "#123456")

    plot = Marked("Marked")
    plot.resize(300, 200)
    try:
        apply_theme("light")
        apply_theme("dark")
        assert plot.grab().toImage().pixelColor(20, 180).name() == DARK.surface
        assert "<b>R&D</b>" in "".join(ElementTree.fromstring(render(plot, ".svg")).itertext())
    finally:
        apply_theme("light")
        plot.deleteLater()


def test_the_first_window_does_not_import_pyqtgraph():
    script = """
import sys
import steadyplan.gui.application, steadyplan.gui.views.plan.plan_tab
import steadyplan.gui.views.inspector.inspector_panel, steadyplan.gui.views.buffers.buffers_panel
print(sorted({"pyqtgraph", "networkx"} & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "[]\n", result.stderr
