"""A race among orders of the activities, since annealing stays near the order that it starts in.

Each chain breeds orders, population after population, and anneals the best of each briefly. In
between it melts its best plan and cools it anew. The few that do best are annealed for longer.
"""

import math
from collections.abc import Callable

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.annealing.rounds import Annealing, Outcome, Stint
from robust_core.errors import InputError
from robust_core.methods import Watch
from robust_core.model import Allocation, Schedule
from robust_core.optimization.order_breeding import Breeding

_HEATS, _SEMIFINAL = 0.65, 0.45
"""Shares of the effort that is left when each begins."""
_AMPLE, _SHORT_HEATS = 600, 0.3
"""With fewer moves than this for each activity, the heats get this share and decide the race."""
_BREEDING = 0.8
"""The most that one population gets of what is left of the heats."""
_TRIAL = 150
"""Moves for each activity in the first annealing of an order."""
_ENTERING = 100
"""What the hand-offs and buffers of an order take, as moves for each activity."""
_LAST_MEMBERS = 12
_RATE = 3e6
"""Roughly how many activities a core places in children each second."""
_PER_MOVE = 80
"""Activities placed in children, in the time of one move."""
_FIRST_HEAT, _FIRST_SEMIFINAL = 1 << 20, 1 << 21
"""Numbers of runs, apart from those of the annealing's own rounds."""

Buffering = Callable[[Allocation, Watch], Allocation]


def race(annealing: Annealing, buffered: Buffering) -> None:
    """Use up most of the annealing's effort. `buffered` spreads out a tight schedule."""
    if annealing.is_over():
        return
    heats = _Heats(annealing, buffered)
    field = _ranked(annealing, annealing.side_by_side(heats.run))
    turns = min(math.ceil(len(field) / annealing.chains / 4), 3)
    if heats.is_short or len(field) <= annealing.chains or annealing.is_over():
        return
    stint = annealing.left.part(_SEMIFINAL / turns)

    def semifinal(chain: int) -> list[Outcome]:
        return [
            annealing.anneal(start.allocation, start.cost, stint, _FIRST_SEMIFINAL + turn, chain)
            for turn, start in enumerate(field[chain :: annealing.chains][:turns])
        ]

    _ranked(annealing, annealing.side_by_side(semifinal))


def _ranked(annealing: Annealing, by_chain: list[list[Outcome]]) -> list[Outcome]:
    """The cheapest first, each having been offered to the annealing."""
    field = sorted((outcome for runs in by_chain for outcome in runs), key=lambda o: o.cost)
    for outcome in field:
        annealing.offer(outcome.allocation, outcome.costs)
    return field


class _Heats:
    def __init__(self, annealing: Annealing, buffered: Buffering) -> None:
        self.annealing, self.buffered = annealing, buffered
        self.start, self.cost = annealing.best, annealing.cost
        self.size = len(self.start.schedule.start_array)
        left = annealing.left
        self.is_short = min(left.moves, left.seconds * _RATE / _PER_MOVE) < _AMPLE * self.size
        self.stint = stint = left.part(_SHORT_HEATS if self.is_short else _HEATS)
        self.ends_at = annealing.watch.elapsed + stint.seconds
        self.trial = Stint(min(_TRIAL * self.size, stint.moves / 12), stint.seconds / 12)

    def run(self, chain: int) -> list[Outcome]:
        """The first chain also enters the given order."""
        annealing, trial = self.annealing, self.trial
        field = [] if chain else [self._tried(self.start, self.cost, 0, chain)]
        number = children = 0
        while not annealing.is_over():
            annealed = sum(outcome.moves + _ENTERING * self.size for outcome in field)
            moves = annealed + children * self.size / _PER_MOVE
            left = Stint(self.stint.moves - moves, self.ends_at - annealing.watch.elapsed)
            if number and (left.moves < 3 * trial.moves or left.seconds < 2 * trial.seconds):
                break
            number += 1
            if field and number % 2 == 0:
                field.append(self._melted(field, left, chain))
                continue
            breeding = self._bred(left.part(_BREEDING), number, chain)
            children += breeding.children
            for schedule in breeding.best(2 if number == 1 and not self.is_short else 1):
                if (start := self._allocated(schedule)) is not None:
                    cost = float(annealing.objective.costs(start).mean())
                    field.append(self._tried(start, cost, len(field), chain))
        return field

    def _bred(self, stint: Stint, number: int, chain: int) -> Breeding:
        """The population starts large, to find the right family of orders, and shrinks to refine
        it. Beyond a number of children that grows with the size, a new one gains more."""
        annealing, watch, size = self.annealing, self.annealing.watch, self.size
        most = max(4, int(min(stint.moves * _PER_MOVE / size, size**3 / 12 + 200)))
        members = max(2, round(0.15 * min(most, max(0.0, stint.seconds) * _RATE / size) ** 0.75))
        key, keeps = (watch.options.seed, number, chain), (number // 2 + chain) % 2 == 1
        breeding = Breeding(self.start.schedule, annealing.objective, members, key, keeps)
        children = max(1, min(60_000 // size, most // 20))
        began, progress = watch.elapsed, 0.0
        while progress < 1 and not annealing.is_over():
            breeding.shrink(round(members * min(1, _LAST_MEMBERS / members) ** progress))
            breeding.run(children)
            annealing.charge(chain, children * size / _PER_MOVE)
            spent = (watch.elapsed - began) / max(1e-6, stint.seconds)
            progress = max(breeding.children / most, spent)
        return breeding

    def _allocated(self, schedule: Schedule) -> Allocation | None:
        """None if the order does not suit the locked and forbidden hand-offs, or time is up."""
        watch = self.annealing.watch
        if self.annealing.is_over():
            return None
        try:
            allocation = respect_locks(mabo(schedule, watch.quiet(0.2).rest()).allocation)
        except InputError:
            return None
        return self.buffered(allocation, watch.quiet(0.2))

    def _melted(self, field: list[Outcome], left: Stint, chain: int) -> Outcome:
        """Where resources are ample, heat finds orders that no tight schedule shows."""
        best, trial = min(field, key=lambda outcome: outcome.cost), self.trial
        stint = Stint(min(6 * trial.moves, left.moves), min(2 * trial.seconds, left.seconds))
        number = _FIRST_HEAT + len(field)
        return self._shown(
            self.annealing.anneal(best.allocation, best.cost, stint, number, chain, melts=True)
        )

    def _tried(self, start: Allocation, cost: float, number: int, chain: int) -> Outcome:
        number += _FIRST_HEAT
        return self._shown(self.annealing.anneal(start, cost, self.trial, number, chain))

    def _shown(self, outcome: Outcome) -> Outcome:
        annealing = self.annealing
        # Without a limit the order of the offers must not depend on which thread is quicker.
        if annealing.watch.limit is not None:
            annealing.offer(outcome.allocation, outcome.costs)
        return outcome
