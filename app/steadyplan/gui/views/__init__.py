"""The one table of tabs, side panels and their toolbar actions. Each view has a folder here."""

from collections.abc import Callable
from dataclasses import dataclass

from robust_core import Plan
from robust_core.tracking import is_tracked


@dataclass(frozen=True)
class Page:
    """A tab or a side panel. It is imported and built when first shown, to keep the start quick."""

    name: str
    title: str
    widget: str
    """As `folder.module:Class` within this package; the class takes the `Workbench`."""
    is_offered: Callable[[Plan], bool] = lambda _: True
    """For a plan that has no use for the page, its tab is hidden."""


@dataclass(frozen=True)
class Tool:
    """An action for the toolbar, between Allocate and Export, and for the Plan menu."""

    title: str
    icon: str
    shortcut: str
    tip: str
    page: str
    """The view that it summons."""


TABS = (
    Page("plan", "Plan", "plan.plan_tab:PlanView"),
    Page("tables", "Tables", "tables.tables_tab:TablesView"),
    Page("network", "Flow network", "network.network_tab:NetworkView"),
    Page("compare", "Compare", "compare.compare_tab:CompareView"),
    Page("risk", "Risk", "risk.risk_tab:RiskView"),
    Page("playback", "Playback", "playback.playback_tab:PlaybackView"),
    Page("trade_off", "Trade-off", "trade_off.trade_off_tab:TradeOffView"),
    Page("progress", "Progress", "progress.progress_tab:ProgressView", is_tracked),
    Page(
        "register",
        "Register",
        "register.register_tab:RegisterView",
        lambda plan: bool(plan.project.risks),
    ),
)
PANELS = (
    Page("inspector", "Inspector", "inspector.inspector_panel:Inspector"),
    Page("buffers", "Buffers", "buffers.buffers_panel:BuffersPanel"),
    Page("optimize", "Optimize", "optimize.optimize_panel:OptimizePanel"),
    Page("check", "Check", "check.check_panel:CheckPanel"),
)
TOOLS = (
    Tool(
        "B&uffers",
        "arrow-expand-horizontal",
        "Ctrl+U",
        "Spend the time up to the due date on slack, where it keeps the most promises.",
        "buffers",
    ),
    Tool(
        "&Optimize",
        "auto-fix",
        "Ctrl+R",
        "Search the order, the hand-offs and the buffers together for the steadiest plan.",
        "optimize",
    ),
    Tool(
        "&Play",
        "play-circle-outline",
        "F5",
        "Watch one simulated execution of the plan.",
        "playback",
    ),
)
