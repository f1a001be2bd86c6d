"""Replace a file without losing anything: its old content, or an imported original."""

import contextlib
import errno
import itertools
import os
import re
import shutil
import stat
import tempfile
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

from robust_core.errors import InputError

_DRAFT = re.compile(r"\.steadyplan-[0-9a-f]{32}\.tmp")
_STALE_SECONDS = 600
"""A draft that is younger may belong to a write that is still under way."""
_FULL = {errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)}
_SHARING_VIOLATIONS = (32, 33)
_swept: dict[Path, float] = {}


def write_atomically(path: Path, data: bytes, imported: Path | None = None) -> Path | None:
    """Write beside the file, then swap, so that a crash leaves the old content or the new.

    If that replaces the file `imported`, it is first copied, and the copy's path is returned.
    """
    check_target(path)
    target, kept = Path(os.path.realpath(path)), None
    draft = target.with_name(f".steadyplan-{uuid.uuid4().hex}.tmp")
    _sweep(target.parent)
    with explained(path), contextlib.ExitStack() as undo:
        _create(draft, data)
        undo.callback(draft.unlink, missing_ok=True)
        if target.exists():
            shutil.copymode(target, draft)
        if imported is not None and _needs_keeping(target, imported):
            kept = _keep(target)
        try:
            draft.replace(target)
        except OSError:
            if kept is not None:
                kept.unlink()
            raise
    return kept


def check_target(path: Path) -> None:
    """Refuse a file that should not be replaced, though a swap could do it."""
    target = Path(os.path.realpath(path))
    try:
        mode = target.stat().st_mode
    except OSError:
        return
    if not stat.S_ISREG(mode):
        cause = f"it cannot be written, as it is a {'folder' if stat.S_ISDIR(mode) else 'device'}"
        raise InputError("", cause, "Choose another name", str(path))
    if not mode & 0o222 or not os.access(target, os.W_OK):
        remedy = "Choose another name, or allow writing to it"
        raise InputError("", "it is read-only", remedy, str(path))
    for file in (target, path):
        for program, name in (("Excel", f"~${file.name}"), ("LibreOffice", f".~lock.{file.name}#")):
            if os.path.lexists(file.with_name(name)):
                remedy = (
                    f"Close it there, or choose another name. If it is not open, delete {name} "
                    "beside it"
                )
                raise InputError("", f"it is open in {program}", remedy, str(path))


@contextlib.contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a message."""
    try:
        yield
    except OSError as error:
        if error.errno in _FULL:
            cause = f"the disk is full ({error.strerror})"
            remedy = "Make room, or choose a folder on another disk"
        elif getattr(error, "winerror", None) in _SHARING_VIOLATIONS or _is_held(path, error):
            cause = "it is open in another program, such as Excel"
            remedy = "Close it there, or choose another name"
        else:
            cause = f"it cannot be written ({error.strerror})"
            remedy = "Choose a folder that exists and that you may write in"
        raise InputError("", cause, remedy, str(path)) from None


def no_temporary_room(error: OSError) -> InputError:
    """Python passes over a folder that is full from the start, and then finds none."""
    folder = tempfile.tempdir or "the temporary folder"
    state = "is full" if error.errno in _FULL else "is full or cannot be written"
    cause = f"the disk that holds {folder} {state} ({error.strerror})"
    return InputError("", cause, "Make room there, or set TMPDIR to a folder on another disk")


def kept_text(kept: Path) -> str:
    return f"The file that was imported is kept as {kept}"


def _is_held(path: Path, error: OSError) -> bool:
    """Windows reports a swap onto an open file as a plain denial of access."""
    return getattr(error, "winerror", None) == 5 and bool(error.filename2) and path.exists()


def _create(path: Path, data: bytes) -> None:
    """A new file that is whole, or none."""
    file = path.open("xb")
    try:
        with file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def _needs_keeping(target: Path, imported: Path) -> bool:
    """A document saved over itself loses nothing."""
    try:
        return target.samefile(imported) and {target.suffix.lower(), imported.suffix.lower()} != {
            ".json"
        }
    except OSError:
        return False


def _keep(original: Path) -> Path:
    data = original.read_bytes()
    for number in itertools.count(1):
        label = "original" if number == 1 else f"original {number}"
        copy = original.with_name(f"{original.stem} ({label}){original.suffix}")
        with contextlib.suppress(FileExistsError):
            _create(copy, data)
            break
    with contextlib.suppress(OSError):  # Some disks hold no modes or times.
        shutil.copystat(original, copy)
    return copy


def _sweep(folder: Path) -> None:
    """Delete the drafts of writes that were killed. A run of many writes looks only once."""
    now = time.time()
    if now - _swept.get(folder, 0) < _STALE_SECONDS:
        return
    _swept[folder] = now
    with contextlib.suppress(OSError):
        for draft in folder.glob(".steadyplan-*.tmp"):
            with contextlib.suppress(OSError):
                if _DRAFT.fullmatch(draft.name) and now - draft.lstat().st_mtime > _STALE_SECONDS:
                    draft.unlink()
