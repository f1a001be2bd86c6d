"""Robust project scheduling: baselines, resource hand-offs, buffers and what they are worth.

The names in `__all__` are the public surface. The subpackages may change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

from robust_core.errors import InputError
from robust_core.formats import load
from robust_core.methods import Options, Progress
from robust_core.model import (
    Activity,
    Allocation,
    Beta,
    Calendar,
    Certain,
    Conditions,
    Disturbance,
    Flow,
    Link,
    LinkType,
    Plan,
    Project,
    Resource,
    Schedule,
    Status,
    Step,
    ThreePoint,
)
from robust_core.reports import save

if TYPE_CHECKING:
    from robust_core.flow_graph import flow_network
    from robust_core.measures.outside import outside_view
    from robust_core.optimization.due_dates import Point
    from robust_core.optimization.joint import optimize
    from robust_core.planning import (
        Measures,
        add_buffers,
        allocate,
        make_baseline,
        measure,
        remove_buffers,
        repair_baseline,
        set_due,
    )
    from robust_core.studies import MethodRow, compare, trade_off, unavoidable_arcs
    from robust_core.tracking.replanning import replan

__all__ = [
    "Activity",
    "Allocation",
    "Beta",
    "Calendar",
    "Certain",
    "Conditions",
    "Disturbance",
    "Flow",
    "InputError",
    "Link",
    "LinkType",
    "Measures",
    "MethodRow",
    "Options",
    "Plan",
    "Point",
    "Progress",
    "Project",
    "Resource",
    "Schedule",
    "Status",
    "Step",
    "ThreePoint",
    "add_buffers",
    "allocate",
    "compare",
    "flow_network",
    "load",
    "make_baseline",
    "measure",
    "optimize",
    "outside_view",
    "remove_buffers",
    "repair_baseline",
    "replan",
    "save",
    "set_due",
    "trade_off",
    "unavoidable_arcs",
]

# These load the compiler or networkx, which a window must not wait for. A submodule must not take
# a public name: importing it would put it in the function's place.
_HOMES = {
    "flow_network": "flow_graph",
    "optimize": "optimization.joint",
    "outside_view": "measures.outside",
    "replan": "tracking.replanning",
    "Point": "optimization.due_dates",
    **dict.fromkeys(("MethodRow", "compare", "trade_off", "unavoidable_arcs"), "studies"),
}


def __getattr__(name: str) -> Any:
    if name in __all__:
        module = _HOMES.get(name, "planning")
        return getattr(importlib.import_module(f"robust_core.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
