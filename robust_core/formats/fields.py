"""The named values of one record of a scheduler's file, with a message for any that is damaged."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NoReturn, TypeVar

from robust_core.errors import InputError
from robust_core.model.checks import text

YEARS = range(1800, 2400)
_Value = TypeVar("_Value")
_TIME = re.compile(
    r"([01]?[0-9]|2[0-4]):([0-5][0-9])(?::[0-9.]{2,12})?(?:Z|[-+][0-9:]{2,5}|\s*([AP])\.?\s?M\.?)?",
    re.IGNORECASE,
)


def _minute_of_day(time: str) -> int | None:
    if not (found := _TIME.fullmatch(time)):
        return None
    hour = int(found[1])
    if found[3] and hour <= 12:
        hour = hour % 12 + 12 * (found[3] in "Pp")
    return min(24 * 60, hour * 60 + int(found[2]))


def _parse_moment(value: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(value).replace(tzinfo=None)
    except ValueError:
        if (minute := _minute_of_day(value[11:])) is None or value.startswith("9999"):
            raise
        return datetime.datetime.fromisoformat(value[:10]) + datetime.timedelta(minutes=minute)


@dataclass(frozen=True)
class Fields:
    place: str
    values: Mapping[str, str]
    names: Mapping[str, str] = field(default_factory=dict)
    """What the file calls a key, where that differs."""

    def __getitem__(self, key: str) -> str:
        return self.values.get(key, "").strip()

    def label(self, key: str) -> str:
        """Text as the model will hold it."""
        return text(self[key], key, self.place)

    def flag(self, key: str, default: bool = False) -> bool:
        return self[key].lower() in ("1", "true", "y") if self[key] else default

    def number(self, key: str, default: int = 0) -> Fraction:
        value = self[key].replace(",", ".") or str(default)
        if len(value) < 16 and value.isascii() and value.isdigit():
            return Fraction(int(value))
        if not re.fullmatch(
            r"[-+]?([0-9]{1,15}(\.[0-9]{0,40})?|\.[0-9]{1,40})([eE]-?[0-9]{1,2})?", value
        ):
            self.refuse(key, "a number")
        return Fraction(value)

    def moment(self, *keys: str) -> datetime.datetime | None:
        """The first of these that is given."""
        for key in keys:
            if self[key] in ("", "NA"):
                continue
            try:
                moment = _parse_moment(self[key])
            except ValueError:
                self.refuse(key, "a date such as 2027-03-01T08:00:00")
            if moment.year not in YEARS:
                self.refuse(key, f"a date from {YEARS[0]} to {YEARS[-1]}")
            return moment
        return None

    def minute_of_day(self, key: str) -> int:
        if (minute := _minute_of_day(self[key])) is None:
            self.refuse(key, "a time of day")
        return minute

    def choice(self, key: str, meanings: Mapping[str, _Value], default: str) -> _Value:
        if (self[key] or default) not in meanings:
            self.refuse(key, f"one of {', '.join(meanings)}")
        return meanings[self[key] or default]

    def refuse(self, key: str, expected: str) -> NoReturn:
        cause = f"{self.names.get(key, key)} is {self[key][:40]!r}, which is not {expected}"
        raise InputError(self.place, cause, "Correct it, or export the file again")
