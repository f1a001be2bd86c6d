"""A project under way while units fail, as a kernel: the state of the site, and time passing.

Work starts in the order of a list, never before its planned start (an activity-based policy).
Activities that have begun get the units that are up, in their order; those left without are
interrupted and later resume.
"""

import math
from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import inline_kernel, lean_kernel, random_fraction

NEVER = 1e300
NOT_YET = -1.0
TINY = 1e-9

# What a log's rows tell. A row is time, kind, and the activity or resource.
STARTED, INTERRUPTED, RESUMED, WORK_DONE, FAILED, REPAIRED = range(6)
# What an activity last waited for: a link's predecessor, a resource, or the one ahead in the list.
ON_TIME, LINK, UNITS, TURN = range(4)
# The entries of `Site.totals` and `Site.counts`.
NOW, COST, DELAY, FINISH, LATE_STARTS = range(5)
BEGUN, NEXT, LOGGED = range(3)


class Works(NamedTuple):
    """What stays the same during a run."""

    planned: np.ndarray
    durations: np.ndarray
    weights: np.ndarray
    demands: np.ndarray
    first: np.ndarray
    """The links into event e (start 2j, finish 2j + 1) are `first[e]` up to `first[e + 1]`."""
    sources: np.ndarray
    lags: np.ndarray
    members: np.ndarray
    scales: np.ndarray
    failure_rates: np.ndarray
    repair_rates: np.ndarray
    graces: np.ndarray
    changes: np.ndarray
    """The times at which units leave or return, and `NEVER` last."""
    away: np.ndarray
    """The units that are away until each change, by resource."""


class Site(NamedTuple):
    """What changes during a run."""

    totals: np.ndarray
    counts: np.ndarray
    begun: np.ndarray
    """The activities that have started and not finished, by priority: the first `counts[BEGUN]`."""
    queue: np.ndarray
    """The list; from `counts[NEXT]` on, its activities have not started."""
    remaining: np.ndarray
    running: np.ndarray
    times: np.ndarray
    """For each event, when it took place, or `NOT_YET`."""
    up: np.ndarray
    free: np.ndarray
    next_change: np.ndarray
    streams: np.ndarray
    """A generator for each resource, so that its failures do not depend on the plan."""
    waits: np.ndarray
    """For each activity, what it last waited for, and which."""
    log: np.ndarray
    """Rows beyond its end are counted but not kept."""


def new_site(works: Works, log_rows: int = 0) -> Site:
    size, resources = works.demands.shape
    return Site(
        totals=np.zeros(5),
        counts=np.zeros(3, np.int64),
        begun=np.zeros(size, np.int64),
        queue=np.zeros(size, np.int64),
        remaining=np.zeros(size),
        running=np.zeros(size, np.bool_),
        times=np.zeros(2 * size),
        up=np.zeros(resources, np.int64),
        free=np.zeros(resources, np.int64),
        next_change=np.zeros(resources),
        streams=np.zeros(resources, np.uint64),
        waits=np.zeros((size, 2), np.int64),
        log=np.zeros((log_rows, 3)),
    )


@lean_kernel
def open_site(
    works: Works, site: Site, order: np.ndarray, overruns: np.ndarray, streams: np.ndarray
) -> None:
    """Time 0, with every unit up."""
    site.totals[:] = 0
    site.counts[:] = 0
    site.running[:] = False
    site.times[:] = NOT_YET
    site.waits[:] = ON_TIME
    for activity in range(len(order)):
        site.queue[activity] = order[activity]
        site.remaining[activity] = works.durations[activity] + overruns[activity]
    for resource in range(len(streams)):
        site.up[resource] = works.members[resource]
        site.streams[resource] = streams[resource]
        draw_next_change(works, site, resource)


@inline_kernel
def draw_next_change(works: Works, site: Site, resource: int) -> None:
    up = site.up[resource]
    rate = up * works.failure_rates[resource]
    rate += (works.members[resource] - up) * works.repair_rates[resource]
    share = random_fraction(site.streams[resource:])
    site.next_change[resource] = site.totals[NOW] - math.log1p(-share) / rate if rate else NEVER


