"""What the planner can say about how to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from robust_core.errors import InputError

DATE_ORDERS = ("dmy", "mdy", "ymd")
FIELDS = {
    "id": "Id",
    "name": "Name",
    "duration": "Duration",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "link_type": "Link type",
    "lag": "Lag",
    "start": "Start",
    "finish": "Finish",
    "resources": "Resource names",
    "units": "Units of those resources",
    "demand": "Demand for one resource",
    "optimistic": "Optimistic duration",
    "likely": "Most likely duration",
    "pessimistic": "Pessimistic duration",
    "weight": "Weight",
    "wbs": "WBS code",
    "level": "Outline level",
    "group": "Group",
    "milestone": "Milestone",
    "progress": "Progress",
    "earliest_start": "Earliest start",
    "pinned_start": "Pinned start",
    "constraint": "Constraint",
    "constraint_date": "Constraint date",
    "ignore": "Left out",
}
"""What a column can hold, by the name that `--column` takes."""
REPEATABLE = ("predecessors", "successors", "resources", "demand", "progress", "ignore")


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The planner's answers to what a file leaves open. They are the keywords of `load`."""

    columns: Mapping[str | int, str] = field(default_factory=dict)
    project: str | None = None
    capacities: Mapping[str, float] = field(default_factory=dict)
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, *DATE_ORDERS):
            cause = f"there is no date order {self.date_order!r}"
            raise InputError("--date-order", cause, f"Use one of {', '.join(DATE_ORDERS)}")
