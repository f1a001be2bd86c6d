"""A project: what has to be done, in what order, with what."""

import graphlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np

from robust_core.errors import InputError, listing
from robust_core.model.activity import Activity, Link, Resource
from robust_core.model.arrays import ProjectArrays
from robust_core.model.calendar import Calendar
from robust_core.model.checks import amount, store, text
from robust_core.model.uncertainty import Beta, ThreePoint, Uncertainty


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

    def __post_init__(self) -> None:
        store(
            self,
            activities=tuple(self.activities),
            resources=tuple(self.resources),
            name=text(self.name, "name", "project"),
            period=text(self.period, "period", "project") or "period",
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
    def arrays(self) -> ProjectArrays:
        return ProjectArrays.build(
            self.activities, self.links, self.resources, self.index, self._order
        )

    @cached_property
    def due_weight(self) -> float:
        """The finish weight in force."""
        if self.finish_weight is not None:
            return self.finish_weight
        return 10 * float(self.arrays.weights.mean()) if self.activities else 10.0

    def node_weights(self) -> np.ndarray:
        """The activities' weights, with the finish's last."""
        return np.append(self.arrays.weights, self.due_weight)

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
        capacities = {resource.id: resource.capacity for resource in self.resources}
        for activity in self.activities:
            for resource, units in activity.demands.items():
                if resource not in capacities:
                    cause = f"it needs {resource}, which is not a resource of the project"
                    remedy = "Add the resource or clear the demand"
                elif units > capacities[resource]:
                    cause = (
                        f"it needs {units} of {resource}, whose capacity is {capacities[resource]}"
                    )
                    remedy = "Lower the demand or raise the capacity"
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
