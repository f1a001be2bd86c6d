"""The window: the start page or the workspace, with the notices above them."""

import textwrap
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QMimeData, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QSplitter, QStackedWidget

from robust_core.formats.notes import split_notes
from robust_core.wording.figures import counted
from steadyplan.gui import views
from steadyplan.gui.shell.figures_strip import FiguresStrip
from steadyplan.gui.shell.file_actions import Files
from steadyplan.gui.shell.finish_notices import FinishNotices
from steadyplan.gui.shell.menus import Menus
from steadyplan.gui.shell.method_actions import Methods
from steadyplan.gui.shell.notices import Notices
from steadyplan.gui.shell.page_stack import PageStack
from steadyplan.gui.shell.project_dialog import edit_project
from steadyplan.gui.shell.start_page import StartPage
from steadyplan.gui.shell.status_bar import StatusBar
from steadyplan.gui.widgets.basics import column, holder
from steadyplan.gui.widgets.controls import remember
from steadyplan.gui.widgets.theme import apply_theme
from steadyplan.gui.workbench import Workbench

_LEAD = 240
"""Characters of a note in its notice. The rest is mostly a list of ids."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.bench = bench = Workbench(self)
        self.document = bench.document
        self._follow_theme()
        self.notices = Notices()
        self.files = Files(bench, self.notices)
        self.methods = Methods(bench, self.notices)
        self._finish_notices = FinishNotices(bench, self.notices)
        self.start_page = StartPage(self.files)
        self.strip = FiguresStrip(bench)
        self.tabs = PageStack(bench, views.TABS)
        self.panels = PageStack(bench, views.PANELS)
        self.status = StatusBar(bench)
        self.menus = Menus(self, bench, self.files, self.methods, self.tabs, self.panels)
        self._cautions: tuple[str, ...] = ()
        self._lay_out()
        self.setAcceptDrops(True)

        bench.view_requested.connect(self._show_view)
        bench.summoned.connect(self._summon)
        bench.commands.settings_requested.connect(lambda: edit_project(bench))
        self.menus.notes_requested.connect(self._show_report)
        bench.complained.connect(self._complain)
        for signal in (bench.retracted, self.document.filter.changed):
            signal.connect(partial(self.notices.withdraw, "error"))
        bench.meter.measured.connect(self._show_cautions)
        self.document.opened.connect(self._show_workspace)
        self.document.changed.connect(self._note_change)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.files.saved.connect(self._show_title)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_theme)
        self._show_title()
        self.files.offer_recovery()

    def _lay_out(self) -> None:
        self._splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        self._splitter.addWidget(self.tabs)
        self._splitter.addWidget(self.panels)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setSizes([1060, 300])
        self.panels.setMinimumWidth(260)
        self._body = QStackedWidget()
        self._body.addWidget(self.start_page)
        self._body.addWidget(self._splitter)
        layout = column(self.strip, self.notices, self._body, spacing=0)
        layout.setStretchFactor(self._body, 1)
        self.strip.hide()
        self.setCentralWidget(holder(layout))
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        geometry = self.bench.settings.value("layout/window")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            # The window's frame comes on top of its size.
            self.resize(min(1480, room.width() - 16), min(900, room.height() - 48))
        remember(self.bench, "layout/panels", self._splitter)

    def _follow_theme(self) -> None:
        apply_theme(str(self.bench.settings.value("theme", "system")))

    def _show_workspace(self) -> None:
        self.strip.show()
        self._body.setCurrentWidget(self._splitter)
        self.start_page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.tabs.turn_to("plan")
        self.status.clearMessage()
        self._show_notes()

    def _show_notes(self) -> None:
        """What could change the answer leads. Routine conversions are only in the report."""
        important, routine = split_notes(self.document.plan.notes)
        self.notices.withdraw("notes")
        if important:
            more = f" ({counted(len(important) - 1, 'more note')})" * (len(important) > 1)
            lead = textwrap.shorten(important[0], _LEAD, placeholder="…")
            self.notices.post("notes", lead + more, {"Import report…": self._show_report})
        elif routine:
            self.bench.tell(routine[0] + " File › Import report has more." * (len(routine) > 1))

    def _show_report(self) -> None:
        important, routine = split_notes(self.document.plan.notes)
        parts = {"Worth checking": important, "Routine conversions": routine}
        listed = ("\n\n".join((h.upper(), *notes)) for h, notes in parts.items() if notes)
        self.notices.show_details("\n\n\n".join(listed), "Import report")

    def _show_view(self, name: str) -> Any:
        stack = self.tabs if name in self.tabs.pages else self.panels
        if stack is self.panels:
            self.menus.side_panel.setChecked(True)
        stack.turn_to(name)
        return stack.page(name)

    def _summon(self, name: str, arguments: tuple[object, ...]) -> None:
        self._show_view(name).summon(*arguments)

    def _note_change(self) -> None:
        self.notices.withdraw("error")
        if self.document.previous is not None:
            self.notices.withdraw("notes")
        self._show_title()

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.plan.project.name
        name = name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Steadyplan" if document.is_open else "Steadyplan[*]")
        self.setWindowModified(document.modified)

    def _complain(self, text: str, details: str) -> None:
        self.notices.post("error", text, problem=True, details=details)

    def _show_cautions(self) -> None:
        if self.bench.meter.settled.cautions != self._cautions:
            self._cautions = notes = self.bench.meter.settled.cautions
            self.notices.withdraw("cautions")
            if notes:
                more = f" ({counted(len(notes) - 1, 'more caution')})" * (len(notes) > 1)
                self.notices.post("cautions", notes[0] + more, details=more and "\n\n".join(notes))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.acceptProposedAction()
            self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_close():
            event.ignore()
            return
        self.files.close()
        self.bench.close()
        self.bench.settings.setValue("layout/window", self.saveGeometry())
        self.bench.settings.sync()


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
