"""The base of every plot of values. It imports pyqtgraph, so the first window must not load it."""

import math
from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPen

from steadyplan.gui.widgets.basics import action, column, label, row, tool_button
from steadyplan.gui.widgets.theme import theme, theme_changed

Wording = Callable[[float], str]


def short_text(value: float) -> str:
    """A round value in the width of a gutter: `2,500`, `300k`, `1.5M`."""
    for least, unit, suffix in ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e5, 1e3, "k")):
        if value >= least:
            return f"{value / unit:,g}{suffix}"
    return f"{value:,g}"


class _Scale(pg.AxisItem):
    """Round values, each with a grid line. Without a wording it takes no room."""

    def __init__(self, side: str, wording: Wording | None, box: pg.ViewBox) -> None:
        super().__init__(side, linkView=box, maxTickLength=0)
        self.tickStrings = lambda values, *_: list(map(wording or str, values))
        self.setStyle(tickAlpha=255, maxTickLevel=0)
        self.setTickDensity(1.5)
        self.setGrid(255)
        self.setZValue(-1000)
        self.setVisible(wording is not None)


def _stroke(pen: QPen) -> QPen:
    pen.setCosmetic(True)  # Its width is in pixels, not in the plot's units.
    return pen


class _Flag(pg.TextItem):
    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.fill)
        painter.drawRoundedRect(self.boundingRect().adjusted(-2, 3, 2, -3), 4, 4)


class Plot(pg.GraphicsView):
    """Subclasses add their items in `draw` and word the read-out in `read`. All text is plain.

    The wheel or + and - zoom across, a drag pans, and a double click or 0 shows the whole again.
    """

    clicked = Signal(QPointF, bool)
    """With the pixel, and whether Ctrl was held."""

    def __init__(self, name: str, up: Wording | None = None, across: Wording | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # A cache would export as a bitmap.
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.box.setMouseEnabled(y=False)
        self.box.disableAutoRange()
        self.up, self.across = _Scale("left", up, self.box), _Scale("bottom", across, self.box)
        self.gutter = self.fontMetrics().horizontalAdvance("00,000") + 12 if up else 0
        self.up.setWidth(self.gutter)
        for item, place in ((self.up, (0, 0)), (self.box, (0, 1)), (self.across, (1, 1))):
            self.centralLayout.addItem(item, *place)
        self.centralLayout.setSpacing(0)
        self.whole, self.is_whole = (0.0, 1.0), True
        self.title, self.read_out = label(), label()
        self.fit_button = tool_button(action(self, "Fit", self.fit, "", "fit-to-screen-outline"))
        self.fit_button.hide()
        self.setLayout(column(row(self.gutter, self.title, None, self.fit_button, margin=2), None))
        self.read_out.setParent(self)
        self.read_out.hide()
        for words in (self.title, self.read_out):
            words.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.inset(0, 0, 0, 0)
        self.box.sigRangeChangedManually.connect(self._moved)
        self.scene().sigMouseClicked.connect(self._click)
        theme_changed.connect(self.redraw)
        self._dress()

    def draw(self) -> None:
        """Add the items, in the theme's colours."""

    def read(self, point: QPointF) -> str:
        """What to say for the pointer at this pixel."""
        return ""

    def redraw(self) -> None:
        """Call when the data have changed."""
        self.box.clear()
        self._dress()
        self.draw()

    def inset(self, left: int, top: int, right: int, bottom: int) -> None:
        self.centralLayout.setContentsMargins(left, top, right, bottom)

    def frame(self, first: float, last: float) -> None:
        """Set the whole view across. A planner who has zoomed in stays there."""
        self.whole = first, last
        self.box.setLimits(xMin=first, xMax=last, minXRange=(last - first) / 200)
        if self.is_whole:
            self.fit()

    def reach(self, most: float, headroom: float = 0.19) -> None:
        """Values run from 0 to `most`, with this share more above them for flags and the title."""
        self.box.setYRange(-most * headroom / 3, most * (1 + headroom))

    def fit(self) -> None:
        self.box.setXRange(*self.whole)
        self._moved()

    def zoom(self, factor: float) -> None:
        self.box.scaleBy(x=1 / factor, y=1 / factor if self.box.mouseEnabled()[1] else None)
        self._moved()

    def pixel_of(self, x: float, y: float = 0) -> QPointF:
        return QPointF(self.box.mapViewToScene(QPointF(x, y)))

    def value_at(self, point: QPointF) -> QPointF:
        return QPointF(self.box.mapSceneToView(point))

    def add(self, item: Any) -> Any:
        self.box.addItem(item, ignoreBounds=True)
        return item

    def curve(self, xs: Any, ys: Any, pen: QPen, **style: Any) -> Any:
        return self.add(pg.PlotCurveItem([*xs], [*ys], pen=_stroke(pen), antialias=True, **style))

    def dots(self, xs: Any, ys: Any, colour: str | None, size: int = 9) -> Any:
        """Without a colour, rings. Cached dots would export as bitmaps."""
        rim = pg.mkPen(theme().surface if colour else theme().text, width=1.3)
        style = {"pen": rim, "brush": pg.mkBrush(colour), "useCache": False, "antialias": True}
        return self.add(pg.ScatterPlotItem(list(xs), list(ys), size=size, **style))

    def rule(self, at: float, pen: QPen, upright: bool = True) -> Any:
        return self.add(pg.InfiniteLine(at, 90 * upright, _stroke(pen)))

    def flag(self, text: str, x: float, y: float, colour: str, beside: bool = False) -> None:
        """On a point or beside it, leaning towards the middle so that it stays in view."""
        share = (x - self.whole[0]) / (self.whole[1] - self.whole[0])
        lean = share if abs(share - 0.5) > 0.3 else 0.5
        anchor = (1.12 if share > 0.65 else -0.12) if beside else lean
        self.add(_Flag(text, theme().surface, anchor=(anchor, 0.5), fill=colour)).setPos(x, y)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at, words = event.position().toPoint(), self.read_out
        words.setText(self.read(event.position()))
        words.adjustSize()
        x = at.x() + 14 - (words.width() + 22) * (at.x() + 14 + words.width() > self.width())
        words.move(max(0, x), max(0, min(at.y() + 14, self.height() - words.height())))
        words.setVisible(bool(words.text()))

    def leaveEvent(self, event: QEvent) -> None:
        self.read_out.hide()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if factor := {"+": 1.4, "=": 1.4, "-": 1 / 1.4}.get(event.text()):
            self.zoom(factor)
        elif event.text() == "0":
            self.fit()
        else:
            event.ignore()

    def _click(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton:
            has_control = click.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.clicked.emit(click.scenePos(), bool(has_control))

    def _moved(self) -> None:
        width = self.box.viewRect().width()
        self.is_whole = math.isclose(width, self.whole[1] - self.whole[0], rel_tol=1e-6)
        self.fit_button.setVisible(not self.is_whole)

    def _dress(self) -> None:
        colours = theme()
        self.setBackground(colours.surface)
        self.read_out.setStyleSheet(
            f"background: {colours.window}; border: 1px solid {colours.border}; padding: 2px"
        )
        for scale in (self.up, self.across):
            scale.setPen(pg.mkPen(None))
            scale.setTickPen(colours.grid)
            scale.setTextPen(colours.muted)
