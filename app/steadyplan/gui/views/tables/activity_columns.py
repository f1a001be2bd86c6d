"""Every column that a table of activities can have. Cells are read by the activity's place."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

from robust_core import Plan
from robust_core.measures.critical_path import Holds
from robust_core.model.outline import Summary
from robust_core.wording.amounts import column_span_text, people_text
from robust_core.wording.dates import activity_texts, finish_text, time_unit
from robust_core.wording.figures import number_text
from robust_core.wording.slack import driver_text, rough_span_text
from steadyplan.gui.charts.picture import picture_of
from steadyplan.gui.state.project_facts import facts_of, for_the_last
from steadyplan.gui.views.tables.list_cells import link_cells, needs_cell
from steadyplan.gui.views.tables.typed_activity import DEMAND, ESTIMATES, points
from steadyplan.gui.widgets.editable_sheet import Column

_LINKS_TIP = (
    "Ids with semicolons between them. Add a type and a lag where needed: B SS+2 starts two "
    "{unit}s after B starts. The types are FS, SS, FF and SF."
)
_ESTIMATE_TIP = "A three-point estimate of the duration. Empty, the project's uncertainty applies."
_FLOAT_TIP = "How much later it may end before the planned finish moves, {}. Red is critical."
_DIGITS = re.compile("[0-9]+")


@lru_cache(32768)
def _natural(text: str) -> str:
    """So that A9 sorts before A10."""
    return _DIGITS.sub(lambda run: run[0].zfill(12), text.casefold())


@dataclass(frozen=True)
class ActivityColumn(Column):
    order: Callable[[int], Any] | None = None
    """What to sort by, if not by the text."""
    total: Callable[[Summary], str] | None = None
    """The text in a summary's row."""
    alarm: Callable[[int], bool] | None = None

    def sort_value(self, place: int) -> Any:
        if self.order is not None:
            return self.order(place)
        return _natural(self.read(place)) or None


