"""Real mouse and key events, aimed at what a planner sees."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def click(widget, point=None, modifier=PLAIN):
    QTest.mouseClick(widget, LEFT, modifier, QPoint() if point is None else point.toPoint())
    QApplication.processEvents()


def press(window, keys):
    """Keys such as `Ctrl+Z`, to whichever widget has the focus."""
    QTest.keySequence(window.focusWidget() or window, keys)
    QApplication.processEvents()


def gantt_of(window):
    return window.tabs.page("plan").gantt


def bar(window, id):
    gantt = gantt_of(window)
    row = int(gantt.row_of[gantt.project.index[id]])
    assert row >= 0
    gantt.reveal(row)
    return gantt.bar_rect(row)


def edge(window, id):
    return QPointF(bar(window, id).right(), bar(window, id).center().y())


def hold(window, point, periods=0, to=None):
    """Press in the Gantt and move, without letting go. Returns the function that lets go."""
    gantt = gantt_of(window)
    to = point + QPointF(periods * gantt.scale, 0) if to is None else to
    QTest.mousePress(gantt, LEFT, PLAIN, point.toPoint())
    for place in ((point + to) / 2, to):
        QTest.mouseMove(gantt, place.toPoint())
        QApplication.processEvents()

    def release():
        QTest.mouseRelease(gantt, LEFT, PLAIN, to.toPoint())
        QApplication.processEvents()

    return release


def drag_bar(window, id, periods):
    hold(window, bar(window, id).center(), periods)()


def cell(grid, row, title, modifier=PLAIN):
    """Click a cell. Summaries do not count as rows."""
    sheet = grid.cells.sheet
    row = [number for number in range(sheet.size + 1) if not sheet.is_heading(number)][row]
    column = [column.title for column in grid.cells.sheet.columns].index(title)
    index = grid.model().index(row, column)
    grid.scrollTo(index)
    click(grid.viewport(), QPointF(grid.visualRect(index).center()), modifier)
    return index


def type_in(grid, row, title, text):
    cell(grid, row, title)
    for character in text:
        QTest.keyClicks(grid.window().focusWidget(), character)
    press(grid.window(), "Return")


def figures(window):
    strip = window.strip
    tiles = strip.stability, strip.on_time, strip.p80, strip.makespan
    return [(tile.value, tile.remark) for tile in tiles]


def notice(window, kind="error"):
    shown = window.notices.shown.get(kind)
    return shown.text if shown else ""
