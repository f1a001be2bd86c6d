"""Bytes in and out: the one place that opens, decodes and replaces files."""

import codecs
import os
import re
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from robust_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f]")


@dataclass(frozen=True)
class Source:
    """What a reader is given."""

    name: str
    """The file's name without its extension, which names a project that has no other."""
    data: bytes
    seed: int = 0

    def text(self) -> str:
        """The content, with plain line ends."""
        encoding = next((name for mark, name in _MARKS if self.data.startswith(mark)), "utf-8-sig")
        text = self.data.decode(encoding, "replace").removesuffix("\x1a")
        if _CONTROLS.search(text):
            raise InputError("content", "it is binary data, not text", "Choose a project file")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        try:
            self.data.decode(encoding)
        except UnicodeDecodeError:
            line = text.count("\n", 0, text.index("\ufffd")) + 1
            raise InputError(f"line {line}", "the text is not UTF-8", "Save it as UTF-8") from None
        if not text.strip():
            raise InputError("content", "the file is empty", "Choose a file that holds a project")
        return text


def read_source(path: Path, seed: int) -> Source:
    try:
        return Source(path.stem, path.read_bytes(), seed)
    except OSError as error:
        cause = f"it cannot be read ({error.strerror})"
        raise InputError("", cause, "Check the name, and that you may open it") from None


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file, then swap, so that a crash leaves the old content or the new."""
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        file = draft.open("xb")
        try:
            with file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError("", cause, "Choose a folder that exists and has room", str(path)) from None
