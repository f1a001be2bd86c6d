"""Real mouse and key events for the pages' own controls."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.driving import PLAIN, click, press

CONTROL = Qt.KeyboardModifier.ControlModifier


def turn_to(window, name, stack="tabs"):
    """Click a page's tab."""
    pages = getattr(window, stack)
    bar = pages.tabBar()
    click(bar, QPointF(bar.tabRect(list(pages.pages).index(name)).center()))
    return pages.page(name)


def pick(box, text):
    """Open a list, walk to an entry and press Enter."""
    box.setFocus()
    box.showPopup()
    QTest.keyClick(box.view(), Qt.Key.Key_Home)
    assert box.findText(text) >= 0
    for _ in range(box.findText(text)):
        QTest.keyClick(box.view(), Qt.Key.Key_Down)
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    # Without a window manager, nothing hands the focus back when the list closes.
    box.window().activateWindow()
    assert QTest.qWaitForWindowActive(box.window())


def enter(box, number):
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, str(number))
    press(box.window(), "Return")


def toggle(checkbox):
    click(checkbox, QPointF(8, checkbox.height() / 2))


def _place(sheet, key, column):
    index = sheet.model().index(sheet.keys.index(key), column % len(sheet.headings))
    sheet.scrollTo(index)
    return sheet.visualRect(index)


def click_cell(sheet, key, column, modifier=PLAIN):
    click(sheet.viewport(), QPointF(_place(sheet, key, column).center()), modifier)


def tick(sheet, key):
    place = _place(sheet, key, 0)
    click(sheet.viewport(), QPointF(place.left() + 12, place.center().y()))


def click_heading(sheet, column):
    header = sheet.horizontalHeader()
    x = header.sectionViewportPosition(column) + header.sectionSize(column) / 2
    click(header.viewport(), QPointF(x, 8))


def text_of(sheet, key, column):
    return sheet.model().index(sheet.keys.index(key), column % len(sheet.headings)).data()