class ActivityColumns:
    def __init__(self, plan: Plan) -> None:
        self.picture, self._plan, self._project = picture_of(plan), plan, plan.project
        self._rows = plan.project.activities
        self._time_width = 7.5 if plan.project.calendar is None else 11.5
        self.all = [*self._basics(), *self._progress(), *self._logic(), *self._details()]

    @cached_property
    def _predecessors(self) -> list[str]:
        return link_cells(self._project)

    @cached_property
    def _successors(self) -> list[str]:
        return link_cells(self._project, successors=True)

    @cached_property
    def _holds(self) -> Holds:
        return Holds(self._plan)

    def _basics(self) -> Iterator[ActivityColumn]:
        project, rows = self._project, self._rows
        longest_id, longest_name, _ = facts_of(project).longest
        yield ActivityColumn("id", "Id", min(16, max(6.5, 3.5 + longest_id)), lambda p: rows[p].id)
        yield ActivityColumn(
            "name",
            "Name",
            15 if 0 < longest_name < 12 else min(44, max(24, longest_name)),
            lambda p: rows[p].name,
            total=lambda summary: summary.name,
        )
        how = "As 3, 2d, 4h or 1w" if project.counts_days else f"In {project.period}s"
        yield ActivityColumn(
            "duration",
            "Duration",
            8,
            lambda p: column_span_text(project, self._duration(p)),
            f"{how}; 0 makes a milestone. Once started, it is the time from start to finish.",
            numeric=True,
            is_live=True,
            order=self._duration,
            total=self._length,
        )
        tips = "Planned, or actual once it has started.", "Typing one changes the duration."
        for end, key in enumerate(("start", "finish")):
            yield ActivityColumn(
                key,
                key.capitalize(),
                self._time_width,
                partial(self._date, end),
                tips[end],
                numeric=True,
                is_date=True,
                is_live=True,
                order=partial(self._end, end),
                total=partial(self._date, end),
            )
        yield self._float("float", "Float", False, "through the links alone")

    def _progress(self) -> Iterator[ActivityColumn]:
        rows, now = self._rows, self._project.status_date
        if facts_of(self._project).has_promises:
            yield self._reckoned(
                "variance",
                "Variance",
                self._variance,
                lambda slip: "+" * (slip > 0) + column_span_text(self._project, slip),
                "How much later it starts than was promised.",
                alarm=lambda p: (self._variance(p) or 0) > 0,
            )
            yield self._time("promised_start", "Promised start", "The start as last promised.")
        if now is None:
            return

        def left(place: int) -> int | None:
            is_running = rows[place].is_started and not rows[place].is_finished
            return rows[place].left_at(now) if is_running else None

        yield self._time("actual_start", "Actual start", "The day on which the work began.")
        yield self._time("actual_finish", "Actual finish", "Its last day of work.", is_end=True)
        yield ActivityColumn(
            "remaining",
            "Remaining",
            9,
            lambda p: "" if (n := left(p)) is None else column_span_text(self._project, n),
            "What is left of started work at the status date.",
            numeric=True,
            is_live=True,
            order=left,
        )

    def _logic(self) -> Iterator[ActivityColumn]:
        project = self._project
        if project.resources and self._plan.allocation is not None:
            yield self._float("tied_float", "Float with hand-offs", True, "through hand-offs too")
        tip = _LINKS_TIP.format(unit=time_unit(project))
        yield ActivityColumn(
            "predecessors", "Predecessors", 15, lambda p: self._predecessors[p], tip
        )
        yield ActivityColumn(
            "successors", "Successors", 15, lambda p: self._successors[p], editable=False
        )
        tip = "What keeps it from starting sooner."
        yield ActivityColumn("driver", "Driven by", 24, self._driver, tip, editable=False)

    def _details(self) -> Iterator[ActivityColumn]:
        project, rows = self._project, self._rows
        number = partial(ActivityColumn, numeric=True)
        yield number(
            "weight",
            "Weight",
            8,
            lambda p: number_text(rows[p].weight),
            f"What each {time_unit(project)} of starting late costs.",
            order=lambda p: rows[p].weight,
        )
        if project.resources:
            tip = "As 3 × Crew, 50% Crane."
            yield ActivityColumn(
                "resources", "Resources", 28, lambda p: needs_cell(project, rows[p]), tip
            )
        for resource in project.resources:
            limit = "" if resource.unlimited else f", of {people_text(resource, resource.capacity)}"
            yield number(
                DEMAND + resource.id,
                resource.id,
                min(18, 2.5 + len(resource.id)),
                partial(self._demand, resource.id),
                f"How many it needs{limit}: 2, 1.5 or 50%.",
                order=partial(self._units, resource.id),
            )
        tip = "The summaries above it, as in Building / Floor 2. It sets the bar's colour."
        longest = facts_of(project).longest[2]
        yield ActivityColumn(
            "group", "Group", min(40, max(15, longest)), lambda p: rows[p].group, tip
        )
        for key in ESTIMATES:
            read, order = partial(self._point_text, key), partial(self._point, key)
            yield number(key, key.capitalize(), len(key) + 1, read, _ESTIMATE_TIP, order=order)
        yield self._time("earliest_start", "Not before", "The earliest start, as for a delivery.")
        yield self._time("pinned_start", "Pinned at", "A start that no drag and no method changes.")
        yield self._time(
            "deadline",
            "Deadline",
            "When it should be finished. Red if the plan misses it.",
            is_end=True,
            alarm=lambda p: self.picture.finishes[p] > (rows[p].deadline or 0),
        )
        yield number(
            "priority",
            "Priority",
            8,
            lambda p: str(rows[p].priority),
            "From 0 to 1,000. Levelling moves low priorities first.",
            order=lambda p: rows[p].priority,
        )

    def _time(
        self, key: str, title: str, tip: str, is_end: bool = False, **more: Any
    ) -> ActivityColumn:
        """A column for a field of the activity that holds a time."""
        project, rows = self._project, self._rows

        def value(place: int) -> int | None:
            time: int | None = getattr(rows[place], key)
            return time or None if key == "earliest_start" else time

        def read(place: int) -> str:
            if (time := value(place)) is None:
                return ""
            if key == "deadline" or (is_end and rows[place].actual_start != time):
                return finish_text(project, time)
            return activity_texts(project, rows[place], time, time)[0]

        width = self._time_width
        return ActivityColumn(key, title, width, read, tip, True, is_date=True, order=value, **more)

    def _reckoned(
        self,
        key: str,
        title: str,
        value: Callable[[int], int | None],
        text: Callable[[int], str],
        tip: str,
        **more: Any,
    ) -> ActivityColumn:
        """A column for a length that follows from the plan. A drag renews it when it ends."""

        def read(place: int) -> str:
            return "" if (length := value(place)) is None else text(length)

        return ActivityColumn(key, title, 8, read, tip, True, False, order=value, **more)

    def _float(self, key: str, title: str, hand_offs: bool, how: str) -> ActivityColumn:
        rows, text = self._rows, partial(column_span_text, self._project)

        def value(place: int) -> int | None:
            total = self.picture.floats(hand_offs).total
            return None if rows[place].is_finished else int(total[place])

        def least(summary: Summary) -> str:
            places = [place for place in summary.members if not rows[place].is_finished]
            return text(int(self.picture.floats(hand_offs).total[places].min())) if places else ""

        def is_critical(place: int) -> bool:
            return bool(self.picture.floats(hand_offs).critical[place])

        tip = _FLOAT_TIP.format(how)
        return self._reckoned(key, title, value, text, tip, total=least, alarm=is_critical)

    def _length(self, summary: Summary) -> str:
        start, finish = self.picture.extent(summary)
        return column_span_text(self._project, int(finish - start))

    def _duration(self, place: int) -> int:
        """At completion, so that it agrees with the dates."""
        if not self._rows[place].is_started:
            return self._rows[place].duration
        start, finish = self.picture.extent(place)
        return int(finish - start)

    def _end(self, end: int, place: int) -> int:
        return self.picture.extent(place)[end]

    def _date(self, end: int, row: Summary | int) -> str:
        return "" if self._plan.schedule is None else self.picture.dates(row)[end]

    def _variance(self, place: int) -> int | None:
        promised = self._rows[place].promised_start
        return None if promised is None else int(self.picture.begins[place]) - promised

    def _driver(self, place: int) -> str:
        drivers = self._holds.tightest(self._rows[place].id)
        return "; ".join(driver_text(self._project, *driver[1:]) for driver in drivers)

    def _units(self, resource: str, place: int) -> int | None:
        return self._rows[place].demands.get(resource)

    def _demand(self, resource: str, place: int) -> str:
        units = self._units(resource, place)
        return people_text(self._project.resource(resource), units) if units else ""

    def _point(self, key: str, place: int) -> float | None:
        return points(self._rows[place]).get(key)

    def _point_text(self, key: str, place: int) -> str:
        length = self._point(key, place)
        return "" if length is None else rough_span_text(self._project, length, 3)


columns_of = for_the_last(ActivityColumns)
