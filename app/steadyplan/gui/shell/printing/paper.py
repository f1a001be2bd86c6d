"""Sheets of paper, and drawing on them in points, whatever the device and the theme."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPen

SIZES = {
    "A4": QPageSize.PageSizeId.A4,
    "A3": QPageSize.PageSizeId.A3,
    "Letter": QPageSize.PageSizeId.Letter,
}
INK, MUTED, RULE, GRID, TINT = "#1b2430", "#5f6b7a", "#b9c2cd", "#e3e8ee", "#eef2f6"
ACCENT, ALARM = "#1769b5", "#c4331c"

_FINE = 10
"""Units of the painter to a point. Fonts come in whole units only."""


class Paper(NamedTuple):
    name: str = "A4"
    landscape: bool = True

    @property
    def layout(self) -> QPageLayout:
        ways = QPageLayout.Orientation
        way = ways.Landscape if self.landscape else ways.Portrait
        return QPageLayout(QPageSize(SIZES[self.name]), way, QMarginsF())

    @property
    def size(self) -> QSizeF:
        """In points."""
        return QSizeF(self.layout.fullRectPoints().size())


class Type(NamedTuple):
    """A style of text."""

    size: float
    bold: bool = False
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.2 * self.size

    def width(self, text: str) -> float:
        return _font(self.size, self.bold)[1].horizontalAdvance(text) / _FINE

    def elided(self, text: str, room: float) -> str:
        metrics, line = _font(self.size, self.bold)[1], " ".join(text.split())
        return metrics.elidedText(line, Qt.TextElideMode.ElideRight, room * _FINE + 1)

    def wrapped(self, text: str, room: float, most: int = 3) -> list[str]:
        """At most so many lines, broken between words where that can be done."""
        rest, lines = " ".join(text[:2000].split()), list[str]()
        while len(lines) < most - 1 and self.width(rest) > room + 0.1:
            fits = max(1, len(self.elided(rest, room)) - 1)
            cut = rest.rfind(" ", 0, fits + 1)
            cut = cut if cut > 0 else fits
            lines.append(rest[:cut])
            rest = rest[cut:].lstrip()
        return [*lines, self.elided(rest, room)]


@functools.cache
def _font(size: float, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont()
    font.setFamilies(["Arial", "Liberation Sans", "Helvetica", font.family()])
    font.setPixelSize(round(size * _FINE))
    font.setBold(bold)
    # Unhinted text has the same width on every device, so the preview breaks as the print does.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    # A ligature would hide "fit" from a search of the PDF.
    font.setFeature(QFont.Tag("liga"), 0)
    return font, QFontMetricsF(font)


class Pen:
    """Draws one page, in points from its corner, into `target` on the painter's device."""

    def __init__(self, painter: QPainter, paper: Paper, target: QRectF) -> None:
        self._painter, size = painter, paper.size
        zoom = min(target.width() / size.width(), target.height() / size.height()) / _FINE
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(target.topLeft())
        painter.scale(zoom, zoom)

    def text(self, text: str, x: float, middle: float, style: Type, align: float = 0) -> None:
        """One line. `align` is 0 if it begins at `x`, and 1 if it ends there."""
        if text:
            self._painter.setFont(_font(style.size, style.bold)[0])
            self._painter.setPen(QColor(style.colour))
            x -= align and align * style.width(text)
            self._painter.drawText(QPointF(x, middle + 0.35 * style.size) * _FINE, text)

    def lines(self, lines: Iterable[str], x: float, middle: float, style: Type) -> None:
        """Several, the first around `middle`."""
        for number, line in enumerate(lines):
            self.text(line, x, middle + number * style.leading, style)

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        box = QRectF(left * _FINE, top * _FINE, width * _FINE, height * _FINE)
        self._painter.fillRect(box, QColor(colour))

    def shape(self, points: Iterable[tuple[float, float]], colour: str) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(colour))
        self._painter.drawPolygon([QPointF(x, y) * _FINE for x, y in points])

    def line(
        self,
        start: tuple[float, float],
        end: tuple[float, float],
        colour: str = RULE,
        width: float = 0.4,
        dashed: bool = False,
    ) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self._painter.setPen(QPen(QColor(colour), width * _FINE, style, Qt.PenCapStyle.FlatCap))
        self._painter.drawLine(QLineF(QPointF(*start) * _FINE, QPointF(*end) * _FINE))
