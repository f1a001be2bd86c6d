"""What the planner can say about how to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from robust_core.errors import InputError

DATE_ORDERS = ("dmy", "mdy", "ymd")
FIELDS = {
    "id": "Id",
    "name": "Name",
    "duration": "Duration",
    "unit": "Unit of time",
    "work": "Work, where there is no duration",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "from_event": "Event at its start",
    "to_event": "Event at its finish",
    "link_type": "Link type",
    "lag": "Lag",
    "lead": "Lead",
    "start": "Start",
    "finish": "Finish",
    "dates": "Start and finish",
    "resources": "Resource names",
    "units": "Units of those resources",
    "demand": "Demand for one resource",
    "optimistic": "Optimistic duration",
    "likely": "Most likely duration",
    "pessimistic": "Pessimistic duration",
    "weight": "Weight",
    "wbs": "WBS code",
    "level": "Outline level",
    "parent": "Parent",
    "group": "Group",
    "milestone": "Milestone or type",
    "summary": "Is a summary",
    "active": "Is active",
    "priority": "Priority, 0 to 1,000",
    "progress": "Progress",
    "actual_start": "Actual start",
    "actual_finish": "Actual finish",
    "actual_duration": "Actual duration",
    "remaining": "Remaining duration",
    "status_date": "Status date",
    "promised_start": "Baseline start",
    "deadline": "Deadline",
    "earliest_start": "Earliest start",
    "pinned_start": "Pinned start",
    "constraint": "Constraint",
    "constraint_date": "Constraint date",
    "ignore": "Left out",
}
"""What a column can hold, by the name that `--column` takes."""
REPEATABLE = (
    *("predecessors", "successors", "resources", "demand", "unit"),
    *("parent", "milestone", "progress", "ignore"),
)
ANSWERS = {
    "unit": {
        "day": "working days",
        "calendar-day": "calendar days",
        "hour": "hours",
        "week": "weeks",
        "month": "months",
        "minute": "minutes",
        "second": "seconds",
    },
    "finish": {"inclusive": "the last day of work", "exclusive": "the day after the work"},
    "rows": {
        "filled": "without the blank rows",
        "all": "with the blank rows",
        "sheet": "as the spreadsheet numbers them",
    },
    "repeats": {"nearest": "the nearest one", "first": "the first one", "all": "all of them"},
}
"""The questions that have no option of their own, and the answers that `--answer` takes."""


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The planner's answers to what a file leaves open. They are the keywords of `load`."""

    columns: Mapping[str | int, str] = field(default_factory=dict)
    project: str | None = None
    capacities: Mapping[str, float] = field(default_factory=dict)
    date_order: str | None = None
    encoding: str | None = None
    answers: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key, answer in self.answers.items():
            if key not in ANSWERS:
                cause = f"there is no question {key!r}"
                raise InputError("--answer", cause, f"Use one of {', '.join(ANSWERS)}")
            if answer not in ANSWERS[key]:
                cause = f"{answer!r} is no answer to {key}"
                raise InputError("--answer", cause, f"Use one of {', '.join(ANSWERS[key])}")
        if self.date_order not in (None, *DATE_ORDERS):
            cause = f"there is no date order {self.date_order!r}"
            raise InputError("--date-order", cause, f"Use one of {', '.join(DATE_ORDERS)}")
