"""Run an experiment on any `concurrent.futures` executor, going on where the last run stopped."""

import contextlib
import fnmatch
import queue
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from dataclasses import replace
from pathlib import Path

from robust_core.errors import InputError
from robust_core.experiments.ledger import Ledger
from robust_core.experiments.results import Outcome, Results
from robust_core.experiments.tasks import Done, Instance, Setup, Task, failure, perform
from robust_core.formats import READERS
from robust_core.formats.files import read_bytes
from robust_core.methods import Options, Watch

_POLL_SECONDS = 0.1


def find_instances(folder: Path, pattern: str = "*") -> list[Path]:
    """The project files in `folder` whose names, with or without the extension, match."""
    extensions = {extension for format in READERS for extension in format.extensions}
    try:
        files = sorted(path for path in folder.iterdir() if not path.is_dir())
    except OSError as error:
        cause = f"it cannot be read as a folder ({error.strerror})"
        raise InputError("", cause, "Name a folder of project files", str(folder)) from None
    files = [
        path
        for path in files
        if path.suffix.lower() in extensions
        and not path.name.startswith(".")
        and (fnmatch.fnmatch(path.name, pattern) or fnmatch.fnmatch(path.stem, pattern))
    ]
    if not files:
        cause = "it holds no project file" + ("" if pattern == "*" else f" like {pattern}")
        raise InputError("", cause, "Name the folder that holds the files themselves", str(folder))
    return files


def run_experiment(
    setup: Setup,
    files: Sequence[Path],
    methods: Sequence[str],
    folder: Path,
    executor: Executor,
    options: Options | None = None,
) -> Results:
    """Run each method on each file, except what `folder` holds already, and record it there.

    Of `options`, `progress` and `stop` count. After a stop, the results are those so far.
    """
    watch = Watch(options or Options())
    run = _Run(Ledger(folder, setup), executor)
    total = len(files) * len(methods)
    try:
        for file in files:
            run.begin(file, methods)
        while run.running and not watch.stopped():
            watch.report(f"{len(run.outcomes):,} of {total:,} runs", len(run.outcomes) / total)
            with contextlib.suppress(queue.Empty):
                run.collect(run.ended.get(timeout=_POLL_SECONDS))
    finally:
        for future in list(run.running):
            future.cancel()
    return Results(run.outcomes, methods)


class _Run:
    def __init__(self, ledger: Ledger, executor: Executor) -> None:
        self.ledger, self.executor = ledger, executor
        self.outcomes: dict[tuple[str, str], Outcome] = {}
        self.running: dict[Future[Done], tuple[Task, Sequence[Task]]] = {}
        self.ended: queue.SimpleQueue[Future[Done]] = queue.SimpleQueue()

    def begin(self, file: Path, methods: Sequence[str]) -> None:
        """The quick methods are one task, and each slow one a later task on the same baseline."""
        setup = self.ledger.setup
        try:
            instance = Instance(file.name, read_bytes(file))
        except InputError as error:
            task = Task(setup, Instance(file.name, b""), methods)
            self._keep(task, failure(task, error))
            return
        missing = []
        for method in methods:
            if known := self.ledger.outcome(instance, method):
                self.outcomes[instance.name, method] = known
            else:
                missing.append(method)
        slow = [[method] for method in missing if method in setup.experiment.design.SLOW]
        quick = [method for method in missing if [method] not in slow]
        starts = self.ledger.starts(instance)
        if tasks := [Task(setup, instance, group, starts) for group in (quick, *slow) if group]:
            self._submit(tasks[0], tasks[1:])

    def collect(self, future: Future[Done]) -> None:
        task, waiting = self.running.pop(future)
        try:
            done = future.result()
        except Exception as error:
            done = failure(task, error)
        self._keep(task, done)
        for later in waiting:
            self._submit(replace(later, starts=done.starts or task.starts), ())

    def _submit(self, task: Task, waiting: Sequence[Task]) -> None:
        future = self.executor.submit(perform, task)
        self.running[future] = task, waiting
        future.add_done_callback(self.ended.put)

    def _keep(self, task: Task, done: Done) -> None:
        self.ledger.record(task.instance, done)
        for method, outcome in done.outcomes.items():
            self.outcomes[task.instance.name, method] = outcome
