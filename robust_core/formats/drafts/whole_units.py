"""Whole units from fractional assignments, and capacities where the file has none."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction

from robust_core.errors import InputError, listing
from robust_core.formats.drafts.dated_units import Steps
from robust_core.formats.drafts.draft import Draft, Task
from robust_core.model import Resource
from robust_core.model.checks import amount
from robust_core.model.work_left import peak_load

_FINEST = 100
_TOLERANCE = Fraction(1, 2000)


def whole_resources(
    draft: Draft,
    chosen: Mapping[str, float],
    spans: Mapping[Task, tuple[int, int]],
    dated: Mapping[str, Steps],
) -> tuple[list[Resource], dict[Task, dict[str, int]]]:
    """The resources, and each task's units. `spans` are the starts and finishes in the file."""
    users: defaultdict[str, dict[Task, Fraction]] = defaultdict(dict)
    for task in draft.tasks:
        for name, share in task.demands.items():
            if share < 0:
                cause = f"the demand for {name} {float(share):g} is negative"
                raise InputError(f"{task.place}, activity {task}", cause, "Use 0 or more")
            if share:
                users[name][task] = share
    chosen_capacities = by_name(draft.capacities, chosen)
    resources: list[Resource] = []
    demands: dict[Task, dict[str, int]] = {task: {} for task in draft.tasks}
    for name, stated in draft.capacities.items():
        capacity, shares = chosen_capacities.get(name, stated), users[name]
        if not shares:
            draft.report.add("Resources that no activity uses are left out", name, routine=True)
            continue
        steps = dated.get(name, [])
        if name in chosen_capacities:
            # The planner's number holds whenever the resource is there at all.
            steps = [(time, None if people else people) for time, people in steps]
        levels = {capacity if people is None else people for _, people in steps} - {None}
        if any(levels) and (capacity is not None or all(n is not None for _, n in steps)):
            capacity = max(level for level in levels if level)
        known = {level for level in (*levels, capacity or Fraction(1)) if level}
        scale = _scale(draft, name, {*shares.values(), *known})
        units = {task: max(1, _units(share, scale)) for task, share in shares.items()}
        for task, count in units.items():
            demands[task][name] = count
        most = max(units.values())
        if capacity is None:
            peak = peak_load(
                (*spans[task], count) for task, count in units.items() if task in spans
            )
            total = math.ceil(max(most, peak) / scale) * scale
            basis = "the peak under the file's dates" if spans else "the largest single demand"
            heading = f"Capacities are not given, so each is {basis}; --capacity NAME=N sets one"
            draft.report.add(heading, f"{name} {total // scale}")
        elif name in draft.unlimited or name in chosen_capacities:
            total = _units(capacity, scale)
        elif (total := _units(capacity, scale)) < most:
            heading = "Capacities are raised to the largest single demand"
            low, high = (f"{round(float(n), 2) or float(n):.6g}" for n in (capacity, most / scale))
            draft.report.add(heading, f"{name} from {low} to {high}")
            total = most
        availability = tuple(
            (time, total if people in (None, capacity) else min(total, _units(people or 0, scale)))
            for time, people in steps
        )
        unlimited = name in draft.unlimited and name not in chosen_capacities
        resources.append(
            Resource(name, total, scale=scale, availability=availability, unlimited=unlimited)
        )
        if resources[-1].availability:
            draft.report.add("Capacities change over time", name)
    return resources, demands


def by_name(known: Collection[str], chosen: Mapping[str, float]) -> dict[str, Fraction]:
    """The planner's capacities, under the names as the file spells them."""
    names = {name.casefold(): name for name in known}
    capacities = {}
    for wanted, capacity in chosen.items():
        name = wanted if wanted in known else names.get(wanted.casefold())
        if name is None:
            remedy = f"Use one of {listing([*known], 20)}" if names else "Leave it out"
            raise InputError("--capacity", f"there is no resource {wanted!r}", remedy)
        capacities[name] = Fraction(str(amount(capacity, f"capacity of {name}", "--capacity")))
    return capacities


def _units(share: Fraction | int, scale: int) -> int:
    """Rounded down, so that shares which fitted together still do."""
    return math.floor((share + _TOLERANCE) * scale)


def _scale(draft: Draft, name: str, shares: set[Fraction]) -> int:
    """The fewest parts to one person or machine that make every share whole."""
    for scale in range(1, _FINEST + 1):
        if all(abs(Fraction(_units(s, scale), scale) - s) <= _TOLERANCE for s in shares):
            break
    else:
        draft.report.add("Assignments are rounded down to whole percents", name, routine=True)
    return scale
