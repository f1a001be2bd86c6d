"""Colours, icons and the style sheet, light and dark."""

from dataclasses import dataclass, fields
from importlib import resources
from string import Template

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

MODES = ("system", "light", "dark")


@dataclass(frozen=True)
class Theme:
    """Colours as `#rrggbb`. `series` follows Okabe and Ito's colour-blind-safe hues."""

    window: str
    surface: str
    stripe: str
    grid: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    good: str
    bad: str
    warning: str
    hand_off: str
    series: tuple[str, ...]

    def series_colour(self, number: int) -> str:
        return self.series[number % len(self.series)]


LIGHT = Theme(
    window="#f3f5f8",
    surface="#ffffff",
    stripe="#f8fafc",
    grid="#e9edf2",
    border="#d5dbe3",
    text="#1b2430",
    muted="#5f6b7a",
    accent="#1769b5",
    on_accent="#ffffff",
    selection="#dcebfa",
    good="#00785a",
    bad="#c4331c",
    warning="#9a6400",
    hand_off="#c2570c",
    series=("#5b9fd8", "#45b597", "#e6b04a", "#cf8db3", "#8fcdf0", "#a7b75c", "#9c96d9", "#c79c7c"),
)
DARK = Theme(
    window="#171b21",
    surface="#1f242c",
    stripe="#232932",
    grid="#2c333e",
    border="#39424f",
    text="#e4e9f0",
    muted="#9aa6b5",
    accent="#6cb2f2",
    on_accent="#0e1a26",
    selection="#263f59",
    good="#4fd0a8",
    bad="#ff8570",
    warning="#f0bb55",
    hand_off="#ffa45c",
    series=("#5b9fd8", "#45b597", "#d9a644", "#c989ad", "#84c0e2", "#9fae58", "#9c96d9", "#bf9678"),
)
ON_SERIES = "#10202e"
"""Text on a fill from `series`, in either theme."""


class _Current(QObject):
    changed = Signal()
    theme = LIGHT


_INK = QColor(LIGHT.text)
"""Icons hold on to this one object, so changing it in place recolours them all."""
_FAINT_INK = QColor(130, 140, 155, 110)

_current = _Current()
theme_changed = _current.changed
"""For widgets that keep colours; those that read `theme()` while painting need not listen."""


def theme() -> Theme:
    return _current.theme


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon, such as `play`. Without a colour it follows the theme."""
    result: QIcon = qtawesome.icon(f"mdi6.{name}", color=colour or _INK, color_disabled=_FAINT_INK)
    return result


def application_icon() -> QIcon:
    return QIcon(_resource("steadyplan.svg"))


def apply_theme(mode: str) -> None:
    """Dress the whole application in one of `MODES`."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if mode == "dark" or (mode != "light" and system_is_dark) else LIGHT
    if not application.styleSheet():
        application.setStyle("Fusion")
        font = application.font()
        if font.family() == "Sans Serif":  # No desktop has chosen a font.
            font.setFamilies(["Inter", "Noto Sans", "Sans Serif"])
            application.setFont(font)
    elif chosen is theme():
        return
    _current.theme = chosen
    _INK.setRgb(QColor(chosen.text).rgb())
    application.setPalette(_palette(chosen))
    colours = {field.name: getattr(chosen, field.name) for field in fields(chosen)}
    sheet = resources.files("steadyplan.resources") / "icons" / "style.qss"
    application.setStyleSheet(
        Template(sheet.read_text("utf-8")).substitute(colours, icons=_resource(""))
    )
    theme_changed.emit()


def _resource(name: str) -> str:
    return str(resources.files("steadyplan.resources") / "icons" / name).replace("\\", "/")


def _palette(colours: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (texts, colours.text),
        ((role.Base, role.ToolTipBase), colours.surface),
        ((role.AlternateBase,), colours.stripe),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.HighlightedText,), colours.on_accent),
        ((role.PlaceholderText,), colours.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(colours.muted, 0.55))
    return palette
