"""Which code page some bytes are in: the one under which they are the least surprising text.

A plan has a few dozen words beyond ASCII, which is too few for the usual detectors, and these do
not say when they are in doubt. So each reading gets a rough cost in bits under each language
that the code page serves, and readings that cost about the same are rivals.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial

ENCODINGS = {
    "cp1252": "Western",
    "cp850": "Western, DOS",
    "mac-roman": "Western, Mac",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic, KOI8",
    "cp866": "Cyrillic, DOS",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
}

_Cost = Callable[[str], float]
_DOUBT = 6
"""Bits. A reading that is at least 64 times less likely than the best is no rival."""
_ASCII, _UNLIKELY = 4.5, 18.0
_WORD = re.compile(rb"[A-Za-z]{0,30}(?:[\x80-\xff][\x40-\x7a]{0,30}){1,40}")
_SIGNS = frozenset("€£¥°²³–—‘’“”„«»¿¡ºª§·•…×±½¼¾µ®©™№´\xa0")
_ODD_CASE = re.compile(r"lU")
_NOT_WESTERN = re.compile(
    r"è[aiouyáí]|è(?![qg]u)[b-df-hj-np-tv-z]{1,2}[aiouy]|[ìù][a-z]|ñ(?![aeiouáéíóú])|õ(?!e)|ã(?![oe])"
    r"|\b[ìùê](?!t)|[aeiou]æ|ø[ií]|œ(?![uid])|[b-df-hj-np-tv-z]ë"
)
"""Where Western languages never have these letters, but the ones that share their bytes do."""


def _latin(letters: str, is_western: bool, word: str) -> float:
    cost = 0.0
    for place, char in enumerate(word):
        before, after = word[place - 1 : place], word[place + 1 : place + 2]
        if char.isascii():
            cost += _ASCII
        elif char in _SIGNS:
            is_inside = after.isalpha() and (before.isalpha() or char in "²³£¥¼¾±")
            cost += 16 if is_inside and char not in "’´–—\xa0" else 7
        elif char.isalpha():
            cost += 6 if char.lower()[0] in letters or (char == "İ" and "ı" in letters) else 12
            cost += 2 * (not before.isascii()) + 3 * (len(word) == 1 and char not in "àèéøØ")
        else:
            cost += _UNLIKELY
    return cost + _case(word) + 7 * is_western * len(_NOT_WESTERN.findall(word.lower()))


def _case(word: str) -> float:
    """Capitals belong at the head of a word, or all through it."""
    shape = "".join("U" if c.isupper() else "l" if c.islower() else " " for c in word)
    return 9 * (len(_ODD_CASE.findall(shape)) + shape.count("UUl")) + ("UU" in shape)


def _alphabet(script: str, frequent: str, misplaced: str, word: str) -> float:
    cost = 0.0
    for char in word:
        if char.isascii():
            cost += 11 if char.isalpha() else _ASCII
        elif unicodedata.name(char, "").startswith(script):
            cost += 4 if char.lower() in frequent else 6.5
        else:
            cost += 8 if char in _SIGNS and char in (word[0], word[-1]) else _UNLIKELY
    return cost + _case(word) + 8 * len(re.findall(misplaced, word.lower())) + 4 * (len(word) < 2)


def _ideographs(encoding: str, usual: Sequence[tuple[int, int, float]], word: str) -> float:
    """These code pages list their usual characters together."""
    cost = 0.0
    for char in word:
        code = int.from_bytes(char.encode(encoding, "ignore"))
        is_extension = encoding in ("gb18030", "cp949") and code & 0xFF < 0xA1
        bits = next((bits for low, high, bits in usual if low <= code <= high), 20)
        if "가" <= char <= "힣" and (ord(char) - 0xAC00) % 28 not in (0, 1, 4, 8, 16, 17, 21):
            bits += 4  # A rare final consonant.
        cost += _ASCII + 2 if char.isascii() else 24 if is_extension or not code else bits
    return cost


def _latins(prior: float, alphabets: str, is_western: bool = False) -> list[tuple[float, _Cost]]:
    return [(prior, partial(_latin, letters, is_western)) for letters in alphabets.split()]


_WESTERN = "àâçéèêëîïôùûœ äöüßé áéíóúñü áàâãçéêíóôõú àèéìòù æøåé åäöé éëïöè àçèéíïòóú"
_CYRILLIC = partial(_alphabet, "CYRILLIC", "оеаинтсрвлкмпд", r"\b[ьъы]|[аеиоуыэюя][ьъы]|[ђѓљњќћџѕ]")
_USUAL_CODES: dict[str, list[tuple[int, int, float]]] = {
    "cp932": [(0x8140, 0x8396, 7), (0x889F, 0x9872, 11), (0xA6, 0xDF, 8.5)],
    "cp949": [(0xA1A1, 0xA1FE, 12), (0xB0A1, 0xC8FE, 9)],
    "gb18030": [(0xA1A1, 0xA3FE, 11), (0xB0A1, 0xD7FE, 10.5), (0xD8A1, 0xF7FE, 17)],
    "big5": [(0xA140, 0xA1FE, 11), (0xA440, 0xC67E, 11)],
}
_MODELS: dict[str, list[tuple[float, _Cost]]] = {
    "cp1252": [*_latins(0, _WESTERN, True), *_latins(10, "áðéíóúýþæö äöõüšž")],
    "cp850": _latins(7, _WESTERN, True),
    "mac-roman": _latins(7, _WESTERN, True),
    "cp1250": _latins(7, "áčďéěíňóřšťúůýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ áäčďéíľňóôšťúýž"),
    "cp1254": _latins(7, "çğıöşüâ"),
    "cp1257": _latins(10, "ąčęėįšųūž āčēģīķļņšūž"),
    "cp1251": [(7, _CYRILLIC)],
    "koi8-r": [(12, _CYRILLIC)],
    "cp866": [(12, _CYRILLIC)],
    "cp1253": [(9, partial(_alphabet, "GREEK", "αοιετσνηυρπκμλς", r"ς\w|\b[α-ω]{5,}\b|[ΐΰ]"))],
    "cp1255": [(9, partial(_alphabet, "HEBREW LETTER", "יוהלארתבמשנ", r"[ךםןףץ]\w|[כמנצ]\b"))],
    "cp1256": [(8, partial(_alphabet, "ARABIC LETTER", "اليمونرتبةعد", r"[ةى]\w|\b[ةؤئء]"))],
    "cp874": [(9, partial(_alphabet, "THAI", "านรอกเงมยลวดทสตะ่้ัิี", r"\A[ะ-ฺ็-๎]|[๐-๙ฃฅฦ]"))],
    **{name: [(7, partial(_ideographs, name, usual))] for name, usual in _USUAL_CODES.items()},
}


def likely_encodings(lines: Sequence[bytes]) -> dict[str, list[str]]:
    """The likeliest code page and its rivals, each with the words on which they differ."""
    words = list(dict.fromkeys(w for line in lines for w in _WORD.findall(line[:2000])))[:150]
    costs: dict[tuple[str, ...], tuple[float, str]] = {}
    for name, models in _MODELS.items():
        reading = tuple(word.decode(name, "replace") for word in words)
        cost = min(prior + sum(map(model, reading)) for prior, model in models)
        costs[reading] = min(costs.get(reading, (cost, name)), (cost, name))
    ranked = sorted(costs, key=costs.__getitem__)
    rivals = [r for r in ranked[:6] if costs[r][0] < costs[ranked[0]][0] + _DOUBT]
    telling = [n for n in range(len(words)) if len({reading[n] for reading in rivals}) > 1]
    return {costs[r][1]: [r[n] for n in telling] for r in rivals}
