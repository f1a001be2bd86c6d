"""Optimize under breakdowns: chains anneal the starts, and the weaker ones drop out.

Any unit may stand in, so the cost follows from the starts alone. Hand-offs are made at the end.
"""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from robust_core.allocation.artigues import artigues
from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.buffers.on_time import Assurance, without_slack
from robust_core.buffers.optimal import best_starts
from robust_core.errors import InputError
from robust_core.kernels.threads import usable_cores
from robust_core.methods import Watch
from robust_core.model import Allocation, Plan
from robust_core.optimization.breakdown_trials import Trials, frame_for
from robust_core.optimization.start_moves import BATCH, Frame, Pace, Walk, anneal, settle
from robust_core.simulation.histories import replay
from robust_core.simulation.sampling import Stream

_EFFORT = 50_000_000
"""Activities simulated, over all runs of all chains."""
_A_SECOND = 6_000_000
"""About as many as a core simulates."""
_SLICE = 200_000
"""As many between two looks at the clock."""
_CHAINS = (8, 8, 8, 8, 4, 4, 4, 2, 2, 2, 2, 2)
"""In each round."""
_FEW_CHAINS = (2,) * 8
_AMPLE = 15_000
"""Times the squared number of activities: the effort from which many chains pay."""
_SMALL = 100
"""With more activities that can move, there is no time to melt the plan and let it set again."""
_HEAT = (2.5, 0.05)
"""At the start and at the end, as shares of the mean cost of an activity."""
_RUNS = (32, 224)
_RENEWAL = 30
"""The judging runs change once they have all been played this often."""
_DOUBT = 1.0
_MIX = (0.4, 0.6, 0.85)
_NEGLIGIBLE = 0.006
_ROUNDING = 1e-4


class _Found(NamedTuple):
    starts: np.ndarray
    costs: np.ndarray
    """Of the validation runs."""
    on_time: float

    def cost(self, miss: float = 0.0) -> float:
        return float(self.costs.mean()) + miss * (1 - self.on_time)


def search_under_breakdowns(
    plan: Plan,
    start: Allocation,
    repack: Callable[[Allocation, Watch], Allocation | None],
    watch: Watch,
    effort: float,
    on_time: float | None,
) -> Allocation:
    """`start` is the plan's allocation with its deadline guards and without its reserved units."""
    effort = effort * _EFFORT if watch.limit is None else watch.limit * _A_SECOND * usable_cores()
    search = _Search(plan, start, watch, effort, on_time)
    if not search.movable or not start.schedule.horizon:
        return start
    with ThreadPoolExecutor(min(usable_cores(), _CHAINS[0])) as pool:
        repacking = pool.submit(repack, start, watch.quiet(0.1))
        search.consider(search.openings(start))
        if (repacked := repacking.result()) is not None:
            search.consider(search.openings(repacked))
        search.run(pool)
    return search.result()


