"""Problems PE and PTF (Leus and Herroelen 2001, §3), for any number of resources."""

from dataclasses import dataclass

import numpy as np

from robust_core.allocation.artigues import artigues
from robust_core.allocation.branching.domains import NODE, TOP, UPPER, Domains, open_domains
from robust_core.allocation.branching.tree import (
    BEST,
    DEPTH,
    ROOT,
    Goal,
    Tree,
    explore,
    require,
    value_of,
)
from robust_core.allocation.feasibility import possible_arcs
from robust_core.kernels.vector_lanes import LANES
from robust_core.measures.floats import Exposure, event_floats, exposure_of
from robust_core.measures.structure import ordered
from robust_core.methods import AllocationResult, Options, Watch
from robust_core.model import POOL, Allocation, Schedule, Status
from robust_core.simulation.early import as_early_as_possible
from robust_core.simulation.network import NO_ARCS, Network, build_network
from robust_core.simulation.scenario_sets import training_overruns
from robust_core.wording.figures import counted

PE_SCENARIOS = 6 * LANES
"""Near the paper's 400; the simulation kernel takes only whole lanes."""
_SECONDS = 60
_WORK_BETWEEN_POLLS = 2_000_000


@dataclass(frozen=True)
class BranchingResult(AllocationResult):
    nodes: int = 0


def pe(schedule: Schedule, options: Options) -> BranchingResult:
    """Minimise the mean makespan, over sampled durations, when work starts as early as it can."""
    overruns = training_overruns(schedule, PE_SCENARIOS, options.seed)
    return _search(schedule, overruns, exposure_of(schedule), options)


def ptf(schedule: Schedule, options: Options, exposure: Exposure | None = None) -> BranchingResult:
    """Maximise the expected number of overruns that fit in their activity's total float."""
    no_scenarios = np.zeros((len(schedule.start_array) + 1, 0), np.float32)
    gamma, omega = options.parameter("gamma"), options.parameter("omega")
    exposure = exposure or exposure_of(schedule, gamma, omega)
    return _search(schedule, no_scenarios, exposure, options)


def _search(
    schedule: Schedule, overruns: np.ndarray, exposure: Exposure, options: Options
) -> BranchingResult:
    watch = Watch(options, _SECONDS)
    first = artigues(schedule, options).allocation
    nodes = len(schedule.start_array) + 1
    domains = open_domains(schedule, nodes * nodes)
    goal = _goal(schedule, domains, overruns, exposure)
    first_value = value_of(goal._replace(network=_network(schedule, first.arcs)))[0]
    tree = _root(schedule, domains, goal.network, first_value)

    batch = 1 + _WORK_BETWEEN_POLLS // (len(domains.cells) + len(domains.members))
    explore(tree, domains, goal, 1)
    while tree.counters[DEPTH] >= 0 and not watch.expired():
        watch.report(f"Branching, {domains.counters[NODE]:,} nodes", best=abs(tree.values[BEST]))
        if domains.counters[TOP] + len(domains.cells) > len(domains.trail):
            domains = domains._replace(trail=np.concatenate((domains.trail, domains.trail)))
        explore(tree, domains, goal, batch)

    best, finished = float(tree.values[BEST]), tree.counters[DEPTH] < 0
    allocation = _allocation(schedule, tree) if best < first_value else first
    visited = int(domains.counters[NODE] + finished)
    detail = counted(visited, "node")
    if finished:
        return BranchingResult(allocation, Status.OPTIMAL, 0, detail, visited)
    if allocation is first:
        detail += ", still its Artigues start"
    gap = (best - tree.values[ROOT]) / max(abs(best), 1e-9)
    return BranchingResult(allocation, Status.STOPPED, float(gap), detail, visited)


def _network(schedule: Schedule, arcs: np.ndarray, room: np.ndarray | None = None) -> Network:
    return as_early_as_possible(schedule, build_network(schedule, arcs, room))


def _goal(schedule: Schedule, domains: Domains, overruns: np.ndarray, exposure: Exposure) -> Goal:
    size = len(schedule.start_array)
    network = _network(schedule, NO_ARCS, np.full(size, size))
    delays = np.empty((len(network.planned), overruns.shape[1]), np.float32)
    if overruns.size:
        never = np.full((size, size), -1e18)
        return Goal(network, overruns, delays, exposure, never, 1e-7 * schedule.makespan)
    # The float dominance rule: no float falls below its value with every arc in place.
    every_arc = np.argwhere(domains.ranges[UPPER, :, :POOL, :POOL].any(axis=0))
    least = event_floats(build_network(schedule, every_arc), exposure.finish_float, exposure.tolls)
    tolerable = least[0:-2:2] + schedule.start_array - schedule.finish_array[:, None]
    return Goal(network, overruns, delays, exposure, tolerable, 1e-9)


def _root(schedule: Schedule, domains: Domains, network: Network, to_beat: float) -> Tree:
    arrays = schedule.project.arrays
    shape = domains.ranges.shape[1:]
    nodes = shape[-1]
    implicit = domains.cells[2 * domains.flows :].reshape(nodes, nodes)
    implicit[:POOL, :POOL] = ordered(schedule)
    np.fill_diagonal(implicit, 1)
    tree = Tree(
        amounts=np.vstack((arrays.demands, arrays.capacities)).T.copy(),
        implicit=implicit,
        residual=np.zeros(shape, np.int64),
        partial=np.zeros(shape, np.int64),
        incumbent=np.zeros(domains.flows, np.int64),
        values=np.array([to_beat, 0.0]),
        path=np.zeros((nodes * nodes, 5), np.int64),
        receivers=np.zeros(nodes * nodes, np.int64),
        counters=np.zeros(2, np.int64),
    )
    # The single machine rule: two that cannot run together end up in their planned order.
    clashing = (arrays.demands[:, None] + arrays.demands > arrays.capacities).any(axis=2)
    pairs = np.argwhere(clashing & possible_arcs(schedule))
    nearest_first = np.argsort(np.diff(schedule.start_array[pairs]).ravel(), kind="stable")
    for before, after in pairs[nearest_first].tolist():
        if not implicit[before, after]:
            require(tree, domains, network, before, after)
    return tree


def _allocation(schedule: Schedule, tree: Tree) -> Allocation:
    flows = tree.incumbent.reshape(tree.partial.shape)
    resources, suppliers, receivers = np.nonzero(flows)
    units = flows[resources, suppliers, receivers]
    suppliers = np.where(suppliers == len(schedule.start_array), POOL, suppliers)
    return Allocation.from_table(
        schedule, np.column_stack((suppliers, receivers, resources, units))
    )
