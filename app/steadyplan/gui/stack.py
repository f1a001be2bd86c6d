"""Tabs whose pages are imported and built when they are first shown."""

import pkgutil
from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from steadyplan.gui.pages import Page
from steadyplan.gui.widgets import column, holder
from steadyplan.gui.workbench import Workbench


class PageStack(QTabWidget):
    def __init__(self, bench: Workbench, pages: Sequence[Page]) -> None:
        super().__init__()
        self._bench = bench
        self.pages = {page.name: page for page in pages}
        self._frames = {page.name: column() for page in pages}
        self._built: dict[str, QWidget] = {}
        for page in pages:
            self.addTab(holder(self._frames[page.name], "surface"), page.title)
        self.currentChanged.connect(self._build_current)

    @property
    def current(self) -> str:
        return list(self.pages)[self.currentIndex()]

    def page(self, name: str) -> QWidget:
        if name not in self._built:
            self._built[name] = pkgutil.resolve_name(self.pages[name].widget)(self._bench)
            self._frames[name].addWidget(self._built[name])
            self._built[name].show()
        return self._built[name]

    def turn_to(self, name: str) -> None:
        self.setCurrentIndex(list(self.pages).index(name))
        self.page(name)

    def showEvent(self, event: QShowEvent) -> None:
        self._build_current()
        super().showEvent(event)

    def _build_current(self) -> None:
        self.page(self.current)
