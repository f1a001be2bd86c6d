"""The preview, with the choice of what to print and on which paper."""

import datetime
from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QDateEdit, QDialog, QPushButton, QSpinBox

from robust_core import InputError
from robust_core.formats.delimited import write_delimited
from robust_core.reports.look_ahead import MOST_WEEKS, NO_CREW, WEEKS, LookAhead, look_ahead
from robust_core.wording.dates import start_date, time_unit
from robust_core.wording.figures import counted
from robust_core.wording.parsing import start_period
from steadyplan.gui.shell.printing import print_jobs
from steadyplan.gui.shell.printing.booklet import Booklet
from steadyplan.gui.shell.printing.crew_pages import CrewPages
from steadyplan.gui.shell.printing.page_preview import PagePreview
from steadyplan.gui.shell.printing.paper import SIZES, Paper
from steadyplan.gui.views.common.prompts import ask_target
from steadyplan.gui.widgets.basics import column, holder, label, row
from steadyplan.gui.widgets.controls import choice, choose, sentence
from steadyplan.gui.workbench import Workbench

_SUBJECTS = {"schedule": "Schedule", "look-ahead": "Look-ahead for crews"}
_WAYS = {"landscape": "Landscape", "portrait": "Portrait"}
_ZOOMS = {"page": "Whole page", "width": "Page width"}


class PrintDialog(QDialog):
    def __init__(self, bench: Workbench, subject: str) -> None:
        super().__init__(bench.window)
        self._bench, self._plan = bench, bench.document.plan
        self.setWindowTitle("Print")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.preview = PagePreview()
        self.subject = choice("What to print", _SUBJECTS, self._lay_out)
        self.paper = choice("Paper", {name: name for name in SIZES}, self._lay_out)
        self.way = choice("Orientation", _WAYS, self._lay_out)
        self.zoom = choice("Zoom", _ZOOMS, self._zoom)
        crews = {resource.id: resource.id for resource in self._plan.project.resources}
        self.crew = choice("Crew", {"": "All crews", **crews, " ": NO_CREW}, self._lay_out)
        self.crew.setMaximumWidth(200)
        self.weeks, self.first = self._weeks_field(), self._first_field()
        fields = row(self.weeks, label("from"), self.first, self.crew)
        self._ahead_fields = holder(fields)
        self.crew.setVisible(bool(crews))
        self.pages, self.problem = label(role="muted"), label(role="bad", wrap=True)
        self.save_table = self._button("Save as &table…", self._save_table)
        self.save_pdf = self._button("Save as P&DF…", self._save_pdf)
        self.send = self._button("&Print…", self._print)
        self.send.setDefault(True)
        self.send.setProperty("role", "primary")
        close = self._button("Close", self.reject)
        top = row(self.subject, self._ahead_fields, None, self.paper, self.way, self.zoom)
        foot = row(self.pages, None, self.save_table, self.save_pdf, self.send, close)
        self.setLayout(column(top, self.preview, self.problem, foot, margin=12, spacing=8))
        paper = print_jobs.last_paper(bench.settings)
        choose(self.subject, subject)
        choose(self.paper, paper.name)
        choose(self.way, "landscape" if paper.landscape else "portrait")
        self.resize(bench.window.size() * 0.92)
        self._lay_out()
        bench.document.opened.connect(self.reject)
        bench.document.changed.connect(self._follow)

    def _button(self, text: str, act: Callable[[], object]) -> QPushButton:
        def attempt() -> None:
            try:
                act()
            except InputError as error:
                self.problem.setText(sentence(error))
                self.problem.show()

        button = QPushButton(text)
        button.setAutoDefault(False)
        button.clicked.connect(attempt)
        return button

    def _weeks_field(self) -> QSpinBox:
        project, field = self._plan.project, QSpinBox()
        field.setAccessibleName("Weeks to look ahead")
        field.setRange(1, MOST_WEEKS)
        field.setValue(WEEKS)
        field.setSuffix(" weeks" if project.counts_days else f" × 5 {project.period}s")
        field.valueChanged.connect(self._lay_out)
        return field

    def _first_field(self) -> QDateEdit | QSpinBox:
        project = self._plan.project
        now = project.status_date or 0
        if project.calendar is None:
            number = QSpinBox()
            number.setAccessibleName("First day")
            number.setPrefix(f"{time_unit(project)} ")
            number.setRange(0, 10**6)
            number.setValue(int(now / project.periods_per_day))
            number.valueChanged.connect(self._lay_out)
            return number
        earliest, today = (start_date(project.calendar, period) for period in (0, now))
        date = QDateEdit(QDate(today.year, today.month, today.day))
        date.setAccessibleName("First day")
        date.setMinimumDate(QDate(earliest.year, earliest.month, earliest.day))
        date.setDisplayFormat("d MMM yyyy")
        date.setCalendarPopup(True)
        date.dateChanged.connect(self._lay_out)
        return date

    def _look_ahead(self) -> LookAhead:
        project = self._plan.project
        if isinstance(self.first, QSpinBox):
            first = int(self.first.value() * project.periods_per_day)
        else:
            assert project.calendar is not None
            first = start_period(
                project.calendar, cast(datetime.date, self.first.date().toPython())
            )
        ahead = look_ahead(self._plan, first, self.weeks.value())
        if wanted := self.crew.currentData():
            crews = [c for c in ahead.crews if (c.resource.id if c.resource else " ") == wanted]
            return ahead._replace(crews=crews)
        return ahead

    @property
    def _is_schedule(self) -> bool:
        return bool(self.subject.currentData() == "schedule")

    def _pages_on(self, paper: Paper) -> Booklet:
        if self._is_schedule:
            return print_jobs.schedule_pages(self._bench, paper)
        return CrewPages(self._plan, paper, self._look_ahead())

    def _follow(self) -> None:
        """A method that was still running has delivered another plan."""
        if self.isVisible():
            self._plan = self._bench.document.plan
            self._lay_out()

    def _lay_out(self) -> None:
        paper = Paper(self.paper.currentData(), self.way.currentData() == "landscape")
        print_jobs.remember_paper(self._bench.settings, paper)
        self._booklet = self._pages_on(paper)
        self.preview.show_pages(self._booklet)
        self.pages.setText(counted(self._booklet.count, "page"))
        self.problem.hide()
        for widget in (self._ahead_fields, self.save_table):
            widget.setVisible(not self._is_schedule)

    def _zoom(self) -> None:
        self.preview.fit_whole_page(self.zoom.currentData() == "page")

    def _save_pdf(self) -> None:
        part = "" if self._is_schedule else " look-ahead"
        if path := ask_target(self._bench, "Export", "PDF", [".pdf"], part):
            print_jobs.write(self._bench, path, self._booklet.pdf())
            self.accept()

    def _save_table(self) -> None:
        from robust_core.reports.crew_sheets import look_ahead_table
        from robust_core.reports.workbook import workbook_bytes

        if path := ask_target(self._bench, "Export", "Table", [".xlsx", ".csv"], " look-ahead"):
            table = look_ahead_table(self._plan, self._look_ahead())
            is_csv = path.suffix.lower() == ".csv"
            data = write_delimited(table) if is_csv else workbook_bytes({"Look-ahead": table})
            print_jobs.write(self._bench, path, data)
            self.accept()

    def _print(self) -> None:
        if print_jobs.send_to_printer(self, self._booklet, self._pages_on):
            self._bench.tell("Sent to the printer.")
            self.accept()
