"""Tabs whose pages are imported and built when they are first shown."""

import pkgutil
from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from steadyplan.gui.pages import Page
from steadyplan.gui.widgets import column, holder, row
from steadyplan.gui.workbench import Workbench


class PageStack(QTabWidget):
    """A page may have a widget `tools`, which is shown beside the tabs."""

    def __init__(self, bench: Workbench, pages: Sequence[Page]) -> None:
        super().__init__()
        self._bench = bench
        self.pages = {page.name: page for page in pages}
        self._frames = {page.name: column() for page in pages}
        self._built: dict[str, QWidget] = {}
        for page in pages:
            self.addTab(holder(self._frames[page.name], "surface"), page.title)
        self._tools = row()
        self.setCornerWidget(holder(self._tools))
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
        self._build_current()

    def showEvent(self, event: QShowEvent) -> None:
        self._build_current()
        super().showEvent(event)

    def _build_current(self) -> None:
        current = self.page(self.current)
        for page in self._built.values():
            if isinstance(tools := getattr(page, "tools", None), QWidget):
                self._tools.addWidget(tools)
                tools.setVisible(page is current)
        self.cornerWidget().adjustSize()
