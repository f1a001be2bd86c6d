"""Numbers, durations and assignments as planners type them."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache

from robust_core.errors import InputError
from robust_core.formats.drafts import Clock, Span
from robust_core.formats.drafts.clock import DAY
from robust_core.formats.drafts.timing import period_lengths
from robust_core.formats.tables.vocabulary import (
    ELAPSED,
    NONE,
    UNDECIDED,
    UNITS,
    fold,
    squeeze,
    with_hours_spelled,
    words,
)

NUMBER = r"(?:[0-9]{1,12}(?:[.,][0-9]{1,20}){0,4}\.?|[.,][0-9]{1,20})"
_PLAIN = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_SIGNED = re.compile(rf"([-+]?)\s?({NUMBER})(?:[eE]([-+]?[0-9]{{1,2}}))?")
_PART = re.compile(rf"\s*({NUMBER}(?:[eE][-+]?[0-9]{{1,2}})?)\s*([^\W\d][^\d,]*)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*")
_DECIMAL = re.compile(
    r"(?<![0-9.,])(?:0([.,])[0-9]+|[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,}))(?![0-9.,])"
)
_ELAPSED_DAYS: Mapping[str, Fraction | int] = {
    "second": Fraction(1, 60 * DAY),
    "minute": Fraction(1, DAY),
    "hour": Fraction(1, 24),
    "day": 1,
    "week": 7,
    "month": 30,
    "year": 365,
}
_CALENDAR = re.compile(r"calend|elapsed|\A.*cal(?=day)|natural|corrido|solari|transcurrid|ecoule")
_MEASURE = re.compile(
    r"(?i)(t|te|to|tons?|tonnes?|tonnen|kg|k[vw]a?|hp|m[23²³]?|[cm]m|ft|foot|in|inch|l|yd|cy|axle"
    r"|wheel|seater|phase|degrees?|man|person|metres?|meters?|litres?)\b"
)
"""After a number, these make it part of the name: a 50 t crane is one crane."""
_ASSIGNMENTS = (
    re.compile(r"(?P<name>.+?)\s?\[(?P<units>[^\[\]]*)\]", re.DOTALL),
    re.compile(rf"(?P<name>.+?)\s?\((?P<units>{NUMBER}\s?%?)\)"),
    re.compile(rf"(?P<name>.+?)(?:\s?[:=*×]|\sx)\s?(?P<units>{NUMBER}\s?%?)"),
    re.compile(rf"(?P<units>{NUMBER})(?:\s?[*×]\s?|\s?x\s)(?P<name>.+)"),
)
_COUNTED = re.compile(rf"(?P<units>{NUMBER})\s(?:no\.?\s|nr\.?\s)?(?P<name>\D.*)")


@lru_cache(4096)
def is_none(cell: str) -> bool:
    """Whether the cell is empty, a dash, or a word for nothing."""
    return not cell or (
        len(cell) < 9 and cell.lstrip("#") != "" and squeeze(cell.lstrip("#")) in NONE
    )


def is_number(cell: str) -> bool:
    return _SIGNED.fullmatch(cell) is not None


def unit_of(word: str) -> tuple[str, bool] | None:
    """The unit of time that a word names, and whether it is elapsed time."""
    word = squeeze(word)
    if word in UNITS:
        return UNITS[word], False
    found = ELAPSED.match(word)
    return (UNITS[rest], True) if found and (rest := found[1] or found[2]) in UNITS else None


@lru_cache(1024)
def header_unit(title: str) -> str | None:
    """As in `Duration (weeks)`, with `calendar-` before elapsed time. A letter needs brackets."""
    if part := re.search(r"(half|quarter)-(day|hour)|tenth-day", title):
        return part[0]
    title = with_hours_spelled(title)
    title = re.sub(
        r"(?i)(?<=\w)\(s\)|\b(start|end|eind|anfangs)(?=woche|week|tag|monat)", " ", title
    )
    bracketed = re.findall(r"[(\[]\s*(\w|min)\.?\s*[)\]]", title)
    spelled = [w for w in words(title) if len(w) > 1 and w not in ("min", "at", "std")]
    unit = next((UNITS[w] for w in map(squeeze, (*bracketed, *spelled)) if w in UNITS), None)
    if "kalendertag" in (text := "".join(spelled)) or "kalenderdag" in text:
        return "calendar-day"
    return f"calendar-{unit}" if unit in ("day", "hour") and _CALENDAR.search(text) else unit


class Values:
    """Reads a table's cells. `samples` show whether it marks decimals by point or by comma."""

    def __init__(self, samples: Iterable[str] = (), separator: str = "") -> None:
        marks = {a or b for cell in samples for a, b in _DECIMAL.findall(cell[:40])}
        self._mark = marks.pop() if len(marks) == 1 else None
        self._separator = separator
        self.share = lru_cache(1024)(self._share)
        self.use(Clock())

    def use(self, clock: Clock) -> None:
        self._lengths = period_lengths(clock.day_minutes, len(clock.working_days))
        self._lengths["second"] = self._lengths["minute"] / 60
        self._lengths["year"] = 52 * self._lengths["week"]
        self.span = lru_cache(1024)(self._span)  # A table repeats a few durations many times.

    def number(self, cell: str, what: str) -> Fraction:
        compact = re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3})", "", cell.translate(_PLAIN))
        if not (found := _SIGNED.fullmatch(compact)):
            raise InputError("", f"the {what} {cell[:30]!r} is not a number", "Write it in digits")
        digits = found[2].rstrip(".")
        if grouped := _GROUPED.fullmatch(digits):
            mark = self._mark or ("." if grouped[1] == "." and self._separator != ";" else None)
            if mark is None and digits.count(grouped[1]) == 1:
                cause = f"the {what} {cell!r} may have decimals or thousands"
                raise InputError("", cause, f"Write {digits}0 or {digits.replace(grouped[1], '')}")
            if mark != grouped[1] or digits.count(grouped[1]) > 1:
                digits = digits.replace(grouped[1], "")
        *wholes, decimals = re.split("[.,]", digits)
        if len(wholes) > 1 and not _GROUPED.fullmatch(digits[: -len(decimals) - 1]):
            raise InputError("", f"the {what} {cell[:30]!r} is not a number", "Write it in digits")
        digits = f"{''.join(wholes) or 0}.{decimals}" if wholes else decimals
        return Fraction(f"{found[1]}{digits}e{found[3] or 0}")

    def _share(self, cell: str, what: str) -> Fraction:
        """A number, or a percentage."""
        return self.number(cell.rstrip("%").strip(), what) / (100 if cell.endswith("%") else 1)

    def _span(self, cell: str, unit: str, what: str = "duration") -> Span:
        """As in `3`, `6,5 days?`, `2 ewks`, `1d 4h`, `PT8H0M0S` or `1:30`; bare ones in `unit`."""
        text = cell.translate(_PLAIN).rstrip("?* ")
        sign, text = -1 if text.startswith("-") else 1, text.lstrip("+- ")
        if clock_time := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])(?::00)?", text):
            text = f"{clock_time[1]}h {clock_time[2]}m"
        elif re.fullmatch(r"PT?[0-9.][0-9.WDTHMS]*", text):
            text = re.sub(r"^PT?|T|(?<![0-9.])0S$", "", text)
        text = re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3})", "", text)
        days, elapsed, end = Fraction(0), False, 0
        while end < len(text) or not end:
            part = _PART.match(text, end) if len(text) < 60 else None
            named = part and (
                unit_of(part[2])
                if part[2]
                else (unit.removeprefix("calendar-"), "calendar-" in unit)
            )
            if not part or not named or (not part[2] and part.span() != (0, len(text))):
                cause = f"the {what} {cell[:30]!r} is not a number or a length of time"
                raise InputError("", cause, "Write it as 3, 4 hrs or 2 wks")
            lengths = _ELAPSED_DAYS if named[1] else self._lengths
            days += self.number(part[1], what) * lengths[named[0]]
            elapsed, end = named[1], part.end()
        return Span(sign * days, elapsed)

    def is_span(self, cell: str) -> bool:
        try:
            self.span(cell, "day")
        except InputError:
            return is_number(cell)
        return True

    def assignments(
        self, cell: str, separators: str, names: Container[str] = ()
    ) -> Iterator[tuple[str, Fraction | None]]:
        """Names and units from `Crew[300%];Crane`. A material, as in `Sand[4 t]`, has no units."""
        for entry in re.findall(rf"(?:\[[^\[\]]*\]|\([^()]*\)|[^{separators}])+", cell):
            entry = entry.strip()
            forms = (form.fullmatch(entry) for form in _ASSIGNMENTS if len(entry) < 300)
            if fold(entry) in names:
                yield entry, Fraction(1)
            elif found := next(filter(None, forms), None) or _counted(entry):
                name, units = found["name"].strip(), found["units"].strip()
                is_work = is_number(units.rstrip("% "))
                yield name, self.share(units, f"demand for {name}") if is_work else None
            elif not is_none(entry) and squeeze(entry) not in UNDECIDED:
                yield entry, Fraction(1)


def _counted(entry: str) -> re.Match[str] | None:
    """`3 joiners`, but not `50 t crane` or `360 excavator`."""
    found = _COUNTED.fullmatch(entry[:300])
    if not found or _MEASURE.match(found["name"]):
        return None
    is_large = len(re.split("[.,]", found["units"])[0]) > 2
    return None if is_large and not found["name"].endswith(("s", "men")) else found
