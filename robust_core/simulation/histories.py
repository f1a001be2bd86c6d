"""Runs under breakdowns for a search: failures are drawn once, and replayed for many schedules.

The policy is that of `site.advance` in the planned order. It is several times as fast here because
nothing is drawn or logged, and all resources are packed into a few words and tested at once.
"""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import inline_kernel, lean_kernel
from robust_core.simulation.site import (
    NEVER,
    NOT_YET,
    NOW,
    TINY,
    Site,
    Works,
    fail_or_mend,
    links_clear,
    new_site,
    next_to_change,
    open_site,
)

_ROUNDING = 1e-4


class Histories(NamedTuple):
    """For each run, the units that are there from each change on."""

    first: np.ndarray
    """Where each run's changes begin. They end with one that never comes."""
    times: np.ndarray
    units: np.ndarray
    """By word and change, with a guard bit above each resource; taking too much borrows it."""
    demands: np.ndarray
    """By word and activity."""
    guards: np.ndarray


class Prices(NamedTuple):
    """What a run pays besides its late starts."""

    due: float
    due_weight: float
    """For each period past the due date or a deadline."""
    miss: float
    """For passing the due date at all."""
    watched: np.ndarray
    """The activities that have `deadlines`."""
    deadlines: np.ndarray


def changes_in(works: Works, span: float) -> float:
    """About the most failures, repairs and dated changes that a run of that length has."""
    failures = float(works.members @ works.failure_rates) * span
    return 2 * failures + len(works.changes) + 2


def draw_histories(works: Works, streams: np.ndarray, span: float) -> Histories:
    """A run for each row of `streams`, as `site.open_site` takes them. After `span` none fails."""
    words, shifts, guards, used = [], [], [0], 0
    for units in (works.members * works.scales).tolist():
        # Room for a load and one more demand, which may come to twice the units.
        bits = units.bit_length() + 2
        if used + bits > 62:
            guards.append(0)
            used = 0
        words.append(len(guards) - 1)
        shifts.append(used)
        used += bits
        guards[-1] |= 1 << (used - 1)
    places = np.zeros((len(guards), len(words)), np.int64)
    places[words, range(len(words))] = [1 << shift for shift in shifts]
    demands, site = places @ works.demands.T, new_site(works)
    rows = int(len(streams) * 1.1 * changes_in(works, span)) + 64
    while True:
        histories = Histories(
            np.zeros(len(streams), np.int64),
            np.empty(rows),
            np.empty((len(guards), rows), np.int64),
            np.ascontiguousarray(demands),
            np.array(guards, np.int64),
        )
        if _draw(works, site, streams, places, float(span), histories):
            return histories
        rows *= 2


@lean_kernel
def _draw(
    works: Works, site: Site, streams: np.ndarray, places: np.ndarray, span: float, into: Histories
) -> bool:
    """False if the rows do not suffice."""
    row = 0
    for run in range(len(streams)):
        open_site(works, site, site.queue[:0], site.remaining, streams[run])
        into.first[run], change, now = row, 0, 0.0
        while now < NEVER:
            if row + 2 > len(into.times):
                return False
            while works.changes[change] <= now:
                change += 1
            into.times[row] = now
            for word in range(len(places)):
                packed = into.guards[word]
                for resource in range(len(site.up)):
                    up = site.up[resource] if now < span else works.members[resource]
                    there = up * works.scales[resource] - works.away[change, resource]
                    packed += max(0, there) * places[word, resource]
                into.units[word, row] = packed
            row += 1
            if now >= span:
                now = works.changes[change]
                continue
            now, resource = min(span, works.changes[change]), next_to_change(site)
            if len(site.up) and site.next_change[resource] < now:
                fail_or_mend(works, site, resource)
                now = site.totals[NOW]
        into.times[row] = 2 * NEVER
        row += 1
    return True


@lean_kernel
def replay(
    works: Works,
    site: Site,
    histories: Histories,
    overruns: np.ndarray,
    prices: Prices,
    first: int,
    end: int,
    outcomes: np.ndarray,
) -> None:
    """Write the cost and the finish of these runs into the two rows of `outcomes`.

    The starts are `works.planned`, and the list is `site.queue`, which need not hold the absences.
    """
    for run in range(first, end):
        cost, finish = _play(works, site, histories, histories.first[run], overruns[run])
        cost += prices.due_weight * max(0.0, finish - prices.due)
        cost += prices.miss * (finish > prices.due + _ROUNDING)
        for place in range(len(prices.watched)):
            late = site.times[2 * prices.watched[place] + 1] - prices.deadlines[place]
            cost += prices.due_weight * max(0.0, late)
        outcomes[0, run], outcomes[1, run] = cost, finish


