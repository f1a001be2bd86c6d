"""The parts of a project: activities, the links between them and the resources they use."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from itertools import pairwise
from typing import Literal

from robust_core.errors import InputError
from robust_core.model.checks import LARGEST, Amounts, amount, identifier, store, text, whole
from robust_core.model.uncertainty import Uncertainty

SEPARATOR = " / "
"""Between the summaries of a group's path."""
_OPTIONAL_TIMES = (
    "deadline",
    "promised_start",
    "actual_start",
    "actual_finish",
    "remaining",
    "resume",
)


@dataclass(frozen=True)
class Activity:
    """A piece of work. With no duration it is a milestone, and holds no resources."""

    id: str
    duration: int
    _: KW_ONLY
    name: str = ""
    weight: float = 1.0
    """The cost of each period that it starts late."""
    demands: Mapping[str, int] = field(default_factory=Amounts)
    """Units by resource id."""
    uncertainty: Uncertainty | None = None
    """None for the project's."""
    earliest_start: int = 0
    pinned_start: int | None = None
    group: str = ""
    """Its place in the outline: the summaries above it, from the top, joined by ` / `."""
    marks: Literal["start", "finish"] | None = None
    """Whether a milestone opens its day or closes it. None: it closes it if anything precedes."""
    priority: int = 500
    """From 0 to 1,000. Levelling moves low priorities first."""
    deadline: int | None = None
    """When it should be finished. A plan may miss it."""
    promised_start: int | None = None
    """The start as last promised, against which later plans are compared."""
    actual_start: int | None = None
    actual_finish: int | None = None
    remaining: int | None = None
    """What is left of started work at the status date; None for what its duration leaves."""
    resume: int | None = None
    """Started work that is known to pause goes on no sooner than this."""

    def __post_init__(self) -> None:
        store(self, id=identifier(self.id, "activity"))
        try:
            self._check(f"activity {self.id}")
        except InputError as error:
            raise InputError(error.place, error.cause, error.remedy, activity=self.id) from None

    def _check(self, place: str) -> None:
        store(
            self,
            duration=whole(self.duration, "duration", place),
            name=text(self.name, "name", place),
            weight=amount(self.weight, "weight", place),
            demands=Amounts.checked(self.demands, "demand for", place),
            earliest_start=whole(self.earliest_start, "earliest start", place),
            group=text(self.group, "group", place),
        )
        if ";" in self.id:
            raise InputError(place, "the id holds a semicolon, which separates ids", "Rename it")
        if not isinstance(self.uncertainty, Uncertainty | None):
            raise InputError(place, f"{self.uncertainty!r} is not an uncertainty", "Correct it")
        if self.pinned_start is not None:
            pinned = whole(self.pinned_start, "pinned start", place, self.earliest_start)
            store(self, pinned_start=pinned)
        if self.marks not in (None, "start", "finish"):
            raise InputError(
                place, f"a milestone cannot mark {self.marks!r}", "Use start or finish"
            )
        store(self, priority=whole(self.priority, "priority", place))
        if self.priority > 1000:
            raise InputError(place, "the priority is above 1,000", "Use 0 to 1,000")
        for key in _OPTIONAL_TIMES:
            if (time := getattr(self, key)) is not None:
                store(self, **{key: whole(time, key.replace("_", " "), place)})
        self._check_progress(place)
        if self.is_milestone and self.demands:
            raise InputError(
                place,
                f"it takes no time, so it cannot hold {', '.join(self.demands)}",
                "Give it a duration or clear its demands",
            )

    def _check_progress(self, place: str) -> None:
        start, finish = self.actual_start, self.actual_finish
        if self.is_milestone and (start is None) != (finish is None):
            start = finish = finish if start is None else start
            store(self, actual_start=start, actual_finish=finish)
        if start is None and finish is not None:
            raise InputError(place, "it has an actual finish but no actual start", "Give both")
        if start is None and (self.remaining is not None or self.resume is not None):
            cause = "it has remaining work but no actual start"
            raise InputError(place, cause, "Give the actual start, or change the duration instead")
        if start is not None and finish is not None:
            if finish < start:
                cause = "its actual finish is before its actual start"
                raise InputError(place, cause, "Correct one of the two")
            if self.remaining:
                cause = "it has an actual finish, but also remaining work"
                raise InputError(place, cause, "Clear one of the two")
            store(self, remaining=None, resume=None)

    @property
    def is_started(self) -> bool:
        """Finished work counts too."""
        return self.actual_start is not None

    @property
    def is_finished(self) -> bool:
        return self.actual_finish is not None

    def left_at(self, status_date: int) -> int:
        """The periods of work that are still to do."""
        if self.actual_start is None:
            return self.duration
        if self.actual_finish is not None:
            return 0
        if self.remaining is not None:
            return self.remaining
        return max(1, self.actual_start + self.duration - status_date)

    @property
    def is_milestone(self) -> bool:
        return self.duration == 0

    @property
    def label(self) -> str:
        """Its name, or its id if it has none."""
        return self.name or self.id


