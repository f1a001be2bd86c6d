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
    "Options",
    "Plan",
    "Progress",
    "Project",
    "Resource",
    "Schedule",
    "Status",
    "Step",
    "ThreePoint",
    "add_buffers",
    "allocate",
    "load",
    "make_baseline",
    "measure",
    "optimize",
    "remove_buffers",
    "repair_baseline",
    "save",
    "set_due",
]


def __getattr__(name: str) -> Any:
    # The planning steps load the compiler, which a window must not wait for.
    if name in __all__:
        module = "optimization.joint" if name == "optimize" else "planning"
        return getattr(importlib.import_module(f"robust_core.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
