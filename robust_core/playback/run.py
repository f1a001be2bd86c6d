"""One execution of a plan, with its events numbered as in `measures.risk`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robust_core.measures.risk import NOBODY, TOLERANCE, event_weights, planned_times
from robust_core.model import Schedule
from robust_core.playback.strikes import Strike
from robust_core.simulation.breakdowns import Outage

Spell = tuple[float, float]


class Reason(StrEnum):
    """What an activity waited for."""

    LINK = "link"
    UNITS = "units"
    """That another activity still held."""
    REPAIR = "repair"
    """Of units that were down."""
    TURN = "turn"
    """Under breakdowns, work starts in the order of a list."""


class Hold(NamedTuple):
    reason: Reason
    resources: tuple[str, ...] = ()


class Cause(NamedTuple):
    """One activity on a chain. Times that played no part in the chain are 0."""

    activity: str
    late: float
    """How late it started."""
    overrun: float
    interrupted: float
    hold: Hold | None
    """What it waited for, which the next on the chain accounts for; None if it did not wait."""


@dataclass(frozen=True, eq=False)
class PlayedRun:
    schedule: Schedule
    number: int
    times: np.ndarray
    """By event."""
    drivers: np.ndarray
    """By event, the one that decided its time, or `NOBODY`."""
    holds: Mapping[int, Hold]
    """By event, for those that had to wait."""
    spells: Sequence[Sequence[Spell]]
    """When each activity worked; the gaps between are interruptions."""
    hand_offs: np.ndarray
    """Rows of supplier and receiver. Under breakdowns only those that somebody waited for."""
    outages: Sequence[Outage] = ()
    strikes: Sequence[Strike] = ()
    """The named risks that struck."""

    def strikes_on(self, activity: str) -> list[Strike]:
        return [strike for strike in self.strikes if activity in strike.activities]

    @property
    def starts(self) -> np.ndarray:
        return self.times[:-1:2]

    @property
    def finishes(self) -> np.ndarray:
        return self.times[1::2]

    @property
    def begin(self) -> float:
        """The status date: what lies before it is fact."""
        return min(float(self.schedule.project.status_date or 0), self.end)

    @property
    def end(self) -> float:
        return float(self.times[-1])

    @cached_property
    def delays(self) -> np.ndarray:
        """By event."""
        delays: np.ndarray = self.times - planned_times(self.schedule)
        return delays

    @property
    def cost(self) -> float:
        return self.cost_at(self.end)

    @cached_property
    def cost_curve(self) -> tuple[np.ndarray, np.ndarray]:
        """The times and the costs so far at its corners. An overdue start costs as it waits."""
        late = self.delays > 0
        weights = event_weights(self.schedule.project)[late]
        times = np.concatenate(([0], planned_times(self.schedule)[late], self.times[late]))
        order = np.argsort(times, kind="stable")
        rates = np.cumsum(np.concatenate(([0], weights, -weights))[order])
        times = times[order]
        return times, np.append(0, np.cumsum(np.maximum(rates[:-1], 0) * np.diff(times)))

    def cost_at(self, time: float) -> float:
        return float(np.interp(time, *self.cost_curve))

    @cached_property
    def moments(self) -> np.ndarray:
        """Each time at which work starts, stops or ends, from `begin` to `end`."""
        edges = [edge for spells in self.spells for spell in spells for edge in spell]
        return np.unique(np.concatenate(([0], self.times, edges)).clip(self.begin, self.end))

    def chain(self, activity: str | None = None) -> list[Cause]:
        """The activity, then the one that held it up, and so on back to where the delay began.

        With no activity, the chain that decided the project's end.
        """
        if activity is None:
            event = int(self.drivers[-1])
        else:
            event = 2 * self.schedule.project.node_index[activity]
            event += bool(self.delays[event] <= TOLERANCE)
        causes: dict[int, Cause] = {}
        # A lead lets an event go by one that is still to come, so drivers can form a loop.
        while event != NOBODY and event // 2 not in causes:
            place = event // 2
            worked = bool(self.drivers[event] == event - 1) and event % 2 == 1
            event -= worked
            causes[place] = self._cause(event, worked)
            event = int(self.drivers[event])
        return list(causes.values())

    def _cause(self, event: int, worked: bool) -> Cause:
        activity = self.schedule.project.nodes[event // 2]
        spells = self.spells[event // 2]
        overrun = interrupted = 0.0
        if worked and spells:
            working = sum(stop - begin for begin, stop in spells)
            overrun = working - self.schedule.project.arrays.work[event // 2]
            interrupted = spells[-1][1] - spells[0][0] - working
        late = max(0.0, float(self.delays[event])) if event % 2 == 0 else 0.0
        return Cause(activity.id, late, overrun, interrupted, self.holds.get(event))
