#!/usr/bin/env python3
"""Build dist/steadyplan, a folder that runs without Python, in an environment of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
WORK = ROOT / "build" / "frozen"
PYTHON = WORK / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RESULT = ROOT / "dist" / "steadyplan"
ICON = ROOT / "resources" / "icons" / "steadyplan.svg"

_RENDER_ICON = """
import sys
from PySide6.QtGui import QGuiApplication, QIcon
application = QGuiApplication(["icon", "-platform", "offscreen"])
sys.exit(not QIcon(sys.argv[1]).pixmap(512, 512).save(sys.argv[2]))
"""


def run(*command: object, **environment: str) -> None:
    # Not from the checkout, whose `robust_core` would hide the installed one.
    subprocess.run(list(map(str, command)), check=True, cwd=WORK, env=os.environ | environment)


def main() -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    # Setuptools would pack files that an earlier build left there.
    shutil.rmtree(ROOT / "build" / "lib", ignore_errors=True)
    run(sys.executable, "-m", "venv", WORK / "venv")
    # PyInstaller makes the icons for Windows and macOS with Pillow.
    run(PYTHON, "-m", "pip", "install", "--quiet", ROOT, "pyinstaller", "pillow")
    run(PYTHON, "-c", _RENDER_ICON, ICON, WORK / "icon.png")
    run(PYTHON, PACKAGING / "ship_kernels.py", WORK / "kernels")
    paths = "--distpath", RESULT.parent, "--workpath", WORK / "work"
    spec = PACKAGING / "steadyplan.spec"
    made = {"STEADYPLAN_ICON": str(WORK / "icon.png"), "STEADYPLAN_KERNELS": str(WORK / "kernels")}
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", *paths, spec, **made)
    desktop = {"linux": PACKAGING / "linux", "win32": PACKAGING / "windows"}.get(sys.platform)
    if desktop is not None:
        shutil.copytree(desktop, RESULT, dirs_exist_ok=True)
        shutil.copy(ICON, RESULT)
    shutil.copy(ROOT / "LICENSE", RESULT)
    print(f"Built {RESULT}")


if __name__ == "__main__":
    main()
