"""Checks on single values, shared by the model's classes."""

import math
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, NoReturn

from robust_core.errors import InputError

LARGEST = 10**9
"""No time, amount or weight exceeds this, so sums and products stay within 64 bits."""

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def whole(value: object, what: str, place: str, least: int = 0) -> int:
    """`value` as an int from `least` up."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise InputError(place, f"the {what} {value!r} is not a whole number", "Correct it")
        value = int(value)
    if not least <= value <= LARGEST:
        _out_of_range(value, what, place, least)
    return value


def amount(value: object, what: str, place: str) -> float:
    """`value` as a float from 0 up."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(place, f"the {what} {value!r} is not a number", "Correct it")
    number: Any = value
    if not 0 <= number <= LARGEST or math.isinf(number):
        _out_of_range(number, what, place, 0)
    return float(number)


def _out_of_range(value: float, what: str, place: str, least: int) -> NoReturn:
    if value > LARGEST:
        raise InputError(place, f"the {what} is too large", f"Use at most {LARGEST:,}")
    cause = "is negative" if value < 0 <= least else "is too small"
    raise InputError(place, f"the {what} {value} {cause}", f"Use {least:,} or more")


def text(value: object, what: str, place: str) -> str:
    """`value` trimmed, with a space for each character that no file or label can hold."""
    if not isinstance(value, str):
        raise InputError(place, f"the {what} {value!r} is not text", "Write it in quotes")
    return _UNPRINTABLE.sub(" ", value.replace("\r\n", "\n")).strip()


def identifier(value: object, kind: str) -> str:
    """`value` as the id of an activity or resource."""
    cleaned = text(value, "id", kind)
    if not cleaned:
        raise InputError(kind, "the id is empty", "Give it an id")
    return cleaned


def store(instance: object, **values: object) -> None:
    """Put checked values into a frozen dataclass, from its `__post_init__`."""
    for name, value in values.items():
        object.__setattr__(instance, name, value)


class Amounts(dict[str, int]):
    """Units by resource id. Read-only and hashable, and unlike a mapping proxy it pickles."""

    @classmethod
    def checked(cls, units: Mapping[str, int], what: str, place: str) -> "Amounts":
        """The positive amounts among `units`."""
        counts = {key: whole(count, f"{what} {key}", place) for key, count in units.items()}
        return cls({key: count for key, count in counts.items() if count})

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("amounts cannot be changed; use dataclasses.replace on their owner")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[str, int]]]:
        return Amounts, (dict(self),)
