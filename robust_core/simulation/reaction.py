"""The genetic reaction: when a failure interrupts work, reorder what is left (Fallah 2015, §5).

Lists are judged on imagined futures, drawn from the reaction's own generator and with planned
durations, so it knows nothing of what the run has in store.
"""

from typing import NamedTuple

import numpy as np

from robust_core.kernels.compiling import kernel, lean_kernel, random_below, random_fraction
from robust_core.simulation.site import (
    BEGUN,
    COST,
    FINISH,
    NEVER,
    NEXT,
    NOT_YET,
    Site,
    Works,
    advance,
    draw_next_change,
)

_FUTURES = 10
_LEAST_LEFT = 0.1
"""An activity that has outlasted its plan is expected to need this share of its duration more."""


class Outlook(NamedTuple):
    """What the reaction knows besides the state of the site."""

    latest: np.ndarray
    """Latest starts, by which the first lists are sampled."""
    first: np.ndarray
    """The activities that j must precede in a list are `followers[first[j]:first[j + 1]]`."""
    followers: np.ndarray
    due: float
    due_weight: float
    population: int
    """An even number, as parents breed in pairs."""
    generations: int
    mutation: float


@kernel
def react(
    works: Works, outlook: Outlook, site: Site, imagined: Site, left: np.ndarray, state: np.ndarray
) -> None:
    """Algorithm 3. `left` is each activity's planned work to go; `imagined` is scratch."""
    begun, head, population = site.counts[BEGUN], site.counts[NEXT], outlook.population
    size = begun + len(site.queue) - head
    if head == len(site.queue) and begun < 2:
        return
    lists = np.empty((2 * population, size), np.int64)
    costs = np.empty(2 * population)
    taken = np.empty(len(site.queue), np.int64)
    for activity in range(len(left)):
        left[activity] = max(left[activity], _LEAST_LEFT * works.durations[activity])
    for place in range(size):
        lists[0, place] = site.begun[place] if place < begun else site.queue[head + place - begun]
    futures = np.uint64(random_below(state, 1 << 52))
    for member in range(population):
        if member:
            _sample_list(outlook, lists[0], lists[member], taken, state)
        costs[member] = _fitness(
            works, outlook, site, imagined, left, lists[member], futures, NEVER
        )
    parents = np.arange(population)
    for _ in range(outlook.generations):
        worst = costs[:population].max()
        for place in range(population):
            other = random_below(state, place + 1)
            parents[place], parents[other] = parents[other], parents[place]
        for place in range(population):
            child = lists[population + place]
            if place % 2 == 0:
                low = random_below(state, size)
                high = low + 1 + random_below(state, size - low)
            _cross(lists[parents[place]], lists[parents[place ^ 1]], low, high, taken, child)
            _mutate(outlook, child, state)
            twin = _find_twin(lists, population + place)
            costs[population + place] = (
                costs[twin]
                if twin >= 0
                else _fitness(works, outlook, site, imagined, left, child, futures, worst)
            )
        # Stable, so the list in force stays unless another is better.
        ranking = np.argsort(costs, kind="mergesort")
        lists, costs = lists[ranking], costs[ranking]
    _adopt(site, lists[0])


@lean_kernel
def _adopt(site: Site, order: np.ndarray) -> None:
    begun, queued = 0, site.counts[NEXT]
    for activity in order:
        if site.times[2 * activity] == NOT_YET:
            site.queue[queued] = activity
            queued += 1
        else:
            site.begun[begun] = activity
            begun += 1


@lean_kernel
def _fitness(
    works: Works,
    outlook: Outlook,
    site: Site,
    imagined: Site,
    left: np.ndarray,
    order: np.ndarray,
    futures: np.uint64,
    cutoff: float,
) -> float:
    """The list's cost from now on, summed over the futures; it stops counting past `cutoff`."""
    total = 0.0
    for future in range(_FUTURES):
        for entry in range(len(site.totals)):
            imagined.totals[entry] = site.totals[entry]
        for entry in range(len(site.counts)):
            imagined.counts[entry] = site.counts[entry]
        for event in range(len(site.times)):
            imagined.times[event] = site.times[event]
        for activity in order:
            is_done = site.remaining[activity] == NOT_YET
            imagined.remaining[activity] = NOT_YET if is_done else left[activity]
            imagined.running[activity] = site.running[activity]
        for resource in range(len(site.up)):
            imagined.up[resource] = site.up[resource]
            number = np.uint64(future * len(site.up) + resource)
            imagined.streams[resource] = (futures + number) * np.uint64(0xD1342543DE82EF95)
            draw_next_change(works, imagined, resource)
        imagined.totals[COST] = total
        _adopt(imagined, order)
        advance(works, imagined, np.bool_(False), cutoff)
        late = max(0.0, imagined.totals[FINISH] - outlook.due)
        total = imagined.totals[COST] + outlook.due_weight * late
        if total > cutoff:
            break
    return total


@kernel
def _sample_list(
    outlook: Outlook, source: np.ndarray, order: np.ndarray, waiting: np.ndarray, state: np.ndarray
) -> None:
    """Regret-based sampling on latest starts (Eq. 11). `waiting` is scratch; -1 means listed."""
    waiting[:] = 0
    for activity in source:
        for link in range(outlook.first[activity], outlook.first[activity + 1]):
            waiting[outlook.followers[link]] += 1
    for place in range(len(order)):
        highest, total, count = -NEVER, 0.0, 0
        for activity in source:
            if waiting[activity] == 0:
                latest = outlook.latest[activity]
                highest, total, count = max(highest, latest), total + latest, count + 1
        ticket = random_fraction(state) * (count * (highest + 1) - total)
        for activity in source:
            if waiting[activity] == 0 and ticket >= 0:
                order[place] = activity
                ticket -= highest - outlook.latest[activity] + 1
        waiting[order[place]] = -1
        for link in range(outlook.first[order[place]], outlook.first[order[place] + 1]):
            waiting[outlook.followers[link]] -= 1


@kernel
def _cross(
    mother: np.ndarray,
    father: np.ndarray,
    low: int,
    high: int,
    taken: np.ndarray,
    child: np.ndarray,
) -> None:
    """Hartmann's two-point crossover: from the mother, then the father, then the mother again."""
    taken[:] = 0
    place = 0
    for parent, until in ((mother, low), (father, high), (mother, len(child))):
        for activity in parent:
            if place < until and not taken[activity]:
                child[place] = activity
                taken[activity] = 1
                place += 1


@kernel
def _mutate(outlook: Outlook, child: np.ndarray, state: np.ndarray) -> None:
    for place in range(len(child) - 1):
        if random_fraction(state) < outlook.mutation:
            one, other = child[place], child[place + 1]
            linked = False
            for link in range(outlook.first[one], outlook.first[one + 1]):
                linked = linked or outlook.followers[link] == other
            if not linked:
                child[place], child[place + 1] = other, one


@kernel
def _find_twin(lists: np.ndarray, member: int) -> int:
    for other in range(member):
        place = 0
        while place < lists.shape[1] and lists[other, place] == lists[member, place]:
            place += 1
        if place == lists.shape[1]:
            return other
    return -1
