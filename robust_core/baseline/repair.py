"""Make given starts feasible with the least movement."""

import numpy as np

from robust_core.baseline.pins import check_pins, pins_error
from robust_core.baseline.serial import build_scheme, serial_starts
from robust_core.methods import Options, ScheduleResult, Watch
from robust_core.model import Schedule, Status

_SOLVABLE = 2000
_SOLVER_EFFORT = 1.0


def repair(schedule: Schedule, options: Options) -> ScheduleResult:
    """Minimise the sum of the distances between the given starts and feasible ones.

    The due date stays, even if the repaired schedule misses it.
    """
    if schedule.is_feasible:
        return ScheduleResult(schedule)
    from robust_core.baseline.cpsat import ScheduleModel, safe_horizon

    watch = Watch(options)
    project, wanted = schedule.project, schedule.start_array
    check_pins(project)
    best, bound = _pushed_later(schedule), 1

    def movement(starts: np.ndarray) -> int:
        return int(np.abs(starts - wanted).sum())

    if best is None or (len(wanted) <= _SOLVABLE and not watch.expired()):
        model = ScheduleModel(project, schedule.makespan + safe_horizon(project), best)
        model.minimise_movement(wanted)
        answer = model.solve(watch, _SOLVER_EFFORT, "Repairing the starts")
        found = [starts for starts in (best, answer.starts) if starts is not None]
        if not found:
            raise pins_error(project, answer.impossible)
        best, bound = min(found, key=movement), max(bound, answer.bound)

    repaired = schedule.with_starts(best)
    detail = f"moved {(best != wanted).sum()} of {len(best)} starts by {movement(best)} in all"
    if movement(best) <= bound:
        return ScheduleResult(repaired, Status.OPTIMAL, 0.0, detail)
    # The solver's bound is mostly too weak for a gap to mean anything.
    status = Status.STOPPED if watch.stopped() else Status.FEASIBLE
    return ScheduleResult(repaired, status, detail=f"{detail}; a time limit may find less")


def _pushed_later(schedule: Schedule) -> np.ndarray | None:
    """The best of a few serial schedules in which nothing starts earlier than the pins demand."""
    arrays, wanted = schedule.project.arrays, schedule.start_array
    releases = np.maximum(arrays.earliest, np.minimum(wanted, arrays.pin_deadlines))
    scheme = build_scheme(schedule.project)._replace(releases=releases)
    urgency = arrays.latest_starts(schedule.makespan)
    rules = (
        (urgency, releases),
        (arrays.durations, releases),
        (releases + arrays.durations,),
        (urgency,),
    )
    options = [serial_starts(scheme, np.lexsort(keys)) for keys in rules]
    found = [starts for starts in options if starts is not None]
    return min(found, key=lambda starts: np.abs(starts - wanted).sum(), default=None)