class LinkType(StrEnum):
    """The predecessor's end that a link leaves, then the successor's end that it holds."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    @property
    def from_finish(self) -> bool:
        return self[0] == "F"

    @property
    def to_finish(self) -> bool:
        return self[1] == "F"


@dataclass(frozen=True)
class Link:
    """The successor's end is at least `lag` after the predecessor's. A negative lag is a lead."""

    predecessor: str
    successor: str
    type: LinkType = LinkType.FS
    lag: int = 0

    def __post_init__(self) -> None:
        place = f"link {self.predecessor} → {self.successor}"
        try:
            kind = LinkType(self.type)
        except ValueError:
            raise InputError(
                place, f"there is no link type {self.type!r}", "Use FS, SS, FF or SF"
            ) from None
        if not isinstance(self.predecessor, str) or not isinstance(self.successor, str):
            raise InputError(place, "its ends are not ids", "Write the ids as text")
        store(self, type=kind, lag=whole(self.lag, "lag", place, -LARGEST))

    @property
    def suffix(self) -> str:
        """Type and lag as planners write them, such as `SS+2`; empty for a plain link."""
        if self.lag:
            return f"{self.type}{self.lag:+d}"
        return "" if self.type is LinkType.FS else str(self.type)

    def __str__(self) -> str:
        return f"{self.predecessor} → {self.successor} {self.suffix}".rstrip()


@dataclass(frozen=True)
class Resource:
    """A crew or a kind of equipment, in interchangeable units."""

    id: str
    capacity: int
    _: KW_ONLY
    unit_names: tuple[str, ...] = ()
    """Names of the first people or machines; the others are numbered."""
    scale: int = 1
    """Units to one person or machine: 2 lets an activity take half of one."""
    mttf: float | None = None
    """A unit's mean time to failure, in periods; None if it never fails."""
    mttr: float | None = None
    """A unit's mean time to repair, in periods."""
    unlimited: bool = False
    """Its load is shown, but it limits nothing and is not handed on."""
    availability: tuple[tuple[int, int], ...] = ()
    """Pairs of a period and the units there are from then on. Before the first, all are there."""

    def __post_init__(self) -> None:
        store(self, id=identifier(self.id, "resource"))
        place = f"resource {self.id}"
        store(
            self,
            capacity=whole(self.capacity, "capacity", place),
            scale=whole(self.scale, "scale", place, 1),
            unit_names=tuple(text(name, "unit name", place) for name in self.unit_names),
        )
        if not isinstance(self.unlimited, bool):
            raise InputError(place, "`unlimited` is neither true nor false", "Correct it")
        store(self, availability=self._checked_availability(place))
        if (self.mttf is None) != (self.mttr is None):
            raise InputError(place, "it has only one of MTTF and MTTR", "Give both or neither")
        if self.mttf is not None:
            store(
                self, mttf=amount(self.mttf, "MTTF", place), mttr=amount(self.mttr, "MTTR", place)
            )
            if not (self.mttf and self.mttr):
                raise InputError(place, "its MTTF or MTTR is 0", "Give times above 0, or neither")

    def _checked_availability(self, place: str) -> tuple[tuple[int, int], ...]:
        """In order of time, without entries that change nothing."""
        steps = sorted(
            (whole(time, "date of a change in capacity", place), whole(units, "capacity", place))
            for time, units in self.availability
        )
        if len(dict(steps)) < len(set(steps)):
            raise InputError(place, "it has two capacities for one date", "Keep one")
        if any(units > self.capacity for _, units in steps):
            cause = "a dated capacity is above its capacity"
            raise InputError(place, cause, "Make the capacity the most that there ever is")
        pairs = pairwise([(0, self.capacity), *steps])
        return tuple(step for before, step in pairs if step[1] != before[1])

    def units_at(self, time: float) -> int:
        return next((n for t, n in reversed(self.availability) if t <= time), self.capacity)

    def unit_name(self, unit: int) -> str:
        """What to call the unit numbered `unit`, from 0."""
        member, part = divmod(unit, self.scale)
        if member < len(self.unit_names) and self.unit_names[member]:
            name = self.unit_names[member]
        else:
            name = self.id if self.capacity <= self.scale else f"{self.id} #{member + 1}"
        return name if self.scale == 1 else f"{name} (part {part + 1} of {self.scale})"
