from PySide6.QtCore import Qt


def test_a_sample_opens_and_one_click_allocates_it(window, qtbot, settle):
    qtbot.mouseClick(window.start_page.samples["footbridge"], Qt.MouseButton.LeftButton)
    settle(window)
    assert window.strip.stability.value == "–"
    qtbot.mouseClick(window.menus.buttons["Allocate"], Qt.MouseButton.LeftButton)
    settle(window)
    assert float(window.strip.stability.value) > 0
