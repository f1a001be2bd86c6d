"""The one place where further tabs, side panels and their toolbar actions are entered."""

from collections.abc import Callable
from dataclasses import dataclass

from steadyplan.gui.workbench import Workbench


@dataclass(frozen=True)
class Page:
    """A tab or a side panel. It is imported and built when first shown, to keep the start quick."""

    name: str
    title: str
    widget: str
    """As `package.module:Class`; the class takes the `Workbench`."""


@dataclass(frozen=True)
class Tool:
    """An action for the toolbar, between Allocate and Export, and for the Plan menu."""

    title: str
    icon: str
    shortcut: str
    tip: str
    trigger: Callable[[Workbench], object]


TABS: tuple[Page, ...] = ()
PANELS: tuple[Page, ...] = ()
TOOLS: tuple[Tool, ...] = ()
