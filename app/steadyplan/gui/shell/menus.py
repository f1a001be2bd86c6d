"""The menu bar and the toolbar."""

from functools import partial

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from robust_core.reports import WRITERS
from steadyplan.gui import views
from steadyplan.gui.shell.file_actions import Files
from steadyplan.gui.shell.manual import show_about, show_manual
from steadyplan.gui.shell.method_actions import Methods
from steadyplan.gui.shell.page_stack import PageStack
from steadyplan.gui.shell.printing import export_pdf, print_actions
from steadyplan.gui.shell.register_offer import RegisterOffer
from steadyplan.gui.shell.view_export import KINDS, export_view
from steadyplan.gui.views.common.prompts import ask_target
from steadyplan.gui.views.progress.actions import progress_actions
from steadyplan.gui.views.register.register_files import choose_register
from steadyplan.gui.widgets.basics import action, literal, tooltip
from steadyplan.gui.widgets.capacity_dialog import edit_capacities
from steadyplan.gui.widgets.due_dialog import edit_due
from steadyplan.gui.widgets.theme import MODES, apply_theme, icon
from steadyplan.gui.workbench import Workbench
from steadyplan.samples import SAMPLES

_Key = QKeySequence.StandardKey


class Menus(QObject):
    notes_requested = Signal()

    def __init__(
        self,
        window: QMainWindow,
        bench: Workbench,
        files: Files,
        methods: Methods,
        tabs: PageStack,
        panels: PageStack,
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._files, self._methods = window, bench, files, methods
        self._tabs, self._panels = tabs, panels
        self.open = action(self, "&Open…", files.choose, _Key.Open, "folder-open-outline")
        self.save = action(self, "&Save", files.save, _Key.Save, "content-save-outline")
        self.undo = bench.document.undo_stack.createUndoAction(self, "&Undo")
        self.redo = bench.document.undo_stack.createRedoAction(self, "&Redo")
        for command, name, keys in (
            (self.undo, "undo", ["Ctrl+Z"]),
            (self.redo, "redo", ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ):
            command.setIcon(icon(name))
            command.setToolTip(tooltip(f"{name.capitalize()} ({keys[0]})"))
            command.setShortcuts([QKeySequence(key) for key in keys])
        self.tools = {
            tool.title: action(
                self,
                tool.title,
                partial(bench.summon, tool.page),
                tool.shortcut,
                tool.icon,
                tool.tip,
            )
            for tool in views.TOOLS
        }
        self.side_panel = action(self, "Side &panel", lambda: None, "F9", "dock-right")
        self.side_panel.setCheckable(True)
        self.side_panel.setChecked(True)
        self.side_panel.toggled.connect(self._show_side_panel)
        self.side_panel.setChecked(bool(bench.settings.value("layout/side_panel", True, bool)))
        self.export = self._export_menu()
        self.buttons: dict[str, QToolButton] = {}
        """The toolbar's buttons, by their text."""
        self._need_project = [self.save, self.export.menuAction(), self.side_panel]
        self._file_menu()
        self._edit_menu()
        self._plan_menu()
        progress = window.menuBar().addMenu("P&rogress")
        progress.addActions(progress_actions(bench))
        self._view_menu()
        help = window.menuBar().addMenu("&Help")
        help.addAction(action(self, "&Manual", partial(show_manual, window), "F1"))
        help.addAction(
            action(
                self, "&Keys and mouse", partial(show_manual, window, "window.md#keys-and-mouse")
            )
        )
        help.addAction(action(self, "&About Steadyplan", partial(show_about, window)))
        self._toolbar()
        self._register_offer = RegisterOffer(bench)
        bench.commands.risk_requested.connect(partial(bench.summon, "register"))
        bench.commands.range_requested.connect(self._edit_range)
        bench.document.opened.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        is_open = self._bench.document.is_open
        self.toolbar.setVisible(is_open)
        for command in self._need_project:
            command.setEnabled(is_open)

    def _file_menu(self) -> None:
        files = self._files
        menu = self._window.menuBar().addMenu("&File")
        new = action(self, "&New", files.new, _Key.New, "file-outline")
        paste = action(self, "New from the &clipboard", files.new_from_clipboard, "Ctrl+Shift+V")
        menu.addActions([new, paste, self.open])
        recent = menu.addMenu("Open &recent")

        def list_recent() -> None:
            recent.clear()
            for path in files.recent:
                entry = action(recent, literal(path.name), partial(files.open, path), tip=str(path))
                recent.addAction(entry)
            recent.menuAction().setEnabled(bool(files.recent))

        menu.aboutToShow.connect(list_recent)
        samples = menu.addMenu("Open a sa&mple")
        for sample in SAMPLES.values():
            samples.addAction(action(self, sample.title, partial(files.open, sample.path)))
        report = action(self, "&Import report", self.notes_requested.emit)
        menu.addAction(report)
        menu.aboutToShow.connect(lambda: report.setEnabled(bool(self._bench.document.plan.notes)))
        menu.addSeparator()
        save_as = action(self, "Save &as…", files.save_as, "Ctrl+Shift+S")
        self._need_project.append(save_as)
        menu.addActions([self.save, save_as])
        menu.addMenu(self.export)
        menu.addSeparator()
        menu.addActions(print_actions(self._bench))
        menu.addSeparator()
        menu.addAction(action(self, "&Quit", self._window.close, "Ctrl+Q"))

    def _export_menu(self) -> QMenu:
        window = self._window
        menu = QMenu("&Export", window)
        menu.setIcon(icon("export-variant"))
        for format in WRITERS:
            text = f"{literal(format.title)}…\t{format.extensions[0]}"
            menu.addAction(action(self, text, partial(self._files.export, format)))
        menu.addSeparator()

        def export(extension: str) -> None:
            name = self._tabs.current
            path = ask_target(self._bench, "Export", KINDS[extension], [extension], f" {name}")
            if path and (name, extension) == ("plan", ".pdf"):
                export_pdf(self._bench, path)
            elif path:
                export_view(self._bench, self._tabs.page(name), path)

        for extension, kind in KINDS.items():
            text = f"This view as {kind}…\t{extension}"
            menu.addAction(action(self, text, partial(export, extension)))
        return menu

    def _edit_menu(self) -> None:
        menu = self._window.menuBar().addMenu("&Edit")
        menu.addActions([self.undo, self.redo])
        menu.addSeparator()
        self._bench.commands.fill(menu)

    def _plan_menu(self) -> None:
        methods = self._methods
        menu = self._window.menuBar().addMenu("&Plan")
        menu.addActions([methods.baseline, methods.baseline_menu.menuAction()])
        menu.addActions([methods.allocate, methods.allocate_menu.menuAction()])
        menu.addSeparator()
        menu.addActions(list(self.tools.values()))
        check = partial(self._bench.summon, "check")
        tip = "Find what in the plan's logic makes its forecast doubtful."
        menu.addAction(action(self, "&Check the logic", check, "", "clipboard-check-outline", tip))
        menu.addSeparator()
        menu.addAction(action(self, "&Due date…", partial(edit_due, self._bench), "Ctrl+Shift+D"))
        capacities = partial(edit_capacities, self._bench)
        tip = "How many there are of each resource and when, or that it is unlimited."
        menu.addAction(action(self, "Capaci&ties…", capacities, "Ctrl+Shift+R", tip=tip))
        menu.addSeparator()
        register = partial(self._bench.show_view, "register")
        tip = "Name the events that may delay the work, and see which to fight."
        menu.addAction(action(self, "Risk re&gister", register, "", "alert-outline", tip))
        menu.addAction(action(self, "&Load risks…", partial(choose_register, self._bench)))
        menu.addSeparator()
        menu.addAction(action(self, "&Stop", self._bench.jobs.stop, "Ctrl+.", "stop"))
        self._need_project += menu.actions()

    def _view_menu(self) -> None:
        window = self._window
        menu = window.menuBar().addMenu("&View")
        for number, page in enumerate(self._tabs.pages.values(), 1):
            turn = partial(self._bench.show_view, page.name)
            entry = action(self, page.title, turn, f"Ctrl+{number}")
            menu.addAction(entry)
            self._bench.document.changed.connect(partial(self._offer, entry, page))
            self._offer(entry, page)
        menu.addSeparator()
        menu.addAction(action(self, "&Inspector", self._inspect, "Ctrl+I"))
        self._need_project += menu.actions()
        menu.addAction(self.side_panel)
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for mode in MODES:
            entry = action(group, mode.capitalize(), partial(self._choose_theme, mode))
            entry.setCheckable(True)
            entry.setChecked(mode == self._bench.settings.value("theme", "system"))
            themes.addAction(entry)

    def _offer(self, entry: QAction, page: views.Page) -> None:
        entry.setVisible(page.is_offered(self._bench.document.plan))

    def _edit_range(self) -> None:
        from steadyplan.gui.views.register.range_dialog import edit_range

        edit_range(self._bench)

    def _inspect(self) -> None:
        self._bench.show_view("inspector")
        self._panels.setFocus()

    def _choose_theme(self, mode: str) -> None:
        self._bench.settings.setValue("theme", mode)
        apply_theme(mode)

    def _show_side_panel(self, shown: bool) -> None:
        self._panels.setVisible(shown)
        self._bench.settings.setValue("layout/side_panel", shown)

    def _toolbar(self) -> None:
        methods = self._methods
        self.toolbar = bar = self._window.addToolBar("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        self._add(self.open)
        bar.addSeparator()
        self._add(methods.baseline, methods.baseline_menu)
        self._add(methods.allocate, methods.allocate_menu)
        for tool in self.tools.values():
            self._add(tool)
        bar.addSeparator()
        export = self._add(self.export.menuAction())
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        # The file dialog takes the mouse before the button hears that it has left.
        hovered = Qt.WidgetAttribute.WA_UnderMouse
        self.export.aboutToHide.connect(partial(export.setAttribute, hovered, False))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addActions([self.undo, self.redo, self.save, self.side_panel])

    def _add(self, command: QAction, menu: QMenu | None = None) -> QToolButton:
        button = QToolButton()
        button.setDefaultAction(command)
        button.setIconSize(self.toolbar.iconSize())
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        command.setIconText(command.iconText().removesuffix("…"))
        if menu is not None:
            button.setMenu(menu)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.toolbar.addWidget(button)
        self.buttons[command.iconText()] = button
        return button
