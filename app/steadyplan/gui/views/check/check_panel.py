"""The Check panel: what in the plan's logic makes its forecast doubtful. A click filters."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QPlainTextEdit, QTreeWidget, QTreeWidgetItem

from robust_core.measures.logic_check import Fault, Finding, LogicCheck, check_logic
from steadyplan.gui.views.check.fault_list import FaultList
from steadyplan.gui.views.common.live_page import LivePage
from steadyplan.gui.widgets.basics import column, holder, label, row, tooltip
from steadyplan.gui.widgets.controls import Rule, button, sentence
from steadyplan.gui.widgets.theme import icon, theme, theme_changed
from steadyplan.gui.workbench import Workbench

_NOTES = "notes"
_KEY = Qt.ItemDataRole.UserRole
_MOST_ROWS = 8


class CheckPanel(LivePage):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._result = LogicCheck((), ())
        self._key = ""
        self.headline = label(role="heading", wrap=True)
        self.checks = QTreeWidget(columnCount=2)
        self.checks.setHeaderHidden(True)
        self.checks.setRootIsDecorated(False)
        self.checks.setAccessibleName("Checks")
        self.checks.header().setStretchLastSection(False)
        self.checks.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.checks.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.figures = label(wrap=True)
        self.why = label(role="muted", wrap=True)
        self.faults = FaultList()
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName("Notes from reading the file")
        self.show_all = button("Show all activities", self.document.filter.clear)
        top = column(self.headline, self.checks, Rule(), self.figures, self.why, self.notes)
        top.setContentsMargins(12, 10, 12, 6)
        top.setStretchFactor(self.notes, 1)
        self._footer = holder(row(self.show_all, margin=8))
        layout = column(top, self.faults, self._footer, spacing=0)
        layout.setStretchFactor(self.faults, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.checks)

        self.checks.itemClicked.connect(self._choose)
        self.checks.itemSelectionChanged.connect(lambda: self._choose(self.checks.currentItem()))
        self.faults.picked.connect(self._go_to)
        self.document.opened.connect(self._start_afresh)
        self.document.filter.changed.connect(self._offer_all)
        theme_changed.connect(self._list_checks)
        self._start_afresh()

    def summon(self) -> None:
        self.setFocus()

    def refresh(self) -> None:
        plan = self.document.plan
        self.work_out("Checking the logic", lambda _: check_logic(plan), self._show)

    @property
    def _finding(self) -> Finding | None:
        return next((f for f in self._result.findings if f.rule.key == self._key), None)

    def _start_afresh(self) -> None:
        self._key = ""
        self._show(LogicCheck((), ()))
        self.headline.setText("Checking…")
        self._offer_all()

    def _show(self, result: LogicCheck) -> None:
        self._result = result
        if not self._key and result.findings and result.findings[0].faults:
            self._key = result.findings[0].rule.key
        self.headline.setText(result.headline)
        self._list_checks()
        self._describe(keep_place=True)

    def _list_checks(self) -> None:
        colours = theme()
        icons = {
            "fails": icon("alert-circle", colours.bad),
            "worth a look": icon("alert-outline", colours.warning),
            "within limit": icon("check-circle-outline", colours.good),
            "none found": icon("check", colours.good),
            _NOTES: icon("information-outline", colours.accent),
        }
        rows: list[tuple[str, str, int, str]] = [
            (f.rule.key, f.rule.title, len(f.faults), f.verdict) for f in self._result.findings
        ]
        if notes := len(self._result.notes):
            place = sum(bool(finding.faults) for finding in self._result.findings)
            rows.insert(place, (_NOTES, "Notes from reading the file", notes, _NOTES))
        scrolled = self.checks.verticalScrollBar().value()
        self.checks.blockSignals(True)
        self.checks.clear()
        for key, title, count, verdict in rows:
            item = QTreeWidgetItem(self.checks, [title, f"{count:,}" if count else ""])
            item.setData(0, _KEY, key)
            item.setIcon(0, icons[verdict])
            item.setToolTip(0, tooltip(title, "" if key == _NOTES else sentence(verdict)))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            if key == self._key:
                self.checks.setCurrentItem(item)
        self.checks.blockSignals(False)
        shown = min(len(rows), _MOST_ROWS) if self._key else len(rows)
        self.checks.setFixedHeight(shown * max(0, self.checks.sizeHintForRow(0)) + 2)
        self.checks.verticalScrollBar().setValue(scrolled)

    def _describe(self, keep_place: bool = False) -> None:
        finding, has_notes = self._finding, self._key == _NOTES
        figures = why = ""
        if finding is not None:
            count = finding.count_text if finding.faults else "None found"
            figures = " ".join(f"{part}." for part in (count, finding.limit_text) if part)
            why = finding.why
        elif has_notes:
            why = "What was converted or set aside. The checks cannot see it."
        for widget, text in ((self.figures, figures), (self.why, why)):
            widget.setText(text)
            widget.setVisible(bool(text))
        self.notes.setPlainText("\n\n".join(self._result.notes))
        self.notes.setVisible(has_notes)
        self.faults.setVisible(not has_notes)
        self.faults.display(finding.faults if finding else (), keep_place)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is None:
            return
        if (key := item.data(0, _KEY)) != self._key:
            self._key = key
            self._describe()
        self._filter()

    def _filter(self) -> None:
        finding, shown = self._finding, self.document.filter
        if finding is not None and finding.faults:
            shown.show_only(finding.ids, finding.rule.title)
            self.bench.show_view("plan")
        elif any(shown.criteria.chosen_as == f.rule.title for f in self._result.findings):
            shown.clear()

    def _go_to(self, fault: Fault) -> None:
        """The whole plan stays in view if it was: a missing link leads to work outside the list."""
        ids = self.document.filter.ids
        if ids is not None and fault.id not in ids:
            self._filter()
        self.bench.show_view("plan")
        self.document.select([fault.id])

    def _offer_all(self) -> None:
        self._footer.setVisible(self.document.filter.ids is not None)
