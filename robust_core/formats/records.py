"""The model's classes as JSON objects, and back, with a message for whatever does not fit."""

import dataclasses
import datetime
import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from robust_core.errors import InputError
from robust_core.model import (
    Beta,
    Calendar,
    Certain,
    Conditions,
    Disturbance,
    Forecast,
    NamedRisk,
    Response,
    ThreePoint,
    Uncertainty,
)

Record = dict[str, Any]
_Model = TypeVar("_Model")

_KINDS: dict[str, type] = {
    "beta": Beta,
    "three-point": ThreePoint,
    "disturbance": Disturbance,
    "none": Certain,
}
_REMEDY = "Correct it, or go back to an earlier copy of the file"


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cut_short = not re.search(r"[}\]]\s*$", text) or error.pos >= len(text.rstrip())
        cause = "the JSON is cut short" if cut_short else f"the JSON is damaged ({error.msg})"
        raise InputError(f"line {error.lineno}, column {error.colno}", cause, _REMEDY) from None
    except (RecursionError, ValueError):
        raise InputError(
            "content", "the JSON nests too deeply or has a huge number", _REMEDY
        ) from None


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Turn a missing key or a value of the wrong kind into a message that names `place`."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(place, f"{error} is missing or unknown", _REMEDY) from None
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(place, f"a value is of the wrong kind ({error})", _REMEDY) from None


def to_record(instance: Any, *skipped: str) -> Record:
    """The fields of a dataclass that differ from their defaults."""
    record = {}
    for field in dataclasses.fields(instance):
        value = getattr(instance, field.name)
        factory = field.default_factory
        default = field.default if factory is dataclasses.MISSING else factory()
        if field.name not in skipped and value != default:
            record[field.name] = _plain(value)
    return record


def from_record(model: type[_Model], record: Mapping[str, Any], **given: Any) -> _Model:
    """The inverse of `to_record`. Keys that are not fields are passed over."""
    values = dict(given)
    for field in dataclasses.fields(model):  # type: ignore[arg-type]
        required = field.default is field.default_factory is dataclasses.MISSING
        if field.name not in given and (required or record.get(field.name) is not None):
            values[field.name] = _PARSERS.get(field.name, lambda value: value)(record[field.name])
    return model(**values)


def _plain(value: Any) -> Any:
    if isinstance(value, Uncertainty):
        kind = next(name for name, model in _KINDS.items() if isinstance(value, model))
        return {"kind": kind, **to_record(value)}
    if dataclasses.is_dataclass(value):
        return to_record(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _calendar(record: Record) -> Calendar:
    start = datetime.date.fromisoformat(record["start"])
    holidays = tuple(map(datetime.date.fromisoformat, record.get("holidays", ())))
    return from_record(Calendar, record, start=start, holidays=holidays)


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "uncertainty": lambda record: from_record(_KINDS[record["kind"]], record),
    "calendar": _calendar,
    "risks": lambda records: [from_record(NamedRisk, record) for record in records],
    "impact": lambda record: from_record(ThreePoint, record),
    "response": lambda record: from_record(Response, record),
    "forecasts": lambda records: [from_record(Forecast, record) for record in records],
    "conditions": lambda record: from_record(Conditions, record),
}
