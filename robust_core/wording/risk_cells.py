"""A risk as the cells of a register's row, and back: for files, the clipboard and tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from robust_core.errors import InputError
from robust_core.model import NamedRisk, Project, Response, ThreePoint
from robust_core.model.named_risks import TARGETS
from robust_core.wording.amounts import days
from robust_core.wording.dates import finish_text, start_text
from robust_core.wording.parsing import parse_date, parse_share, parse_span, parse_time
from robust_core.wording.risk_targets import Names, targets_text

POINTS = ("optimistic", "likely", "pessimistic")
RESPONSE_POINTS = tuple(f"response_{point}" for point in POINTS)
COLUMNS = (
    *("id", "name", "probability", "activities", *POINTS, "from", "until"),
    *("response", "response_probability", *RESPONSE_POINTS, "adopted", "closed"),
)
"""`risk_from_cells` also takes `groups`, `resources`, `impact` and `response_impact`."""

_IMPACT_REMEDY = "Give three percentages (110%, 125%, 160%) or three lengths (3, 5, 12)"
_YES = ("yes", "y", "x", "true", "1", "on")
_NO = ("", "no", "n", "false", "0", "off", "-")
_SWITCHES = {
    "adopted": ((*_YES, "adopted", "done"), (*_NO, "proposed")),
    "closed": (
        (*_YES, "closed", "retired", "expired", "passed", "cancelled", "rejected"),
        (*_NO, "open", "active", "live", "new", "ongoing", "monitoring", "in progress"),
    ),
}


def risk_from_cells(
    project: Project, cells: Mapping[str, str], names: Names | None = None
) -> NamedRisk:
    """The inverse of `risk_cells`. A cell that is left out counts as empty."""
    cells = {key: cells.get(key, "").strip() for key in (*COLUMNS, *cells)}
    try:
        return _risk(project, cells, names or Names(project))
    except InputError as error:
        place = f"risk {cells['id']}" if cells["id"] else "risk"
        raise InputError(place, error.cause, error.remedy) from None


def _risk(project: Project, cells: Mapping[str, str], names: Names) -> NamedRisk:
    if not cells["probability"]:
        raise InputError("", "the probability is empty", "Write it as 0.4 or 40%")
    impact = parse_impact(project, [cells[key] for key in POINTS], cells.get("impact", ""))
    if impact is None:
        raise InputError("", "the impact is empty", _IMPACT_REMEDY)
    found = [
        target
        for kind in TARGETS
        for target in names.read(cells.get(kind, ""), None if kind == "activities" else kind)
    ]
    targets = {kind: [name for of, name in found if of == kind] for kind in TARGETS}
    return NamedRisk(
        cells["id"],
        _parse_probability(cells["probability"]),
        impact,
        targets["activities"],
        name=cells["name"],
        groups=targets["groups"],
        resources=targets["resources"],
        opens=_parse_edge(project, cells["from"], finish=False),
        closes=_parse_edge(project, cells["until"], finish=True),
        response=_response(project, cells),
        closed=_parse_switch(cells, "closed"),
    )


def _response(project: Project, cells: Mapping[str, str]) -> Response | None:
    try:
        points = [cells[key] for key in RESPONSE_POINTS]
        impact = parse_impact(project, points, cells.get("response_impact", ""))
        chance = cells["response_probability"]
        probability = _parse_probability(chance) if chance else None
        response = Response(cells["response"], probability, impact, _parse_switch(cells, "adopted"))
    except InputError as error:
        raise InputError("", f"in its response, {error.cause}", error.remedy) from None
    return None if response == Response() else response


def parse_impact(project: Project, points: Sequence[str], together: str = "") -> ThreePoint | None:
    """From a cell for each point, or else from one such as `3 / 5 / 12`. One value is certain."""
    given = [point for point in points if point] or _points(together)
    if not given:
        return None
    if len(given) == 1:
        given *= 3
    if len(given) != 3:
        raise InputError("", f"the impact has {len(given)} points, not 3", _IMPACT_REMEDY)
    shares = [point.endswith("%") for point in given]
    if all(shares):
        return _three_point(given, [_parse_factor(point) for point in given], relative=True)
    if any(shares):
        cause = f"the impact {', '.join(given)} mixes percentages and lengths"
        raise InputError("", cause, _IMPACT_REMEDY)
    return _three_point(given, [float(parse_span(project, point, "impact")) for point in given])


def parse_range(text: str, shape: Literal["pert", "triangular"] = "pert") -> ThreePoint:
    """`90% / 100% / 150%`, `90 100 150` or `-10% / 0% / +50%`, as multiples of the duration."""
    given = _points(text) if re.search("[/;]", text) else re.findall(r"[^\s%]+", text)
    given = [f"{point.strip(',% ')}%" for point in given if point.strip(",% ")]
    if len(given) != 3:
        raise InputError("range", "it does not have three points", "Write it as 90% / 100% / 150%")
    is_change = any(point.startswith(("+", "-", "−")) for point in given)
    try:
        values = [is_change + float(parse_share(p.replace("−", "-"), "range")) for p in given]
        law = _three_point(given, values, relative=True, what="range")
    except InputError as error:
        raise InputError("range", error.cause, error.remedy) from None
    if law.pessimistic < 0.1:
        raise InputError("range", "it is not in percentages", "Write it as 90% / 100% / 150%")
    return replace(law, shape=shape)


def _points(text: str) -> list[str]:
    return [point.strip() for point in re.split("[/;]", text) if point.strip()]


def _three_point(
    given: Sequence[str], values: Sequence[float], relative: bool = False, what: str = "impact"
) -> ThreePoint:
    low, likely, high = values
    if min(values) < 0:
        remedy = "Give 0 or more; work that gets shorter has a percentage below 100"
        raise InputError("", f"the {what} {', '.join(given)} is negative", remedy)
    if not low <= likely <= high:
        remedy = "Give the optimistic, the most likely and the pessimistic one, rising"
        raise InputError("", f"the {what} {', '.join(given)} is out of order", remedy)
    return ThreePoint(low, likely, high, relative=relative)


def _parse_factor(text: str) -> float:
    """`125%`, or `+25%`."""
    text = text.replace("−", "-")
    return float(parse_share(text, "impact") + text.startswith(("+", "-")))


def _parse_probability(text: str) -> float:
    probability = parse_share(text, "probability")
    if not 0 <= probability <= 1:
        cause = f"the probability {text} is not between 0 and {'100%' if '%' in text else 1}"
        raise InputError("", cause, "Write it as 0.4 or 40%")
    return float(probability)


def _parse_edge(project: Project, text: str, finish: bool) -> int | None:
    """A season may have begun before the project did."""
    if not text:
        return None
    try:
        return parse_time(project, text, "window's end" if finish else "window's start", finish)
    except InputError:
        if project.calendar is not None and parse_date(text) < project.calendar.date_of(0):
            return 0
        raise


def _parse_switch(cells: Mapping[str, str], key: str) -> bool:
    yes, no = _SWITCHES[key]
    if (word := cells[key].casefold()) not in (*yes, *no):
        cause = f"{cells[key][:30]!r} does not say whether it is {key}"
        raise InputError("", cause, "Write yes or no")
    return word in yes


def risk_cells(project: Project, risk: NamedRisk) -> dict[str, str]:
    """By the keys of `COLUMNS`."""
    response = risk.response or Response()
    cells = (
        risk.id,
        risk.name,
        percent_text(risk.probability),
        targets_text(risk),
        *impact_cells(project, risk.impact),
        "" if risk.opens is None else start_text(project, risk.opens),
        "" if risk.closes is None else finish_text(project, risk.closes),
        response.name,
        "" if response.probability is None else percent_text(response.probability),
        *(impact_cells(project, response.impact) if response.impact else [""] * 3),
        "yes" * response.adopted,
        "yes" * risk.closed,
    )
    return dict(zip(COLUMNS, cells, strict=True))


def impact_cells(project: Project, impact: ThreePoint) -> list[str]:
    points = impact.optimistic, impact.likely, impact.pessimistic
    if impact.relative:
        return [percent_text(point) for point in points]
    return [_digits(days(project, point)) + "d" * project.counts_days for point in points]


def percent_text(share: float) -> str:
    return f"{_digits(100 * share)}%"


def _digits(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")
