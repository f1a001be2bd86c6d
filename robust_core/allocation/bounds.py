"""Lower bounds on the stability cost of any allocation of a schedule (Deblaere et al. 2006, §4)."""

from robust_core.allocation.unavoidable import unavoidable_hand_offs
from robust_core.measures.stability import Scenarios
from robust_core.model import Schedule
from robust_core.simulation.network import build_network
from robust_core.simulation.railway import execute


def lb0(schedule: Schedule, scenarios: Scenarios) -> float:
    """The cost of the links and the unavoidable hand-offs alone."""
    network = build_network(schedule, unavoidable_hand_offs(schedule))
    return float(execute(network, scenarios.overruns).costs.mean())
