"""From bytes to text, in whatever encoding a planner's program wrote them."""

import codecs
import re

from robust_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,80}encoding\s*=\s*[\"']([\w.-]+)")
_LATIN = ("cp1252", "cp850", "mac-roman", "cp1250")
_OTHERS = ("cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253", "cp1255", "cp1256", "cp874")
_USUAL = frozenset("áàâäãåæçéèêëíîïñóôöõøœúùûüßÁÄÅÇÉÍÑÓÖØÜ€£¥°²³–—‘’“”«»¿¡ºª\xa0ąćčęěłńřśšůźżžőű")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its encoding if that had to be guessed."""
    stated = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if stated := stated or _wide(data):
        return _strictly(data, stated), None
    for likely in ("utf-8", _declared(data)):
        try:
            return data.decode(likely), None
        except (UnicodeError, LookupError):
            continue
    if _is_damaged_utf8(data):
        return _strictly(data, "utf-8"), None
    guess = _guess(data)
    return data.decode(guess, "replace"), guess


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if error.end >= len(data):
            cause = "the file ends within a character, so it is cut short"
            raise InputError(f"line {line}", cause, "Get a whole copy") from None
        remedy = "Save it as UTF-8, or name its encoding with --encoding"
        raise InputError(f"line {line}", f"the text is not {encoding}", remedy) from None
    except (LookupError, ValueError):
        cause = f"there is no text encoding {encoding!r}"
        raise InputError("--encoding", cause, "Use a name such as utf-8 or cp1252") from None


def _wide(data: bytes) -> str | None:
    """UTF-16 without its mark shows in the zero half of each digit and separator."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(data: bytes) -> str:
    found = _DECLARATION.match(data[:300])
    return found[1].decode() if found else "utf-8"


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    unusual = len(text) - len(text.encode("ascii", "ignore"))
    return unusual > 4 * text.count("\ufffd")


def _guess(data: bytes) -> str:
    """Accents stand alone among plain letters, and are too few for a statistical detector."""
    sample = b"\n".join(line[:500] for line in data.split(b"\n") if not line.isascii())[:20_000]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) > 1.6 * len(runs):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", sample))
        if best := from_bytes(words, cp_isolation=list(_OTHERS), threshold=0.5).best():
            return best.encoding
    return max(_LATIN, key=lambda name: _plausibility(sample.decode(name, "replace")))


def _plausibility(text: str) -> int:
    """Usual letters count for a reading, and capitals or quotes within a word against it."""
    return sum(c in _USUAL for c in text) - len(re.findall(r"[a-z][À-Þ]|[a-z][‘“”«»][a-z]", text))
