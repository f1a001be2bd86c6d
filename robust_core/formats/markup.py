"""XML in and out. No entity is ever expanded, and nesting is limited."""

import io
import re
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring
from xml.parsers.expat import errors

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from robust_core.errors import InputError
from robust_core.formats.size_limits import MOST_CELLS, MOST_LEVELS, check_limit

_CUT_SHORT = {
    errors.codes[message]
    for message in (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)
}


def parse_xml(text: str, skipped: str = "") -> Element:
    """The tree, without namespaces, and with the bulky elements called `skipped` emptied."""
    check_limit(text.count("<"), MOST_CELLS, "XML tags")
    depth, root = 0, Element("")
    leading = len(text) - len(text.lstrip())
    try:
        for event, root in iterparse(io.StringIO(text[leading:]), ("start", "end")):
            if event == "start":
                depth += 1
                check_limit(depth, MOST_LEVELS, "levels of nested elements")
                continue
            depth -= 1
            root.tag = root.tag.rpartition("}")[2]
            if root.tag == skipped:
                root.clear()
    except DefusedXmlException:
        cause = "the XML declares entities, which Steadyplan never expands"
        raise InputError("DOCTYPE", cause, "Remove the declaration, or export it again") from None
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, leading)
        fault = re.sub(r": line.*", "", str(error))
        cause = "is cut short" if error.code in _CUT_SHORT else f"is damaged ({fault})"
        remedy = "Get a whole copy, or export it again"
        raise InputError(f"line {line}", f"the XML {cause}", remedy) from None
    return root


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """A child. In the name of an attribute `_` stands for `-`, and is dropped at the end."""
    values = {key.rstrip("_").replace("_", "-"): _text(value) for key, value in attributes.items()}
    child = SubElement(parent, tag, values)
    child.text = None if text is None else _text(text)
    return child


def _text(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def xml_bytes(root: Element) -> bytes:
    indent(root)
    data: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return data + b"\n"
