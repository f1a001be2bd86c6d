"""New, Open, Save and Export, and the questions that keep work from being lost."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from robust_core import InputError, Plan, load, save
from robust_core.formats import READERS, Format
from robust_core.formats.document import encode, to_document
from robust_core.formats.writing import kept_text, write_atomically
from steadyplan.gui.shell import importing
from steadyplan.gui.shell.notices import Notices
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.state.open_plan import empty_plan
from steadyplan.gui.state.recovery import (
    Autosave,
    Orphan,
    back_up,
    backup_of,
    find_orphans,
    written_at,
)
from steadyplan.gui.views.common.prompts import ask, ask_target, last_folder, name_filter
from steadyplan.gui.workbench import Workbench
from steadyplan.samples import SAMPLES

if TYPE_CHECKING:
    from robust_core import Measures

_RECENT = 10
_Button = QMessageBox.StandardButton


class Files(QObject):
    recent_changed = Signal()
    saved = Signal()

    def __init__(self, bench: Workbench, notices: Notices) -> None:
        super().__init__(bench)
        self._bench, self._document, self._notices = bench, bench.document, notices
        self._wanted: Path | None = None
        self._imported: Path | None = None
        """The file that the project came from, which the document forgets once it is saved."""
        self._exports: list[Job] = []
        self.autosave = Autosave(bench)

    @property
    def recent(self) -> list[Path]:
        names = self._bench.settings.value("recent", [], list)
        return [Path(name) for name in names] if isinstance(names, list) else []

    def new(self) -> None:
        if self.may_close():
            self._wanted = self._imported = None
            self._document.open(empty_plan())

    def new_from_clipboard(self) -> None:
        def adopt(plan: Plan) -> None:
            if self.may_close():
                self._imported = None
                self._document.open(plan)
                self._document.undo_stack.resetClean()

        self._wanted = None
        importing.read_text(self._bench, QApplication.clipboard().text(), adopt)

    def choose(self) -> None:
        every = [extension for format in READERS for extension in format.extensions]
        filters = [
            name_filter("Projects", every),
            *(name_filter(f.title, f.extensions) for f in READERS),
        ]
        name, _ = QFileDialog.getOpenFileName(
            self._bench.window,
            "Open",
            str(last_folder(self._bench)),
            ";;".join([*filters, "All files (*)"]),
        )
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        """The open project stays until the new one has been read and the planner lets go of it."""
        path = self._wanted = path.absolute()

        def adopt(plan: Plan) -> None:
            if self._wanted is path and self.may_close():
                self._imported = path
                self._document.open(plan, None if _is_sample(path) else path)
                self._remember(path)

        importing.read_file(self._bench, path, adopt, partial(self._refuse, path))

    def save(self) -> bool:
        path = self._document.path
        return self._save(path) if path and path.suffix.lower() == ".json" else self.save_as()

    def save_as(self) -> bool:
        path = ask_target(self._bench, "Save", "Steadyplan document", (".json",))
        return path is not None and self._save(path)

    def export(self, format: Format) -> None:
        self._bench.finish_typing()
        plan, imported = self._document.plan, self._imported
        if path := ask_target(self._bench, "Export", format.title, format.extensions):
            job = self._bench.jobs.start(
                f"Writing {path.name}",
                lambda _: save(plan, path, imported=imported),
                partial(self._wrote, path),
            )
            self._exports = [job, *(other for other in self._exports if other.running)]

    def close(self) -> None:
        """Let the exports that are under way finish, and drop the autosave."""
        for job in self._exports:
            if job.running:
                self._bench.jobs.wait_for(job.title, job.thread.join)
        self.autosave.discard()

    def may_close(self) -> bool:
        """Whether the open project may go, after an offer to save its changes."""
        self._bench.finish_typing()
        if not self._document.modified:
            return True
        name = self._document.plan.project.name or "this project"
        answer = ask(
            self._bench,
            f"Save the changes to {name}?",
            _Button.Save | _Button.Discard | _Button.Cancel,
        )
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def offer_recovery(self) -> None:
        self._notices.withdraw("recovery")
        for orphan in find_orphans()[:1]:
            name = orphan.origin.name if orphan.origin else "a project"
            self._notices.post(
                "recovery",
                f"Steadyplan ended with unsaved changes to {name} ({written_at(orphan.file)}).",
                {
                    "Recover": partial(self._restore, orphan.file, orphan.origin, orphan),
                    "Discard": partial(self._discard, orphan),
                },
            )

    def _discard(self, orphan: Orphan) -> None:
        orphan.discard()
        self.offer_recovery()

    def _restore(self, copy: Path, origin: Path | None, orphan: Orphan | None = None) -> None:
        def adopt(plan: Plan) -> None:
            if not self.may_close():
                return
            self._imported = origin
            self._document.open(plan, origin)
            self._document.undo_stack.resetClean()
            self._bench.tell("Recovered. Save to keep it.")
            if orphan is not None:
                # The old copy goes only once this window has one of its own.
                self.autosave.write_now()
                self._discard(orphan)

        self._bench.jobs.start("Recovering", lambda _: load(copy), adopt)

    def _refuse(self, path: Path, error: Exception) -> None:
        backup = backup_of(path)
        if isinstance(error, InputError) and backup.exists():
            text = f"{error} There is a backup of it from {written_at(backup)}."
            offers = {"Open the backup": partial(self._restore, backup, path)}
            self._notices.post("error", text, offers, problem=True)
        else:
            self._bench.complain(error)
        if not path.exists():
            self._set_recent([other for other in self.recent if other != path])

    def _save(self, path: Path) -> bool:
        self._bench.finish_typing()
        plan = self._document.plan

        reading, kept = self._bench.meter.settled, list[Path | None]()
        try:
            measures = reading.measures if reading.plan is plan else None
            write = partial(_write, plan, path, measures, self._imported)
            self._bench.jobs.wait_for(f"Saving {path.name}", lambda: kept.append(write()))
        except Exception as error:
            self._bench.complain(error)
            return False
        self._wrote(path, *kept)
        self._document.path = path
        # A job may have delivered another plan while the file was being written.
        if plan is self._document.plan:
            self._document.undo_stack.setClean()
        else:
            self._document.undo_stack.resetClean()
        self._remember(path)
        self.saved.emit()
        return True

    def _wrote(self, path: Path, kept: Path | None = None) -> None:
        if kept is not None:
            self._imported = kept
            self._notices.post("kept", f"{kept_text(kept)}.")
        self._notices.withdraw("error")
        self._bench.settings.setValue("folder", str(path.parent))
        self._bench.tell(f"Wrote {path}")

    def _remember(self, path: Path) -> None:
        if not _is_sample(path):
            self._bench.settings.setValue("folder", str(path.parent))
            self._set_recent([path, *(other for other in self.recent if other != path)])

    def _set_recent(self, paths: list[Path]) -> None:
        self._bench.settings.setValue("recent", [str(path) for path in paths[:_RECENT]])
        self.recent_changed.emit()


def _write(
    plan: Plan, path: Path, measures: "Measures | None", imported: Path | None
) -> Path | None:
    if plan.conditions.breakdowns:
        # Simulating these again could hold the save up for a minute, so what is known must do.
        known = {"metrics": asdict(measures)} if measures else {}
        kept = write_atomically(path, encode(to_document(plan) | known), imported)
    else:
        kept = save(plan, path, imported=imported)
    back_up(path)
    return kept


def _is_sample(path: Path) -> bool:
    return any(path == sample.path.absolute() for sample in SAMPLES.values())
