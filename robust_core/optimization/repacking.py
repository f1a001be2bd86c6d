"""A second start for the searches that do not race orders."""

from robust_core.allocation.locks import respect_locks
from robust_core.allocation.mabo import mabo
from robust_core.baseline.shortest import shorter_starts
from robust_core.buffers.shifting import earliest_starts
from robust_core.errors import InputError
from robust_core.methods import Watch
from robust_core.model import Allocation, Schedule


def repacked_baseline(start: Allocation, watch: Watch) -> Allocation | None:
    """An allocation of a shorter baseline, if the genetic search finds one that suits the locks."""
    project, due = start.schedule.project, start.schedule.due
    makespan = project.arrays.makespan(earliest_starts(start))
    starts = shorter_starts(project, makespan, watch.quiet(0.6))
    if starts is None:
        return None
    try:
        return respect_locks(mabo(Schedule(project, starts.tolist(), due), watch.rest()).allocation)
    except InputError:
        return None