@inline_kernel
def _play(
    works: Works, site: Site, histories: Histories, first: int, overruns: np.ndarray
) -> tuple[float, float]:
    begun, queue, remaining, running = site.begun, site.queue, site.remaining, site.running
    units, demands, guard = histories.units, histories.demands, histories.guards[0]
    site.times[:] = NOT_YET
    row, count, head = np.uint64(first), 0, 0
    now = passed = cost = finish = 0.0
    is_stuck = False
    while True:
        # The first word's load is kept here, and that of any others in `site.free`.
        site.totals[NOW], slack = now, TINY * (1 + now)
        there, load, wanted, waiting, held, kept, wake = units[0, row], 0, 0, 0, 0, 0, NEVER
        for word in range(1, len(units)):
            site.free[word] = 0
        for place in range(count):
            activity = np.uint32(begun[place])
            left = remaining[activity] - passed * running[activity]
            running[activity] = False
            if left > slack:
                needed = load + demands[0, activity]
                if (there - needed) & guard == guard and _take(site, histories, row, activity):
                    load, running[activity], wake = needed, True, min(wake, now + left)
                else:
                    wanted, waiting = needed, waiting + 1
            elif works.first[2 * activity + 1] == works.first[2 * activity + 2]:
                site.times[2 * activity + 1] = finish = now
                continue
            else:
                left, held = NOT_YET, held + 1
            remaining[activity], begun[kept] = left, activity
            kept += 1
        count = kept
        if held:
            kept = 0
            for place in range(count):
                activity = np.uint32(begun[place])
                if remaining[activity] == NOT_YET:
                    clear = links_clear(works, site, 2 * int(activity) + 1)[0]
                    wake = min(wake, max(now, clear))
                    if clear <= now + slack:
                        site.times[2 * activity + 1] = finish = now
                        continue
                begun[kept] = activity
                kept += 1
            count = kept

        while head < len(queue):
            activity = np.uint32(queue[head])
            ready = works.planned[activity]
            if ready <= now + slack and not is_stuck:
                ready = links_clear(works, site, 2 * int(activity))[0]
            if ready > now + slack:
                wake = min(wake, ready)
                break
            needed = load + demands[0, activity]
            if (there - needed) & guard != guard or not _take(site, histories, row, activity):
                wanted, waiting = needed, waiting + 1
                break
            cost += works.weights[activity] * max(0.0, now - works.planned[activity])
            remaining[activity] = works.durations[activity] + overruns[activity]
            site.times[2 * activity], running[activity], begun[count] = now, True, activity
            load, count, head, is_stuck = needed, count + 1, head + 1, False
            wake = min(wake, now if held else now + remaining[activity])
        if wake >= NEVER and not waiting:
            if head == len(queue):
                return cost, finish
            # Leads can make the head wait for something behind it. Here it goes ahead.
            is_stuck, wake = True, now

        # Pass the changes that neither interrupt work nor could let any go on.
        wanted = wanted if waiting == 1 else 0
        until = wake + TINY * (1 + wake)
        while histories.times[row + np.uint64(1)] <= until:
            row += np.uint64(1)
            there = units[0, row]
            matters = (there - load) & guard != guard
            matters |= (waiting > 0) & ((there - wanted) & guard == guard)
            for word in range(1, len(units)):
                other = histories.guards[word]
                matters |= (units[word, row] - site.free[word]) & other != other
            if matters:
                wake = histories.times[row]
                break
        passed, now = wake - now, wake


@inline_kernel
def _take(site: Site, histories: Histories, row: np.uint64, activity: np.uint32) -> bool:
    """Take the activity's units of every word but the first, if they are all there."""
    units, demands, guards = histories.units, histories.demands, histories.guards
    for word in range(1, len(units)):
        left = units[word, row] - site.free[word] - demands[word, activity]
        if left & guards[word] != guards[word]:
            return False
    for word in range(1, len(units)):
        site.free[word] += demands[word, activity]
    return True
