"""The bar that sets the filter. It is there whenever a filter is on, and so is also its sign."""

from collections.abc import Mapping
from fractions import Fraction

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit, QSizePolicy, QWidget

from robust_core import InputError
from robust_core.wording.dates import finish_text, start_text
from robust_core.wording.parsing import parse_time
from steadyplan.gui.state.project_facts import facts_of
from steadyplan.gui.state.workspace import Workspace
from steadyplan.gui.widgets.basics import action, label, row, tooltip
from steadyplan.gui.widgets.controls import button, choice, choose
from steadyplan.gui.widgets.date_entry import DateEntry

_KINDS = {
    "": "All work",
    "unfinished": "Unfinished",
    "links": "Critical: links",
    "hand-offs": "Critical: with hand-offs",
}


class FilterBar(QFrame):
    left = Signal()
    """The planner is done here, and the keys belong to the view again."""

    def __init__(self, bench: Workspace, view: QWidget) -> None:
        super().__init__(view)
        self._bench, self._document, self._filter = bench, bench.document, bench.document.filter
        self._is_wanted = False
        self.setProperty("role", "notice")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.text = QLineEdit(placeholderText="Id, name or group")
        self.text.setAccessibleName("Filter by text")
        self.text.textEdited.connect(lambda text: self._filter.ask(text=text.strip()))
        self.text.returnPressed.connect(self._go_to_next)
        self.resource = choice("Filter by resource", {}, self._take_choices)
        self.group = choice("Filter by group", {}, self._take_choices)
        self.kind = choice("Filter by criticality", {}, self._take_choices)
        self.dates = DateEntry(), DateEntry()
        for entry, name in zip(self.dates, ("From", "To"), strict=True):
            entry.setPlaceholderText(name)
            entry.setAccessibleName(f"Filter by date: {name}")
            entry.setToolTip(tooltip("", "Work that is under way at some time between the two."))
            entry.editingFinished.connect(self._take_dates)
            entry.picked.connect(self._take_dates)
        self.count = label(role="heading")
        self.clear = button("Clear", self._close, tip="Show all activities again (Esc).")
        fields = (self.text, self.resource, self.group, *self.dates, self.kind, self.count)
        layout = row(6, *fields, self.clear, margin=3, spacing=4)
        for field, share in zip(fields, (26, 22, 22, 23, 23, 25, 0), strict=True):
            if share:
                field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                field.setMinimumWidth(40)
                layout.setStretchFactor(field, share)
        self.setLayout(layout)
        tip = "Show only some activities: by text, resource, group, dates or criticality."
        find = QKeySequence.StandardKey.Find
        self.opener = action(view, "Filter", self.open, find, "filter-outline", tip)
        self.opener.setCheckable(True)
        view.addAction(self.opener)
        self._filter.changed.connect(self._show)
        self._document.changed.connect(self._show)
        self._document.opened.connect(self._start_afresh)
        self._show()

    def open(self) -> None:
        self._is_wanted = True
        self._show()
        self.text.setFocus()
        self.text.selectAll()

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _start_afresh(self) -> None:
        self._is_wanted = False
        self.hide()

    def _close(self) -> None:
        for entry in self.dates:
            entry.setModified(False)
            entry.clear()
        self._is_wanted = False
        self.left.emit()
        self._filter.clear()
        self._show()

    def _show(self) -> None:
        has_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        self._is_wanted |= has_focus and self.isVisible()
        self.opener.setChecked(self._filter.ids is not None or self._is_wanted)
        self.setVisible(self.opener.isChecked())
        if self.isVisible():
            self._fill()

    def _fill(self) -> None:
        plan, criteria, ids = self._document.plan, self._filter.criteria, self._filter.ids
        project = plan.project
        if self.text.text().strip() != criteria.text:
            self.text.setText(criteria.text)
        resources = [*project.resource_index, *filter(None, [criteria.resource])]
        _offer(
            self.resource, {"": "All resources", **{id: id for id in resources}}, criteria.resource
        )
        summaries = facts_of(project).summaries
        groups = {summary.group: "   " * summary.level + summary.name for summary in summaries}
        if criteria.group:
            groups.setdefault(criteria.group, criteria.group)
        _offer(self.group, {"": "All groups", **groups}, criteria.group)
        kind = criteria.critical or "unfinished" * criteria.unfinished
        useless = {"unfinished": project.status_date is None, "hand-offs": not project.resources}
        _offer(
            self.kind, {k: t for k, t in _KINDS.items() if k == kind or not useless.get(k)}, kind
        )
        times, wordings = criteria.periods(project), (start_text, finish_text)
        for entry, time, wording in zip(self.dates, times, wordings, strict=True):
            if not entry.isModified():
                entry.setText("" if time is None else wording(project, time))
            entry.usual = start_text(project, times[0] or project.status_date or 0)
            entry.offer_month(project.calendar is not None)
        size = len(project.activities)
        what = self.fontMetrics().elidedText(criteria.chosen_as, Qt.TextElideMode.ElideRight, 210)
        count = f"{size if ids is None else len(ids):,} of {size:,}"
        self.count.setText(f" {what}: {count} " if what else f" {count} ")
        self.count.setToolTip(tooltip("", self._filter.description))

    def _take_choices(self) -> None:
        kind = self.kind.currentData()
        self._filter.ask(
            resource=self.resource.currentData(),
            group=self.group.currentData(),
            unfinished=kind == "unfinished",
            critical=kind if kind in ("links", "hand-offs") else None,
        )

    def _take_dates(self) -> None:
        project, window = self._document.plan.project, list[Fraction | None]()
        try:
            for entry, is_end in zip(self.dates, (False, True), strict=True):
                time = parse_time(project, entry.text(), "date", is_end) if entry.text() else None
                window.append(time if time is None else time / project.periods_per_day)
            if window[0] is not None and window[1] is not None and window[0] > window[1]:
                raise InputError("", "the filter's dates are in the wrong order", "Swap them")
        except InputError as error:
            self._bench.complain(error)
            return
        for entry in self.dates:
            entry.setModified(False)
        self._filter.ask(window=tuple(window))

    def _go_to_next(self) -> None:
        activities, places = self._document.plan.project.activities, self._filter.places()
        ids = [activities[p].id for p in self._filter.rows() if isinstance(p, int)]
        if ids := ids or [activities[place].id for place in places]:
            selection = self._document.selection
            last = ids.index(selection[-1]) if selection and selection[-1] in ids else -1
            self._document.select([ids[(last + 1) % len(ids)]])
            self.left.emit()


def _offer(box: QComboBox, titles: Mapping[str, str], chosen: str) -> None:
    """A box with nothing to choose from is put away."""
    if box.property("keys") != list(titles):
        box.setProperty("keys", list(titles))
        box.clear()
        for key, title in titles.items():
            box.addItem(title, key)
        widest = max(map(box.fontMetrics().horizontalAdvance, titles.values()))
        box.view().setMinimumWidth(min(500, widest + 40))
    choose(box, chosen)
    box.setVisible(len(titles) > 1)
