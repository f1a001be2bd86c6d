"""The risk register: named events that may lengthen some of the work."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal

from robust_core.errors import InputError
from robust_core.model.activity import SEPARATOR, Activity
from robust_core.model.checks import amount, identifier, store, text, whole
from robust_core.model.uncertainty import ThreePoint

EVERYTHING = ""
"""The group at the root of the outline, which holds the whole project."""
MOST_RISKS = 2000
_LARGEST_FACTOR = 100

Target = Literal["activities", "groups", "resources"]
TARGETS: tuple[Target, ...] = ("activities", "groups", "resources")


@dataclass(frozen=True)
class Response:
    """What could be done about a risk, and what would be left of it. None leaves a part as is."""

    name: str = ""
    probability: float | None = None
    impact: ThreePoint | None = None
    adopted: bool = False
    """Only then does it count."""

    def __post_init__(self) -> None:
        place = "response"
        store(self, name=text(self.name, "name", place))
        if self.probability is not None:
            store(self, probability=_probability(self.probability, place))
        if self.impact is not None:
            _check_impact(self.impact, place)
        if not isinstance(self.adopted, bool):
            raise InputError(place, "`adopted` is neither true nor false", "Correct it")


@dataclass(frozen=True)
class NamedRisk:
    """It happens or not once in a run, with one draw of its impact for all that it hits."""

    id: str
    probability: float
    impact: ThreePoint
    """If relative it multiplies the durations. Otherwise it is added to each, in periods."""
    activities: Sequence[str] = ()
    _: KW_ONLY
    name: str = ""
    groups: Sequence[str] = ()
    """Paths in the outline. It hits all that lies below them, milestones aside."""
    resources: Sequence[str] = ()
    """It hits all that needs them."""
    opens: int | None = None
    closes: int | None = None
    """With `opens`, a window: it hits only the work that is planned between these times."""
    response: Response | None = None
    closed: bool = False
    """It can no longer happen, and stays only for the record."""

    def __post_init__(self) -> None:
        store(self, id=identifier(self.id, "risk"))
        place = f"risk {self.id}"
        store(
            self,
            name=text(self.name, "name", place),
            probability=_probability(self.probability, place),
        )
        _check_impact(self.impact, place)
        for kind in TARGETS:
            names = getattr(self, kind)
            if isinstance(names, str):
                raise InputError(place, f"its {kind} are not a list", "Put them in brackets")
            store(self, **{kind: tuple(dict.fromkeys(text(n, "name", place) for n in names))})
        for end in ("opens", "closes"):
            if (time := getattr(self, end)) is not None:
                store(self, **{end: whole(time, "date", place)})
        if self.closes is not None and self.opens is not None and self.closes < self.opens:
            raise InputError(place, "its window ends before it begins", "Exchange the two dates")
        if not isinstance(self.response, Response | None):
            raise InputError(place, f"{self.response!r} is not a response", "Correct it")
        if not isinstance(self.closed, bool):
            raise InputError(place, "`closed` is neither true nor false", "Correct it")

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def has_window(self) -> bool:
        return self.opens is not None or self.closes is not None

    @property
    def chance(self) -> float:
        """The probability in force: 0 once it is closed, and an adopted response's."""
        if self.closed:
            return 0.0
        response = self.response
        if response and response.adopted and response.probability is not None:
            return response.probability
        return self.probability

    @property
    def effect(self) -> ThreePoint:
        """The impact in force."""
        response = self.response
        return response.impact if response and response.adopted and response.impact else self.impact

    def responding(self, adopted: bool) -> "NamedRisk":
        """The risk with its response switched on or off, if it has one."""
        return replace(self, response=self.response and replace(self.response, adopted=adopted))

    def retimed(self, ratio: float, opens: int | None, closes: int | None) -> "NamedRisk":
        """The risk for periods of which `ratio` make an old one, with the window given in them."""

        def scaled(impact: ThreePoint) -> ThreePoint:
            if impact.relative:
                return impact
            points = (impact.optimistic, impact.likely, impact.pessimistic)
            low, likely, high = (point * ratio for point in points)
            return ThreePoint(low, likely, high, impact.shape)

        response = self.response
        if response is not None and response.impact is not None:
            response = replace(response, impact=scaled(response.impact))
        impact = scaled(self.impact)
        return replace(self, impact=impact, response=response, opens=opens, closes=closes)


