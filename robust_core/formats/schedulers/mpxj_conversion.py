"""Have MPXJ turn MS Project's other files into its XML, in a child process."""

import hashlib
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import metadata, util
from pathlib import Path
from urllib.parse import urlsplit

from robust_core.errors import InputError
from robust_core.formats.size_limits import MOST_BYTES, check_limit

TIME_LIMIT = 300
"""Seconds."""
_SCRIPT = Path(__file__).with_name("mpxj_child.py")
_INSTALL_JAVA = {
    "win32": "winget install EclipseAdoptium.Temurin.17.JRE",
    "darwin": "brew install --cask temurin",
}
_INTERRUPTED = (-signal.SIGINT, 128 + signal.SIGINT)
_latest: dict[bytes, bytes] = {}
"""The import dialog reads its file again after every choice."""
_EXPORT = "in MS Project choose File > Save As > XML Format, and open that file"


def convert(kind: str, data: bytes, stop: Callable[[], bool] | None = None) -> bytes:
    """`kind` is `mpp` or `mpx`."""
    key = hashlib.sha256(data).digest()
    if known := _latest.get(key):
        return known
    if getattr(sys, "frozen", False) or not all(map(util.find_spec, ("mpxj", "jpype"))):
        raise _failure("extra")
    try:
        with tempfile.TemporaryDirectory(prefix="steadyplan-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            (folder / "input").write_bytes(data)
            status = _run(kind, folder, stop)
            if (folder / "failure").exists():
                raise _failure((folder / "failure").read_text("utf-8"))
            if status:
                raise _failure("crash")
            check_limit((folder / "output").stat().st_size, MOST_BYTES, "bytes once converted")
            result = (folder / "output").read_bytes()
    except OSError as error:
        raise _failure(f"system\n{error.strerror}") from None
    _latest.clear()
    _latest[key] = result
    return result


def _run(kind: str, folder: Path, stop: Callable[[], bool] | None) -> int:
    stopped = InputError("conversion", "it was stopped", "Open the file again to convert it")
    end = time.monotonic() + TIME_LIMIT
    with subprocess.Popen(
        [sys.executable, "-P", _SCRIPT, kind, folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        try:
            while (status := child.poll()) is None:
                if stop is not None and stop():
                    raise stopped
                if time.monotonic() > end:
                    cause = f"MPXJ did not finish within {TIME_LIMIT} seconds"
                    raise InputError("conversion", cause, f"Instead, {_EXPORT}")
                time.sleep(0.02)
        finally:
            child.kill()
    if status in _INTERRUPTED:
        raise stopped
    return status


def _failure(report: str) -> InputError:
    """`report` is as the child writes it."""
    what, _, detail = report.partition("\n")
    java = _INSTALL_JAVA.get(sys.platform, "sudo apt-get install default-jre-headless")
    if what == "extra" and getattr(sys, "frozen", False):
        cause = "reading it takes MPXJ, which the stand-alone build does not have"
        remedy = "Install Steadyplan with pip and its extra mpp"
    elif what == "extra":
        cause = "reading it takes MPXJ, which is not installed"
        remedy = f"Install it with `{install_command()}`, and Java if you lack it with `{java}`"
    elif what == "java":
        cause = "reading it takes a full Java, and none could be started"
        remedy = f"Install it with `{java}`, or set JAVA_HOME to the folder of one"
    elif what == "system" or "No space left" in detail:
        cause = f"it cannot be converted in {tempfile.gettempdir()} ({detail[:200]})"
        remedy = "Make room there"
    elif what == "crash" or "OutOfMemory" in detail:
        cause, remedy = "Java ended early, perhaps for lack of memory", "Close other programs"
    elif "password" in detail.lower():
        remedy = "In MS Project, save a copy without the password, and open that"
        return InputError("content", "the file is protected by a password", remedy)
    else:
        cause = "MPXJ cannot read it as an MS Project file, so it is damaged or of another kind"
        remedy = "Get a whole copy"
    return InputError("conversion", cause, f"{remedy}. Or else, {_EXPORT}")


def install_command() -> str:
    """Steadyplan is in no package index, so pip is told where this copy came from."""
    checkout = Path(__file__).resolve().parents[3]
    if (checkout / "pyproject.toml").is_file():
        target = ["-e", f"{checkout}[mpp]"]
    elif origin := _origin():
        target = [f"steadyplan[mpp] @ {origin}"]
    else:
        target = ["mpxj", "JPype1"]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([sys.executable, "-m", "pip", "install", *target])


def _origin() -> str | None:
    """The address that pip installed from, unless that is a path which has gone."""
    from urllib.request import url2pathname

    try:
        record = json.loads(metadata.distribution("steadyplan").read_text("direct_url.json") or "")
    except (metadata.PackageNotFoundError, ValueError):
        return None
    url = urlsplit(record["url"])
    if url.scheme == "file" and not Path(url2pathname(url.path)).exists():
        return None
    prefix = f"{record['vcs_info']['vcs']}+" if "vcs_info" in record else ""
    return f"{prefix}{record['url']}"
