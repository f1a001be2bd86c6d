"""Whether a window can open here. Checked without Qt, which aborts the process when it cannot."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable

# What Qt's wheels expect from the system: the library, then its package for apt, dnf and pacman.
_ALWAYS = (
    ("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd"),
    ("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd"),
    ("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig"),
    ("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    ("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus"),
    ("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon"),
)
_ON_X11 = (
    ("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    ("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    ("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image"),
    ("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    ("libxcb-randr.so.0", "libxcb-randr0", "libxcb", "libxcb"),
    (
        "libxcb-render-util.so.0",
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    ("libxcb-shape.so.0", "libxcb-shape0", "libxcb", "libxcb"),
    ("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb", "libxcb"),
    ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
)
_INSTALLERS = ("apt-get install", "dnf install", "pacman -S")


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform not in ("", "xcb") or (not platform and os.environ.get("WAYLAND_DISPLAY")):
        return True
    return bool(os.environ.get("DISPLAY")) and _x_server_answers()


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # The check for missing libraries has the better message.
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    answers = not xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return answers


def missing_libraries_message(load: Callable[[str], object] = ctypes.CDLL) -> str | None:
    """What to tell the user if Qt lacks system libraries, with the command that installs them."""
    if sys.platform != "linux":
        return None
    default = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    on_x11 = (os.environ.get("QT_QPA_PLATFORM") or default) == "xcb"
    missing = []
    for row in _ALWAYS + (_ON_X11 if on_x11 else ()):
        try:
            load(row[0])
        except OSError:
            missing.append(row)
    if not missing:
        return None
    system = next((n for n, line in enumerate(_INSTALLERS) if shutil.which(line.split()[0])), 0)
    packages = " ".join(dict.fromkeys(row[1 + system] for row in missing))
    return (
        f"The window needs system libraries that are missing: {', '.join(r[0] for r in missing)}.\n"
        f"Install them with:\n\n    sudo {_INSTALLERS[system]} {packages}\n"
    )
