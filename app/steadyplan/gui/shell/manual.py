"""The Help menu's windows."""

import re
from collections.abc import Iterator
from importlib import resources
from itertools import product
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QMessageBox, QTextBrowser, QWidget

from steadyplan.gui.widgets.basics import action, column, row, tool_button
from steadyplan.gui.widgets.theme import faded, theme

INDEX = "README.md"
_PICTURE_WIDTH = 820


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        data = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or not data:
            return data
        image, ratio = QImage.fromData(data), self.devicePixelRatioF()
        if image.width() > _PICTURE_WIDTH:
            smooth = Qt.TransformationMode.SmoothTransformation
            image = image.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
            image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Steadyplan manual")
        self.resize(920, min(760, self.screen().availableSize().height() - 60))
        self.browser = browser = _Browser(openLinks=False)
        font = browser.font()
        font.setPointSizeF(font.pointSizeF() * 1.15)
        browser.setFont(font)
        browser.document().setDocumentMargin(24)
        browser.anchorClicked.connect(self._follow)
        browser.sourceChanged.connect(self._dress)
        back = action(self, "Back", browser.backward, "Alt+Left", "arrow-left")
        back.setEnabled(False)
        browser.backwardAvailable.connect(back.setEnabled)
        contents = action(self, "Contents", lambda: self.turn_to(INDEX), picture="home-outline")
        self._search = QLineEdit(placeholderText="Find on this page")
        self._search.setMaximumWidth(240)
        self._search.returnPressed.connect(self._find)
        bar = row(tool_button(back), tool_button(contents, True), None, self._search, margin=6)
        self.setLayout(column(bar, browser, spacing=0))

    def turn_to(self, page: str) -> None:
        name, _, anchor = page.partition("#")
        url = QUrl.fromLocalFile(str(resources.files("steadyplan.docs") / name))
        url.setFragment(anchor)
        self._follow(url)

    def _follow(self, url: QUrl) -> None:
        url = self.browser.source().resolved(url)
        if url.isLocalFile() and url.fileName().endswith(".md"):
            self.browser.setSource(QUrl.fromLocalFile(url.toLocalFile()))
            self._scroll_to(url.fragment())
        elif not url.isLocalFile() or url.fileName().endswith(".png"):
            QDesktopServices.openUrl(url)

    def _scroll_to(self, anchor: str) -> None:
        """Qt gives Markdown headings no anchors, so find the one that a code host would."""
        document = self.browser.document()
        for block in _blocks(document) if anchor else ():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == anchor:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(round(top) - 10)

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._search.text())

    def _dress(self) -> None:
        """Markdown takes no style sheet, so tables and headings are spaced here."""
        document = self.browser.document()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule_rows(frame)
        for block in _blocks(document):
            spacing = block.blockFormat()
            if spacing.headingLevel() > 1:
                spacing.setTopMargin(20)
                QTextCursor(block).setBlockFormat(spacing)


def _rule_rows(table: QTextTable) -> None:
    style = table.format()
    style.setCellPadding(5)
    style.setBorder(0)
    style.setBorderCollapse(True)
    style.setTopMargin(6)
    style.setBottomMargin(12)
    table.setFormat(style)
    for place in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(*place)
        ruled = cell.format().toTableCellFormat()
        ruled.setBottomBorder(1)
        ruled.setBottomBorderStyle(style.BorderStyle.BorderStyle_Solid)
        ruled.setBottomBorderBrush(faded(theme().border, 1))
        cell.setFormat(ruled)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def show_manual(window: QWidget, page: str = INDEX) -> None:
    manual = window.findChild(Manual) or Manual(window)
    manual.turn_to(page)
    manual.show()
    manual.raise_()


def show_about(window: QWidget) -> None:
    from importlib import metadata  # It is slow to import, and the window starts without it.

    QMessageBox.about(
        window,
        "About Steadyplan",
        f"<h3>Steadyplan {metadata.version('steadyplan')}</h3>"
        "<p>Robust project scheduling. Free software under the MIT licence.</p>"
        "<p>Built with Qt for Python, NumPy and Numba. Icons by Material Design Icons.</p>",
    )
