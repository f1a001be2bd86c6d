"""The codes of MS Project XML, and the custom fields in which an export keeps what it lacks."""

import re
from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element

from robust_core.formats.drafts import Constraint, Span
from robust_core.formats.drafts.clock import DAY, Clock
from robust_core.formats.fields import Fields
from robust_core.model import LinkType

ID_FIELD, WEIGHT_FIELD = "Steadyplan id", "Steadyplan weight"
SUPPLIERS_FIELD, LINKS_FIELD = "Steadyplan hand-offs", "Steadyplan links"
HOLD_FIELD = "Steadyplan hold"
"""The date of a constraint that only holds the planned start, then any true earliest start."""
DUE_FIELD = "Steadyplan due date"
"""The project's due date, or `IN_DEADLINE` if the task's Deadline holds it."""
IN_DEADLINE = "Deadline"
PERIOD_FIELD = "Steadyplan period"
PLANNED_FIELD = "Steadyplan duration"
"""As planned, for started work. MS Project's own follows the progress."""
NAME_FIELD, UNLIMITED_FIELD = "Steadyplan name", "Steadyplan unlimited"

LINK_TYPES = {"0": LinkType.FF, "1": LinkType.FS, "2": LinkType.SF, "3": LinkType.SS}
CONSTRAINTS = {
    "0": None,
    "1": Constraint.LATE,
    "2": Constraint.START_ON,
    "3": Constraint.FINISH_ON,
    "4": Constraint.START_FROM,
    "5": Constraint.START_BY,
    "6": Constraint.FINISH_FROM,
    "7": Constraint.LATEST,
}
PERCENT = {"19", "20", "51", "52"}
ELAPSED = {"4", "6", "8", "10", "12", "36", "38", "40", "42", "44"}
_AMOUNT = r"(?:([0-9]{1,12}(?:\.[0-9]{1,20})?)%s)?"
_DURATION = re.compile("(-?)P(?:0Y)?(?:0M)?{}T?{}{}{}".format(*(_AMOUNT % unit for unit in "DHMS")))


def fields_of(element: Element, place: str) -> Fields:
    return Fields(place, {child.tag: child.text or "" for child in element})


def record_of(element: Element, place: str, aliases: Mapping[str, str]) -> Fields:
    """With the custom fields, under their aliases."""
    custom = {
        aliases.get(field.findtext("FieldID", ""), ""): field.findtext("Value", "")
        for field in element.iterfind("ExtendedAttribute")
    }
    return Fields(place, {**custom, **fields_of(element, place).values})


def minutes_of(record: Fields, key: str) -> Fraction:
    """0 if it is not given."""
    if not (found := _DURATION.fullmatch(record[key] or "P")):
        record.refuse(key, "a duration such as PT8H0M0S")
    days, hours, minutes, seconds = (Fraction(amount or 0) for amount in found.groups()[1:])
    return (days * 480 + hours * 60 + minutes + seconds / 60) * (-1 if found[1] else 1)


def span_of(minutes: Fraction, format: str, clock: Clock) -> Span:
    elapsed = format in ELAPSED
    return Span(minutes / (DAY if elapsed else clock.day_minutes), elapsed)


def allowed_name(resource: str) -> str:
    """MS Project keeps brackets and the list separator, a comma or a semicolon, for its lists."""
    return " ".join(resource.translate(str.maketrans("[],;", "()  ")).split()) or "Resource"
