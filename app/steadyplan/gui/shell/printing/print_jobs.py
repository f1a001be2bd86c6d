"""From the open plan to pages, and from pages to a file or a printer."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QSettings
from PySide6.QtWidgets import QWidget

from robust_core import InputError
from robust_core.formats.writing import write_atomically
from steadyplan.gui.shell.printing.booklet import Booklet
from steadyplan.gui.shell.printing.paper import SIZES, Paper
from steadyplan.gui.shell.printing.schedule_pages import SchedulePages
from steadyplan.gui.workbench import Workbench


def last_paper(settings: QSettings) -> Paper:
    lands = QLocale.Country
    usual = "Letter" if QLocale().territory() in (lands.UnitedStates, lands.Canada) else "A4"
    name = str(settings.value("print/paper", usual))
    return Paper(name if name in SIZES else usual, settings.value("print/way") != "portrait")


def remember_paper(settings: QSettings, paper: Paper) -> None:
    settings.setValue("print/paper", paper.name)
    settings.setValue("print/way", "landscape" if paper.landscape else "portrait")


def schedule_pages(bench: Workbench, paper: Paper) -> SchedulePages:
    plan, view = bench.document.plan, bench.document.filter
    hand_offs = (bench.critical or view.criteria.critical) != "links"
    return SchedulePages(plan, paper, view.rows(), view.description, hand_offs)


def export_schedule(bench: Workbench, path: Path) -> None:
    bench.finish_typing()
    try:
        write(bench, path, schedule_pages(bench, last_paper(bench.settings)).pdf())
    except InputError as error:
        bench.complain(error)


def write(bench: Workbench, path: Path, content: bytes) -> None:
    write_atomically(path, content)
    bench.settings.setValue("folder", str(path.parent))
    bench.tell(f"Wrote {path}")


def send_to_printer(parent: QWidget, booklet: Booklet, on: Callable[[Paper], Booklet]) -> bool:
    """Ask for a printer and print. `on` lays the pages out anew if other paper is chosen there."""
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(booklet.title)
    printer.setFullPage(True)
    printer.setPageSize(booklet.paper.layout.pageSize())
    printer.setPageOrientation(booklet.paper.layout.orientation())
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, booklet.count)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return False
    layout = printer.pageLayout()
    names = (name for name, id in SIZES.items() if id == layout.pageSize().id())
    paper = Paper(next(names, booklet.paper.name), printer.width() > printer.height())
    booklet = booklet if paper == booklet.paper else on(paper)
    ranges = printer.pageRanges()
    pages = [p for p in range(booklet.count) if ranges.isEmpty() or ranges.contains(p + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        pages.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    booklet.print_on(printer, pages * copies)
    return True
