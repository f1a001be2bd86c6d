"""A notice for a file that holds a risk register beside the project that was read from it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from robust_core import InputError, Project
from robust_core.formats.notes import split_notes
from robust_core.wording.figures import counted
from steadyplan.gui.shell.notices import Notices
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.register.register_files import OFFER, adopt_register
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.formats.risk_table import Register

_KIND = "register"


class RegisterOffer(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._job: Job | None = None
        bench.document.opened.connect(self._look)
        bench.document.changed.connect(self._withdraw_if_taken)

    @property
    def _notices(self) -> Notices:
        notices = self._bench.window.findChild(Notices)
        assert notices is not None
        return notices

    def _look(self) -> None:
        path, project = self._document.path, self._document.plan.project
        self._notices.withdraw(_KIND)
        if self._job is not None:
            self._job.cancel()
        is_offered = any(map(OFFER.match, self._document.plan.notes))
        if is_offered and path and path.suffix.lower() != ".json" and not project.risks:
            self._job = self._bench.jobs.start(
                "Looking for risks", lambda _: _register_in(path, project), self._post, quiet=True
            )

    def _post(self, register: "Register | InputError") -> None:
        if self._document.plan.project.risks:
            return
        if all(map(OFFER.match, split_notes(self._document.plan.notes)[0])):
            self._notices.withdraw("notes")  # It would say the same.
        if isinstance(register, InputError):
            text = f"The file also lists risks, which cannot be used yet. {register}"
            self._notices.post(_KIND, text)
        else:
            text = f"The file also lists {counted(len(register.risks), 'risk')}. "
            text += "The forecast leaves them out until they are loaded."
            offers = {"Load the risks": partial(adopt_register, self._bench, register)}
            self._notices.post(_KIND, text, offers)

    def _withdraw_if_taken(self) -> None:
        if self._document.plan.project.risks:
            self._notices.withdraw(_KIND)


def _register_in(path: Path, project: Project) -> "Register | InputError":
    from robust_core.formats.risk_table import load_risks

    try:
        return load_risks(path, project)
    except InputError as error:
        return error
