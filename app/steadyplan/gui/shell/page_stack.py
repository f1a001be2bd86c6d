"""Tabs whose pages are imported and built when they are first shown."""

import pkgutil
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from steadyplan.gui.views import Page
from steadyplan.gui.widgets.basics import column, holder, row
from steadyplan.gui.workbench import Workbench


class PageStack(QTabWidget):
    """A page may have a widget `tools`, shown beside the tabs if there is room, else below."""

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
        bench.document.changed.connect(self._offer_pages)
        self._offer_pages()

    @property
    def current(self) -> str:
        return list(self.pages)[self.currentIndex()]

    def page(self, name: str) -> QWidget:
        if name not in self._built:
            kind = pkgutil.resolve_name(f"{Page.__module__}.{self.pages[name].widget}")
            self._built[name] = kind(self._bench)
            self._frames[name].addWidget(self._built[name], 1)
            self._built[name].show()
        return self._built[name]

    def turn_to(self, name: str) -> None:
        self.setTabVisible(number := list(self.pages).index(name), True)
        self.setCurrentIndex(number)
        self._build_current()

    def showEvent(self, event: QShowEvent) -> None:
        self._build_current()
        super().showEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_tools()
        super().resizeEvent(event)

    def _offer_pages(self) -> None:
        """A page that the plan has no use for keeps its tab only while it is the current one."""
        plan = self._bench.document.plan
        for number, page in enumerate(self.pages.values()):
            is_wanted = number == self.currentIndex() or page.is_offered(plan)
            if is_wanted != self.isTabVisible(number):
                self.setTabVisible(number, is_wanted)
                self._place_tools()

    def _build_current(self) -> None:
        self.page(self.current)
        self._offer_pages()
        self._place_tools()

    def _place_tools(self) -> None:
        for name, page in self._built.items():
            if isinstance(tools := getattr(page, "tools", None), QWidget):
                fits = self.tabBar().sizeHint().width() + tools.sizeHint().width() <= self.width()
                place = self._tools if fits else self._frames[name]
                if place.indexOf(tools) < 0:
                    place.insertWidget(0, tools, 0, Qt.AlignmentFlag.AlignRight)
                tools.setVisible(name == self.current)
        self.cornerWidget().adjustSize()
