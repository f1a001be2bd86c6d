"""Questions that wait for an answer: where to write, and yes or no."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from steadyplan.gui.workbench import Workbench

_Button = QMessageBox.StandardButton


def ask(bench: Workbench, question: str, buttons: _Button) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, "Steadyplan", "", buttons, bench.window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    answer = box.exec()
    box.deleteLater()
    return answer


def ask_target(
    bench: Workbench, verb: str, kind: str, extensions: Sequence[str], part: str = ""
) -> Path | None:
    """Where to write. The name gets the first extension unless it ends in one of them."""
    source = bench.document.path
    stem = source.stem if source else re.sub(r"[^\w -]", "", bench.document.plan.project.name)
    offer = last_folder(bench) / f"{stem or 'plan'}{part}{extensions[0]}"
    if verb != "Save" and offer == source:
        offer = offer.with_stem(f"{offer.stem} export")
    name, _ = QFileDialog.getSaveFileName(
        bench.window, verb, str(offer), name_filter(kind, extensions)
    )
    if not name or name.lower().endswith(tuple(extensions)):
        return _unless_open(bench, Path(name), part) if name else None
    path = Path(name + extensions[0])
    question = f"{path.name} already exists. Replace it?"
    if path.exists() and ask(bench, question, _Button.Yes | _Button.No) != _Button.Yes:
        return None
    return _unless_open(bench, path, part)


def _unless_open(bench: Workbench, path: Path, part: str) -> Path | None:
    """A list or a picture is no substitute for the project's own file."""
    source = bench.document.path
    if part and source and source.exists() and path.exists() and path.samefile(source):
        bench.complain(f"{path.name} is the open project's own file. Choose another name.")
        return None
    return path


def last_folder(bench: Workbench) -> Path:
    return Path(str(bench.settings.value("folder", str(Path.cwd()))))


def name_filter(title: str, extensions: Sequence[str]) -> str:
    return f"{title} ({' '.join(f'*{extension}' for extension in dict.fromkeys(extensions))})"
