"""A register from a file and to one, and the one that comes with an opened project."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog

from robust_core import InputError, Plan
from robust_core.formats.writing import write_atomically
from robust_core.model.register import with_risks
from robust_core.wording.figures import counted
from robust_core.wording.risk_units import UNIT_NOTE
from steadyplan.gui.state.open_plan import Document
from steadyplan.gui.views.common.prompts import ask_target, last_folder, name_filter
from steadyplan.gui.workbench import Workbench
from steadyplan.samples import SAMPLES

if TYPE_CHECKING:
    from robust_core.formats.risk_table import Register

OFFER = re.compile(r"The (sheet .*|file) lists [0-9,]+ risks?[.;]")
"""The note of a project whose own file holds a register too."""


def sample_register(document: Document) -> Path | None:
    """The register that ships with the open project, if that is a sample."""
    if document.path is None:
        for sample in SAMPLES.values():
            path = sample.path.with_stem(f"{sample.name}-risks")
            if document.plan.project.name in (sample.title, sample.name) and path.exists():
                return path
    return None


def choose_register(bench: Workbench) -> None:
    bench.finish_typing()
    kinds = name_filter("Risk registers", (".csv", ".tsv", ".txt", ".xlsx", ".xlsm"))
    name, _ = QFileDialog.getOpenFileName(
        bench.window, "Load risks", str(last_folder(bench)), f"{kinds};;All files (*)"
    )
    if name:
        load_register(bench, Path(name))


def load_register(bench: Workbench, path: Path) -> None:
    """In place of the plan's own, as one undo step."""
    from robust_core.formats.risk_table import load_risks

    project = bench.document.plan.project

    def adopt(register: "Register") -> None:
        if bench.document.plan.project is project:
            adopt_register(bench, register)
        else:
            bench.tell(f"{path.name} was not loaded, because the project changed meanwhile.")

    bench.jobs.start(f"Reading {path.name}", lambda _: load_risks(path, project), adopt)


def adopt_register(bench: Workbench, register: "Register") -> None:
    risks, notes = register
    old = len(bench.document.plan.project.risks)

    def change(plan: Plan) -> Plan:
        kept = (note for note in plan.notes if not OFFER.match(note) and note not in notes)
        kept = (note for note in kept if not note.startswith(UNIT_NOTE))
        return replace(with_risks(plan, risks), notes=[*notes, *kept])

    if bench.edit("Load risks", change):
        bench.show_view("register")
        replaced = f" in place of {old:,}, which Undo brings back" * bool(old)
        bench.tell(" ".join((f"Loaded {counted(len(risks), 'risk')}{replaced}.", *notes)))


def save_register(bench: Workbench) -> None:
    from robust_core.formats.risk_table import write_risks

    bench.finish_typing()
    if path := ask_target(bench, "Export", "Risk register", (".csv",), " risks"):
        try:
            write_atomically(path, write_risks(bench.document.plan.project))
        except InputError as error:
            bench.complain(error)
        else:
            bench.tell(f"Wrote {path}")
