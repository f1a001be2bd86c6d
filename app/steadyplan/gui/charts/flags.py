"""The lines down a Gantt for the status date and the due date, with their flags in its header."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from robust_core import Plan
from robust_core.wording.phrases import lateness_text
from steadyplan.gui.charts.time_chart import TimeChart
from steadyplan.gui.widgets.painting import CENTRE, pen
from steadyplan.gui.widgets.theme import theme


class Flag(NamedTuple):
    x: int
    box: QRectF
    text: str
    colour: str
    style: Qt.PenStyle


def flags_of(chart: TimeChart, plan: Plan) -> list[Flag]:
    """The status date's moves up a line where it would cover the due date's."""
    colours, schedule, flags = theme(), plan.schedule, []
    if schedule is not None and schedule.starts:
        text = f"Due · {lateness_text(schedule)}" if schedule.lateness else "Due"
        colour = colours.bad if schedule.lateness else colours.text
        flags.append(Flag(*_place(chart, schedule.due, text), text, colour, Qt.PenStyle.DashLine))
    if plan.project.status_date is not None:
        x, box = _place(chart, plan.project.status_date, "Status")
        if flags and box.intersects(flags[0].box):
            box.moveTop(1)
        flags.append(Flag(x, box, "Status", colours.accent, Qt.PenStyle.SolidLine))
    return flags


def paint_flag(painter: QPainter, chart: TimeChart, flag: Flag) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(pen(flag.colour, 1, flag.style))
    painter.drawLine(QLineF(flag.x, chart.header, flag.x, chart.height()))
    if chart.header:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(flag.colour))
        painter.drawRoundedRect(flag.box, 4, 4)
        painter.setPen(pen(theme().surface))
        painter.drawText(flag.box, CENTRE, flag.text)


def _place(chart: TimeChart, time: int, text: str) -> tuple[int, QRectF]:
    x = middle = round(min(max(chart.x_of(time), -1e4), 1e5))
    half, plot = chart.fontMetrics().horizontalAdvance(text) // 2 + 6, chart.plot
    if plot.left() <= x <= plot.right():
        middle = max(min(x, int(plot.right()) - half), int(plot.left()) + half)
    return x, QRectF(middle - half, chart.header / 2, 2 * half + 1, chart.header / 2 - 1)
