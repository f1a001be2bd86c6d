"""Turn what either simulator knows of a run into a `PlayedRun`."""

from collections import defaultdict

import numpy as np

from robust_core.measures.risk import NOBODY, TOLERANCE, planned_times, trace
from robust_core.model import Allocation, Schedule
from robust_core.playback.run import Hold, PlayedRun, Reason
from robust_core.simulation.breakdowns import RecordedRun
from robust_core.simulation.early import Execution


def from_overruns(
    allocation: Allocation, overruns: np.ndarray, number: int, early: bool = False
) -> PlayedRun:
    """The run in column `number` of `overruns`, with the hand-offs kept."""
    schedule = allocation.schedule
    project = schedule.project
    traces = trace(Execution(allocation, early).network, overruns[:, [number]].copy())
    times, drivers = planned_times(schedule) + traces.delays[:, 0], traces.drivers[:, 0]
    handed = defaultdict(list)
    for supplier, receiver, resource, _ in allocation.table.tolist():
        handed[2 * supplier + 1, 2 * receiver].append(project.resources[resource].id)
    allowed, _ = _links_clear(schedule, times)
    holds = {}
    for event, driver in enumerate(drivers[:-1].tolist()):
        if driver != NOBODY and driver // 2 != event // 2:
            resources = handed[driver, event] if allowed[event] < times[event] - TOLERANCE else []
            holds[event] = Hold(Reason.UNITS if resources else Reason.LINK, tuple(resources))
    starts = times[:-1:2]
    done = starts + project.arrays.durations + overruns[:-1, number]
    spells = [[spell] for spell in zip(starts.tolist(), done.tolist(), strict=True)]
    return PlayedRun(schedule, number, times, drivers, holds, spells, allocation.arcs)


def from_record(schedule: Schedule, record: RecordedRun, number: int) -> PlayedRun:
    """A run under breakdowns. Who freed the units that a start waited for is read off the times."""
    project = schedule.project
    count = len(project.activities)  # Absences follow them, and do not end the project.
    starts = np.array([record.starts[id] for id in project.node_index])
    finishes = np.array([record.finishes[id] for id in project.node_index])
    times = np.append(np.column_stack((starts, finishes)), finishes[:count].max())
    spells = [record.spells[id] for id in project.node_index]
    done = np.array([s[-1][1] if s else t for s, t in zip(spells, starts, strict=True)])
    allowed, linked = _links_clear(schedule, times)
    drivers = np.full(len(times), NOBODY)
    drivers[1::2] = 2 * np.arange(len(starts))
    drivers[-1] = 2 * np.lexsort((project.arrays.rank[:count], finishes[:count]))[-1] + 1
    holds, hand_offs = {}, []
    for place in np.flatnonzero(finishes > done + TOLERANCE).tolist():
        drivers[2 * place + 1], holds[2 * place + 1] = linked[2 * place + 1], Hold(Reason.LINK)
    for id, wait in record.waits.items():
        place = project.node_index[id]
        event = 2 * place
        if wait.kind == "link":
            drivers[event], holds[event] = linked[event], Hold(Reason.LINK)
        elif wait.kind == "turn":
            drivers[event], holds[event] = 2 * project.node_index[wait.id], Hold(Reason.TURN)
        else:
            users = project.arrays.demands[:, project.resource_index[wait.id]] > 0
            users[place] = False
            freed = np.flatnonzero(users & (np.abs(done - starts[place]) < 1e-7))
            holds[event] = Hold(Reason.UNITS if len(freed) else Reason.REPAIR, (wait.id,))
            if len(freed):
                drivers[event] = 2 * freed[0] + 1
                hand_offs.append((freed[0], place))
            elif allowed[event] > schedule.start_array[place] + TOLERANCE:
                drivers[event] = linked[event]
    passed = np.array(hand_offs, np.int64).reshape(-1, 2)
    return PlayedRun(schedule, number, times, drivers, holds, spells, passed, record.outages)


def _links_clear(schedule: Schedule, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each event, when its links allowed it, and the event behind the last of them."""
    arrays = schedule.project.arrays
    sources = 2 * arrays.predecessors + arrays.from_finish
    targets = 2 * arrays.successors + arrays.to_finish
    clear = times[sources] + arrays.lags
    allowed, linked = np.full(len(times), -np.inf), np.full(len(times), NOBODY)
    np.maximum.at(allowed, targets, clear)
    last = clear == allowed[targets]
    linked[targets[last]] = sources[last]
    return allowed, linked
