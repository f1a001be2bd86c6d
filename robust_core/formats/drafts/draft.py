"""A plan as its file has it: with summaries, dates, fractions and progress."""

import datetime
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from typing import Literal, NamedTuple

from robust_core.formats.drafts.clock import Clock, Moment
from robust_core.formats.drafts.import_report import Report
from robust_core.model import LinkType


class Span(NamedTuple):
    """A length of time: working days, or if `elapsed` days of 24 hours."""

    days: Fraction
    elapsed: bool = False


class Progress(Enum):
    WAITING = 0
    STARTED = 1
    FINISHED = 2


class Constraint(Enum):
    START_FROM = "start on or after"
    FINISH_FROM = "finish on or after"
    START_ON = "start on"
    FINISH_ON = "finish on"
    START_BY = "start on or before"
    LATEST = "finish on or before"
    LATE = "as late as possible"


@dataclass(eq=False)
class Task:
    id: str
    name: str
    place: str
    """Where in the file it stands."""
    duration: Span | None = None
    """None to take it from the dates."""
    estimate: tuple[Span, Span, Span] | None = None
    start: Moment | None = None
    finish: Moment | None = None
    dates_rule: bool = False
    """A scheduler computed the dates, so they say more than the duration does."""
    progress: Progress = Progress.WAITING
    constraints: list[tuple[Constraint, Moment | None]] = field(default_factory=list)
    demands: dict[str, Fraction] = field(default_factory=dict)
    weight: float = 1
    parent: "Task | None" = None
    is_summary: bool = False
    group: str = ""
    marks: Literal["start", "finish"] | None = None
    priority: int = 500
    deadline: Moment | None = None
    promised_start: Moment | None = None
    """From the file's baseline."""
    actual_start: Moment | None = None
    actual_finish: Moment | None = None
    remaining: Span | None = None
    done: Fraction | None = None
    """The share that is complete, for files that give no remaining duration."""
    resume: Moment | None = None
    """When the rest of started work begins."""

    def __str__(self) -> str:
        return self.id


class Relation(NamedTuple):
    predecessor: Task
    successor: Task
    type: LinkType = LinkType.FS
    lag: Span = Span(Fraction(0))
    share: Fraction = Fraction(0)
    """A lag as a share of the predecessor's duration."""

    def __str__(self) -> str:
        return f"{self.predecessor} → {self.successor}"


@dataclass
class Draft:
    name: str
    tasks: list[Task] = field(default_factory=list)
    """Each after its parent."""
    relations: list[Relation] = field(default_factory=list)
    capacities: dict[str, Fraction | None] = field(default_factory=dict)
    """In people or machines, by resource; None where the file does not say."""
    availability: dict[str, list[tuple[Moment | None, Fraction]]] = field(default_factory=dict)
    """By resource and in order of time, how many there are from a moment (None: the start) on."""
    days_off: dict[str, list[datetime.date]] = field(default_factory=dict)
    """By resource, the days on which none of it is there."""
    unlimited: set[str] = field(default_factory=set)
    clock: Clock = field(default_factory=Clock)
    start: datetime.date | None = None
    status_date: Moment | None = None
    retained_logic: bool = True
    due: Moment | None = None
    """When the project must be finished."""
    is_from_scheduler: bool = False
    """Every date that ends up on another day is then reported."""
    unit: str = "day"
    """What the file counts in, which is the longest period that it may get."""
    day_name: str = "day"
    """What to call a day of a project that has no dates."""
    links_rule: bool = False
    """The dates were typed, so a start that breaks a link gives way to it."""
    tasks_left_out: int = 0
    links_left_out: int = 0
    report: Report = field(default_factory=Report)

    def leave_out_task(self, why: str, task: object, *, routine: bool = False) -> None:
        self.tasks_left_out += 1
        self.report.add(why, task, routine=routine)

    def leave_out_link(self, why: str, link: object, *, routine: bool = False) -> None:
        self.links_left_out += 1
        self.report.add(why, link, routine=routine, serious=not routine)

    def assign(self, task: Task, resource: str, units: Fraction) -> None:
        self.capacities.setdefault(resource, None)
        task.demands[resource] = task.demands.get(resource, 0) + units
