"""The readers name the command line's options; the dialog has controls in their place."""

import re
from dataclasses import replace

from robust_core import InputError, Plan

_HINT = re.compile(r"(?:; |\. If names look wrong, use )--[a-z-]+[^(.]*?(?= \(|\.)")
_REMEDIES = {
    "--column": "Choose what each column holds, in the lists above the file's rows",
    "--date-order": "Choose the order under Dates",
    "--project": "Choose one above",
    "--encoding": "Choose another encoding above",
}


def without_options(plan: Plan) -> Plan:
    return replace(plan, notes=[_HINT.sub("", note, count=1) for note in plan.notes])


def error_text(error: InputError, remedy: str = "") -> str:
    remedy = remedy or next((text for key, text in _REMEDIES.items() if key in error.remedy), "")
    is_a_place = error.place[:1].islower() and error.place != "content"
    text = f"{error.place}: {error.cause}" if is_a_place else error.cause
    return f"{text[:1].upper()}{text[1:]}. {remedy or error.remedy}."
