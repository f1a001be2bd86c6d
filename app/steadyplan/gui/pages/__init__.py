"""The one place where further tabs, side panels and their toolbar actions are entered."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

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


_HERE = "steadyplan.gui.pages"


def _summon(name: str, is_tab: bool, bench: Workbench) -> None:
    """Show a page, and have it do what its toolbar button stands for."""
    (bench.show_tab if is_tab else bench.show_panel)(name)
    page = next(page for page in (*TABS, *PANELS) if page.name == name)
    widget: Any = bench.window.findChild(pkgutil.resolve_name(page.widget))
    widget.summon()


TABS = (
    Page("compare", "Compare", f"{_HERE}.compare.view:CompareView"),
    Page("risk", "Risk", f"{_HERE}.risk.view:RiskView"),
    Page("playback", "Playback", f"{_HERE}.playback.view:PlaybackView"),
    Page("trade_off", "Trade-off", f"{_HERE}.optimize.trade_off:TradeOffView"),
)
PANELS = (
    Page("buffers", "Buffers", f"{_HERE}.buffers:BuffersPanel"),
    Page("optimize", "Optimize", f"{_HERE}.optimize.panel:OptimizePanel"),
)
TOOLS = (
    Tool(
        "B&uffers",
        "arrow-expand-horizontal",
        "Ctrl+U",
        "Spend the time up to the due date on slack, where it keeps the most promises.",
        partial(_summon, "buffers", False),
    ),
    Tool(
        "&Optimize",
        "auto-fix",
        "Ctrl+R",
        "Search the order, the hand-offs and the buffers together for the steadiest plan.",
        partial(_summon, "optimize", False),
    ),
    Tool(
        "&Play",
        "play-circle-outline",
        "F5",
        "Watch one simulated execution of the plan.",
        partial(_summon, "playback", True),
    ),
)
