"""Loads the compiler and the kernels in the background, once the window is up."""

import gc
from contextlib import ExitStack

from PySide6.QtCore import QObject, Signal

from robust_core import Options
from robust_core.kernels.misses import on_miss
from robust_core.precompiling import compiling_ahead, compiling_elsewhere
from steadyplan.gui.state.jobs import Job, Jobs

_SOON_NEEDED = ("annealer", "searching", "shortest", "buffers", "optimizing")


class Engine(QObject):
    compiling = Signal()
    """Some job met a kernel that is not in the cache yet."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self._jobs = jobs
        self._listening = ExitStack()
        self._loading: Job | None = None

    @property
    def is_loading(self) -> bool:
        """Whether an edit would have to wait for its kernels."""
        return self._loading is not None and self._loading.running

    def warm_up(self) -> None:
        """From now on other processes compile: here the compiler would stall the window."""
        for listening in (
            on_miss(lambda _: self._jobs.post(self.compiling.emit)),
            compiling_ahead(_SOON_NEEDED),
            compiling_elsewhere(),
        ):
            self._listening.enter_context(listening)

        def then(_: None) -> None:
            gc.freeze()  # The compiler's many objects stay for good; no collection need walk them.
            self._jobs.start("Loading", _rehearse_methods, lambda _: None, quiet=True)

        self._loading = self._jobs.start("Loading", self._load, then, quiet=True)

    def wait(self) -> None:
        """Until an edit is quick to make. The window goes on painting meanwhile."""
        if self._loading is not None and self.is_loading:
            self._jobs.wait_for("Getting ready", self._loading.thread.join)

    def close(self) -> None:
        self._listening.close()

    def _load(self, _: Options) -> None:
        from robust_core.editing.gauge import rehearse_editing

        rehearse_editing()


def _rehearse_methods(options: Options) -> None:
    from robust_core.allocation import ALLOCATORS, DEFAULT_ALLOCATOR
    from robust_core.baseline import BASELINES
    from robust_core.buffers import BUFFERS
    from robust_core.rehearsal import rehearse

    for method in (ALLOCATORS[DEFAULT_ALLOCATOR], BASELINES["shortest"], BUFFERS["optimal"]):
        if not (options.stop and options.stop()):
            rehearse(method)