def checked_register(risks: Iterable[NamedRisk]) -> tuple[NamedRisk, ...]:
    register: dict[str, NamedRisk] = {}
    for risk in risks:
        if not isinstance(risk, NamedRisk):
            raise InputError("project", f"{risk!r} is not a risk", "Correct it")
        if risk.id in register:
            remedy = "Give each risk an id of its own"
            raise InputError(f"risk {risk.id}", "the id is used twice", remedy)
        register[risk.id] = risk
    if len(register) > MOST_RISKS:
        raise InputError("risks", f"there are more than {MOST_RISKS:,}", "Merge or remove some")
    return tuple(register.values())


def groups_above(group: str) -> list[str]:
    """The paths of a group and of all that hold it, from `EVERYTHING` down."""
    path = group.split(SEPARATOR) if group else []
    return [SEPARATOR.join(path[:depth]) for depth in range(len(path) + 1)]


def places_hit(risks: Sequence[NamedRisk], activities: Sequence[Activity]) -> list[list[int]]:
    """For each risk the rising places of its unfinished activities, whatever its window."""
    named: dict[str, int] = {}
    by_group, below, users = (defaultdict[str, list[int]](list) for _ in range(3))
    for place, activity in enumerate(activities if risks else ()):
        if activity.actual_finish is None:
            named[activity.id] = place
            if activity.duration:
                by_group[activity.group].append(place)
                for resource in activity.demands:
                    users[resource].append(place)
    for group, places in by_group.items():
        for path in groups_above(group):
            below[path] += places
    return [
        sorted(
            {named[id] for id in risk.activities if id in named}.union(
                *(below[group] for group in risk.groups), *(users[id] for id in risk.resources)
            )
        )
        for risk in risks
    ]


def redirected(
    risks: Iterable[NamedRisk], kind: Target, names: Mapping[str, str | None]
) -> list[NamedRisk]:
    """The risks after some of what they name got new names, or went (None). No risk goes."""

    def follow(risk: NamedRisk) -> NamedRisk:
        old = getattr(risk, kind)
        new = tuple(name for was in old if (name := names.get(was, was)) is not None)
        return risk if new == old else replace(risk, **{kind: new})  # type: ignore[arg-type]

    return [follow(risk) for risk in risks]


def regrouped(risks: Sequence[NamedRisk], moves: Iterable[tuple[str, str]]) -> list[NamedRisk]:
    """The risks after an edit of the outline, given each kept activity's old and new group.

    A group that is gone was renamed or moved if its members now share one other in its place.
    """
    named = {group for risk in risks for group in risk.groups}
    pairs = set(moves) if named else set()
    gone = named.difference(*(groups_above(new) for _, new in pairs))
    heirs: defaultdict[str, set[str]] = defaultdict(set)
    for old, new in pairs:
        for group in gone.intersection(groups_above(old)):
            heirs[group].add(new.removesuffix(old.removeprefix(group)))
    names = {group: heir for group, (heir, *others) in heirs.items() if heir and not others}
    return redirected(risks, "groups", names)


def _probability(value: object, place: str) -> float:
    probability = amount(value, "probability", place)
    if probability > 1:
        cause = f"the probability {100 * probability:g}% is above 100%"
        raise InputError(place, cause, "Write it as 0.4 or 40%")
    return probability


def _check_impact(impact: object, place: str) -> None:
    if not isinstance(impact, ThreePoint):
        raise InputError(place, f"the impact {impact!r} is not a three-point one", "Correct it")
    if impact.relative and impact.pessimistic > _LARGEST_FACTOR:
        cause = f"the impact is more than {_LARGEST_FACTOR} times the duration"
        raise InputError(place, cause, "Lower it, or give it as added time")
