"""What all printed pages share: head, foot and margins, and the way to a PDF or a printer."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Iterable

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPainter, QPdfWriter

from robust_core import InputError, Plan
from robust_core.reports.dated_rows import key_dates
from robust_core.wording.dates import date_text
from steadyplan.gui.shell.printing.paper import ACCENT, ALARM, INK, MUTED, Paper, Pen, Type

_MARGIN = 30
_TITLE, _SUBTITLE, _FOOT = Type(13, True), Type(8, colour=MUTED), Type(6.5, colour=MUTED)


class Booklet(ABC):
    """Pages of one plan. Their content lies between `left`, `right`, `top` and `bottom`."""

    def __init__(self, plan: Plan, paper: Paper) -> None:
        self.paper, self.project, self.schedule = paper, plan.project, plan.require_schedule()
        self.title = plan.project.name or "Schedule"
        self.left, self.right = float(_MARGIN), paper.size.width() - _MARGIN
        self.is_narrow = self.right < 700
        self.top = _MARGIN + 44.0
        self.bottom = paper.size.height() - _MARGIN - (22 if self.is_narrow else 14)

    @property
    @abstractmethod
    def count(self) -> int:
        """Of pages; at least one."""

    @abstractmethod
    def _draw(self, pen: Pen, page: int) -> None: ...

    def paint(self, painter: QPainter, page: int, target: QRectF) -> None:
        painter.save()
        pen = Pen(painter, self.paper, target)
        self._draw(pen, page)
        number = f"Page {page + 1} of {self.count}"
        foot = f"Steadyplan, {date_text(datetime.date.today())} · {number}"
        # On a narrow page the legend takes the whole first line.
        pen.text(foot, self.right, self.bottom + (21 if self.is_narrow else 11), _FOOT, 1)
        painter.restore()

    def _head(self, pen: Pen, title: str, subtitle: str) -> None:
        facts, x = key_dates(self.schedule), self.right
        if self.schedule.lateness:
            late = Type(8, True, ALARM)
            pen.text(facts[-1], x, _MARGIN + 7, late, 1)
            x -= late.width(facts.pop()) + 8
        dates, style = " · ".join(facts), Type(8, colour=INK)
        pen.text(dates, x, _MARGIN + 7, style, 1)
        room = x - style.width(dates) - 14 - self.left
        pen.text(_TITLE.elided(title, room), self.left, _MARGIN + 6, _TITLE)
        lines = _SUBTITLE.wrapped(subtitle, self.right - self.left, 2)
        pen.lines(lines, self.left, _MARGIN + (27 - 5 * (len(lines) - 1)), _SUBTITLE)
        pen.line((self.left, self.top - 3), (self.right, self.top - 3), ACCENT, 1.2)

    def print_on(self, device: QPagedPaintDevice, pages: Iterable[int] | None = None) -> None:
        painter = QPainter()
        if not painter.begin(device):
            raise InputError("", "the printer did not take the pages", "Check it, or save a PDF")
        try:
            for number, page in enumerate(range(self.count) if pages is None else pages):
                if number:
                    device.newPage()
                self.paint(painter, page, QRectF(0, 0, device.width(), device.height()))
        finally:
            painter.end()

    def pdf(self) -> bytes:
        output = QBuffer()
        output.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(output)
        writer.setResolution(720)
        writer.setPageLayout(self.paper.layout)
        writer.setTitle(self.title)
        writer.setCreator("Steadyplan")
        self.print_on(writer)
        return bytes(output.data().data())
