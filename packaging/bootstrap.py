#!/usr/bin/env python3
"""Install Steadyplan into .venv and compile its kernels, then open it or test it.

python3 packaging/bootstrap.py [ARGUMENT...]   open the window on a sample, or pass these on
python3 packaging/bootstrap.py test [ARGUMENT...]   run the tests, with arguments for pytest
"""

import contextlib
import hashlib
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)


def run(*command: object, **options: Any) -> int:
    return subprocess.call([str(part) for part in command], **options)


def fingerprint(paths: "list[Path]") -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


def stamp(name: str) -> str:
    return (VENV / name).read_text() if (VENV / name).exists() else ""


def create_environment() -> None:
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    if PYTHON.exists() and run(PYTHON, "-c", "import pip", **quiet) == 0:
        return
    print("Creating .venv", flush=True)
    if run(sys.executable, "-m", "venv", "--clear", VENV) != 0:
        sys.exit(
            "Python could not create .venv. On Debian or Ubuntu: sudo apt-get install python3-venv"
        )


def install(with_tests: bool) -> None:
    """Unless that was done for this pyproject.toml already."""
    wanted = fingerprint([ROOT / "pyproject.toml", ROOT / "setup.py"]) + str(ROOT)
    name = "installed-dev" if with_tests else "installed"
    if wanted in (stamp(name), stamp("installed-dev")):
        return
    print(
        "Installing Steadyplan and what it needs into .venv; this takes a minute or two.",
        flush=True,
    )
    target = ".[dev]" if with_tests else "."
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check", "--quiet")
    if run(*pip, "install", "--editable", target, cwd=ROOT) != 0:
        sys.exit("The installation failed; pip's message is above. Check the connection and retry.")
    (VENV / name).write_text(wanted)


def compile_kernels() -> None:
    """Unless that was done for these sources. What fails here is compiled at its first use."""
    wanted = fingerprint([ROOT / "pyproject.toml", *(ROOT / "robust_core").rglob("*.py")])
    if wanted == stamp("compiled"):
        return
    print("Compiling for this computer; this takes about a minute. Ctrl+C skips it.", flush=True)
    with contextlib.suppress(KeyboardInterrupt):
        run(PYTHON, "-m", "steadyplan", "compile", stdout=subprocess.DEVNULL)
    (VENV / "compiled").write_text(wanted)


def run_tests(arguments: "list[str]") -> int:
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    check = "import sys, steadyplan.display as d; sys.exit(d.missing_libraries_message())"
    return run(PYTHON, "-c", check, env=environment) or run(
        PYTHON,
        "-m",
        "pytest",
        "-n",
        "auto",
        "--maxprocesses",
        "4",
        *arguments,
        cwd=ROOT,
        env=environment,
    )


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST:
        sys.exit("Steadyplan needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    is_test = arguments[:1] == ["test"]
    create_environment()
    install(with_tests=is_test)
    compile_kernels()
    if is_test:
        return run_tests(arguments[1:])
    return run(PYTHON, "-m", "steadyplan", *(arguments or ["--sample", "footbridge"]))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
