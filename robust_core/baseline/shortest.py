"""The shortest schedule: a genetic search, then CP-SAT to improve and prove it."""

import numpy as np

from robust_core.baseline.genetic import GeneticSearch
from robust_core.baseline.pins import check_pins, pins_error
from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.methods import Options, ScheduleResult, Watch
from robust_core.model import Project, Schedule, Status

_CHILDREN = 40_000
_PLACEMENTS = 5_000_000
"""Default effort: at most this many children, and this many children times activities."""
_PROVABLE = 50
"""Up to this many activities a proof is likely enough to try at default effort."""
_SOLVABLE = 2000
_SOLVER_EFFORT = 0.1


def shortest(project: Project, options: Options) -> ScheduleResult:
    """Minimise the makespan. The status says whether the answer is proven."""
    if not project.activities:
        return ScheduleResult(Schedule(project, ()), Status.OPTIMAL, 0.0)
    check_pins(project)
    watch = Watch(options)
    search = _Search(project, watch)
    search.breed()
    while not (search.attempt or search.proven or watch.expired()):
        search.breed()
    cut_short = not search.attempt
    size = len(project.activities)
    worth_solving = size <= (_PROVABLE if watch.limit is None else _SOLVABLE)
    if not search.proven and (search.best is None or (worth_solving and not watch.expired())):
        search.solve()
    while watch.limit is not None and not (search.proven or watch.expired()):
        search.breed()
    if search.best is None:
        raise pins_error(project, proven=False)
    schedule = Schedule(project, search.best.tolist())
    if search.proven:
        return ScheduleResult(schedule, Status.OPTIMAL, 0.0)
    status = Status.STOPPED if cut_short or watch.stopped() else Status.FEASIBLE
    return ScheduleResult(schedule, status, 1 - search.bound / schedule.makespan)


def shorter_starts(project: Project, makespan: int, watch: Watch) -> np.ndarray | None:
    """Starts that beat `makespan`, if one population of the genetic search finds any."""
    if watch.expired():
        return None
    search = _Search(project, watch)
    while makespan > search.bound and not (search.attempt or search.proven or watch.expired()):
        search.breed()
    return search.best if search.makespan < makespan else None


def makespan_bound(project: Project) -> int:
    """The critical path, or the time that the busiest resource needs if that is longer."""
    arrays = project.arrays
    work = arrays.work.astype(object) @ arrays.demands.astype(object)
    capacities = arrays.capacities.tolist()
    spans = (-(-total // units) for total, units in zip(work, capacities, strict=True) if units)
    return max((arrays.critical_path, *spans))


class _Search:
    """The best schedule and the best bound so far, from populations of growing size and CP-SAT."""

    def __init__(self, project: Project, watch: Watch) -> None:
        self.project = project
        self.watch = watch
        self.bound = makespan_bound(project)
        self.best: np.ndarray | None = None
        self.makespan = 0
        self.attempt = 0
        self._new_population()

    @property
    def proven(self) -> bool:
        return self.best is not None and self.makespan <= self.bound

    def _new_population(self) -> None:
        size = len(self.project.activities)
        growth = 2 ** min(self.attempt, 4)
        self.children = growth * max(4, min(_CHILDREN, 400 * size, _PLACEMENTS // size**2 * 120))
        members = max(2, min(self.children // 8, round(0.5 * self.children**0.5)))
        self.genetic = GeneticSearch(self.project, members, self.watch.options.seed, self.attempt)

    def breed(self) -> None:
        """A slice of the genetic search, short enough for Stop to feel immediate."""
        genetic, size = self.genetic, len(self.project.activities)
        children = max(1, min(50_000 // size, 8_000_000 // size**2))
        genetic.run(min(children, self.children - genetic.children), self.bound)
        self._offer(genetic.best)
        fraction = genetic.children / self.children if self.watch.limit is None else None
        self.watch.report("Searching for the shortest baseline", fraction, self.makespan or None)
        if genetic.children == self.children:
            self.attempt += 1
            self._new_population()

    def solve(self) -> None:
        from robust_core.baseline.cpsat import ScheduleModel, safe_horizon

        horizon = safe_horizon(self.project) if self.best is None else self.makespan
        model = ScheduleModel(self.project, horizon, self.best)
        model.minimise_makespan(self.bound)
        effort = _SOLVER_EFFORT * (50 if self.best is None else 1)
        meanwhile = None if self.watch.limit is None else self.breed
        answer = model.solve(self.watch, effort, "Proving the baseline shortest", meanwhile)
        if answer.impossible:
            raise pins_error(self.project, proven=True)
        self.bound = max(self.bound, answer.bound)
        if answer.starts is not None:
            self._offer(self._left_justified(answer.starts))

    def _left_justified(self, starts: np.ndarray) -> np.ndarray:
        """CP-SAT leaves activities off the critical path anywhere within their float."""
        shifted = serial_starts(build_scheme(self.project), np.argsort(starts, kind="stable"))
        return shifted if shifted is not None and (shifted <= starts).all() else starts

    def _offer(self, starts: np.ndarray | None) -> None:
        if starts is not None:
            makespan = self.project.arrays.makespan(starts)
            if self.best is None or makespan < self.makespan:
                self.best, self.makespan = starts, makespan
