"""What the families of methods share: their options, their results and their table rows."""

import math
import pkgutil
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Generic, NamedTuple, TypeVar

from robust_core.errors import InputError
from robust_core.model import Allocation, Schedule, Status


@dataclass(frozen=True)
class Progress:
    """A report from a running method."""

    message: str
    fraction: float | None = None
    """The share of the work that is done, where the method can tell."""
    best: float | None = None
    """The best value so far of what the method optimises."""


class _Parameter(NamedTuple):
    """One that a paper varies, with the value that it settles on."""

    default: float
    least: float
    most: float
    step: int = 0
    """What it must be a multiple of, if anything."""


_PARAMETERS = {
    "gamma": _Parameter(0.025, 0, 1),
    "omega": _Parameter(0.2, 0, 10),
    "population": _Parameter(40, 2, 1000, step=2),
    "generations": _Parameter(20, 0, 1000, step=1),
    "mutation": _Parameter(0.05, 0, 1),
}


def _check_parameters(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if name not in _PARAMETERS:
            remedy = f"Use one of {', '.join(_PARAMETERS)}"
            raise InputError("parameters", f"there is no {name!r}", remedy)
        default, least, most, step = _PARAMETERS[name]
        fits = isinstance(value, Real) and least <= float(value) <= most
        if not fits or (step and isinstance(value, Real) and float(value) % step):
            kind = ("a number", "a whole number", "an even number")[step]
            cause = f"{value!r} is not {kind} from {least:g} to {most:g}"
            raise InputError(f"parameter {name}", cause, f"The paper's is {default:g}")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How a method runs. A seed fixes the result, unless `time_limit` or `stop` cut in."""

    seed: int = 0
    time_limit: float | None = None
    """Seconds. Without it a method spends its default effort."""
    criterion: str | None = None
    """The measure to aim at, for the methods that offer a choice (`Method.criteria`)."""
    progress: Callable[[Progress], None] | None = None
    stop: Callable[[], bool] | None = None
    """Polled while the method runs; once it is true the method returns its best answer."""
    parameters: Mapping[str, float] = field(default_factory=dict, hash=False)
    """Other values for the papers' parameters: `gamma` and `omega` of the allocator ptf, and
    `population`, `generations` and `mutation` of the genetic reaction."""

    def __post_init__(self) -> None:
        _check_parameters(self.parameters)
        if self.seed < 0:
            raise InputError("seed", f"{self.seed} is negative", "Use 0 or more")
        if self.time_limit is not None and not 0 <= self.time_limit < math.inf:
            raise InputError(
                "time limit", f"{self.time_limit} is not a length of time", "Give 0 or more seconds"
            )

    def parameter(self, name: str) -> float:
        return float(self.parameters.get(name, _PARAMETERS[name].default))


class Watch:
    """A running method's clock: it says when to stop and passes progress on."""

    def __init__(self, options: Options, default_limit: float | None = None) -> None:
        self.options = options
        self.limit = default_limit if options.time_limit is None else options.time_limit
        self._began = time.monotonic()
        self._reported = -math.inf

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def remaining(self) -> float:
        return math.inf if self.limit is None else max(0.0, self.limit - self.elapsed)

    def stopped(self) -> bool:
        """Whether the caller asked to stop."""
        return self.options.stop is not None and self.options.stop()

    def expired(self) -> bool:
        """Whether the caller asked to stop or the time is up."""
        return self.remaining <= 0 or self.stopped()

    def rest(self) -> Options:
        """Options for another method that may use what is left of the time."""
        return replace(self.options, time_limit=None if self.limit is None else self.remaining)

    def quiet(self, share: float = 1.0) -> "Watch":
        """A watch for a part of the work: that share of the time left, and no progress."""
        limit = None if self.limit is None else share * self.remaining
        return Watch(replace(self.options, time_limit=limit, progress=None))

    def part(self, share: float, done: float, worth: float, **fixed: Any) -> "Watch":
        """As `quiet`, but its progress is passed on, with the `fixed` fields of `Progress`.

        Without a time limit, it moves this one's fraction from `done` on by `worth`, never back.
        """
        furthest = 0.0

        def relay(progress: Progress) -> None:
            nonlocal furthest
            furthest, shown = max(furthest, progress.fraction or 0), replace(progress, **fixed)
            self.report(shown.message, None if self.limit else done + worth * furthest, shown.best)

        return Watch(replace(self.quiet(share).options, progress=relay))

    def report(
        self, message: str, fraction: float | None = None, best: float | None = None
    ) -> None:
        """Pass progress on, at most twenty times a second. The fraction defaults to time spent."""
        if self.options.progress is None or self.elapsed - self._reported < 0.05:
            return
        self._reported = self.elapsed
        if fraction is None and self.limit:
            fraction = min(1.0, self.elapsed / self.limit)
        self.options.progress(Progress(message, fraction, best))


@dataclass(frozen=True)
class ScheduleResult:
    """What a baseline method returns. The other fields are those of `Step`."""

    schedule: Schedule
    status: Status = Status.FEASIBLE
    gap: float | None = None
    detail: str = ""


@dataclass(frozen=True)
class AllocationResult:
    """What an allocator or a buffer method returns. The other fields are those of `Step`."""

    allocation: Allocation
    status: Status = Status.FEASIBLE
    gap: float | None = None
    detail: str = ""


_Input = TypeVar("_Input")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Method(Generic[_Input, _Result]):
    """One row of a family's table.

    The function is named, not imported, so that menus and `--help` load no compiler or solver.
    """

    name: str
    title: str
    function: str
    """As `package.module:function`."""
    aim: str
    """One line in a planner's words."""
    cost: str
    """How long it takes, in a few words."""
    criteria: tuple[str, ...] = ()
    """What `Options.criterion` may be; the first is the default."""
    max_activities: int | None = None

    def __call__(self, subject: _Input, options: Options) -> _Result:
        result: _Result = pkgutil.resolve_name(self.function)(subject, options)
        return result

    def check_criterion(self, criterion: str | None) -> None:
        if criterion is not None and criterion not in self.criteria:
            remedy = f"Use one of {', '.join(self.criteria)}" if self.criteria else "Leave it out"
            raise InputError("criterion", f"{self.name} cannot aim at {criterion!r}", remedy)

    def handles(self, activities: int) -> bool:
        return self.max_activities is None or activities <= self.max_activities


class Family(dict[str, Method[_Input, _Result]]):
    """The table of a family's methods, by name."""

    def __init__(self, kind: str, methods: Iterable[Method[_Input, _Result]]) -> None:
        super().__init__((method.name, method) for method in methods)
        self.kind = kind

    def choose(self, name: str, activities: int) -> Method[_Input, _Result]:
        """The method of that name, if it can handle a project of that size."""
        if name not in self:
            raise InputError(self.kind, f"there is no {name!r}", f"Use one of {', '.join(self)}")
        method = self[name]
        if not method.handles(activities):
            able = [other.name for other in self.values() if other.handles(activities)]
            raise InputError(
                f"{self.kind} {name}",
                f"it handles up to {method.max_activities:,} activities, not {activities:,}",
                f"Use {' or '.join(able)}"
                if able
                else f"No {self.kind} method handles more; split the project",
            )
        return method