@inline_kernel
def next_to_change(site: Site) -> int:
    resource = 0
    for other in range(len(site.next_change)):
        resource = other if site.next_change[other] < site.next_change[resource] else resource
    return resource


@inline_kernel
def fail_or_mend(works: Works, site: Site, resource: int) -> bool:
    """Go on to the resource's next change. True if that is a failure."""
    site.totals[NOW] = site.next_change[resource]
    failing = site.up[resource] * works.failure_rates[resource]
    mending = (works.members[resource] - site.up[resource]) * works.repair_rates[resource]
    fails: bool = random_fraction(site.streams[resource:]) * (failing + mending) < failing
    site.up[resource] += -1 if fails else 1
    draw_next_change(works, site, resource)
    return fails


@lean_kernel
def advance(works: Works, site: Site, until_disrupted: bool | np.bool_, most_cost: float) -> bool:
    """Let time pass. True once the work is done or costs more than `most_cost`.

    With `until_disrupted`, false as soon as a failure leaves running work short of units.
    """
    totals, counts, free, next_change = site.totals, site.counts, site.free, site.next_change
    while True:
        wake, is_short = _dispatch(works, site)
        if totals[COST] > most_cost or (counts[BEGUN] == 0 and counts[NEXT] == len(site.queue)):
            return True
        since, disrupted = totals[NOW], False
        while True:
            resource = next_to_change(site)
            if len(free) == 0 or next_change[resource] >= wake:
                totals[NOW] = wake
                break
            fails = fail_or_mend(works, site, resource)
            free[resource] += -works.scales[resource] if fails else works.scales[resource]
            _note(site, FAILED if fails else REPAIRED, resource)
            disrupted = free[resource] < 0
            if disrupted or (is_short and not fails):
                break
        for place in range(counts[BEGUN]):
            if site.running[site.begun[place]]:
                site.remaining[site.begun[place]] -= totals[NOW] - since
        if disrupted and until_disrupted:
            return False


@lean_kernel
def _dispatch(works: Works, site: Site) -> tuple[float, bool]:
    """Hand out the units. Gives the next time to look, and whether anything waits for units."""
    counts, begun, queue, remaining = site.counts, site.begun, site.queue, site.remaining
    now = site.totals[NOW]
    change = 0
    while works.changes[change] <= now + TINY * (1 + now):
        change += 1
    while True:
        wake, is_short, finished, kept = NEVER, False, False, 0
        for resource in range(len(site.free)):
            up = site.up[resource] * works.scales[resource]
            site.free[resource] = max(0, up - works.away[change, resource])
        for place in range(counts[BEGUN]):
            activity = begun[place]
            has_work = remaining[activity] > TINY * (1 + now)
            runs = has_work and _take_units(works, site, activity) < 0
            if not has_work and remaining[activity] != NOT_YET:
                remaining[activity] = NOT_YET
                _note(site, WORK_DONE, activity)
            elif runs != site.running[activity]:
                _note(site, RESUMED if runs else INTERRUPTED, activity)
            site.running[activity] = runs
            is_short = is_short or (has_work and not runs)
            wake = min(wake, now + remaining[activity]) if runs else wake
        for place in range(counts[BEGUN]):
            activity = begun[place]
            if remaining[activity] == NOT_YET:
                held, _ = links_clear(works, site, 2 * activity + 1)
                if held <= now + TINY * (1 + now):
                    site.times[2 * activity + 1] = site.totals[FINISH] = now
                    finished = True
                    continue
                wake = min(wake, held)
            begun[kept] = activity
            kept += 1
        counts[BEGUN] = kept
        again = finished and kept > 0 and _any_held(site)

        while counts[NEXT] < len(queue):
            activity = queue[counts[NEXT]]
            ready, predecessor = links_clear(works, site, 2 * activity)
            if max(ready, works.planned[activity]) > now + TINY * (1 + now):
                wake = min(wake, max(ready, works.planned[activity]))
                if ready > works.planned[activity]:
                    site.waits[activity, 0], site.waits[activity, 1] = LINK, predecessor
                break
            lacking = _take_units(works, site, activity)
            if lacking >= 0:
                site.waits[activity, 0], site.waits[activity, 1] = UNITS, lacking
                is_short = True
                break
            _start(works, site, activity)
            wake = min(wake, now + remaining[activity])
            again = again or _any_held(site)
        if again:
            continue
        if wake < NEVER or is_short or counts[NEXT] == len(queue):
            return min(wake, works.changes[change]), is_short
        _break_deadlock(works, site)


