"""Simulated executions in which units fail and are repaired, and any unit may stand in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from robust_core.errors import InputError
from robust_core.kernels.compiling import kernel
from robust_core.methods import Options, Watch
from robust_core.model import Conditions, Schedule
from robust_core.model.arrays import group_starts
from robust_core.simulation import site as sites
from robust_core.simulation.failures import availability, chance_of_fewer, members
from robust_core.simulation.railway import Runs, graces_of
from robust_core.simulation.reaction import Outlook, react
from robust_core.simulation.sampling import Stream, draw_overruns
from robust_core.simulation.site import Site, Works, advance, new_site, open_site

GENETIC_RUNS = 32
"""The most runs with the genetic reaction, each of which imagines thousands of others."""
_GENETIC_ACTIVITIES = 150
_MOST_FAILURES = 2_000_000
_RAREST = 1e-3
"""Work whose units are all up for less than this share of the time would hardly ever end."""


@dataclass(frozen=True)
class Outage:
    """A person or machine, numbered from 0, is down."""

    resource: str
    member: int
    start: float
    finish: float


@dataclass(frozen=True)
class Wait:
    """What held a late start last: a predecessor's id, a resource's, or that of the one ahead."""

    kind: Literal["link", "units", "turn"]
    id: str


@dataclass(frozen=True)
class RecordedRun:
    """One run in full, by activity id."""

    starts: Mapping[str, float]
    finishes: Mapping[str, float]
    spells: Mapping[str, tuple[tuple[float, float], ...]]
    """When each activity worked; the gaps between are interruptions."""
    waits: Mapping[str, Wait]
    outages: tuple[Outage, ...]
    cost: float


def runs_under(conditions: Conditions, scenarios: int) -> int:
    is_genetic = conditions.breakdowns and conditions.reaction == "genetic"
    return min(scenarios, GENETIC_RUNS) if is_genetic else scenarios


class BreakdownSimulator:
    """Run r meets the same failures and overruns whatever the schedule, so plans compare fairly."""

    def __init__(
        self,
        schedule: Schedule,
        conditions: Conditions,
        count: int,
        seed: int,
        options: Options | None = None,
    ) -> None:
        """Of `options`, the genetic reaction's parameters count."""
        schedule.require_feasible()
        project = schedule.project
        self.schedule = schedule
        self.is_genetic = conditions.reaction == "genetic"
        self.count = runs_under(conditions, count)
        check_workable(schedule, self.is_genetic)
        self._works, self._outlook = works_of(schedule), _outlook(schedule, options or Options())
        order = schedule.start_order()
        self._order = order[np.argsort(order < len(project.activities), kind="stable")]
        self._overruns = np.zeros((self.count, len(project.nodes)), np.float32)
        if conditions.overruns:
            self._overruns[:] = draw_overruns(schedule, self.count, seed, Stream.MEASURING)[:-1].T
            self._overruns[:, len(project.activities) :] = 0
        # The last stream of each run is the reaction's.
        shape = self.count, len(project.resources) + 1
        self._streams = np.random.default_rng(seed).integers(2**64, size=shape, dtype=np.uint64)

    def runs(self, watch: Watch) -> Runs:
        """Every run, or those done (at least two) when the watch expires."""
        site, imagined = new_site(self._works), new_site(self._works)
        totals = np.zeros((self.count, len(site.totals)))
        batch = 1 if self.is_genetic else max(2, 20_000 // (1 + len(self._order)) // 4)
        done = 0
        while done < self.count and (done < 2 or not watch.expired()):
            watch.report("Simulating breakdowns", done / self.count)
            self._run(site, imagined, slice(done, done + batch), totals)
            done = min(self.count, done + batch)
        _, costs, delays, finishes, late_starts = totals[:done].T
        late = np.maximum(finishes - self.schedule.due, 0)
        costs = costs + self.schedule.project.due_weight * late
        return Runs(costs, delays + late, finishes, late_starts)

    def record(self, run: int) -> RecordedRun:
        """Play one run again and keep all that happened."""
        totals = np.zeros((self.count, sites.LATE_STARTS + 1))
        site = new_site(self._works, 1 << 14)
        self._run(site, new_site(self._works), slice(run, run + 1), totals)
        if site.counts[sites.LOGGED] > len(site.log):
            site = new_site(self._works, site.counts[sites.LOGGED])
            self._run(site, new_site(self._works), slice(run, run + 1), totals)
        return _recorded(self.schedule, site, int(self._streams[run, -1]))

    def _run(self, site: Site, imagined: Site, runs: slice, totals: np.ndarray) -> None:
        inputs = self._order, self._overruns[runs], self._streams[runs]
        if not self.is_genetic:
            _run_in_order(self._works, site, *inputs, totals[runs])
            return
        overruns, streams = self._overruns[runs.start], self._streams[runs.start].copy()
        open_site(self._works, site, self._order, overruns, streams[:-1])
        while not advance(self._works, site, True, sites.NEVER):
            react(
                self._works, self._outlook, site, imagined, site.remaining - overruns, streams[-1:]
            )
        totals[runs] = site.totals


@kernel
def _run_in_order(
    works: Works,
    site: Site,
    order: np.ndarray,
    overruns: np.ndarray,
    streams: np.ndarray,
    totals: np.ndarray,
) -> None:
    for run in range(len(totals)):
        open_site(works, site, order, overruns[run], streams[run, :-1])
        advance(works, site, np.bool_(False), sites.NEVER)
        for entry in range(len(site.totals)):
            totals[run, entry] = site.totals[entry]


def check_workable(schedule: Schedule, is_genetic: bool) -> None:
    project = schedule.project
    if is_genetic and len(project.nodes) > _GENETIC_ACTIVITIES:
        cause = f"it handles up to {_GENETIC_ACTIVITIES} activities, not {len(project.nodes):,}"
        raise InputError("genetic reaction", cause, "Use the planned order (--reaction order)")
    remedy = "Check its MTTF and MTTR, which are in periods"
    for resource, demands in zip(project.resources, project.arrays.demands.T, strict=True):
        if resource.mttf is None or not demands.any():
            continue
        place = f"resource {resource.id}"
        if 1 - chance_of_fewer(resource, demands.max(), availability(resource)) < _RAREST:
            user = project.nodes[int(demands.argmax())].id
            cause = f"the {demands.max()} units that {user} needs are almost never all up"
            raise InputError(place, cause, f"{remedy}, or add capacity")
        failures = members(resource) * availability(resource) * schedule.makespan / resource.mttf
        if failures > _MOST_FAILURES:
            raise InputError(place, f"it would fail about {failures:,.0f} times in a run", remedy)


def works_of(schedule: Schedule) -> Works:
    project = schedule.project
    arrays, resources = project.arrays, project.resources
    targets = 2 * arrays.successors + arrays.to_finish
    by_target = np.argsort(targets, kind="stable")
    # A resource that nothing uses would only cost time to simulate.
    failure_rates = np.array([1 / r.mttf if r.mttf else 0.0 for r in resources])
    failure_rates *= arrays.demands.any(axis=0)
    # Here absences lower the capacity, so their nodes are over at once.
    is_real = np.arange(len(arrays.durations)) < arrays.activities
    changes = sorted({time for resource in resources for time, _ in resource.availability})
    there = [[r.units_at(time) for r in resources] for time in (-1, *changes)]
    units = np.array(there, np.int64).reshape(len(there), len(resources))
    demands = arrays.demands * is_real[:, None]
    # Work that is late keeps the units that it cannot do without.
    units[-1] = np.maximum(units[-1], demands.max(axis=0, initial=0))
    return Works(
        planned=(schedule.start_array * is_real).astype(np.float64),
        durations=arrays.work.astype(np.float64),
        weights=arrays.weights.copy(),
        demands=demands,
        first=group_starts(targets, 2 * len(arrays.durations)),
        sources=(2 * arrays.predecessors + arrays.from_finish)[by_target],
        lags=arrays.lags[by_target].astype(np.float64),
        members=np.array([members(resource) for resource in resources], np.int64),
        scales=np.array([resource.scale for resource in resources], np.int64),
        failure_rates=failure_rates,
        repair_rates=np.array([1 / r.mttr if r.mttr else 0.0 for r in resources]),
        graces=graces_of(schedule),
        changes=np.array([*changes, sites.NEVER]),
        away=arrays.capacities - units,
    )


def _outlook(schedule: Schedule, options: Options) -> Outlook:
    project = schedule.project
    arrays = project.arrays
    ordering = np.flatnonzero((arrays.offsets >= 0) & ~arrays.to_finish)
    ordering = ordering[np.argsort(arrays.predecessors[ordering], kind="stable")]
    return Outlook(
        arrays.latest_starts(schedule.due).astype(np.float64),
        group_starts(arrays.predecessors[ordering], len(arrays.durations)),
        arrays.successors[ordering],
        float(schedule.due),
        project.due_weight,
        int(options.parameter("population")),
        int(options.parameter("generations")),
        options.parameter("mutation"),
    )


def _recorded(schedule: Schedule, site: Site, seed: int) -> RecordedRun:
    project = schedule.project
    ids = list(project.node_index)
    edges: dict[str, list[float]] = {id: [] for id in ids}
    down: list[dict[int, float]] = [{} for _ in project.resources]
    outages = []
    # Members are alike, so which one fails or is repaired is drawn only now.
    random = np.random.default_rng(seed)
    for time, kind, number in site.log[: site.counts[sites.LOGGED]].tolist():
        subject = int(number)
        if kind == sites.FAILED:
            while (member := int(random.integers(members(project.resources[subject])))) in down[
                subject
            ]:
                pass
            down[subject][member] = time
        elif kind == sites.REPAIRED:
            member = list(down[subject])[random.integers(len(down[subject]))]
            outages.append(
                Outage(project.resources[subject].id, member, down[subject].pop(member), time)
            )
        else:
            edges[ids[subject]].append(time)
    end = float(site.totals[sites.FINISH])
    for resource, still_down in zip(project.resources, down, strict=True):
        outages += [Outage(resource.id, member, since, end) for member, since in still_down.items()]
    waits = {}
    for id, (kind, which) in zip(ids, site.waits.tolist(), strict=True):
        if kind == sites.UNITS:
            waits[id] = Wait("units", project.resources[which].id)
        elif kind != sites.ON_TIME:
            waits[id] = Wait("link" if kind == sites.LINK else "turn", ids[which])
    starts = dict(zip(ids, site.times[0::2].tolist(), strict=True))
    planned = dict(zip(ids, schedule.start_array.tolist(), strict=True))
    return RecordedRun(
        starts=starts,
        finishes=dict(zip(ids, site.times[1::2].tolist(), strict=True)),
        spells={id: tuple(zip(t[0::2], t[1::2], strict=False)) for id, t in edges.items()},
        waits={id: wait for id, wait in waits.items() if starts[id] > planned[id] + 1e-6},
        outages=tuple(sorted(outages, key=lambda outage: outage.start)),
        cost=float(site.totals[sites.COST]) + project.due_weight * max(0, end - schedule.due),
    )
