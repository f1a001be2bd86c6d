"""The texts typed into an activity's row, as the values of its fields."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from robust_core import Activity, InputError, Plan, Project, ThreePoint
from robust_core.editing.rescaling import period_factor, with_finer_periods, with_finer_units
from robust_core.wording.amounts import days
from robust_core.wording.dates import moment_text, opens_its_day, start_date, status_text
from robust_core.wording.parsing import parse_span, parse_time, parse_units
from steadyplan.gui.state.captions import parse_figure
from steadyplan.gui.views.tables.list_cells import typed_needs

DEMAND = "demand "
ESTIMATES = ("optimistic", "likely", "pessimistic")


class TooCoarse(Exception):
    """A value is finer than the plan counts. It fits into `finer`, which shows the same."""

    def __init__(self, finer: Plan) -> None:
        super().__init__()
        self.finer = finer


def periods(plan: Plan, text: str, what: str) -> int:
    length = parse_span(plan.project, text, what)
    if length < 0 and what != "lag":
        raise InputError("", f"the {what} {text} is negative", "Use 0 or more")
    if length.denominator > 1:
        raise TooCoarse(with_finer_periods(plan, period_factor(plan.project, length)))
    return int(length)


def closes_its_day(project: Project, activity: Activity) -> bool:
    """Whether its start is shown, and so typed, as the end of a day."""
    return activity.is_milestone and not opens_its_day(project, activity)


def typed_start(project: Project, activity: Activity, text: str) -> int:
    return parse_time(project, text, "start", closes_its_day(project, activity))


def points(activity: Activity) -> dict[str, float]:
    """The activity's own three-point estimate, in periods."""
    estimate = activity.uncertainty
    if not isinstance(estimate, ThreePoint):
        return {}
    unit = activity.duration if estimate.relative else 1
    return {key: round(getattr(estimate, key) * unit, 9) for key in ESTIMATES}


def typed_values(plan: Plan, activity: Activity, texts: Mapping[str, str]) -> dict[str, Any]:
    """All but the start, the finish and the links, which are not the activity's alone."""
    project = plan.project
    values: dict[str, Any] = {key: texts[key] for key in ("name", "group") if key in texts}
    if texts.get("id"):
        values["id"] = texts["id"]
    if "duration" in texts:
        values["duration"] = periods(plan, texts["duration"], "duration")
    for key, usual in (("weight", "1"), ("priority", "500")):
        if key in texts:
            values[key] = parse_figure(texts[key] or usual, key)
    for key, cleared in (("earliest_start", 0), ("pinned_start", None), ("promised_start", None)):
        if key in texts:
            values[key] = typed_start(project, activity, texts[key]) if texts[key] else cleared
    if (text := texts.get("deadline")) is not None:
        values["deadline"] = parse_time(project, text, "deadline", finish=True) if text else None
    typed = {key: texts[key] for key in ESTIMATES if key in texts}
    if any(typed.values()):
        values["uncertainty"] = _estimate(project, activity, values.get("duration"), typed)
    elif typed and points(activity):
        values["uncertainty"] = None
    return {
        **values,
        "demands": _demands(plan, activity, texts),
        **_progress(plan, activity, texts),
    }


def ending_on(plan: Plan, activity: Activity, start: int, finish: int) -> dict[str, int]:
    """The duration, or what is left of it, for work that goes on at `start` to finish then."""
    place = f"activity {activity.id}"
    if activity.is_finished:
        raise InputError(place, "it has already finished", "Change its actual finish instead")
    if finish <= start:
        cause = f"it cannot finish before it {'goes on' if activity.is_started else 'starts'}"
        remedy = f"Choose {moment_text(plan.project, start + 1, finish=True)} or later"
        raise InputError(place, cause, remedy)
    return {"remaining" if activity.is_started else "duration": finish - start}


def _demands(plan: Plan, activity: Activity, texts: Mapping[str, str]) -> dict[str, int]:
    project = plan.project
    demands = {} if "resources" in texts else dict(activity.demands)
    typed = typed_needs(project, texts.get("resources", ""))
    typed |= {k.removeprefix(DEMAND): text for k, text in texts.items() if k.startswith(DEMAND)}
    for id, text in typed.items():
        units = parse_units(project.resource(id), text, "demand") if text else Fraction(0)
        if units < 0:
            raise InputError("", f"the demand {text} is negative", "Use 0 or more")
        if units.denominator > 1:
            raise TooCoarse(with_finer_units(plan, id, units.denominator))
        demands[id] = int(units)
    return demands


def _progress(plan: Plan, activity: Activity, texts: Mapping[str, str]) -> dict[str, int | None]:
    project, place = plan.project, f"activity {activity.id}"
    typed = {key: texts[key] for key in ("actual_start", "actual_finish") if key in texts}
    if activity.is_milestone and typed:
        typed = dict.fromkeys(("actual_start", "actual_finish"), max(typed.values()))
    values: dict[str, int | None] = {
        key: _actual(project, activity, key, text) if text else None for key, text in typed.items()
    }
    start = values.get("actual_start", activity.actual_start)
    finish = values.get("actual_finish", activity.actual_finish)
    if start is None and finish is not None:
        cause = "it cannot have finished without having started"
        first = "Type its actual start" if "actual_finish" in values else "Clear its actual finish"
        raise InputError(place, cause, f"{first} first")
    if start is None or finish is not None:
        values |= {"remaining": None, "resume": None}
    if (text := texts.get("remaining")) is not None:
        values["remaining"] = periods(plan, text, "remaining duration") if text else None
        if values["remaining"] == 0 and finish is None:
            raise InputError(place, "with nothing left it is finished", "Type its actual finish")
    return values


def _actual(project: Project, activity: Activity, key: str, text: str) -> int:
    what, now, calendar = key.replace("_", " "), project.status_date, project.calendar
    is_end = closes_its_day(project, activity) if activity.is_milestone else key == "actual_finish"
    time = parse_time(project, text, what, is_end)
    if now is None or time <= now:
        return time
    if (
        is_end
        and calendar
        and now
        and start_date(calendar, time - 1) == start_date(calendar, now - 1)
    ):
        return now  # The status date falls within that day.
    cause = f"its {what}, {text}, lies in the work that is left, from {status_text(project)} on"
    raise InputError(f"activity {activity.id}", cause, "Correct it, or move the status date on")


def _estimate(
    project: Project, activity: Activity, duration: int | None, typed: Mapping[str, str]
) -> ThreePoint:
    """Points that were never given start out at the duration, as far as their order allows."""
    known = points(activity) | {
        key: float(parse_span(project, text, f"{key} duration"))
        for key, text in typed.items()
        if text
    }
    planned = activity.duration if duration is None else duration
    low, high = known.get("optimistic", 0), known.get("pessimistic", max(planned, *known.values()))
    likely = known.get("likely", min(max(planned, low), high))
    three = known.get("optimistic", likely), likely, high
    low, likely, high = (days(project, time) for time in three)
    ThreePoint(low, likely, high)  # So that a refusal speaks of days.
    old = activity.uncertainty
    return ThreePoint(*three, old.shape if isinstance(old, ThreePoint) else "pert")
