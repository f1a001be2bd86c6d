# A folder that runs without Python. Build it with packaging/build.py, which installs the wheel
# that this reads: PyInstaller cannot follow an editable install.
import os
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ICON = os.environ["STEADYPLAN_ICON"] if sys.platform != "linux" else None
KERNELS = os.environ["STEADYPLAN_KERNELS"], "robust_core/kernels/shipped"
OPENS = ["json", "csv", "tsv", "xlsx", "xml", "xer", "gan", "sm", "rcp"]

analysis = Analysis(
    [str(HERE / "frozen_entry.py")],
    # Methods, formats and pages are imported by the names in their tables.
    hiddenimports=[*collect_submodules("robust_core"), *collect_submodules("steadyplan")],
    datas=[*collect_data_files("steadyplan"), *copy_metadata("steadyplan"), KERNELS],
    binaries=collect_dynamic_libs("ortools"),
    excludes=["tkinter", "distributed", "dask", "jpype", "mpxj"],
    # The kernels' cache is keyed in part by these sources, so they must stay files.
    module_collection_mode={"robust_core": "py"},
)
archive = PYZ(analysis.pure)


def executable(name, console):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON)


# On Windows a program either has a console or never has one, so there is one of each.
# macOS starts the last one listed.
folder = COLLECT(
    executable("steadyplan", console=True),
    executable("steadyplan-window", console=False),
    analysis.binaries,
    analysis.datas,
    name="steadyplan",
)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Steadyplan.app",
        icon=ICON,
        version=version("steadyplan"),
        info_plist={
            "CFBundleExecutable": "steadyplan-window",
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Project",
                    "CFBundleTypeExtensions": OPENS,
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Alternate",
                }
            ],
        },
    )
