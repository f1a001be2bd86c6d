"""Pens and text alignments for whatever paints itself."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine


def pen(colour: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """The caller's own copy of a cached pen: building one is slower than drawing with it."""
    return QPen(_pen(colour if isinstance(colour, str) else colour.rgba(), width, style))


@functools.lru_cache(256)
def _pen(colour: str | int, width: float, style: Qt.PenStyle) -> QPen:
    ink = QColor(colour) if isinstance(colour, str) else QColor.fromRgba(colour)
    return QPen(ink, width, style, Qt.PenCapStyle.FlatCap)
