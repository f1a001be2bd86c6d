"""The report's chart of the chance of having finished by each date.

Finished by a date means by the end of that day. So the chart has a point for each day, and a
date's label stands under that point, not at the day's beginning as on a scale over bars.
"""

import math
from xml.etree.ElementTree import Element

import numpy as np

from robust_core.formats.markup import add
from robust_core.measures.outside import OutsideView
from robust_core.measures.risk import TOLERANCE
from robust_core.model import Schedule
from robust_core.reports.svg_charts import WIDTH
from robust_core.reports.time_scale import round_step
from robust_core.wording.dates import finish_text, moment_text
from robust_core.wording.figures import chance_text

_LEFT, _RIGHT, _TOP, _FLOOR = 56, WIDTH - 44, 28, 224
_MOST_POINTS, _MOST_LABELS = 400, 9


def finish_curve(
    parent: Element, schedule: Schedule, finishes: np.ndarray, outside: OutsideView | None
) -> None:
    project, due = schedule.project, schedule.due
    day = max(1, int(project.periods_per_day))
    finishes = np.sort(finishes.astype(np.float64))

    def day_of(time: float) -> int:
        return math.ceil((time - TOLERANCE) / day)

    def end_of(number: int) -> int:
        """The due date may fall before the end of its day."""
        return due if number == due_day else number * day

    def chance(number: int) -> float:
        return int(np.searchsorted(finishes, end_of(number) + TOLERANCE, "right")) / len(finishes)

    due_day = day_of(due)
    first = min(day_of(finishes[0]), due_day)
    last = max(day_of(float(np.quantile(finishes, 0.999))), due_day)
    outside = outside if outside and outside.share_left else None
    if outside is not None:
        first = min(first, day_of(outside.quantile(0.5)))
        last = max(last, day_of(outside.quantile(0.8)))
    room = max(1, (last - first) // 12)
    first, last = max(min(1, first), first - room), last + room

    def x(number: float) -> float:
        return round(_LEFT + (number - first) / (last - first) * (_RIGHT - _LEFT), 1)

    def y(share: float) -> float:
        return round(_FLOOR - share * (_FLOOR - _TOP), 1)

    def every(most: int) -> range:
        step = round_step(last - first, most)
        return range(first + (due_day - first) % step, last + 1, step)

    title = "Chance of having finished, by date"
    svg = add(parent, "svg", viewBox=f"0 0 {WIDTH} {_FLOOR + 24}", role="img", aria_label=title)
    svg.set("class", "chance")
    for share in (0, 0.25, 0.5, 0.75, 1):
        add(svg, "line", x1=_LEFT, x2=_RIGHT, y1=y(share), y2=y(share), class_="grid")
        add(svg, "text", f"{share:.0%}", x=_LEFT - 8, y=y(share) + 4, class_="muted end")
    for number in every(_MOST_LABELS):
        add(svg, "line", x1=x(number), x2=x(number), y1=_TOP, y2=_FLOOR + 4, class_="grid")
        text = finish_text(project, end_of(number))
        add(svg, "text", text, x=x(number), y=_FLOOR + 18, class_="tick")
    p80 = float(np.quantile(finishes, 0.8))
    edges = first, last, max(first, day_of(finishes[0]) - 1), day_of(finishes[0]), day_of(p80)
    numbers = sorted({*every(_MOST_POINTS), *every(_MOST_LABELS), *edges})
    points = " ".join(f"{x(number)},{y(chance(number))}" for number in numbers)
    add(svg, "polygon", points=f"{_LEFT},{_FLOOR} {points} {_RIGHT},{_FLOOR}", class_="area")
    add(svg, "polyline", points=points, class_="curve")
    if outside is not None:
        path = " ".join(f"{x(number)},{y(outside.chance_by(end_of(number)))}" for number in numbers)
        add(svg, "path", d=f"M{path}", class_="real")
        time = outside.quantile(0.8)
        at = x(day_of(time))
        add(
            svg,
            "line",
            x1=at,
            x2=at,
            y1=y(outside.chance_by(day_of(time) * day)),
            y2=_FLOOR,
            class_="real drop",
        )
        text = f"Outside P80, going by real projects: {moment_text(project, time, finish=True)}"
        side, gap = ("end", -6) if at > WIDTH / 2 else ("", 6)
        add(svg, "text", text, x=at + gap, y=_FLOOR - 8, class_=f"real-label {side}")
    add(svg, "line", x1=x(due_day), x2=x(due_day), y1=_TOP - 8, y2=_FLOOR, class_="due")
    add(svg, "circle", cx=x(due_day), cy=y(chance(due_day)), r=4)
    text = f"Due {moment_text(project, due, finish=True)}: {chance_text(chance(due_day))}"
    middle = min(max(x(due_day), 100), WIDTH - 100)
    add(svg, "text", text, x=middle, y=_TOP - 13, class_="group middle")
    if day_of(p80) != due_day:
        number = day_of(p80)
        at, level = (x(number), y(chance(number))) if project.calendar else (x(p80 / day), y(0.8))
        add(svg, "circle", cx=at, cy=level, r=4)
        text, fits = f"Simulated P80: {moment_text(project, p80, finish=True)}", at < WIDTH - 200
        place = {"x": at + 10, "y": level + 16} if fits else {"x": at - 10, "y": level - 4}
        add(svg, "text", text, **place, class_="" if fits else "end")
