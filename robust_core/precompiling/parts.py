"""Everything that has kernels, run on a tiny project, in parts that share few of them."""

from dataclasses import replace

from robust_core import planning
from robust_core.allocation import ALLOCATORS
from robust_core.allocation.artigues import artigues
from robust_core.annealing.chain import compile_moves
from robust_core.baseline import BASELINES
from robust_core.buffers import BUFFERS
from robust_core.methods import Options
from robust_core.model import Conditions, NamedRisk, Plan, ThreePoint
from robust_core.rehearsal import rehearse, rehearse_surveying, tiny_schedule

_EXACT = ("pe", "ptf", "worst-case")
_SOLVED = ("mined", "maxpf", "minea")
"""Their solver takes longer to start than their kernels, which are those of the others."""


def _plan() -> Plan:
    allocation = artigues(tiny_schedule(), Options()).allocation
    return Plan(allocation.schedule.project, scenarios=64).with_allocation(allocation)


def annealer() -> None:
    """The largest kernel by far, without those that a search needs before it."""
    compile_moves(_plan().require_allocation())


def searching() -> None:
    rehearse(ALLOCATORS["search"])


def optimizing() -> None:
    from robust_core.optimization.joint import optimize
    from robust_core.tracking.replan_search import rehearse_search

    annealer()
    searching()
    optimize(_plan())
    rehearse_search()
    rehearse_surveying()


def breakdowns() -> None:
    from robust_core.optimization.joint import optimize

    for reaction in ("genetic", "order"):
        plan = replace(_plan(), conditions=Conditions(breakdowns=True, reaction=reaction))
        planning.measure(plan)
    planning.add_buffers(plan, "breakdown", resource_buffers=True)
    optimize(plan)


def exact() -> None:
    for name in _EXACT:
        rehearse(ALLOCATORS[name])


def shortest() -> None:
    for method in BASELINES.values():
        rehearse(method)


def buffers() -> None:
    for name in ("optimal", "stc"):
        rehearse(BUFFERS[name])


def heuristics() -> None:
    for name, method in ALLOCATORS.items():
        if name not in ("search", *_EXACT, *_SOLVED):
            rehearse(method)


def editing() -> None:
    from robust_core.editing.gauge import rehearse_editing

    rehearse_editing()


def measuring() -> None:
    from robust_core.studies import compare

    plan = _plan()
    risk = NamedRisk("R", 0.5, ThreePoint(1, 2, 3), ["A"])
    for subject in (plan, plan.with_project(replace(plan.project, risks=[risk]))):
        planning.metrics(subject)
    compare(plan, ["artigues"])
