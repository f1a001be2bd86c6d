"""Work off the UI thread, with progress and Stop. Every callback comes on the UI thread."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal

from robust_core import Options, Progress

_Result = TypeVar("_Result")

THREAD_NAME = "steadyplan-job"


class Job:
    """One call on a thread of its own."""

    def __init__(self, title: str, quiet: bool, is_followed: bool) -> None:
        self.title = title
        self.quiet = quiet
        self.is_followed = is_followed
        """Whether a view shows its progress too."""
        self.progress: Progress | None = None
        self.running = True
        self.stopped = False
        self.cancelled = False
        self.thread: threading.Thread

    def stop(self) -> None:
        """Ask for the best answer so far."""
        self.stopped = True

    def cancel(self) -> None:
        """Stop, and drop the answer: only `ended` is still called."""
        self.stopped = self.cancelled = True


class Jobs(QObject):
    changed = Signal()
    """A job that is not quiet began, reported or ended."""
    failed = Signal(object)
    """With the exception of a job that has no handler of its own."""
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def visible(self) -> list[Job]:
        """The jobs that the status bar shows, and that Stop stops."""
        return [job for job in self.running if not job.quiet and not job.cancelled]

    def start(
        self,
        title: str,
        work: Callable[[Options], _Result],
        done: Callable[[_Result], object],
        *,
        options: Options | None = None,
        quiet: bool = False,
        failed: Callable[[Exception], object] | None = None,
        progress: Callable[[Progress], object] | None = None,
        ended: Callable[[], object] | None = None,
    ) -> Job:
        """Call `work` with `options` wired to progress and Stop; then `done` or `failed`; `ended`.

        `work` must touch no widget, and is the place to import anything heavy.
        """
        job = Job(title, quiet, progress is not None)

        def report(update: Progress) -> None:
            if job.running and not job.cancelled:
                job.progress = update
                if progress is not None:
                    progress(update)
                self._announce(job)

        def finish(handler: Callable[[Any], object], outcome: object) -> None:
            job.thread.join()
            job.running = False
            self.running.remove(job)
            try:
                if not job.cancelled:
                    handler(outcome)
            finally:
                if ended is not None:
                    ended()
                self._announce(job)

        def run() -> None:
            try:
                self.post(partial(finish, done, work(wired)))
            except Exception as error:
                self.post(partial(finish, failed or self.failed.emit, error))

        wired = replace(
            options or Options(),
            progress=lambda update: self.post(partial(report, update)),
            stop=lambda: job.stopped,
        )
        job.thread = threading.Thread(target=run, name=THREAD_NAME, daemon=True)
        if self._closed:
            job.running = False
        else:
            self.running.append(job)
            job.thread.start()
            self._announce(job)
        return job

    def wait_for(self, title: str, work: Callable[[], object]) -> None:
        """Run `work` while the window keeps painting but takes no input; raise what it raises."""
        loop = QEventLoop()
        errors: list[Exception] = []
        job = self.start(
            title, lambda _: work(), lambda _: None, failed=errors.append, ended=loop.quit
        )
        while job.running:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        if errors:
            raise errors[0]

    def post(self, call: Callable[[], object]) -> None:
        """From any thread, have `call` made on the UI thread: for results that come in parts."""
        if not self._closed:
            self._posted.emit(call)

    def stop(self) -> None:
        for job in self.visible:
            job.stop()
        self.changed.emit()

    def close(self) -> None:
        """Cancel every job; no callback comes after this."""
        self._closed = True
        for job in self.running:
            job.cancel()

    def join(self, seconds: float) -> bool:
        """Whether every thread ended within that time."""
        deadline = time.monotonic() + seconds
        for job in self.running:
            job.thread.join(max(0.0, deadline - time.monotonic()))
        return not any(job.thread.is_alive() for job in self.running)

    def _announce(self, job: Job) -> None:
        if not job.quiet:
            self.changed.emit()

    def _deliver(self, call: Callable[[], object]) -> None:
        if not self._closed:
            call()
