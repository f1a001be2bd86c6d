"""One figure against the due date: a point for each plan, which a click adopts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, Qt, Signal

from robust_core.wording.amounts import daily_cost_text, days
from robust_core.wording.dates import moment_text
from robust_core.wording.figures import chance_text
from steadyplan.gui.charts.axis import TimeAxis
from steadyplan.gui.charts.plot import short_text
from steadyplan.gui.charts.time_plot import TimePlot
from steadyplan.gui.widgets.painting import pen
from steadyplan.gui.widgets.theme import theme

if TYPE_CHECKING:
    from robust_core import Measures

_REACH = 14
"""Pixels."""


class Curve(TimePlot):
    chosen = Signal(int)
    """With the point's due date."""

    def __init__(self, title: str, figure: str, axis: TimeAxis) -> None:
        is_share = figure == "on_promised_day"
        wording = "{:.0%}".format if is_share else short_text
        super().__init__(f"{title} against the due date", wording, axis, has_ruler=is_share)
        self.title.setText(title)
        self._is_share = is_share
        self.measures: Sequence[Measures] = ()
        """By due date. The first is the earliest that holds."""
        self.yours: Measures | None = None
        self.clicked.connect(self._choose)

    def place_of(self, measures: "Measures") -> QPointF:
        return self.pixel_of(measures.due, self._value(measures))

    def draw(self) -> None:
        colours, dues = theme(), [each.due for each in self.measures]
        values = [self._value(each) for each in self.measures]
        most = max([1.0, *values, self._value(self.yours) if self.yours else 0])
        self.reach(most)
        self.curve(dues, values, pen(colours.accent, 2))
        self.dots(dues, values, colours.accent, 11)
        if dues:
            self.rule(dues[0], pen(colours.good, 1.5))
            self.dots(dues[:1], values[:1], colours.good, 11)
        if self.yours is not None:
            due, value = self.yours.due, self._value(self.yours)
            self.dots([due], [value], None, 15)
            off = most * (-0.1 if value > most / 6 else 0.1)
            words = f"Your plan: {chance_text(self.yours.on_promised_day)}"
            self.flag(
                words if self._is_share else "Your plan",
                due,
                value + off,
                colours.muted,
                beside=True,
            )

    def read(self, point: QPointF) -> str:
        found, shapes = self._point_at(point), Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if found else shapes.ArrowCursor)
        due = found.due if found else max(0, self.value_at(point).x())
        due = due if self.project.calendar else round(due)
        date = f"Due {moment_text(self.project, due, finish=True)}"
        if found is None:
            return date
        cost, chance = daily_cost_text(self.project, found.stability), chance_text(found.on_time)
        kept = f"{chance_text(found.on_promised_day)} of the starts as promised"
        figures = f"{kept}\nStability cost {cost}\n{chance} on time in the simulation"
        return f"{date}\n{figures}\nClick to adopt this plan"

    def _choose(self, point: QPointF) -> None:
        if found := self._point_at(point):
            self.chosen.emit(found.due)

    def _value(self, measures: "Measures") -> float:
        if self._is_share:
            return measures.on_promised_day
        return days(self.project, measures.stability)

    def _point_at(self, point: QPointF) -> "Measures | None":
        def distance(measures: "Measures") -> float:
            return QLineF(self.place_of(measures), point).length()

        return min((m for m in self.measures if distance(m) <= _REACH), key=distance, default=None)