class _Search:
    def __init__(
        self, plan: Plan, start: Allocation, watch: Watch, effort: float, on_time: float | None
    ) -> None:
        self.plan, self.start, self.watch, self.seed = plan, start, watch, watch.options.seed
        self.size = len(plan.project.activities)
        self.assurance = None if on_time is None else Assurance(plan, on_time, self.seed)
        work = min(400_000, max(20_000, effort / 200))
        self.training = Trials(plan, self.seed, Stream.TRAINING, 4096, work)
        # A chance takes more runs to tell than a cost does.
        runs, work = (1024, work) if on_time is None else (2048, 400_000)
        self.validation = Trials(plan, self.seed, Stream.VALIDATION, runs, work)
        project = start.schedule.project
        locks = [[project.node_index[id] for id in lock] for lock in project.locked]
        self.arcs = np.array(locks, np.int64).reshape(-1, 2)
        """The hand-offs whose order is kept."""
        self.found = [self.judge(start.schedule.start_array[: self.size].copy())]
        """The start, and all that might replace it."""
        self.miss = 0.0
        """The price of a late run, by which the chance on time is steered."""
        self.typical = project.arrays.work.sum() / max(1, np.count_nonzero(project.arrays.work))
        self.effort, self.movable = effort, len(self.frame().movable)
        self.rounds = _CHAINS if effort >= _AMPLE * self.movable**2 else _FEW_CHAINS
        watch.report("Optimizing", 0, self.found[0].cost())

    def frame(self) -> Frame:
        return frame_for(self.start.schedule, self.plan.project.arrays.rank, self.size, self.arcs)

    def judge(self, starts: np.ndarray) -> _Found:
        costs, finishes = self.validation.outcomes(starts)
        in_time = finishes <= self.validation.prices.due + _ROUNDING
        return _Found(starts, costs, float(in_time.mean()))

    def openings(self, allocation: Allocation) -> Iterator[_Found]:
        """Its order without slack, stretched towards the due date, and with optimal buffers.

        On a large project these gain more than the moves have time for.
        """
        tight, frame = without_slack(allocation).schedule, self.frame()
        starts, now = tight.start_array[: self.size], tight.project.status_date or 0
        room = (frame.horizon - tight.makespan) / max(1, tight.makespan - now)
        order = np.argsort(starts, kind="stable")
        for share in (0, 0.5, 0.9) if room else (0,):
            wanted = starts + (np.maximum(starts - now, 0) * share * room).astype(np.int64)
            if not self.watch.expired() and settle(frame, order, wanted, -1, False):
                yield self.judge(wanted)
        if not self.watch.expired():
            extensions = self.training.extensions(starts, 128)
            overruns = np.zeros((len(tight.start_array) + 1, extensions.shape[1]), np.float32)
            overruns[: self.size] = extensions
            absences = slice(tight.project.arrays.activities, len(tight.start_array))
            overruns[absences] = -tight.project.arrays.durations[absences, None]
            buffered = best_starts(allocation, overruns, self.watch.quiet(0.2))[0]
            yield self.judge(buffered.schedule.start_array[: self.size].copy())

    def consider(self, candidates: Iterable[_Found]) -> list[_Found]:
        """Keep those that suit the locks and bans."""
        project = self.plan.project
        is_free = not (project.locked or project.forbidden)
        fit = [each for each in candidates if is_free or self.allocated(each.starts)]
        self.found += fit
        return fit

    def run(self, pool: ThreadPoolExecutor) -> None:
        leaders, began = self.found.copy(), self.watch.elapsed
        self._steer(self.best())
        for done, count in enumerate(self.rounds):
            if self.watch.expired() or not self.best().cost(self.miss):
                break
            leaders.sort(key=lambda each: each.cost(self.miss))
            # The last of the time is for the hand-offs.
            seconds = 0.97 * (self.watch.remaining - 0.02 * began) / (len(self.rounds) - done)
            turns = -(-count // usable_cores())
            chain = partial(
                self._chain, done, self.effort / len(self.rounds) / count, seconds / turns
            )
            ends = list(pool.map(chain, range(count), (leaders * count)[:count]))
            if not (leaders := self.consider(ends)):
                # Other orders do not suit the locks or bans, so go on with hand-offs that do.
                leaders = [self.best()]
                self.arcs = (self.allocated(leaders[0].starts) or self.start).arcs
            elif self.movable > _SMALL:
                leaders = [min(*leaders, self.best(), key=lambda each: each.cost(self.miss))]
            self._steer(min(leaders, key=lambda each: each.cost(self.miss)))
            self.watch.report("Optimizing", (done + 1) / len(self.rounds), self.best().cost())

    def _steer(self, leader: _Found) -> None:
        if self.assurance is None:
            return
        short = math.log((1.002 - leader.on_time) / (1.002 - self.assurance.aim))
        scale = leader.cost() + self.validation.prices.due_weight + 1e-3
        if self.miss or short > 0:
            factor = math.exp(min(1.0, max(-0.5, 2 * short + 0.1)))
            self.miss = min(100 * scale, (self.miss or scale) * factor)

    def _chain(
        self, done: int, effort: float, seconds: float, number: int, origin: _Found
    ) -> _Found:
        """One chain's part of a round: `seconds` if there is a time limit, else `effort`."""
        trials, frame, starts = self.training, self.frame(), origin.starts.copy()
        (works, site), overruns = trials.staged(starts), trials.overruns(starts)
        random = np.random.default_rng((self.seed, done, number))
        outcomes, state = np.zeros((2, trials.count)), random.integers(2**64, size=1, dtype="u8")
        walk = Walk(starts, site.queue.copy(), outcomes, starts.copy(), outcomes.copy(), state)
        stage = works, site, trials.histories, overruns, trials.prices._replace(miss=self.miss)
        stride, reach = max(2, round(self.typical / 2.5)), max(3, round(self.typical * 2.7))
        began, spent, renewal, cost = self.watch.elapsed, 0, 0, origin.cost()
        while not self.watch.expired():
            if self.watch.limit is None:
                share = spent * trials.work / effort
            else:
                share = (self.watch.elapsed - began) / max(seconds, 1e-9)
            if share >= 1:
                break
            if spent >= renewal:
                progress = (done + share) / len(self.rounds)
                most = min(_RUNS[1], max(_RUNS[0], trials.count // 4))
                runs = int(_between(_RUNS[0], most, progress)) // BATCH * BATCH
                first = int(random.integers(trials.count - runs + 1))
                works.planned[:], site.queue[:] = starts, walk.order
                replay(*stage, first, first + runs, outcomes)
                if not self.miss:
                    cost = 0.7 * cost + 0.3 * float(outcomes[0, first : first + runs].mean())
                heat = _between(*_HEAT, progress) * cost / self.movable
                heat *= min(1.0, _SMALL / self.movable) ** 2
                pace = Pace(heat, first, runs, _DOUBT, stride, reach, _MIX)
                spent, renewal = spent + runs, spent + runs * _RENEWAL
            budget = min(renewal - spent, int(min(_SLICE, effort) / trials.work) + 1)
            spent += anneal(frame, walk, *stage, pace, budget)
        return self.judge(starts) if spent else origin

    def best(self) -> _Found:
        """The steadiest that keeps the chance on time; if none does, of those that come closest."""
        fit = self.found
        if self.assurance is not None:
            most, chance = max(each.on_time for each in fit), self.assurance.chance
            least = max(chance * (most >= chance), most - _NEGLIGIBLE)
            fit = [each for each in fit if each.on_time >= min(self.assurance.aim, least)]
        return min(fit, key=_Found.cost)

    def allocated(self, starts: np.ndarray, watch: Watch | None = None) -> Allocation | None:
        """Hand-offs that suit the locks and bans, if any are found: MABO's if there is a watch."""
        given = self.start.schedule
        pinned = given.start_array[self.size : len(given.starts)]
        schedule = replace(given.with_starts(np.append(starts, pinned)), due_date=given.due)
        with contextlib.suppress(InputError):
            made = mabo(schedule, watch.rest()) if watch else artigues(schedule, self.watch.options)
            return respect_locks(made.allocation)
        with contextlib.suppress(InputError):
            return self.start.with_schedule(schedule)
        return None

    def result(self) -> Allocation:
        """The start, unless the best is clearly steadier or keeps the chance better."""
        given, best = self.found[0], self.best()
        gains = given.costs - best.costs
        is_clear = gains.mean() > 2 * gains.std() / math.sqrt(len(gains))
        is_safer = self.assurance and given.on_time < min(self.assurance.aim, best.on_time)
        if not (is_clear or is_safer):
            return self.start
        allocation = self.allocated(best.starts, self.watch.quiet()) or self.allocated(best.starts)
        return allocation or self.start


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
