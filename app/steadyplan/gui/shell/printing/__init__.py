"""Print and PDF. Everything but the commands is loaded on first use."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction

from steadyplan.gui.widgets.basics import action
from steadyplan.gui.workbench import Workbench


def print_actions(bench: Workbench) -> list[QAction]:
    """For the File menu. They are enabled once a project is open."""
    actions = [
        action(
            bench,
            "&Print or PDF…",
            partial(_preview, bench, "schedule"),
            "Ctrl+P",
            "printer-outline",
            "The table and bars as they are filtered now, with a preview.",
        ),
        action(
            bench,
            "&Look-ahead for crews…",
            partial(_preview, bench, "look-ahead"),
            tip="Each crew's work in the next weeks, from whom and to whom.",
        ),
    ]

    def enable() -> None:
        for command in actions:
            command.setEnabled(bench.document.is_open)

    bench.document.opened.connect(enable)
    enable()
    return actions


def export_pdf(bench: Workbench, path: Path) -> None:
    """Write the schedule as it is filtered now, on the paper last chosen, without a preview."""
    from steadyplan.gui.shell.printing import print_jobs

    print_jobs.export_schedule(bench, path)


def _preview(bench: Workbench, subject: str) -> None:
    from steadyplan.gui.shell.printing.print_dialog import PrintDialog

    bench.finish_typing()
    if bench.document.plan.schedule is None:
        bench.complain("There are no dates to print yet. Press Schedule first.")
    else:
        PrintDialog(bench, subject).open()
