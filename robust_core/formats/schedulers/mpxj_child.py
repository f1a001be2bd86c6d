"""Convert one file with MPXJ. This runs as a script of its own, so that Java can be ended.

The arguments are the kind of file and a folder that holds it as `input`. The result is written
there as `output`, or else the reason as `failure`, since MPXJ logs to standard output.
"""

import os
import sys
import threading
from pathlib import Path
from typing import Any

_OPTIONS = (
    "-Dlog4j2.statusLoggerLevel=OFF",
    "-Djava.awt.headless=true",
    "-Duser.timezone=UTC",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
)


def _new(name: str, *arguments: object) -> Any:
    import jpype

    return jpype.JClass(name)(*arguments)


def _read_mpx(file: Any) -> Any:
    """An MPX file does not say in which language its headers and units are."""
    reader, failures = _new("org.mpxj.mpx.MPXReader"), []
    for locale in (reader.getLocale(), *reader.getSupportedLocales()):
        reader.setLocale(locale)
        try:
            return reader.read(file)
        except Exception as error:
            failures.append(error)
    raise failures[0]


def _convert(kind: str, folder: Path) -> None:
    file = _new("java.io.File", str(folder / "input"))
    if kind == "mpx":
        project = _read_mpx(file)
    else:
        reader = _new("org.mpxj.mpp.MPPReader")
        reader.setReadPresentationData(False)
        project = reader.read(file)
    _new("org.mpxj.mspdi.MSPDIWriter").write(project, str(folder / "output"))


def _run(kind: str, folder: Path) -> str:
    """What went wrong, with its kind on the first line."""
    try:
        import jpype
        import mpxj  # noqa: F401  (puts its jars on the class path)
    except ImportError as error:
        return f"extra\n{error}"
    try:
        jpype.startJVM(*_OPTIONS, interrupt=False)
        jpype.JClass("java.nio.charset.Charset").forName("MacRoman")  # Cut-down runtimes lack it.
    except Exception as error:
        return f"java\n{error}"
    try:
        _convert(kind, folder)
    except Exception as error:
        return f"file\n{error}"
    return ""


def _end_with_parent() -> None:
    """The parent never writes, so its pipe ends only when it does."""
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if failure := _run(sys.argv[1], Path(sys.argv[2])):
        Path(sys.argv[2], "failure").write_text(failure, "utf-8", "replace")
    os._exit(0)  # Shutting Java down in good order would only take time.
