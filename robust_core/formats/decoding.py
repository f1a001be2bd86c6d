"""From bytes to text, in whatever encoding a planner's program wrote them."""

import codecs
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from robust_core.errors import InputError
from robust_core.formats.code_pages import likely_encodings

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,80}encoding\s*=\s*[\"']([\w.-]+)")
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN_UTF8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x90-\xa6]")
"""Accents, dashes and quotes, each of which makes up for a stray byte."""
_FEW = 3
"""So many bytes may be stray in any text that declares its encoding."""


class Decoded(NamedTuple):
    text: str
    note: str = ""
    """What was guessed or mended."""
    rivals: Mapping[str, Sequence[str]] = {}
    """The encodings that are about as likely, from the one used, and the words that differ."""
    place: str = ""
    """Where they first differ."""


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if stated := marked or encoding or _wide(data):
        return _as_stated(data, stated, 0 if stated == encoding and not marked else _FEW)
    declared = _declared(data)
    for likely in ("utf-8", declared or "utf-8"):
        try:
            return Decoded(data.decode(likely))
        except (UnicodeError, LookupError):
            continue
    # Primavera leaves byte-order marks in notes, whatever the encoding of the rest.
    data = data.replace(codecs.BOM_UTF8, b"")
    if _is_damaged(data, "utf-8", spare := len(_WESTERN_UTF8.findall(data))):
        return _as_stated(data, "utf-8", spare)
    if declared and _is_damaged(data, declared):
        return _as_stated(data, declared)
    return _guessed(data)


def _as_stated(data: bytes, encoding: str, spare: int = 0) -> Decoded:
    try:
        name = codecs.lookup(encoding).name
        return Decoded((data if "utf" in name else data.replace(codecs.BOM_UTF8, b"")).decode(name))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        if error.end >= len(error.object):
            cause = "the file ends within a character, so it is cut short"
            raise InputError(f"line {line}", cause, "Get a whole copy") from None
        if name.startswith(("utf-16", "utf-32")) or not _is_damaged(data, name, spare):
            remedy = "Save it as UTF-8, or name its encoding with --encoding"
            raise InputError(f"line {line}", f"the text is not {encoding}", remedy) from None
    except (LookupError, ValueError):
        cause = f"there is no text encoding {encoding!r}"
        raise InputError("--encoding", cause, "Use a name such as utf-8 or cp1252") from None
    # Stray bytes are mostly quotes and accents, pasted from a Western program.
    text = _STRAY.sub(_as_western, data.decode(name, "surrogateescape"))
    return Decoded(text, f"A few bytes are not {encoding} and may show wrongly, from line {line}.")


def _as_western(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _wide(data: bytes) -> str | None:
    """UTF-16 without its mark shows in the zero half of each digit and separator."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(data: bytes) -> str | None:
    found = _DECLARATION.match(data[:300])
    return found[1].decode() if found else None


def _is_damaged(data: bytes, encoding: str, spare: int = 0) -> bool:
    """Whether it is in that encoding but for a few bytes."""
    try:
        text = data.decode(encoding, "surrogateescape")
    except (UnicodeError, LookupError):
        return False
    stray = len(_STRAY.findall(text))
    return stray <= spare or len(text) - len(text.encode("ascii", "ignore")) > 3 * stray


def _guessed(data: bytes) -> Decoded:
    lines = data.split(b"\n")
    legacy = [n for n, line in enumerate(lines) if not line.isascii() and not _is_utf8(line)]
    sample = [lines[number] for number in legacy[:: len(legacy) // 500 + 1]]
    readings = likely_encodings(sample)
    guess = next(iter(readings))
    if guess == "cp1252":  # That is never valid UTF-8 by chance, so another program wrote any.
        text = _STRAY.sub(_as_western, data.decode("utf-8", "surrogateescape"))
    else:
        text = data.decode(guess, "replace")
    note = f"The text is not UTF-8 and is read as {guess}. If names look wrong, use --encoding."
    return Decoded(text, note, readings if len(readings) > 1 else {}, f"line {legacy[0] + 1}")


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True
