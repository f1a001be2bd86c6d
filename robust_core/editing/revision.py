"""Changes to a project, gathered one by one and checked together."""

import itertools
import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from robust_core.editing import settling
from robust_core.editing.drags import with_duration
from robust_core.errors import InputError
from robust_core.model import Activity, Link, Plan, Project, Resource, Schedule
from robust_core.model.named_risks import redirected, regrouped
from robust_core.wording.dates import status_text


class Draft:
    """Activities and resources go by their row.

    `finish` gives the plan, with starts pushed later and hand-offs mended only as far as needed.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, project = plan, plan.project
        self.activities = list(project.activities)
        self.resources = list(project.resources)
        self.links, self.risks = list(project.links), list(project.risks)
        self.locked, self.forbidden = set(project.locked), set(project.forbidden)
        self._origins = list(range(len(self.activities)))
        """Each row's place in the old project, or -1."""
        self._resource_origins = list(range(len(self.resources)))
        self._starts: list[int | None] = [None] * len(self.activities)

    def add_activity(self, row: int | None = None) -> int:
        """An activity of one day, by default the last, numbered on from its neighbour."""
        row = len(self.activities) if row is None else row
        above = self.activities[row - 1] if row else Activity("A0", 1)
        id = _next_name(above.id, {activity.id for activity in self.activities})
        day = math.ceil(self._plan.project.periods_per_day)
        self.activities.insert(row, Activity(id, day, group=above.group))
        self._origins.insert(row, -1)
        self._starts.insert(row, None)
        return row

    def change_activity(self, row: int, **values: Any) -> None:
        old = activity = self.activities[row]
        if "duration" in values:
            replace(old, duration=values["duration"], demands={})  # Checked before it is used.
            activity = with_duration(old, values.pop("duration"))
        new = replace(activity, **values)
        if new.id != old.id:
            _check_free("activity", new.id, self.activities)
            self._rename(old.id, new.id)
        self.activities[row] = new

    def set_start(self, row: int, start: int) -> None:
        """A start that is taken as given, even if the plan then needs repair."""
        check_start(self._plan.project, self.activities[row], start)
        self._starts[row] = start

    def set_predecessors(self, links: Mapping[str, Iterable[Link]]) -> None:
        """Replace all the links into some activities, given by id."""
        kept = (link for link in self.links if link.successor not in links)
        self.links = [*kept, *itertools.chain.from_iterable(links.values())]

    def remove_activities(self, ids: Collection[str]) -> None:
        """Their links, locks and bans go with them."""
        gone = set(ids)
        self.reorder([row for row, a in enumerate(self.activities) if a.id not in gone])
        self.risks = redirected(self.risks, "activities", dict.fromkeys(gone))
        self.links = [k for k in self.links if gone.isdisjoint((k.predecessor, k.successor))]
        self.locked, self.forbidden = (
            {pair for pair in pairs if gone.isdisjoint(pair)}
            for pairs in (self.locked, self.forbidden)
        )

    def reorder(self, rows: list[int]) -> None:
        self.activities = [self.activities[row] for row in rows]
        self._origins = [self._origins[row] for row in rows]
        self._starts = [self._starts[row] for row in rows]

    def add_resource(self) -> int:
        id = _next_name("Resource 0", {resource.id for resource in self.resources})
        self.resources.append(Resource(id, 1))
        self._resource_origins.append(-1)
        return len(self.resources) - 1

    def change_resource(self, row: int, **values: Any) -> None:
        old, new = self.resources[row], replace(self.resources[row], **values)
        if new.id != old.id:
            _check_free("resource", new.id, self.resources)
            self._redirect_demands(old.id, new.id)
        self.resources[row] = new

    def remove_resource(self, row: int) -> None:
        self._redirect_demands(self.resources.pop(row).id, None)
        del self._resource_origins[row]

    def finish(self) -> Plan:
        plan, project = self._plan, self.project()
        old = plan.schedule
        if project == plan.project and all(start is None for start in self._starts):
            return plan
        given = {row: start for row, start in enumerate(self._starts) if start is not None}
        if old is None and not given:
            return replace(plan, project=project, unbuffered=None, reserved={})
        origins, arrays = np.array(self._node_origins(project), np.int64), project.arrays

        def carried(starts: Any) -> np.ndarray:
            known = np.append(Schedule(plan.project, starts).start_array, 0)[origins]
            times = np.where(origins < 0, arrays.earliest_starts, known)
            return Schedule(project, times.tolist()).start_array.copy()

        starts = carried(old.start_array.tolist()) if old else arrays.earliest_starts.copy()
        starts[list(given)] = list(given.values())
        locks = self._carried_pairs(project.locked, plan.project.locked)
        if old is not None and old.is_feasible:
            priorities = np.where(
                self._needs_more(project, origins), np.iinfo(np.int64).max, starts
            )
            starts = settling.push_later(project, starts, priorities, list(given), locks)
        schedule = settling.schedule_of(plan, project, starts)
        allocation = None
        resources = _inverse(self._resource_origins, len(plan.project.resources))
        if plan.allocation is not None and schedule.is_feasible:
            places = _inverse(origins.tolist(), len(plan.project.nodes))
            table = settling.renumber(plan.allocation.table, places, resources)
            excused = self._carried_pairs(project.forbidden, plan.project.forbidden)
            allocation = settling.reallocate(schedule, table, locks, excused)
        reserved = {
            project.resources[place].id: plan.reserved[resource.id]
            for resource, place in zip(plan.project.resources, resources, strict=True)
            if place >= 0 and resource.id in plan.reserved
        }
        unbuffered = None if plan.unbuffered is None else carried(plan.unbuffered)
        return settling.rebuild(plan, schedule, allocation, unbuffered, reserved)

    def _node_origins(self, project: Project) -> list[int]:
        old = self._plan.project.node_index
        return [*self._origins, *(old.get(n.id, -1) for n in project.nodes[len(self._origins) :])]

    def project(self) -> Project:
        """As changed so far."""
        demands = {activity.id: activity.demands.keys() for activity in self.activities}
        # A lock lapses once its two activities have no resource in common.
        locked = [(a, b) for a, b in self.locked if demands[a] & demands[b]]
        old, pairs = self._plan.project.activities, zip(self._origins, self.activities, strict=True)
        moves = ((old[origin].group, activity.group) for origin, activity in pairs if origin >= 0)
        return replace(
            self._plan.project,
            risks=regrouped(self.risks, moves),
            activities=self.activities,
            links=self.links,
            resources=self.resources,
            locked=locked,
            forbidden=tuple(self.forbidden),
        )

    def _carried_pairs(
        self, pairs: Iterable[settling.Pair], old_pairs: Iterable[settling.Pair]
    ) -> list[settling.Pair]:
        """Those of `pairs` that the old plan had too, as hand-offs in use."""
        old = self._plan
        used = set(settling.in_use(old.allocation, tuple(old_pairs)))
        if not used:
            return []
        old_ids = [*old.project.index, ""]
        was = {a.id: old_ids[o] for a, o in zip(self.activities, self._origins, strict=True)}
        idle = {a.id for a in self.activities if a.is_finished}
        return [(a, b) for a, b in pairs if (was[a], was[b]) in used and idle.isdisjoint((a, b))]

    def _needs_more(self, project: Project, origins: np.ndarray) -> np.ndarray:
        """Who is new or wants more units. These give way, so that the others keep their dates."""
        old = np.pad(self._plan.project.arrays.demands, (0, 1))
        before = old[np.ix_(origins, np.array(self._resource_origins, int))]
        return (project.arrays.demands > before).any(axis=1)

    def _rename(self, old: str, new: str) -> None:
        def renamed(first: str, second: str) -> settling.Pair:
            return new if first == old else first, new if second == old else second

        for number, link in enumerate(self.links):
            if old in (link.predecessor, link.successor):
                ends = renamed(link.predecessor, link.successor)
                self.links[number] = Link(*ends, link.type, link.lag)
        self.risks = redirected(self.risks, "activities", {old: new})
        self.locked = {renamed(*pair) for pair in self.locked}
        self.forbidden = {renamed(*pair) for pair in self.forbidden}

    def _redirect_demands(self, old: str, new: str | None) -> None:
        self.risks = redirected(self.risks, "resources", {old: new})
        for row, activity in enumerate(self.activities):
            if old in activity.demands:
                demands = dict(activity.demands)
                units = demands.pop(old)
                self.activities[row] = replace(
                    activity, demands=demands if new is None else {**demands, new: units}
                )


def check_start(project: Project, activity: Activity, start: int) -> None:
    """Refuse a planned start that would rewrite the past."""
    place = f"activity {activity.id}"
    if activity.is_started:
        raise InputError(place, "it has already started", "Change its actual start instead")
    if start < (project.status_date or 0):
        cause = f"it cannot be planned before the status date, {status_text(project)}"
        raise InputError(place, cause, "If it has begun, give it an actual start")


def _inverse(origins: list[int], size: int) -> np.ndarray:
    """Each old place's new one, or -1."""
    places = np.full(size + 1, -1)
    places[origins] = np.arange(len(origins))
    return places[:-1]


def _check_free(kind: str, id: str, others: Iterable[Activity | Resource]) -> None:
    if any(other.id == id for other in others):
        raise InputError(f"{kind} {id}", f"another {kind} is called that", "Choose another")


def _next_name(last: str, taken: Collection[str]) -> str:
    """`W8` after `W7`."""
    digits = re.search(r"[0-9]{1,9}\Z", last)
    stem, number = (last[: digits.start()], digits[0]) if digits else ("A", "0")
    names = (f"{stem}{n:0{len(number)}}" for n in itertools.count(int(number) + 1))
    return next(name for name in names if name not in taken)
