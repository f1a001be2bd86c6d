"""The status bar: passing messages, and the running job with its progress and Stop."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from robust_core.wording.figures import cost_text
from steadyplan.gui.widgets.basics import label, tooltip
from steadyplan.gui.widgets.theme import icon
from steadyplan.gui.workbench import Workbench

_COMPILING = "Compiling for this computer, which happens only once…"


class StatusBar(QStatusBar):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._jobs, self._document = bench.jobs, bench.document
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 8, 0)
        self.setMinimumHeight(self.fontMetrics().height() + 10)
        self.compiling = label(_COMPILING, "muted")
        self.activity = label()
        self.progress = QProgressBar()
        self.progress.setFixedWidth(140)
        self.progress.setTextVisible(False)
        self.stop = QPushButton(icon("stop"), "Stop")
        self.stop.setToolTip(tooltip("Stop (Ctrl+.)", "Keeps the best answer found so far."))
        self.stop.clicked.connect(bench.jobs.stop)
        for widget in (self.compiling, self.activity, self.progress, self.stop):
            self.addPermanentWidget(widget)
            widget.hide()
        self._watch = QTimer(self, interval=300)
        self._watch.timeout.connect(self._check_compiling)
        bench.jobs.changed.connect(self._show_jobs)
        bench.engine.compiling.connect(self._show_compiling)
        bench.told.connect(self._tell)
        bench.outdated.connect(self.clearMessage)

    def _tell(self, text: str) -> None:
        self.showMessage(text, 12_000)

    def _show_compiling(self) -> None:
        self.compiling.show()
        self._watch.start()

    def _check_compiling(self) -> None:
        if not self._jobs.running:
            self.compiling.hide()
            self._watch.stop()

    def _show_jobs(self) -> None:
        jobs = self._jobs.visible
        for widget in (self.activity, self.progress, self.stop):
            widget.setVisible(bool(jobs))
        if not jobs:
            return
        job, report = jobs[-1], jobs[-1].progress
        text = job.title if report is None else f"{job.title}: {report.message}"
        if report is not None:
            self.compiling.hide()
            # A method scores in periods, which would contradict every figure shown in days.
            is_as_shown = self._document.plan.project.periods_per_day == 1
            if report.best is not None and is_as_shown and not job.is_followed:
                text += f", best {cost_text(report.best)}"
        text += f" (and {len(jobs) - 1} more)" if len(jobs) > 1 else ""
        self.activity.setText(f"{job.title}: stopping…" if job.stopped else text)
        fraction = None if report is None else report.fraction
        self.progress.setMaximum(0 if fraction is None else 1000)
        self.progress.setValue(round(1000 * (fraction or 0)))
        self.stop.setEnabled(not all(job.stopped for job in jobs))
