"""Projects, schedules and allocations: immutable, and checked when built."""

from robust_core.model.activity import Activity, Link, LinkType, Resource
from robust_core.model.allocation import POOL, Allocation, Flow
from robust_core.model.calendar import Calendar
from robust_core.model.conditions import Conditions
from robust_core.model.named_risks import NamedRisk, Response
from robust_core.model.plan import DEFAULT_SCENARIOS, Forecast, Plan, Status, Step
from robust_core.model.project import Project
from robust_core.model.schedule import Schedule
from robust_core.model.uncertainty import Beta, Certain, Disturbance, ThreePoint, Uncertainty
from robust_core.model.violations import BrokenLink, MisplacedStart, Overload, Violation

__all__ = [
    "DEFAULT_SCENARIOS",
    "POOL",
    "Activity",
    "Allocation",
    "Beta",
    "BrokenLink",
    "Calendar",
    "Certain",
    "Conditions",
    "Disturbance",
    "Flow",
    "Forecast",
    "Link",
    "LinkType",
    "MisplacedStart",
    "NamedRisk",
    "Overload",
    "Plan",
    "Project",
    "Resource",
    "Response",
    "Schedule",
    "Status",
    "Step",
    "ThreePoint",
    "Uncertainty",
    "Violation",
]
