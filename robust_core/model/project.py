"""A project: what has to be done, in what order, with what."""

import graphlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from robust_core.errors import InputError, listing
from robust_core.model.activity import Activity, Link, Resource
from robust_core.model.arrays import ProjectArrays, frozen
from robust_core.model.calendar import Calendar
from robust_core.model.checks import LARGEST, amount, store, text, whole
from robust_core.model.named_risks import NamedRisk, checked_register, places_hit
from robust_core.model.uncertainty import Beta, ThreePoint, Uncertainty
from robust_core.model.work_left import WorkLeft, work_left

_PERIODS_A_DAY: dict[str, Fraction | int] = {
    "month": Fraction(1, 20),
    "week": Fraction(1, 5),
    "day": 1,
    "half-day": 2,
    "quarter-day": 4,
    "hour": 8,
    "tenth-day": 10,
    "half-hour": 16,
    "quarter-hour": 32,
    "minute": 480,
}


@dataclass(frozen=True)
class Project:
    """Activities, links and resources. Links are kept sorted by successor, without repeats."""

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    resources: Sequence[Resource] = ()
    _: KW_ONLY
    name: str = ""
    period: str = "period"
    """What one unit of time is called, in the singular: day, hour, shift."""
    calendar: Calendar | None = None
    uncertainty: Uncertainty = field(default_factory=Beta)
    """For the activities that have none of their own."""
    finish_weight: float | None = None
    """The cost of each period past the due date; None for ten times the mean weight."""
    locked: Sequence[tuple[str, str]] = ()
    """Hand-offs, as supplier and receiver, that the searches keep."""
    forbidden: Sequence[tuple[str, str]] = ()
    """Hand-offs that the searches do not use."""
    status_date: int | None = None
    """Up to when progress is recorded. All work that is left lies from this period on."""
    retained_logic: bool = True
    """Whether the rest of work that began out of sequence waits for its predecessor."""
    past_projects: Sequence[tuple[float, float]] = ()
    """The planned and the real length of each of the planner's own, for the outside view."""
    risks: Sequence[NamedRisk] = ()
    """A risk may outlive what it names, so that no edit or update loses it."""

    def __post_init__(self) -> None:
        store(
            self,
            activities=tuple(self.activities),
            resources=tuple(self.resources),
            name=text(self.name, "name", "project"),
            period=text(self.period, "period", "project") or "period",
            past_projects=tuple(map(_checked_lengths, self.past_projects)),
            risks=checked_register(self.risks),
        )
        if self.finish_weight is not None:
            store(self, finish_weight=amount(self.finish_weight, "finish weight", "project"))
        if not isinstance(self.uncertainty, Uncertainty):
            raise InputError("project", f"{self.uncertainty!r} is not an uncertainty", "Correct it")
        if isinstance(self.uncertainty, ThreePoint) and not self.uncertainty.relative:
            raise InputError(
                "project",
                "one three-point estimate in periods cannot suit every activity",
                "Give it as multiples of the duration",
            )
        _check_unique("activity", (activity.id for activity in self.activities))
        _check_unique("resource", (resource.id for resource in self.resources))
        self._check_demands()
        self._check_progress()
        store(self, links=self._sorted_links())
        self._check_hand_offs()
        _ = self._order  # Refuses a cycle.

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each activity's place, by id."""
        return {activity.id: place for place, activity in enumerate(self.activities)}

    @cached_property
    def resource_index(self) -> Mapping[str, int]:
        """Each resource's place, by id."""
        return {resource.id: place for place, resource in enumerate(self.resources)}

    @cached_property
    def followers(self) -> frozenset[str]:
        """The ids of the activities that have a predecessor."""
        return frozenset(link.successor for link in self.links)

    @cached_property
    def _work_left(self) -> WorkLeft:
        return work_left(
            self.activities,
            self.links,
            self.resources,
            status_date=self.status_date,
            retained_logic=self.retained_logic,
            absence_weight=self.due_weight,
        )

    @property
    def nodes(self) -> Sequence[Activity]:
        """What `arrays` describes: the work left of each activity, then the absences of units."""
        return self._work_left.nodes

    @property
    def open_links(self) -> Sequence[Link]:
        """The links of `arrays`: those that progress has not settled."""
        return self._work_left.links

    @cached_property
    def node_index(self) -> Mapping[str, int]:
        """Each node's place, by id."""
        if len(self.nodes) == len(self.activities):
            return self.index
        return {node.id: place for place, node in enumerate(self.nodes)}

    @cached_property
    def arrays(self) -> ProjectArrays:
        order = (*self._order, *range(len(self.activities), len(self.nodes)))
        return ProjectArrays.build(
            self.nodes, self.open_links, self.resources, self.node_index, order, len(self.index)
        )

    @cached_property
    def due_weight(self) -> float:
        """The finish weight in force."""
        if self.finish_weight is not None:
            return self.finish_weight
        return 10 * float(np.mean([a.weight for a in self.activities] or 1))

    @cached_property
    def is_waiting(self) -> np.ndarray:
        """By node, whether it has yet to start."""
        return frozen([node.actual_start is None for node in self.nodes], np.bool_)

    @cached_property
    def live_risks(self) -> tuple[NamedRisk, ...]:
        """Those that may still happen."""
        return tuple(risk for risk in self.risks if risk.chance)

    @cached_property
    def exposed(self) -> tuple[np.ndarray, np.ndarray]:
        """The places of an activity and a live risk, for each pair in which it may hit that one."""
        places = places_hit(self.live_risks, self.activities)
        risks = np.repeat(np.arange(len(places)), [len(hit) for hit in places])
        return frozen([place for hit in places for place in hit]), frozen(risks)

    @property
    def has_risk_windows(self) -> bool:
        """Whether the scenarios depend on the planned starts."""
        return any(risk.has_window for risk in self.live_risks)

    @property
    def counts_days(self) -> bool:
        """Whether its periods convert to working days."""
        return self.calendar is not None or self.period in _PERIODS_A_DAY

    @cached_property
    def periods_per_day(self) -> Fraction:
        """With no calendar a day has eight hours, and a period of unknown length counts as one."""
        if self.calendar is not None:
            return Fraction(self.calendar.periods_per_day)
        return Fraction(_PERIODS_A_DAY.get(self.period, 1))

    def node_weights(self) -> np.ndarray:
        """The nodes' weights, with the finish's last."""
        return np.append(self.arrays.weights, self.due_weight)

    def node(self, id: str) -> Activity:
        return self.nodes[self.node_index[id]]

    def resource(self, id: str) -> Resource:
        return self.resources[self.resource_index[id]]

    def activity(self, id: str) -> Activity:
        return self.activities[self.index[id]]

    def uncertainty_of(self, activity: Activity) -> Uncertainty:
        return activity.uncertainty or self.uncertainty

    def with_activities(self, *changed: Activity) -> "Project":
        """The project with these in place of the activities that have their ids."""
        activities = list(self.activities)
        for activity in changed:
            activities[self.index[activity.id]] = activity
        return replace(self, activities=activities)

    def _check_demands(self) -> None:
        capacities = {r.id: LARGEST if r.unlimited else r.capacity for r in self.resources}
        for activity in self.activities:
            for resource, units in activity.demands.items():
                if resource not in capacities:
                    cause = f"it needs {resource}, which is not a resource of the project"
                    remedy = "Add the resource or clear the demand"
                elif units > capacities[resource]:
                    scale = self.resource(resource).scale
                    needed, there = (f"{n / scale:.10g}" for n in (units, capacities[resource]))
                    cause = f"it needs {needed} of {resource}, whose capacity is {there}"
                    remedy = "Lower the demand or raise the capacity"
                else:
                    continue
                raise InputError(f"activity {activity.id}", cause, remedy, activity=activity.id)

    def _check_progress(self) -> None:
        if not isinstance(self.retained_logic, bool):
            raise InputError("project", "`retained_logic` is neither true nor false", "Correct it")
        if self.status_date is not None:
            store(self, status_date=whole(self.status_date, "status date", "project"))
        for activity in self.activities:
            if activity.actual_start is None:
                continue
            if self.status_date is None:
                cause, remedy = "it has started, but there is no status date", "Give one"
            elif max(activity.actual_start, activity.actual_finish or 0) > self.status_date:
                end = "start" if activity.actual_start > self.status_date else "finish"
                cause = f"its actual {end} is after the status date"
                remedy = "Correct it, or move the status date on"
            else:
                continue
            raise InputError(f"activity {activity.id}", cause, remedy, activity=activity.id)

    def _check_hand_offs(self) -> None:
        locked, forbidden = ({(a, b) for a, b in pairs} for pairs in (self.locked, self.forbidden))
        for pair in locked | forbidden:
            place = f"hand-off {pair[0]} → {pair[1]}"
            if pair[0] == pair[1] or not all(end in self.index for end in pair):
                raise InputError(place, "it does not join two activities", "Correct or remove it")
            if pair in locked and pair in forbidden:
                raise InputError(place, "it is both locked and forbidden", "Choose one")
        store(self, locked=tuple(sorted(locked)), forbidden=tuple(sorted(forbidden)))

    def _sorted_links(self) -> tuple[Link, ...]:
        index = self.index
        links = dict.fromkeys(self.links)
        for link in links:
            ends = (link.predecessor, link.successor)
            for role, (end, other) in (("predecessor", ends), ("successor", ends[::-1])):
                if end not in index:
                    raise InputError(
                        f"activity {other}",
                        f"its {role} {end} is not an activity of the project",
                        "Correct the id, or add the activity",
                        activity=other,
                    )
        return tuple(
            sorted(links, key=lambda k: (index[k.successor], index[k.predecessor], k.type, k.lag))
        )

    @cached_property
    def _order(self) -> tuple[int, ...]:
        graph: dict[int, list[int]] = {place: [] for place in range(len(self.activities))}
        for link in self.links:
            graph[self.index[link.successor]].append(self.index[link.predecessor])
        try:
            return tuple(graphlib.TopologicalSorter(graph).static_order())
        except graphlib.CycleError as error:
            cycle = [self.activities[place].id for place in error.args[1]]
            names = " → ".join(cycle) if len(cycle) <= 30 else listing(cycle[:-1], 30)
            raise InputError(
                f"activity {cycle[0]}",
                f"the links form a cycle: {names}",
                "Remove one of these links",
                activity=cycle[0],
            ) from None


def _checked_lengths(pair: Sequence[float]) -> tuple[float, float]:
    place = "past projects"
    if not isinstance(pair, Sequence) or len(pair) != 2:
        raise InputError(place, f"{pair!r} is not a planned and a real length", "Give both")
    planned, real = (amount(length, "length", place) for length in pair)
    if not (planned and real and planned / 100 <= real <= planned * 100):
        cause = f"{planned:g} and {real:g} cannot be the lengths of one project"
        raise InputError(place, cause, "Give both above 0, and in the same unit")
    return planned, real


def _check_unique(kind: str, ids: Iterable[str]) -> None:
    seen = set()
    for id in ids:
        if id in seen:
            raise InputError(
                f"{kind} {id}",
                "the id is used twice",
                f"Give each {kind} an id of its own",
                activity=id if kind == "activity" else None,
            )
        seen.add(id)
