import json
import pickle
import pkgutil
import subprocess
import sys
from dataclasses import asdict, replace

import pytest

import robust_core as rc
from robust_core.comparison import COLUMNS
from robust_core.measures import stability
from tests.support.allocations import (
    DEBLAERE_FIGURE_2,
    DEBLAERE_FIGURE_3,
    KLIMEK_FIGURE_2,
    one_resource,
    printed,
)
from tests.support.twins import all_allocations


def as_printed(plan, flows):
    (row,) = rc.compare(plan.with_allocation(printed(plan.schedule, flows)), ["given"])
    return row


def test_deblaeres_eight_unavoidable_arcs(deblaere):
    arcs = {arc for arc in rc.unavoidable_arcs(deblaere) if arc[1] is not None}
    assert arcs == {
        (None, "1"),
        (None, "2"),
        (None, "3"),
        *map(tuple, ["37", "15", "54", "48", "69"]),
    }


def test_klimeks_unavoidable_hand_offs(klimek):
    links = {(link.predecessor, link.successor) for link in klimek.project.links}
    arcs = set(rc.unavoidable_arcs(klimek)) - links
    assert {arc for arc in arcs if None not in arc} == set(
        map(tuple, ["12", "13", "36", "45", "65"])
    )
    assert {("5", None), ("7", None)} <= arcs


@pytest.mark.parametrize("study", [rc.unavoidable_arcs, rc.compare, rc.trade_off])
def test_overloaded_starts_are_refused(study):
    schedule = one_resource(1, [(2, 1, 0), (2, 1, 1)])
    with pytest.raises(rc.InputError, match="planned starts"):
        study(rc.Plan(schedule.project, schedule))


def test_a_plan_without_starts_gets_the_baseline_that_allocate_gives(deblaere):
    bare = rc.Plan(deblaere.project)
    allocated = rc.allocate(bare, "mabo")
    assert rc.unavoidable_arcs(bare) == rc.unavoidable_arcs(allocated)
    assert rc.compare(bare, "mabo")[0].plan == allocated


@pytest.mark.parametrize(
    ("flows", "fluidity"), [(DEBLAERE_FIGURE_2, 43.4), (DEBLAERE_FIGURE_3, 46.3)]
)
def test_deblaeres_flows_have_their_printed_figures(deblaere, flows, fluidity):
    row = as_printed(deblaere, flows)
    assert (row.flexibility, round(row.fluidity, 1), row.f1, row.f2) == (22, fluidity, 14, 17)


def test_klimeks_flow_has_its_printed_figures(klimek):
    row = as_printed(klimek, KLIMEK_FIGURE_2)
    assert (row.f1, row.f2) == (21, 30)


def test_each_rows_bounds_hold_for_every_allocation_of_its_own_starts():
    schedule = one_resource(2, [(4, 1, 0), (3, 1, 0), (2, 1, 4), (5, 1, 4), (2, 1, 9)])
    plan = rc.set_due(rc.Plan(schedule.project, schedule, scenarios=64), factor=1.3)
    rows = rc.compare(plan, ["artigues", "stc", "ciw"])
    assert len({row.lb0 for row in rows}) > 1
    for row in rows:
        others = map(row.plan.with_allocation, all_allocations(row.plan.schedule))
        least = min(rc.measure(other).stability for other in others)
        assert row.lb0 <= row.lb1 <= row.lb2 <= least + 1e-3


def test_a_row_is_plain_data(deblaere):
    row, refused = rc.compare(deblaere, iter(["mabo", "given"]))
    assert asdict(rc.measure(row.plan)).items() <= dict(row).items()
    assert all(getattr(row, column.key) is not None for column in COLUMNS)
    assert json.loads(json.dumps(dict(row))) == row == pickle.loads(pickle.dumps(row))
    assert list(refused) == list(row) and not hasattr(row, "f3")
    assert (refused.method, refused.status, refused.lb2) == ("given", "not run", None)
    assert "not allocated" in refused.detail


def test_breakdowns_have_no_bounds(deblaere):
    resources = [replace(resource, mttf=40, mttr=2) for resource in deblaere.project.resources]
    plan = deblaere.with_project(replace(deblaere.project, resources=resources))
    plan = replace(plan, conditions=rc.Conditions(False, True), scenarios=16)
    (row,) = rc.compare(plan, ["crm"])
    assert (row.stability, row.lb0) == (rc.measure(row.plan).stability, None)


def test_an_unknown_method_is_refused_before_any_runs(deblaere):
    with pytest.raises(rc.InputError, match="there is no 'best'"):
        rc.compare(deblaere, ["ish", "best"], rc.Options(progress=pytest.fail))


def test_a_row_draws_its_scenarios_once(deblaere, monkeypatch):
    from robust_core.comparison.running import row_of

    plan, draws, draw = rc.allocate(deblaere, "artigues"), [], stability.Sample
    monkeypatch.setattr(stability, "Sample", lambda *a, **k: draws.append(a) or draw(*a, **k))
    row_of(plan, "")
    assert len(draws) == 1


def test_the_trade_off_is_a_list_by_due_date(deblaere):
    points = rc.trade_off(replace(deblaere, scenarios=128), rc.Options(time_limit=0.5))
    dues = [point.measures.due for point in points]
    assert dues == sorted(set(dues)) and dues[0] > deblaere.schedule.makespan
    assert points[-1].measures.stability < points[0].measures.stability
    assert all(point.measures == rc.measure(point.plan) for point in points)


def test_no_submodule_can_shadow_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(rc.__path__)} & set(rc.__all__)


def test_importing_the_library_loads_neither_compiler_nor_networkx():
    script = "import sys, robust_core; print({'numba', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
