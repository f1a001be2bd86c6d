import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from robust_core import Disturbance, Options, Status
from robust_core.allocation.artigues import artigues
from robust_core.allocation.branching import problems
from robust_core.allocation.branching.domains import (
    LOWER,
    NODE,
    UPPER,
    narrow,
    open_domains,
    settle,
    undo,
)
from robust_core.allocation.branching.problems import PE_SCENARIOS, pe, ptf
from robust_core.measures.floats import early_finishes, exposure_of, float_protection, total_float
from robust_core.measures.structure import FlowNetwork
from robust_core.simulation.sampling import Stream, draw_overruns
from tests.support.allocations import leus_figure_1, listed, one_resource, roomy
from tests.support.twins import all_allocations


def disturbed(schedule):
    return replace(schedule, project=replace(schedule.project, uncertainty=Disturbance(0.4)))


@pytest.mark.parametrize("seed", range(40))
def test_pe_reaches_the_optimum_of_its_scenarios(seed):
    schedule, flows = listed(seed)
    schedule = disturbed(schedule) if seed % 2 else schedule
    overruns = draw_overruns(schedule.project, PE_SCENARIOS, seed, Stream.TRAINING)
    result = pe(schedule, Options(seed=seed))
    best = min(early_finishes(flow, overruns).mean() for flow in flows)
    assert result.status is Status.OPTIMAL
    assert early_finishes(FlowNetwork.of(result.allocation), overruns).mean() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(("gamma", "omega"), [(0.025, 0.2), (0, 0), (0.8, 0.1)])
def test_ptf_reaches_its_optimum(seed, gamma, omega):
    schedule, flows = listed(seed)
    exposure = exposure_of(disturbed(schedule) if seed % 2 else schedule, gamma, omega)
    result = ptf(schedule, Options(), exposure)
    best = max(float_protection(flow, exposure) for flow in flows)
    assert result.status is Status.OPTIMAL
    found = float_protection(FlowNetwork.of(result.allocation), exposure)
    assert found == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("method", [pe, ptf])
def test_in_figure_1_activity_3_keeps_its_float(method):
    result = method(disturbed(leus_figure_1()), Options())
    assert total_float(FlowNetwork.of(result.allocation)) == 2
    assert result.detail == "1 node"


def test_the_bounds_of_section_5_1():
    rows = [(1, 1, 0), (1, 1, 0), (1, 2, 1), (1, 1, 1), (1, 1, 2), (1, 1, 2)]
    domains = open_domains(one_resource(3, rows))

    def span(supplier, receiver):
        """In the paper's numbers: 0 and 7 are the pool."""
        return tuple(domains.ranges[:, 0, (supplier - 1) % 7, min(receiver, 7) - 1])

    def require(supplier, receiver):
        narrow(domains, LOWER, (supplier - 1) % 7 * 7 + receiver - 1, 1)
        assert settle(domains, 100)

    assert settle(domains, 100)
    assert {span(i, j) for i, j in itertools.product((0, 1, 2), (5, 6, 7))} == {(0, 0)}
    assert span(0, 1) == span(0, 2) == span(5, 7) == span(6, 7) == (1, 1)
    assert span(0, 3) == span(3, 7) == (0, 1)
    settled = domains.ranges.copy()

    domains.counters[NODE] += 1
    require(0, 3)
    assert span(0, 4) == (0, 0)
    require(1, 3)
    assert (span(1, 4), span(2, 4), span(2, 3)) == ((0, 0), (1, 1), (0, 0))
    undo(domains, 0)
    assert (domains.ranges == settled).all()


@pytest.mark.parametrize("seed", range(8))
def test_consistency_cuts_off_no_flow(seed):
    schedule, _ = listed(seed)
    domains = open_domains(schedule)
    assert settle(domains, 100)
    for allocation in itertools.islice(all_allocations(schedule), 200):
        flows = np.zeros_like(domains.ranges[LOWER])
        suppliers, receivers, resources, units = allocation.table.T
        flows[resources, suppliers, receivers] = units
        assert (domains.ranges[LOWER] <= flows).all()
        assert (flows <= domains.ranges[UPPER]).all()


def test_the_search_is_the_same_when_it_pauses_at_every_node_and_lengthens_its_trail(monkeypatch):
    schedule = disturbed(roomy(5, 14))
    whole = pe(schedule, Options())
    assert whole.nodes > 20

    def short_trail(*arguments):
        domains = open_domains(*arguments)
        return domains._replace(trail=domains.trail[: len(domains.cells)].copy())

    monkeypatch.setattr(problems, "_WORK_BETWEEN_POLLS", 0)
    monkeypatch.setattr(problems, "open_domains", short_trail)
    assert pe(schedule, Options()) == whole


@pytest.mark.parametrize("method", [pe, ptf])
def test_a_stop_returns_the_artigues_start_and_says_so(method):
    schedule = disturbed(roomy(1, 40))
    result = method(schedule, Options(stop=lambda: True))
    assert result.allocation == artigues(schedule, Options()).allocation
    assert (result.status, result.detail) == (Status.STOPPED, "1 node, still its Artigues start")
    assert 0 < result.gap < math.inf
