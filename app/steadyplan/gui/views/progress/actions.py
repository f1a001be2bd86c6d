"""The Progress menu. It is built with the window, so all else is imported on first use."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction

from steadyplan.gui.widgets.basics import action
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from steadyplan.gui.views.progress.updating import Updater


def progress_actions(bench: Workbench) -> list[QAction]:
    """They are enabled while a project with activities is open."""

    def then(step: Callable[["Updater"], object]) -> Callable[[], object]:
        def run() -> None:
            from steadyplan.gui.views.progress.updating import updater_of

            bench.finish_typing()
            step(updater_of(bench))

        return run

    actions = [
        action(
            bench,
            "Set the &status date…",
            then(lambda updater: updater.set_status_date()),
            picture="calendar-today",
            tip="Say up to when progress is recorded. Work that has not started is pushed past it.",
        ),
        action(
            bench,
            "&All as planned up to…",
            then(lambda updater: updater.as_planned()),
            picture="calendar-check-outline",
            tip="Record the planned dates as actual. Then type the exceptions in Tables.",
        ),
        action(
            bench,
            "&Update from a file…",
            then(lambda updater: updater.choose_file()),
            picture="file-refresh-outline",
            tip="Take progress from a newer export of this project, or from a table.",
        ),
        action(
            bench,
            "&Promise these starts",
            then(lambda updater: updater.promise()),
            picture="handshake-outline",
            tip="Make the planned starts the promises that later plans are compared with.",
        ),
        action(
            bench,
            "&Replan",
            then(lambda updater: updater.replan()),
            picture="calendar-sync-outline",
            tip="Plan what is left so that most promises survive. Nothing changes until you apply.",
        ),
    ]

    def enable() -> None:
        for each in actions:
            each.setEnabled(bool(bench.document.plan.project.activities))

    bench.document.changed.connect(enable)
    enable()
    return actions
