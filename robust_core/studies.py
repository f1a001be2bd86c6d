"""Questions about a plan that leave it as it is, answered in ids and named figures."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from robust_core import planning
from robust_core.allocation import unavoidable
from robust_core.allocation.bounds import Bounds
from robust_core.baseline import BASELINES
from robust_core.comparison import running
from robust_core.comparison.rows import FIGURES
from robust_core.methods import Options
from robust_core.model import Plan
from robust_core.optimization import due_dates


class MethodRow(Mapping[str, Any]):
    """One method's figures, as `row.f1` or `row["f1"]`; `dict(row)` has them all.

    Every row has the same keys. A figure that does not apply is None.
    """

    def __init__(self, figures: Mapping[str, Any], plan: Plan | None) -> None:
        self._figures, self._plan = dict(figures), plan

    @property
    def plan(self) -> Plan | None:
        """What the method made; None if its status is `not run`."""
        return self._plan

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __getattr__(self, name: str) -> Any:
        # Unpickling asks for attributes before there are any figures.
        if name.startswith("_") or name not in self._figures:
            raise AttributeError(f"a row has no {name!r}")
        return self._figures[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return f"MethodRow({self._figures})"


def unavoidable_arcs(plan: Plan) -> list[tuple[str | None, str | None]]:
    """The (supplier, receiver) pairs of ids that every allocation of the plan's starts has.

    None is the pool. A plan without starts is given the default baseline first.
    """
    schedule = planning.make_baseline(plan).require_schedule()
    ids = [*schedule.project.index, None]
    arcs = unavoidable.unavoidable_arcs(schedule).tolist()
    return [(ids[supplier], ids[receiver]) for supplier, receiver in arcs]


def compare(
    plan: Plan, methods: Iterable[str] | None = None, options: Options | None = None
) -> list[MethodRow]:
    """Run each allocator, baseline or buffer method named, and measure all on the same scenarios.

    `given` is the plan as it stands. The default is every allocator; under breakdowns, every
    baseline and buffer method. A time limit is for each method, and a stop leaves the rest out.
    """
    if methods is None:
        methods = running.usual_methods(plan)
    names = [methods] if isinstance(methods, str) else list(methods)
    running.check_methods(names, "methods")
    options = options or Options(seed=plan.seed)
    unlimited = replace(options, time_limit=None, criterion=None)
    if any(name not in BASELINES for name in names):
        plan = planning.make_baseline(plan, None, unlimited)
    # Baselines and buffers move the starts, and a bound holds for one set of starts only.
    known: dict[object, Bounds | None] = {}

    def bounds_of(made: Plan) -> Bounds | None:
        schedule = made.require_schedule()
        if (key := (schedule.starts, schedule.due)) not in known:
            known[key] = running.bounds_of(made, unlimited)
        return known[key]

    rows = []
    for name, row in zip(names, running.compare(plan, names, None, options), strict=False):
        bounds = bounds_of(row.plan) if row.plan else None
        record = running.with_excess(row, bounds).record((*FIGURES, "unweighted_margin"))
        lower = bounds.by_name if bounds else dict.fromkeys(("lb0", "lb1", "lb2"))
        rows.append(MethodRow({**record, "method": name, **lower}, row.plan))
    return rows


def trade_off(
    plan: Plan, options: Options | None = None, *, confidence: float = 0.9
) -> list[due_dates.Point]:
    """The earliest due date that is met with `confidence`, and later ones with steadier starts.

    Each point has the steadiest plan found that meets its date that often. A time limit is for
    all points.
    """
    return list(due_dates.trade_off(plan, options, confidence))
