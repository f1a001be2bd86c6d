"""The table of activities."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from robust_core import Activity, InputError, Plan, ThreePoint
from robust_core.editing.edits import move_to
from robust_core.editing.revision import Draft
from robust_core.formats.plain_csv import parse_links, predecessor_cells
from steadyplan.gui.state.phrases import (
    finish_text,
    number_text,
    parse_figure,
    parse_start,
    start_text,
)
from steadyplan.gui.widgets.editable_sheet import Cells, Column, Sheet

_DEMAND = "demand "
_ESTIMATES = ("optimistic", "likely", "pessimistic")
_LINKS_TIP = (
    "Ids with semicolons between them. Add a type and a lag where needed: B SS+2 starts two "
    "periods after B starts. The types are FS, SS, FF and SF."
)
_ESTIMATE_TIP = "A three-point estimate of the duration. Empty, the project's uncertainty applies."


class ActivitySheet(Sheet):
    invitation = "Add an activity…"

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        project, rows = plan.project, plan.project.activities
        self.size = len(rows)
        calendar = project.calendar
        time = 7.5 if calendar is None else 12.5 + 3 * (calendar.periods_per_day > 1)
        longest_id = max((len(activity.id) for activity in rows), default=0)
        longest_name = max((len(activity.name) for activity in rows), default=0)
        name = 15 if 0 < longest_name < 12 else 24
        number = partial(Column, numeric=True)
        self.columns = [
            Column("id", "Id", min(16, max(6.5, 3.5 + longest_id)), lambda row: rows[row].id),
            Column("name", "Name", name, lambda row: rows[row].name),
            number(
                "duration",
                "Duration",
                9,
                lambda row: str(rows[row].duration),
                f"In {project.period}s; 0 makes a milestone.",
            ),
            number("start", "Start", time, self._start, "The promised start."),
            number(
                "weight",
                "Weight",
                8,
                lambda row: number_text(rows[row].weight),
                f"What each {project.period} of starting late costs.",
            ),
            Column("predecessors", "Predecessors", 15, lambda row: self._links[row], _LINKS_TIP),
            *(
                number(
                    _DEMAND + resource.id,
                    resource.id,
                    min(18, 2.5 + len(resource.id)),
                    partial(self._demand, resource.id),
                    f"Units needed, of {resource.capacity:,}.",
                )
                for resource in project.resources
            ),
            Column("group", "Group", 15, lambda row: rows[row].group, "Sets the bar's colour."),
            *(
                number(
                    key, key.capitalize(), len(key) + 1, partial(self._point, key), _ESTIMATE_TIP
                )
                for key in _ESTIMATES
            ),
            number(
                "earliest_start",
                "Not before",
                max(time, 11),
                lambda row: self._time(rows[row].earliest_start or None),
                "The earliest start, such as a delivery date.",
            ),
            number(
                "pinned_start",
                "Pinned at",
                max(time, 10),
                lambda row: self._time(rows[row].pinned_start),
                "A start that no drag and no method changes.",
            ),
            number("finish", "Finish", time, self._finish, "The planned end.", editable=False),
        ]

    @cached_property
    def _links(self) -> list[str]:
        return predecessor_cells(self.project)

    def _time(self, period: int | None) -> str:
        return "" if period is None else start_text(self.project, period)

    def _start(self, row: int) -> str:
        return self._time(self.plan.schedule.starts[row] if self.plan.schedule else None)

    def _finish(self, row: int) -> str:
        schedule = self.plan.schedule
        if schedule is None or self.project.activities[row].is_milestone:
            return self._start(row)
        return finish_text(self.project, int(schedule.finish_array[row]))

    def _demand(self, resource: str, row: int) -> str:
        return number_text(self.project.activities[row].demands.get(resource))

    def _point(self, key: str, row: int) -> str:
        return number_text(_points(self.project.activities[row]).get(key))

    def write(self, cells: Cells) -> Plan:
        plan = self.plan
        if len(cells) == 1 and plan.schedule is not None:
            ((row, texts),) = cells.items()
            if row < self.size and texts.keys() == {"start"}:
                id = self.project.activities[row].id
                return move_to(plan, id, parse_start(self.project, texts["start"]))
        draft = Draft(plan)
        for row, texts in sorted(cells.items()):
            try:
                if row >= len(draft.activities):
                    draft.add_activity()
                draft.change_activity(row, **self._values(draft.activities[row], texts))
                if texts.get("start"):
                    draft.set_start(row, parse_start(self.project, texts["start"]))
            except InputError as error:
                raise error.at(f"row {row + 1}") from None
        ids = {activity.id for activity in draft.activities}
        draft.set_predecessors(
            {
                id: list(parse_links(_separated(texts["predecessors"], ids), id, ids))
                for row, texts in cells.items()
                if "predecessors" in texts
                for id in [draft.activities[row].id]
            }
        )
        return draft.finish()

    def _values(self, activity: Activity, texts: Mapping[str, str]) -> dict[str, Any]:
        values: dict[str, Any] = {key: texts[key] for key in ("name", "group") if key in texts}
        if texts.get("id"):
            values["id"] = texts["id"]
        if "duration" in texts:
            values["duration"] = parse_figure(texts["duration"], "duration")
        if "weight" in texts:
            values["weight"] = parse_figure(texts["weight"] or "1", "weight")
        for key, cleared in (("earliest_start", 0), ("pinned_start", None)):
            if key in texts:
                values[key] = parse_start(self.project, texts[key]) if texts[key] else cleared
        demands: dict[str, float] = dict(activity.demands)
        for key, text in texts.items():
            if key.startswith(_DEMAND):
                demands[key.removeprefix(_DEMAND)] = parse_figure(text or "0", "demand")
        typed = {key: texts[key] for key in _ESTIMATES if key in texts}
        if any(typed.values()):
            values["uncertainty"] = _estimate(activity, values.get("duration"), typed)
        elif typed and _points(activity):
            values["uncertainty"] = None
        return {**values, "demands": demands}


def _separated(text: str, ids: set[str]) -> str:
    """Commas serve as semicolons, unless an id has one."""
    return text.replace(",", ";") if "," in text and not any("," in id for id in ids) else text


def _points(activity: Activity) -> dict[str, float]:
    """The activity's own three-point estimate, in periods."""
    estimate = activity.uncertainty
    if not isinstance(estimate, ThreePoint):
        return {}
    unit = activity.duration if estimate.relative else 1
    return {key: round(getattr(estimate, key) * unit, 9) for key in _ESTIMATES}


def _estimate(activity: Activity, duration: float | None, typed: Mapping[str, str]) -> ThreePoint:
    """Points that were never given start out at the duration, as far as their order allows."""
    points = _points(activity) | {
        key: parse_figure(text, f"{key} duration") for key, text in typed.items() if text
    }
    planned = activity.duration if duration is None else duration
    low, high = (
        points.get("optimistic", 0),
        points.get("pessimistic", max(planned, *points.values())),
    )
    likely = points.get("likely", min(max(planned, low), high))
    estimate = ThreePoint(points.get("optimistic", likely), likely, high)
    old = activity.uncertainty
    return replace(estimate, shape=old.shape) if isinstance(old, ThreePoint) else estimate
