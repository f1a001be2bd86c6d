"""The inspector: the selected activity, or with none selected the project and what to do next."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from steadyplan.gui.views.inspector.activity_card import ActivityCard
from steadyplan.gui.views.inspector.project_card import ProjectCard
from steadyplan.gui.widgets.theme import theme_changed
from steadyplan.gui.workbench import Workbench


class Inspector(QScrollArea):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(widgetResizable=True)
        self._bench = bench
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Deferred, as the button that caused a change is among what is rebuilt.
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._rebuild)
        bench.document.selection_changed.connect(self._schedule)
        bench.meter.measured.connect(self._schedule)
        theme_changed.connect(self._schedule)

    def showEvent(self, event: QShowEvent) -> None:
        self._rebuild()

    def _schedule(self) -> None:
        if self.isVisible() and not self._bench.document.previewing:
            self._timer.start()

    def _rebuild(self) -> None:
        selection, focused = self._bench.document.selection, self.window().focusWidget()
        had_focus = focused is not None and self.isAncestorOf(focused)
        name = focused.objectName() if focused is not None and had_focus else ""
        scrolled = self.verticalScrollBar().value()
        card = ActivityCard(self._bench, selection[-1]) if selection else ProjectCard(self._bench)
        card.lines.addStretch()
        if had_focus:
            self.setFocus()
        self.setWidget(card)
        if name and (again := card.findChild(QWidget, name)):
            again.setFocus()
            self.verticalScrollBar().setValue(scrolled)
