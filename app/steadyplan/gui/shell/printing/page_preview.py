"""Pages one below the other, drawn as they scroll into view."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from steadyplan.gui.shell.printing.booklet import Booklet

_GAP = 12
_DESK = "#7d8794"


class PagePreview(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.booklet: Booklet | None = None
        self._is_whole = True
        self.setAccessibleName("Preview")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)

    def show_pages(self, booklet: Booklet) -> None:
        self.booklet = booklet
        self._fit(0)

    def fit_whole_page(self, is_whole: bool) -> None:
        """Or else the page's width."""
        page, self._is_whole = self.page, is_whole
        self._fit(page)

    @property
    def page(self) -> int:
        """The one at the top, from 0."""
        bar = self.verticalScrollBar()
        return int(bar.value() / max(1, bar.pageStep()) + 0.5)

    def _sheet(self, booklet: Booklet) -> QRectF:
        size, view = booklet.paper.size, self.viewport().size()
        zoom = (view.width() - 2 * _GAP) / size.width()
        if self._is_whole:
            zoom = min(zoom, (view.height() - 2 * _GAP) / size.height())
        size *= max(0.1, zoom)
        return QRectF((view.width() - size.width()) / 2, _GAP, size.width(), int(size.height()))

    def _fit(self, page: int) -> None:
        if self.booklet is not None:
            step, bar = int(self._sheet(self.booklet).height()) + _GAP, self.verticalScrollBar()
            bar.setRange(0, max(0, step * self.booklet.count + _GAP - self.viewport().height()))
            bar.setPageStep(step)
            bar.setValue(page * step)
            self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit(self.page)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(_DESK))
            if self.booklet is None:
                return
            bar, first = self.verticalScrollBar(), self._sheet(self.booklet)
            for page in range(self.booklet.count):
                sheet = first.translated(0, page * bar.pageStep() - bar.value())
                if sheet.intersects(event.rect()):
                    painter.fillRect(sheet, Qt.GlobalColor.white)
                    self.booklet.paint(painter, page, sheet)