@inline_kernel
def _any_held(site: Site) -> bool:
    """Whether some activity has done its work and waits for a link to let it finish."""
    for place in range(site.counts[BEGUN]):  # noqa: SIM110 (numba has no generator expressions)
        if site.remaining[site.begun[place]] == NOT_YET:
            return True
    return False


@inline_kernel
def _take_units(works: Works, site: Site, activity: int) -> int:
    """Take the activity's units and give -1, or give a resource of which too few are free."""
    for resource in range(len(site.free)):
        if works.demands[activity, resource] > site.free[resource]:
            return resource
    for resource in range(len(site.free)):
        site.free[resource] -= works.demands[activity, resource]
    return -1


@inline_kernel
def _start(works: Works, site: Site, activity: int) -> None:
    now, counts = site.totals[NOW], site.counts
    delay = max(0.0, now - works.planned[activity])
    site.totals[COST] += works.weights[activity] * delay
    site.totals[DELAY] += delay
    site.totals[LATE_STARTS] += delay > works.graces[activity]
    if delay > TINY * (1 + now) and site.waits[activity, 0] == ON_TIME:
        site.waits[activity, 0], site.waits[activity, 1] = TURN, site.queue[counts[NEXT] - 1]
    site.times[2 * activity] = now
    site.running[activity] = True
    site.begun[counts[BEGUN]] = activity
    counts[BEGUN] += 1
    counts[NEXT] += 1
    _note(site, STARTED, activity)


@inline_kernel
def links_clear(works: Works, site: Site, event: int) -> tuple[float, int]:
    """When the event's links allow it as things stand, and the predecessor that decides.

    A lead runs ahead of an event to come, so it goes by the work that is left until then.
    """
    latest, decider = 0.0, -1
    for link in range(works.first[event], works.first[event + 1]):
        source, lag = works.sources[link], works.lags[link]
        activity = source // 2
        if site.times[source] != NOT_YET:
            clear = site.times[source] + lag
        elif lag >= 0:
            clear = NEVER
        elif site.times[2 * activity] == NOT_YET:
            ahead = source % 2 * works.durations[activity] + lag
            clear = works.planned[activity] + ahead if ahead <= 0 else NEVER
        else:
            ahead = site.remaining[activity] + lag
            is_coming = site.running[activity] or ahead <= TINY * (1 + site.totals[NOW])
            clear = site.totals[NOW] + ahead if is_coming else NEVER
        if clear > latest:
            latest, decider = clear, activity
    return latest, decider


@lean_kernel
def _break_deadlock(works: Works, site: Site) -> None:
    """The head of the list waits, through links, for something behind it: let that go first."""
    queue, head = site.queue, site.counts[NEXT]
    for place in range(head + 1, len(queue)):
        activity = queue[place]
        if links_clear(works, site, 2 * activity)[0] < NEVER:
            for later in range(place, head, -1):
                queue[later] = queue[later - 1]
            queue[head] = activity
            return


@inline_kernel
def _note(site: Site, kind: int, subject: int) -> None:
    row = site.counts[LOGGED]
    if row < len(site.log):
        site.log[row, 0], site.log[row, 1], site.log[row, 2] = site.totals[NOW], kind, subject
    site.counts[LOGGED] += 1
