"""The network along which delays travel, laid out for the kernels.

Activity j has two events: its start, 2j, and its finish, 2j + 1. The project's finish is one more
activity, the last, planned at the due date. Kernels work in delays against the planned times, so
single precision serves any horizon.
"""

from typing import NamedTuple

import numpy as np

from robust_core.model import Link, Schedule
from robust_core.model.arrays import group_starts
from robust_core.simulation.loops import strong_components

NO_ARCS = np.zeros((0, 2), np.int64)


class Network(NamedTuple):
    """The arcs into event e are `first[e]` up to `last[e]`; a search may add some after them."""

    steps: np.ndarray
    """Every start, and every finish that a link holds, each after all that it may depend on."""
    first: np.ndarray
    last: np.ndarray
    sources: np.ndarray
    """For each arc, the event that it leaves."""
    slacks: np.ndarray
    """For each arc, the delay that it absorbs."""
    planned: np.ndarray
    """For each event, its planned time."""
    releases: np.ndarray
    """For each activity, the least delay of its start: 0 under railway execution."""
    weights: np.ndarray


def build_network(
    schedule: Schedule, hand_offs: np.ndarray = NO_ARCS, room: np.ndarray | None = None
) -> Network:
    """The links and the (supplier, receiver) pairs `hand_offs`, under railway execution.

    The order of the steps suits every hand-off that the schedule allows, and `room` leaves space
    for that many more into each activity. The schedule must be feasible.
    """
    project = schedule.project
    arrays = project.arrays
    size = len(project.nodes)
    planned = _planned_times(schedule)
    order, passing = _order_events(schedule)
    link_sources, link_targets = (events[passing] for events in _link_events(schedule))

    is_last = np.arange(size) < arrays.activities
    is_last[arrays.predecessors[passing & arrays.strict]] = False
    lasts = np.flatnonzero(is_last)
    sources = np.concatenate((link_sources, 2 * hand_offs[:, 0] + 1, 2 * lasts + 1))
    targets = np.concatenate((link_targets, 2 * hand_offs[:, 1], np.full_like(lasts, 2 * size)))
    slacks = planned[targets] - planned[sources]
    slacks[: len(link_sources)] -= arrays.lags[passing]

    counts = np.bincount(targets, minlength=len(planned))
    spaces = counts.copy()
    if room is not None:
        spaces[0 : 2 * size : 2] += room
    first = np.cumsum(spaces) - spaces
    by_target = np.argsort(targets, kind="stable")
    shift = first - group_starts(targets, len(planned))[:-1]
    slots = np.arange(len(targets)) + shift[targets[by_target]]
    network = Network(
        steps=np.append(order[(order % 2 == 0) | (counts[order] > 0)], 2 * size),
        first=first,
        last=first + counts,
        sources=np.zeros(spaces.sum(), np.int64),
        slacks=np.zeros(spaces.sum(), np.float32),
        planned=planned,
        releases=np.zeros(size + 1, np.float32),
        weights=project.node_weights().astype(np.float32),
    )
    network.sources[slots] = sources[by_target]
    network.slacks[slots] = slacks[by_target]
    return network


def baseline_only_links(schedule: Schedule) -> list[Link]:
    """The leads that pass no delay on, as a possible hand-off would loop through them."""
    passing = _order_events(schedule)[1]
    return [schedule.project.open_links[link] for link in np.flatnonzero(~passing).tolist()]


def _planned_times(schedule: Schedule) -> np.ndarray:
    events = np.column_stack((schedule.start_array, schedule.finish_array))
    return np.append(events, [schedule.due, schedule.due])


def _link_events(schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    arrays = schedule.project.arrays
    return 2 * arrays.predecessors + arrays.from_finish, 2 * arrays.successors + arrays.to_finish


def _order_events(schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """The real activities' events in an order for simulation, and which links pass delay on."""
    arrays = schedule.project.arrays
    events = np.arange(2 * len(arrays.durations))
    releases_units = (events % 2 == 1) & (arrays.durations[events // 2] > 0)
    times = _planned_times(schedule)[:-2]
    order = np.lexsort((events, arrays.rank[events // 2], ~releases_units, times))
    place = np.argsort(order)
    sources, targets = _link_events(schedule)
    backward = place[sources] > place[targets]
    if not backward.any():
        return order, ~backward
    return _order_with_leads(schedule, order, backward)


def _order_with_leads(
    schedule: Schedule, by_time: np.ndarray, backward: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Sort the graph of links and possible hand-offs; only within a loop does time decide.

    A chain of extra nodes for each resource, which finishes enter and starts leave, stands for
    all of its possible hand-offs.
    """
    arrays = schedule.project.arrays
    link_sources, link_targets = _link_events(schedule)
    starts = 2 * np.arange(len(arrays.durations))
    sources, targets = [link_sources, starts], [link_targets, starts + 1]
    nodes = len(by_time)
    for demands in arrays.demands.T:
        events = by_time[demands[by_time // 2] > 0]
        chain = nodes + np.arange(len(events))
        nodes += len(events)
        is_finish = events % 2 == 1
        sources += [chain[:-1], np.where(is_finish, events, chain)]
        targets += [chain[1:], np.where(is_finish, chain, events)]
    loops = strong_components(nodes, np.concatenate(sources), np.concatenate(targets))
    order = by_time[np.argsort(loops[by_time], kind="stable")]
    return order, ~backward | (loops[link_sources] != loops[link_targets])
