"""A comparison under way: what is ticked, the rows that have arrived, and the one that runs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from robust_core import InputError, Options, Plan
from robust_core.comparison import Row
from steadyplan.gui.state.jobs import Job
from steadyplan.gui.views.compare.entries import FIELDS, Entry, Field, measure_own
from steadyplan.gui.workbench import Workbench

if TYPE_CHECKING:
    from robust_core.allocation.bounds import Bounds

YOURS = "yours"
_BOUNDS = "bounds"
_BOUND_SECONDS = 3
_Step = Callable[[Any], Any]


@dataclass
class _Heat:
    """The state of one field."""

    ticked: set[str]
    base: Plan | None = None
    """The plan that its methods start from."""
    rows: dict[str, Row] = field(default_factory=dict)
    bounds: "Bounds | None" = None
    is_bounded: bool = False


class Contest(QObject):
    """Methods run one after another, so that their times compare."""

    changed = Signal()
    progressed = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self.name = next(iter(FIELDS))
        """Of the field that is shown."""
        self.running = ""
        """The key of the entry whose row is being made."""
        self.job: Job | None = None
        self._is_paused = True
        self._stops_one = False
        self._reset()
        bench.document.opened.connect(self._cancel)
        bench.document.opened.connect(self._reset)

    def _reset(self) -> None:
        self._heats = {
            name: _Heat({key for key, entry in each.entries.items() if entry.is_usual})
            for name, each in FIELDS.items()
        }
        self._own = _Heat({YOURS})
        self._snapshots: dict[str, Plan] = {}
        self._own_entries: dict[str, Entry] = {}

    @property
    def field(self) -> Field:
        return FIELDS[self.name]

    @property
    def entries(self) -> dict[str, Entry]:
        usual_first = sorted(self.field.entries.items(), key=lambda item: not item[1].is_usual)
        return {**self._own_entries, **dict(usual_first)}

    @property
    def bounds(self) -> "Bounds | None":
        return self._heats[self.name].bounds

    @property
    def rows(self) -> dict[str, Row]:
        """Those that have arrived, with their distance from the bound where it holds for them."""
        heat = self._heats[self.name]
        arrived = {**self._own.rows, **heat.rows}
        rows = {key: arrived[key] for key in self.entries if key in arrived}
        if heat.bounds is not None and heat.base is not None:
            from robust_core.comparison.running import with_excess

            for key, row in rows.items():
                if row.plan is not None and row.plan.schedule == heat.base.schedule:
                    rows[key] = with_excess(row, heat.bounds)
        return rows

    def is_ticked(self, key: str) -> bool:
        return key in self._heat_of(key).ticked

    def pause(self) -> None:
        """The plan has changed. Nothing starts until `resume`, and an outdated row is dropped."""
        self._is_paused = True
        plan, heat = self._bench.document.plan, self._heats[self.name]
        if self.running not in self.field.entries or not _still_holds(self.field, heat, plan):
            self._cancel()

    def resume(self) -> None:
        """Drop the rows that do not hold for the document's plan, and make those that lack."""
        plan, own = self._bench.document.plan, self._own
        for name, heat in self._heats.items():
            if not _still_holds(FIELDS[name], heat, plan):
                self._heats[name] = _Heat(heat.ticked, plan)
        if own.base is None or _setting(own.base) != _setting(plan):
            own.rows.clear()
        elif own.base is not plan:
            own.rows.pop(YOURS, None)
        own.base, self._is_paused = plan, False
        self._own_entries = {YOURS: _own_entry("Your plan", "The plan as it stands.", plan)}
        for title, kept in self._snapshots.items():
            self._own_entries[title] = _own_entry(title, "Your plan as it was then.", kept)
        self._advance()

    def turn_to(self, name: str) -> None:
        self._cancel()
        self.name = name
        self._advance()

    def tick(self, key: str, ticked: bool) -> None:
        heat = self._heat_of(key)
        if ticked:
            heat.ticked.add(key)
        else:
            heat.ticked.discard(key)
            heat.rows.pop(key, None)
            if key == self.running:
                self._cancel()
        self._advance()

    def stop(self, key: str) -> None:
        """A running method gives its best so far; a waiting one leaves the queue."""
        if key == self.running and self.job is not None:
            self._stops_one = True
            self.job.stop()
            self.progressed.emit()
        else:
            self.tick(key, False)

    def snapshot(self) -> None:
        title = f"Snapshot {len(self._snapshots) + 1}"
        self._snapshots[title] = self._bench.document.plan
        self._own.ticked.add(title)
        self.resume()

    def _heat_of(self, key: str) -> _Heat:
        return self._own if key in self._own_entries else self._heats[self.name]

    def _waiting(self) -> list[str]:
        return [k for k in self.entries if self.is_ticked(k) and k not in self._heat_of(k).rows]

    def _cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()
            self.running = ""

    def _advance(self) -> None:
        if self.job is None and not self._is_paused:
            heat, waiting = self._heats[self.name], self._waiting()
            if waiting:
                self._start_row(waiting[0])
            elif self.name == "allocators" and not heat.is_bounded:
                self._start_bounds(heat)
        self.changed.emit()

    def _start_row(self, key: str) -> None:
        heat, entry = self._heat_of(key), self.entries[key]
        assert heat.base is not None

        def arrive(row: Row) -> None:
            heat.rows[key] = replace(row, label=entry.title)

        def refuse(cause: str) -> None:
            arrive(Row(entry.title, refusal=cause))

        self._start(key, "Comparing", partial(_make_row, entry, heat.base), arrive, refuse)

    def _start_bounds(self, heat: _Heat) -> None:
        def bound(options: Options) -> "Bounds | None":
            from robust_core.comparison.running import bounds_of

            assert heat.base is not None
            return bounds_of(heat.base, replace(options, time_limit=_BOUND_SECONDS))

        def arrive(bounds: "Bounds | None") -> None:
            heat.bounds, heat.is_bounded = bounds, True

        self._start(_BOUNDS, "Bounding the cost", bound, arrive, lambda _: arrive(None))

    def _start(self, key: str, title: str, work: _Step, arrive: _Step, refuse: _Step) -> None:
        def fail(error: Exception) -> None:
            if not isinstance(error, InputError):
                self._bench.complain(error)
            refuse(getattr(error, "cause", "it failed"))

        self.running = key
        self.job = self._bench.jobs.start(
            title,
            work,
            arrive,
            options=Options(seed=self._bench.document.plan.seed),
            failed=fail,
            progress=lambda _: self.progressed.emit(),
            ended=self._ended,
        )

    def _ended(self) -> None:
        job, stops_one = self.job, self._stops_one
        self.job, self.running, self._stops_one = None, "", False
        if job is not None and job.stopped and not job.cancelled and not stops_one:
            # The window's Stop means the whole comparison.
            for key in self._waiting():
                self._heat_of(key).ticked.discard(key)
            self.changed.emit()
        else:
            self._advance()


def _setting(plan: Plan) -> dict[str, Any]:
    return {"conditions": plan.conditions, "seed": plan.seed, "scenarios": plan.scenarios}


def _still_holds(field: Field, heat: _Heat, plan: Plan) -> bool:
    if heat.base is None or plan.schedule is None or _setting(heat.base) != _setting(plan):
        return False
    is_adopted = any(row.plan is plan for row in heat.rows.values())
    return is_adopted or field.given(heat.base) == field.given(plan)


def _own_entry(title: str, tip: str, plan: Plan) -> Entry:
    def make(base: Plan, options: Options) -> Row:
        alike = plan if _setting(plan) == _setting(base) else replace(plan, **_setting(base))
        return measure_own(title, alike, options)

    return Entry(title, tip, make)


def _make_row(entry: Entry, plan: Plan, options: Options) -> Row:
    from robust_core.planning import run_count

    row = entry.make(plan, options)
    if row.plan is not None and len(row.samples["stability"]) < run_count(row.plan):
        return Row(row.label, refusal="stopped before all runs were simulated")
    return row
