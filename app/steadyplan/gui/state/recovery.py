"""Copies that outlive a crash or a damaged file: autosaves, and a backup of each save."""

import contextlib
import datetime
import hashlib
import threading
import uuid
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer

from robust_core import InputError, Plan
from robust_core.formats.document import encode, to_document
from robust_core.formats.files import write_atomically
from steadyplan.gui.state.workspace import Workspace

_DELAY = 2000
"""Milliseconds from a change to its autosave."""
_BACKUPS_KEPT = 40


def data_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppDataLocation))


def written_at(path: Path) -> str:
    return f"{datetime.datetime.fromtimestamp(path.stat().st_mtime):%d %b %Y, %H:%M}"


def backup_of(path: Path) -> Path:
    key = hashlib.sha256(bytes(path.resolve())).hexdigest()[:24]
    return data_folder() / "backups" / f"{key}.json"


def back_up(path: Path) -> None:
    """Copy a file that was just saved. The save stands even if this fails."""
    backup = backup_of(path)
    with contextlib.suppress(OSError, InputError):
        backup.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(backup, path.read_bytes())
        for old in _newest_first(backup.parent)[_BACKUPS_KEPT:]:
            old.unlink()


def _newest_first(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.json"), key=lambda file: -file.stat().st_mtime)


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only once its process has gone, however old it is.
    return lock


@dataclass(frozen=True)
class Orphan:
    """An autosave whose window has gone."""

    file: Path

    @property
    def origin(self) -> Path | None:
        """The file that the work came from."""
        try:
            return Path(self.file.with_suffix(".origin").read_text("utf-8", "surrogateescape"))
        except OSError:
            return None

    def discard(self) -> None:
        for suffix in (".json", ".origin"):
            with contextlib.suppress(OSError):
                self.file.with_suffix(suffix).unlink()


def find_orphans() -> list[Orphan]:
    """The newest first. Another window that is still open holds the lock on its own autosave."""
    orphans = []
    with contextlib.suppress(OSError):
        for file in _newest_first(data_folder() / "autosave"):
            lock = _lock_of(file)
            if lock.tryLock(0):
                lock.unlock()
                orphans.append(Orphan(file))
    return orphans


class Autosave(QObject):
    """While the document has unsaved changes, a copy of it lies in the data folder."""

    def __init__(self, bench: Workspace) -> None:
        super().__init__(bench)
        self._bench = bench
        self.file = data_folder() / "autosave" / f"{uuid.uuid4().hex}.json"
        self.lock = _lock_of(self.file)
        self._wanted: Plan | None = None
        self._writing = threading.Lock()
        self._warned = False
        self.timer = QTimer(self, singleShot=True, interval=_DELAY)
        self.timer.timeout.connect(self._write_behind)
        bench.document.changed.connect(self._schedule)
        bench.document.undo_stack.cleanChanged.connect(self._follow)

    def write_now(self) -> None:
        self._wanted = self._bench.document.plan
        self._write(self._wanted, self._bench.document.path)

    def discard(self) -> None:
        self.timer.stop()
        with self._writing:
            self._wanted = None
            Orphan(self.file).discard()
            self.lock.unlock()

    def _schedule(self) -> None:
        if not self.timer.isActive():
            self.timer.start()

    def _follow(self, clean: bool) -> None:
        if clean:
            self.discard()
        else:
            self._schedule()

    def _write_behind(self) -> None:
        document = self._bench.document
        if document.modified:
            plan = self._wanted = document.plan
            path = document.path
            self._bench.jobs.start(
                "Autosave",
                lambda _: self._write(plan, path),
                lambda _: None,
                quiet=True,
                failed=self._warn,
            )

    def _write(self, plan: Plan, origin: Path | None) -> None:
        data = encode(to_document(plan))
        with self._writing:
            if plan is not self._wanted:
                return
            self.file.parent.mkdir(parents=True, exist_ok=True)
            if not self.lock.isLocked():
                self.lock.tryLock(0)
            write_atomically(self.file, data)
            if origin is not None:
                self.file.with_suffix(".origin").write_text(str(origin), "utf-8", "surrogateescape")

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            cause = error.cause if isinstance(error, InputError) else error
            self._bench.complain(f"Autosave does not work: {cause}. Save your work often.")
