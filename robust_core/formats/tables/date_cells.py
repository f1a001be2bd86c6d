"""Dates in any usual spelling."""

import datetime
import re
from functools import lru_cache

from robust_core.formats.choices import DATE_ORDERS
from robust_core.formats.drafts.clock import DAY
from robust_core.formats.fields import YEARS
from robust_core.formats.tables.vocabulary import MONTHS, UNITS, fold

_TIME = re.compile(
    r"(?:t|\b)([0-9]{1,2})[:h]([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"\s?(?:([ap])\.?\s?m\b\.?)?\s?(?:z|[-+][0-9]{2}:?[0-9]{2})?"
)
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_RANGE = re.compile(r"\s(?:[-–—→~]|->|to|bis|au|al|t/m)\s|\s?[–→]\s?")
_OFFSET = re.compile(r"(?i)([^\W\d]{1,9})\.?\s?([0-9]{1,5})")


@lru_cache(32_768)
def parse_date(cell: str, order: str) -> datetime.date | None:
    """`order` matters only where the spelling leaves it open."""
    text = fold(cell[:60])
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", text):  # A spreadsheet's count of days.
        minutes = round(float(text.replace(",", ".")) * DAY)
        moment = _SERIAL_ZERO + datetime.timedelta(minutes=minutes)
        return moment if minutes % DAY else moment.date()
    if time := _TIME.search(text):
        text = f"{text[: time.start()]} {text[time.end() :]}"
    text = re.sub(r"^([12][0-9]{3})([01][0-9])([0-3][0-9])\b", r"\1-\2-\3", text)
    numbers = re.findall("[0-9]+", text)
    if len(numbers) == 2:
        # The last, as a weekday may come first and look like a month: mar. 3 juin 2025.
        names = re.findall("[a-z]{3,}", text)
        months = [m for name in names for m, stem in enumerate(MONTHS, 1) if re.match(stem, name)]
        if not months:
            return None
        numbers.insert(1, str(months[-1]))
        order = "dmy"
    if len(numbers) != 3 or len(re.sub(r"[\W\d]", "", text)) > 26:
        return None
    if len(numbers[0]) == 4:
        order = "ymd"
    year, month, day = (numbers[order.index(part)] for part in "ymd")
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        date = datetime.date(century + int(year), int(month), int(day))
        if date.year not in YEARS or len(year) not in (2, 4):
            return None
        if not time:
            return date
        hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
        at = datetime.time(23, 59) if hour == 24 else datetime.time(hour, int(time[2]))
    except (ValueError, OverflowError):
        return None
    return datetime.datetime.combine(date, at)


def is_date(cell: str) -> bool:
    return any(parse_date(cell, order) for order in DATE_ORDERS)


def date_range(cell: str) -> tuple[str, str] | None:
    """The two ends of `1 Mar 2027 - 5 Mar 2027`."""
    ends = _RANGE.split(cell[:130])
    return (ends[0], ends[1]) if len(ends) == 2 and all(map(is_date, ends)) else None


def offset_of(cell: str) -> str | None:
    """The number in `Week 3`."""
    found = _OFFSET.fullmatch(cell)
    return found[2] if found and fold(found[1]) in UNITS else None
